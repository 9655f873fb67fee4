"""Under `mcmc.draws: auto` a fit stops once it has converged and has enough draws for its bands."""

import shutil

import numpy as np
import pytest

import tvpshrink
from tests.api.test_target import stop_after
from tests.runs.projects import CHOLESKY, differences, write_project
from tvpshrink import InputError, fit, load_config
from tvpshrink.runs.tasks import target
from tvpshrink.runs.tasks.refit import refit_draws
from tvpshrink.stats import ess_tail


@pytest.fixture(scope="module", autouse=True)
def _short_first_round():
    """Only the 1,000 draws that keep their paths, so that even a good mixer takes more rounds."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(target, "_FIRST_DRAWS", 0)
        yield


@pytest.fixture(scope="module")
def config(tmp_path_factory):
    settings = {"mcmc": {"draws": "auto", "burnin": 100}, "output": {"path_draws": 1000}}
    return write_project(tmp_path_factory.mktemp("auto"), model=CHOLESKY, **settings)


@pytest.fixture(scope="module")
def result(config):
    with fit(config, config.parent / "run.h5", jobs=1) as result:
        assert max(result.equation_draws) > 500
        yield result


@pytest.mark.parametrize("units", ["standardized", "original"])
def test_it_ends_with_a_margin_over_the_limits_of_the_summary(result, units):
    worst = tvpshrink.summarize(result, units=units).facts["worst"]
    assert worst["ess"] >= target.AUTO_ESS
    assert worst["rhat"] < target.AUTO_RHAT


def test_the_tails_of_parameters_and_paths_have_enough_draws(result):
    assert result.path_draws == 1000
    assert ess_tail(result.read_paths("beta", slice(1))).min() >= 400
    for index in range(3):
        assert ess_tail(result.read_equation(index, "sv_sigma2")).min() >= 400


def test_paths_that_mix_slowly_lengthen_a_run_up_to_its_cap_which_is_named(tmp_path, monkeypatch):
    def stuck(chains, segments):
        yield np.arange(1000.0).reshape(2, -1)

    monkeypatch.setattr(target, "_kept_paths", stuck)
    mcmc = {"draws": "auto", "max_draws": 2500}
    config = write_project(tmp_path, mcmc=mcmc, prior={"type": "ridge", "theta": 0})
    summary = tvpshrink.summarize(fit(config, jobs=1))
    assert summary.facts["draws"] == 2500
    assert "stopped at their cap of 2,500 draws" in " ".join(summary.notes)


def test_shards_end_where_one_run_does_though_they_are_interrupted(
    cli, config, result, tmp_path, monkeypatch
):
    output = tmp_path / "run.h5"
    for share in ("1/4", "2/4", "3/4"):
        stop_after(monkeypatch, 1, config, output, shard=share)
    fit(config, output, jobs=1, shard="2/4")
    with pytest.raises(InputError, match=r"merge: --shard 1/4, --shard 3/4\."):
        tvpshrink.merge(output)
    for share in ("1/4", "3/4"):
        fit(config, output, jobs=1, shard=share)
    assert "has nothing to do" in cli("fit", config, "-o", output, "--shard", "4/4").err
    tvpshrink.merge(output).close()
    assert not differences(output, result.path)


def test_merge_names_a_shard_that_stopped_between_rounds(config, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("tvpshrink.plans.fit.draws_needed", lambda chains, _: chains[0].draws)
        fit(config, tmp_path / "run.h5", jobs=1, shard="1/1")
    with pytest.raises(InputError, match="merge: --shard 1/1"):
        tvpshrink.merge(tmp_path / "run.h5")


@pytest.mark.parametrize("is_longer", [pytest.param(True, marks=pytest.mark.slow), False])
def test_a_number_of_draws_is_the_length_and_extends_a_shorter_fit(
    cli, config, result, tmp_path, is_longer
):
    output = shutil.copy(result.path, tmp_path)
    draws = max(result.equation_draws) + 1 if is_longer else 20
    outcome = cli("fit", config, "-o", output, "--jobs=1", f"--set=mcmc.draws={draws}")
    assert ("Extending" in outcome.err) == is_longer
    with tvpshrink.open_result(output) as longer:
        assert longer.equation_draws == [draws] * 3


def test_the_preset_stops_by_itself_unless_the_draws_are_set_and_refits_keep_their_length():
    robust = load_config({"preset": "robust"})
    assert robust.mcmc.stops_by_itself
    assert not load_config(robust, ["mcmc.draws=300"]).mcmc.stops_by_itself
    assert refit_draws(robust) == refit_draws(load_config({}))
