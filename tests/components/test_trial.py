"""A prior and an error parameter, each added by one file that registers itself, work everywhere."""

import shutil

import h5py
import numpy as np
import pytest

import tvpshrink
from tvpshrink import InputError

NEW = {"trend_slope": "errors", "spread_xi": "shrinkage", "spread_tau": "shrinkage"}
MCMC = {"chains": 2, "burnin": 200, "draws": 200, "seed": 1}
QUIETLY = {"jobs": 1, "quiet": True}


@pytest.fixture(scope="module")
def simulated(plug_in):
    plug_in("trial_prior")
    plug_in("trial_errors")
    model = {"errors": "trend", "predictors": []}
    truth = {"rows": 80, "theta": 0}
    return tvpshrink.simulate({"model": model, "simulate": truth, "mcmc": MCMC})


@pytest.fixture(scope="module")
def fit(simulated, tmp_path_factory):
    path = tmp_path_factory.mktemp("trial") / "fit.h5"
    overrides = {"prior.type": "log_normal", "prior.centre": -4}
    config = tvpshrink.load_config(simulated.config, overrides)
    return tvpshrink.fit(config, path, data=simulated.data, **QUIETLY)


def with_chains_at_3_and_30(fit, name, folder):
    path = shutil.copy(fit.path, folder / "apart.h5")
    with h5py.File(path, "r+") as file:
        draws = np.random.default_rng(1).normal([[3], [30]], 1, (2, fit.draws))
        file["posterior"].require_dataset(name, draws.shape, float)[...] = draws
    return path


@pytest.mark.parametrize("name", NEW)
def test_a_new_parameter_is_in_the_file_and_the_summary(fit, name):
    rows = tvpshrink.summarize(fit)["parameters"].set_index("parameter")
    assert rows.loc[name, "mean"] == pytest.approx(fit.file["posterior"][name][...].mean())
    assert rows.loc[name, "ess"] > 0


def test_the_summary_names_the_new_components(fit):
    heading = tvpshrink.summarize(fit).notes[0]
    assert heading.startswith("Log normal prior, a trend in the error variance.")


def test_the_new_error_parameter_is_recovered_from_its_own_simulation(fit, simulated):
    draws = fit.read("trend_slope")
    assert abs(draws.mean() - simulated.truth.errors["trend_slope"][0]) < 4 * draws.std()
    assert draws.mean() > 4 * draws.std()


@pytest.mark.parametrize("name", NEW)
def test_chains_at_3_and_30_give_a_warning_that_names_the_parameter(fit, name, tmp_path):
    summary = tvpshrink.summarize(with_chains_at_3_and_30(fit, name, tmp_path))
    assert not summary.facts["converged"]
    assert f"{summary.facts['worst']['rhat']:.3f} for {name}." in summary.warnings[0]


def test_draws_in_a_file_that_no_component_declares_are_an_error(fit, tmp_path):
    with pytest.raises(InputError, match="draws of nu, which no part of its model declares"):
        tvpshrink.summarize(with_chains_at_3_and_30(fit, "nu", tmp_path))


def test_the_figures_show_the_new_parameters(fit):
    kinds = ["traces", "errors", "shrinkage"]
    figures = tvpshrink.plot(fit, kinds=kinds, parameters=list(NEW)).figures
    assert {axes.get_title("left") for axes in figures["traces"].axes} == set(NEW)
    assert [axes.get_xlabel() for axes in figures["errors"].axes] == [r"$\gamma$"]
    assert [axes.get_xlabel() for axes in figures["shrinkage"].axes] == [r"$s^\xi$", r"$s^\tau$"]


def test_the_stopping_rule_waits_for_the_new_parameter(simulated):
    config = tvpshrink.load_config(
        simulated.config, {"prior.theta": 0, "prior.type": "ridge", "mcmc.target_ess": 50}
    )
    result = tvpshrink.fit(config, data=simulated.data, **QUIETLY)
    worst = tvpshrink.summarize(result).facts["worst"]
    assert result.draws > MCMC["draws"]
    assert worst["ess_parameter"] == "trend_slope"
    assert worst["ess"] >= 50


def test_forecasts_follow_the_new_error_law(fit):
    steps, size = 40, 20_000
    forecast = tvpshrink.forecast(fit, steps, draws=size).draws[:, -1, 0]
    noise = np.exp(fit.read("final_log_variance") + steps * fit.read("trend_slope")).mean()
    level = fit.read("final_state").var() + steps * (fit.read("sqrt_theta") ** 2).mean()
    squares = (forecast - forecast.mean()) ** 2
    assert squares.mean() == pytest.approx(noise + level, abs=4.5 * squares.std() / size**0.5)


def test_a_new_prior_has_its_keys_checked_like_any_other(simulated):
    with pytest.raises(InputError, match=r"applies to prior\.type log_normal, not ridge"):
        tvpshrink.load_config({"prior": {"type": "ridge", "centre": 1}})
    with pytest.raises(InputError, match="Did you mean 'trend'"):
        tvpshrink.load_config({"model": {"errors": "trnd"}})
