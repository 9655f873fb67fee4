"""Each equation stops by itself on the way to `mcmc.target_ess`."""

import shutil

import arviz
import numpy as np
import pytest
import xarray

import tvpshrink
from tests.runs.projects import CHOLESKY, differences, write_project
from tvpshrink import fit, open_result
from tvpshrink.plans.fit import FitPlan
from tvpshrink.runs import ChainTask, Segments

TARGET = 300


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    mcmc = {"target_ess": TARGET, "burnin": 100}
    return write_project(tmp_path_factory.mktemp("target"), model=CHOLESKY, mcmc=mcmc)


@pytest.fixture(scope="module")
def result(config):
    with fit(config, config.parent / "run.h5", jobs=1) as result:
        assert len(set(result.equation_draws)) == 3
        yield result


def fixed(config, draws):
    return fit(config, overrides={"mcmc.target_ess": None, "mcmc.draws": draws}, jobs=1)


def test_the_summary_shows_how_long_each_equation_ran_and_that_it_met_the_target(result):
    equations = tvpshrink.summarize(result)["equations"]
    assert equations["draws"].tolist() == result.equation_draws
    assert equations["ess"].min() >= TARGET
    assert equations["rhat"].max() < 1.01


@pytest.mark.parametrize("index", range(3))
def test_an_equation_has_the_draws_paths_and_estimates_of_a_fit_of_its_length(
    config, result, index
):
    name, columns = result.model.responses[index], result.model.slices[index]
    whole = fixed(config, result.equation_draws[index])
    for variable in result.names:
        found, expected = (each.read_equation(index, variable) for each in (result, whole))
        np.testing.assert_array_equal(found, expected)
    assert np.array_equal(*(each.read_paths("beta", columns=columns) for each in (result, whole)))
    assert np.array_equal(
        *(each.read_paths("log_variance")[..., index] for each in (result, whole))
    )
    found, expected = (
        tvpshrink.summarize(each)["parameters"].query(f"equation == {name!r}")
        for each in (result, whole)
    )
    assert found.equals(expected)


def test_the_joint_draws_take_whole_draws_from_all_along_each_equation(result):
    for index, length in enumerate(result.equation_draws):
        own, joint = result.read_equation(index, "sv_mu"), result.read("sv_mu")[..., index]
        numbers = np.flatnonzero(np.isin(own[0, :, 0], joint[0]))
        assert len(numbers) == result.draws == min(result.equation_draws)
        assert np.abs(np.diff([-1, *numbers]) - length / result.draws).max() < 1
        for name in ("beta", "final_state"):
            joint = result.read(name, result.model.slices[index])
            assert np.array_equal(joint, result.read_equation(index, name)[:, numbers])


def test_arviz_and_xarray_open_the_joint_draws_and_those_of_a_long_equation(result):
    index = int(np.argmax(result.equation_draws))
    name = result.model.responses[index]
    assert np.array_equal(arviz.from_netcdf(result.path).posterior.beta, result.read("beta"))
    row = tvpshrink.summarize(result)["parameters"].query(f"equation == {name!r}").iloc[0]
    with xarray.open_datatree(result.path) as tree:
        own = tree[f"equations/{index + 1}"]
        rhat = arviz.rhat(own["posterior"].to_dataset())["beta"][0]
        assert rhat == pytest.approx(row["rhat"], abs=1e-5)
        last = tree["paths"].to_dataset().sel(time="2009Q4", equation=name)
        states = own["states"].to_dataset().sel(draw=last.number.values)
        np.testing.assert_allclose(last.log_variance, states.final_log_variance, atol=1e-5)


def test_joint_quantities_agree_with_those_of_a_fit_of_one_length(config, result):
    whole = fixed(config, max(result.equation_draws))
    found, expected = (tvpshrink.forecast(each, steps=1).draws[:, 0] for each in (result, whole))
    np.testing.assert_allclose(*(np.quantile(d, [0.1, 0.9], 0) for d in (found, expected)), 0.1)
    found, expected = (
        tvpshrink.summarize(each, table="correlation")["correlation"]["mean"]
        for each in (result, whole)
    )
    np.testing.assert_allclose(found, expected, atol=0.15)


