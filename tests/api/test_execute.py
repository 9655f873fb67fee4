"""Resuming, extending and replacing, and what stands in their way."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pytest

import tvpshrink
from tests.runs.projects import (
    CHOLESKY,
    cut_short,
    differences,
    segment_files,
    write_data,
    write_project,
)
from tvpshrink import InputError, fit, open_result
from tvpshrink.plans import budget
from tvpshrink.runs import ChainTask
from tvpshrink.store.workspace import Workspace


@pytest.fixture
def config(tmp_path):
    return write_project(tmp_path)


@pytest.fixture
def output(tmp_path):
    return tmp_path / "run.h5"


@pytest.fixture
def starts(monkeypatch):
    """The sweep from which each turn in this process starts."""
    start, seen = ChainTask.start, []
    monkeypatch.setattr(ChainTask, "start", lambda t, n, s: seen.append(n) or start(t, n, s))
    return seen


def test_one_job_and_two_write_the_same_file_and_another_seed_does_not(tmp_path):
    config = write_project(tmp_path, model=CHOLESKY)
    one, two, other = (
        fit(config, jobs=1),
        fit(config, jobs=2),
        fit(config, overrides=["mcmc.seed=8"]),
    )
    assert not differences(one.path, two.path)
    assert "posterior/beta" in differences(one.path, other.path)
    assert not np.array_equal(*one.read("beta"))


def test_a_resumed_run_keeps_the_seed_that_it_drew(tmp_path, output, monkeypatch, starts):
    config = write_project(tmp_path, mcmc={"seed": None})
    cut_short(monkeypatch, config, output, 10)
    seed = open_result(output).config.mcmc.seed
    starts.clear()
    assert fit(config, output, jobs=1).config.mcmc.seed == seed
    assert starts == [5, 5]
    assert fit(config, output, restart=True).config.mcmc.seed != seed


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("prior.a_xi=0.1", r"prior.a_xi was .* and is 0.1"),
        ("mcmc.draws=50", "mcmc.draws was 60 and is 50"),
        ("mcmc.seed=8", "mcmc.seed was 7 and is 8"),
        ("data.start=2001", 'data.start was null and is "2001"'),
    ],
)
def test_a_changed_config_is_named_and_the_old_work_stays(
    config, output, monkeypatch, override, words
):
    cut_short(monkeypatch, config, output, 10)
    before = segment_files(output)
    with pytest.raises(InputError, match=f"{words}.*restart=True"):
        fit(config, output, overrides=[override])
    assert segment_files(output) == before
    restarted = fit(config, output, overrides=[override], restart=True)
    whole = fit(config, overrides=[override])
    assert not differences(restarted.path, whole.path)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"seed": 2}, "'y' changed, first in 2000Q1"),
        ({"rows": 44}, "have 44 rows, 2000Q1 to 2010Q4"),
    ],
)
def test_changed_data_are_named(config, output, monkeypatch, change, words):
    cut_short(monkeypatch, config, output, 10)
    write_data(config.parent, **change)
    with pytest.raises(InputError, match=words):
        fit(config, output)


def test_a_run_resumes_in_a_moved_folder_and_with_other_sections_changed(
    config, output, monkeypatch, starts, tmp_path_factory
):
    cut_short(monkeypatch, config, output, 10)
    moved = shutil.copytree(config.parent, tmp_path_factory.mktemp("moved"), dirs_exist_ok=True)
    starts.clear()
    fit(moved / config.name, moved / output.name, overrides=["lpds.last=5"], jobs=1)
    assert starts == [5, 5]


def test_a_damaged_segment_is_named_and_done_again(config, output, monkeypatch, capsys):
    cut_short(monkeypatch, config, output, 120)
    segment_files(output)[0].write_bytes(b"torn")
    result, whole = fit(config, output), fit(config)
    assert "is damaged, so that part of chain 1" in capsys.readouterr().err
    assert not differences(result.path, whole.path)


@pytest.mark.parametrize("model", [{}, CHOLESKY], ids=["regression", "cholesky"])
def test_an_extended_run_samples_only_what_is_new_and_equals_a_long_one(
    tmp_path, output, starts, model
):
    config = write_project(tmp_path, model=model, mcmc={"thin": 2})
    fit(config, output, jobs=1).close()
    starts.clear()
    longer = fit(config, output, overrides=["mcmc.draws=170"], jobs=1)
    assert set(starts) == {160}
    whole = fit(config, overrides=["mcmc.draws=170"])
    assert not differences(longer.path, whole.path)


def test_a_finished_run_is_not_repeated_but_is_made_newer_for_make(config, output, starts, capsys):
    fit(config, output, jobs=1).close()
    os.utime(output, (0, 0))
    starts.clear()
    assert fit(config, output, jobs=1).draws == 60
    assert not starts
    assert output.stat().st_mtime >= config.stat().st_mtime
    assert "up to date" in capsys.readouterr().err


def test_a_result_that_is_up_to_date_needs_no_folder(config, output, monkeypatch):
    fit(config, output, jobs=1).close()
    monkeypatch.delattr(Workspace, "held")
    assert fit(config, output, jobs=1).complete


def test_a_result_is_replaced_only_by_a_complete_one_and_stays_readable_where_it_is_open(
    config, output, monkeypatch, capsys
):
    old = fit(config, output)
    beta, change = old.read("beta"), ["prior.type=lasso"]
    cut_short(monkeypatch, config, output, 10, overrides=change)
    assert open_result(output).config.prior.type == "double_gamma"
    assert "A later run is not finished" in open_result(output).progress
    assert not open_result(f"{output}.parts").complete
    new = fit(config, output, overrides=change)
    assert 'prior.type was "double_gamma" and is "lasso"' in capsys.readouterr().err
    assert np.array_equal(old.read("beta"), beta)
    assert not np.array_equal(new.read("beta"), beta)


@pytest.mark.parametrize("name", ["data.csv", "foreign.h5", ".", "absent/run.h5", "x" * 300])
def test_an_output_that_cannot_be_written_or_is_no_result_is_refused_before_sampling(
    config, starts, name
):
    h5py.File(config.parent / "foreign.h5", "w").close()
    before = {path: path.read_bytes() for path in config.parent.iterdir()}
    with pytest.raises(InputError):
        fit(config, config.parent / name, jobs=1, restart=True)
    assert not starts
    assert {path: path.read_bytes() for path in config.parent.iterdir()} == before


def test_an_empty_or_truncated_output_is_replaced_and_a_link_is_followed(config, output):
    (link := config.parent / "link.h5").symlink_to(output)
    output.touch()
    fit(config, link).close()
    output.write_bytes(output.read_bytes()[:5000])
    assert fit(config, link).complete
    assert link.is_symlink()


def test_a_temporary_file_lasts_as_long_as_its_result(config):
    result = fit(config)
    path = result.path
    assert path.exists()
    del result
    assert not path.parent.exists()


def test_a_run_that_does_not_fit_the_disk_is_refused_before_sampling(config, output, starts):
    with pytest.raises(InputError, match=r"needs about [\d.]+ TB of (disk|memory)"):
        fit(config, output, overrides=["mcmc.chains=1000", "mcmc.draws=1e9"], jobs=1)
    assert not starts
    assert not list(output.parent.glob("run.h5*"))


def test_refusals_name_the_setting_that_would_help(config, output, monkeypatch):
    monkeypatch.setattr(budget, "memory_limit", lambda: 180_000_000)
    with pytest.raises(InputError, match=r"of memory, and may use 180 MB. Use fewer `jobs`"):
        fit(config, output, jobs=2)
    usage = shutil.disk_usage(output.parent)._replace(free=10_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with pytest.raises(InputError, match=r"has 10 kB free.*output.path_budget"):
        fit(config, output, jobs=1)


def test_the_target_ess_is_met_by_every_reported_parameter(config):
    result = fit(config, overrides=["mcmc.target_ess=500"], jobs=1)
    parameters = tvpshrink.summarize(result)["parameters"]
    assert result.draws > 60
    assert parameters["ess"].min() >= 500
    assert parameters["rhat"].max() < 1.01
    whole = fit(config, overrides=[f"mcmc.draws={result.draws}"])
    assert not differences(result.path, whole.path)


def test_a_target_ess_stops_at_its_cap_says_so_and_goes_on_when_that_is_raised(cli, config, output):
    command = ("fit", config, "-o", output, "--set", "mcmc.target_ess=100000", "--set")
    capped = cli(*command, "mcmc.max_draws=200")
    assert (capped.code, open_result(output).draws) == (0, 200)
    assert "stopped at its cap" in " ".join(capped.err.split())
    assert "Extending" in cli(*command, "mcmc.max_draws=300").err
    whole = fit(config, overrides=["mcmc.draws=300"])
    assert not differences(output, whole.path)


def test_a_target_with_a_cap_below_the_default_extends_a_finished_fit(config, output, starts):
    fit(config, output, jobs=1).close()
    starts.clear()
    overrides = ["mcmc.target_ess=100000", "mcmc.max_draws=200"]
    assert fit(config, output, overrides=overrides, jobs=1).draws == 200
    assert min(starts) == 100


def test_a_fit_whose_saved_state_is_damaged_is_named_and_not_extended(config, output):
    fit(config, output, jobs=1).close()
    with h5py.File(output, "r+") as file:
        file["sampler/checkpoints"][500:700] = 1
    with pytest.raises(InputError, match=r"run.h5 is damaged .* chain 1.*restart=True"):
        fit(config, output, overrides=["mcmc.draws=70"], jobs=1)
    assert fit(config, output, overrides=["mcmc.draws=70"], jobs=1, restart=True).draws == 70


def test_another_thread_is_kept_out_of_an_output(config, output, monkeypatch):
    start, rivals = ChainTask.start, []

    def start_beside_a_rival(*arguments):
        monkeypatch.undo()
        with ThreadPoolExecutor() as threads:
            rivals.append(threads.submit(fit, config, output, overrides=["mcmc.seed=8"], jobs=1))
        return start(*arguments)

    monkeypatch.setattr(ChainTask, "start", start_beside_a_rival)
    result, alone = fit(config, output, jobs=1), fit(config, jobs=1)
    assert "Another run is writing" in str(rivals[0].exception())
    assert not differences(result.path, alone.path)


@pytest.mark.parametrize("restart", [False, True])
def test_a_fit_is_not_replaced_by_scores(config, output, restart):
    fit(config, output, jobs=1).close()
    before = output.read_bytes()
    with pytest.raises(InputError, match=r"holds a fit\. It will not be replaced"):
        tvpshrink.lpds(config, output, overrides=["lpds.last=2"], jobs=1, restart=restart)
    assert output.read_bytes() == before