def test_the_estimate_of_the_file_counts_the_longer_equations(result, config, monkeypatch):
    plans, write = [], FitPlan.write_groups
    monkeypatch.setattr(FitPlan, "write_groups", lambda p, *a: plans.append(p) or write(p, *a))
    larger = fit(config, overrides=["mcmc.target_ess=1500"], jobs=1)
    assert plans[0].file_bytes == pytest.approx(larger.path.stat().st_size, rel=0.2)


def test_the_jobs_do_not_change_where_equations_stop(config, result):
    other = fit(config, jobs=2)
    assert not differences(result.path, other.path)


def stop_after(monkeypatch, saves, *arguments, **options):
    add, saved = Segments.add, []

    def add_or_stop(*arguments, **keywords):
        if len(saved) == saves:
            raise KeyboardInterrupt
        saved.append(add(*arguments, **keywords))

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(Segments, "add", add_or_stop)
        fit(*arguments, jobs=1, **options)


def test_a_run_stopped_between_rounds_can_be_read_and_ends_as_one_that_never_was(
    config, result, tmp_path, monkeypatch
):
    output = tmp_path / "run.h5"
    for saves in (9, 6):
        stop_after(monkeypatch, saves, config, output)
        assert "on its way to mcmc.target_ess" in tvpshrink.summarize(output).warnings[0]
    fit(config, output, jobs=1).close()
    assert not differences(output, result.path)


def test_a_higher_target_samples_only_what_is_new_however_it_is_interrupted(
    config, result, tmp_path, monkeypatch
):
    higher = {"overrides": [f"mcmc.target_ess={3 * TARGET}"]}
    one, other = (shutil.copy(result.path, tmp_path / name) for name in ("one.h5", "other.h5"))
    start, firsts = ChainTask.start, {}

    def note_and_start(task, done, snapshot):
        firsts.setdefault(task.equation.index, task.draws_after(done))
        return start(task, done, snapshot)

    monkeypatch.setattr(ChainTask, "start", note_and_start)
    longer = fit(config, one, jobs=1, **higher)
    assert firsts == dict(enumerate(result.equation_draws))
    assert tvpshrink.summarize(longer)["equations"]["ess"].min() >= 3 * TARGET
    stop_after(monkeypatch, 9, config, other, **higher)
    fit(config, other, jobs=1, **higher).close()
    assert not differences(one, other)


def test_more_draws_extend_equations_of_unequal_length_to_a_fit_of_one_length(
    config, result, tmp_path
):
    output, draws = shutil.copy(result.path, tmp_path), 3 * max(result.equation_draws)
    fit(config, output, overrides={"mcmc.draws": draws}, jobs=1).close()
    whole = fixed(config, draws)
    assert not differences(output, whole.path)


def test_only_the_equations_that_hit_the_cap_are_named(cli, config, result, tmp_path):
    cap, output = sorted(result.equation_draws)[1] + 1, tmp_path / "run.h5"
    slowest = result.model.responses[np.argmax(result.equation_draws)]
    settings = ("--set", f"mcmc.max_draws={cap}")
    outcome = cli("fit", config, "-o", output, *settings)
    assert open_result(output).equation_draws == [min(n, cap) for n in result.equation_draws]
    assert f"its cap of {cap:,} draws in {slowest}: raise" in " ".join(outcome.err.split())


def test_every_equation_keeps_as_many_paths_as_the_shortest_has_draws(config, result):
    many = fit(config, overrides=["output.path_draws=1000000"], jobs=1)
    assert many.path_draws == 2 * result.draws
    assert (many.file["paths/number"][-1] > 0.75 * np.array(result.equation_draws)).all()
