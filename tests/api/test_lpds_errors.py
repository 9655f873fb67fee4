"""Scores and forecasts under serial correlation, overlap and heavy tails."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tvpshrink
from tests.api.test_lpds_calibration import assert_uniform
from tests.predict.cases import KNOWN, LEVEL_VARIANCE, SIGMA2, monthly, score, with_intercept
from tests.sampler.dense import autoregression_covariance
from tvpshrink.components import Period
from tvpshrink.components.student import StudentTails
from tvpshrink.predict.mixture import Mixture, log_sum
from tvpshrink.runs.tasks.replication import draw_data_set

RHO = 0.7
RAW = {"standardize": False, "predictors": ["x"]}
CONSTANT = KNOWN | {"theta": 0}


def conditional(covariance, y, given, row):
    weights = np.linalg.solve(covariance[np.ix_(given, given)], covariance[given, row])
    variance = covariance[row, row] - weights @ covariance[given, row]
    return stats.norm(weights @ y[given], np.sqrt(variance))


def ar_covariance(x):
    return LEVEL_VARIANCE * x @ x.T + autoregression_covariance(len(x), RHO, SIGMA2)


@pytest.mark.parametrize("method", ["refit", "reweight"])
@pytest.mark.parametrize("steps", [1, 3])
def test_scores_under_ar_errors_are_exact_and_use_only_the_errors_that_were_known(steps, method):
    data = monthly()
    data.loc[33, "y"] = np.nan
    lpds = {"last": 8, "steps_ahead": steps, "method": method}
    model, prior = RAW | {"autocorrelation": True}, CONSTANT | {"rho": RHO}
    found = score(data, model=model, prior=prior, lpds=lpds).total()[0]
    y, covariance = data.y.to_numpy(), ar_covariance(with_intercept(data.x))
    known = np.flatnonzero(~np.isnan(y))
    laws = {row: conditional(covariance, y, known[known <= row - steps], row) for row in known[-8:]}
    np.testing.assert_allclose(found, [law.logpdf(y[row]) for row, law in laws.items()])


def test_forecasts_under_ar_errors_follow_the_closed_form():
    data, draws = monthly(), 20_000
    config = {"model": RAW | {"autocorrelation": True}, "prior": CONSTANT | {"rho": RHO}}
    config["mcmc"] = {"chains": 1, "burnin": 10, "draws": draws, "seed": 1}
    result = tvpshrink.fit(config, data=data[:37], jobs=1, quiet=True)
    paths = tvpshrink.forecast(result, future=data[["date", "x"]][37:], draws=draws).draws[..., 0]
    covariance = ar_covariance(with_intercept(data.x))
    for step, values in enumerate(paths.T):
        law = conditional(covariance, data.y.to_numpy(), np.arange(37), 37 + step)
        assert values.mean() == pytest.approx(law.mean(), abs=4 * law.std() / draws**0.5)
        assert values.std() == pytest.approx(law.std(), rel=4 / (2 * draws) ** 0.5)


@pytest.mark.parametrize("method", ["refit", "reweight"])
def test_under_overlap_the_coefficients_are_less_certain_but_the_error_is_not(method):
    noise = np.random.default_rng(1).normal(size=63)
    data = monthly(60).assign(y=np.convolve(noise, np.ones(4), "valid") / 2)
    lpds = {"last": 3, "steps_ahead": 4, "method": method}
    found = score(data, model=RAW | {"overlap": 4}, prior=CONSTANT, lpds=lpds).total()[0]
    x, y = with_intercept(data.x), data.y.to_numpy()
    for row, value in zip(range(57, 60), found, strict=True):
        variances = np.where(np.arange(60) == row, 1, 4) * SIGMA2
        law = conditional(LEVEL_VARIANCE * x @ x.T + np.diag(variances), y, np.arange(row - 3), row)
        assert value == pytest.approx(law.logpdf(y[row]))


@pytest.mark.parametrize("nu", [2.05, 3.0, 8.0, 200.0])
def test_the_quadrature_over_the_multiplier_gives_the_t_density(nu):
    one = np.zeros(1)
    period = StudentTails.predict(None, {"nu": one + nu}, Period(one, None), 1, None)
    mixture, law = Mixture.of(period, one, one, one), stats.t(nu, scale=np.sqrt(1 - 2 / nu))
    for y in (0.0, 1.0, 4.0, 10.0):
        assert log_sum(mixture.log_terms(y)) == pytest.approx(law.logpdf(y), abs=0.01)
        assert mixture.probability_below(y) == pytest.approx(law.cdf(y), abs=1e-4)


SETTINGS = {
    "autocorrelation": {"autocorrelation": True},
    "student": {"tails": "student"},
    "outliers": {"tails": "outliers"},
    "overlap": {"horizon": 3, "overlap": "auto"},
    "all": {"autocorrelation": True, "tails": "outliers", "errors": "sv", "scale_free": True},
}


def pits(name, seed, last, method):
    model = {"predictors": ["x"]} | SETTINGS[name]
    truth = {"rows": 150 + last, "seed": seed, "p_outlier": 0.05, "rho": 0.7, "nu": 4}
    table = draw_data_set(tvpshrink.load_config({"model": model, "simulate": truth})).table
    result = score(
        pd.DataFrame(table.columns),
        model=model,
        lpds={"last": last, "method": method},
        mcmc={"chains": 1, "burnin": 100, "draws": 100},
    )
    return result.read("pit")[0, :: model.get("horizon", 1), 0]


@pytest.mark.parametrize("name", SETTINGS)
def test_pits_are_uniform_on_data_simulated_with_the_same_keys(name):
    assert_uniform(pits(name, 1, 120, "reweight"))


@pytest.mark.slow
@pytest.mark.parametrize("method", ["refit", "reweight"])
@pytest.mark.parametrize("name", SETTINGS)
def test_pits_are_uniform_over_many_data_sets(name, method):
    assert_uniform(np.concatenate([pits(name, seed, 100, method) for seed in range(8)]))


def simulated_errors(model, **truth):
    settings = {"rows": 20_000, "seed": 1, "beta": [0], "theta": [0], **truth}
    config = tvpshrink.load_config({"model": model | {"predictors": []}, "simulate": settings})
    errors = draw_data_set(config).table["y"]
    return errors[model.get("horizon", 0) :]


def test_simulated_errors_have_the_persistence_overlap_and_tails_that_were_asked_for():
    def correlation(errors, lag):
        return np.corrcoef(errors[lag:], errors[:-lag])[0, 1]

    tolerance = 4 * np.sqrt(3 / 20_000)
    errors = simulated_errors({"autocorrelation": True}, rho=-0.4)
    assert correlation(errors, 1) == pytest.approx(-0.4, abs=tolerance)
    errors = simulated_errors({"horizon": 4, "overlap": "auto"})
    found = [correlation(errors, lag) for lag in (1, 3, 4)]
    assert found == pytest.approx([0.75, 0.25, 0], abs=tolerance)
    errors = simulated_errors({"tails": "student"}, nu=4)
    assert stats.kstest(errors, stats.t(4, scale=0.5**0.5).cdf).pvalue > 1e-3
    errors = simulated_errors({"tails": "outliers"}, p_outlier=0.1)
    assert 0.01 < (np.abs(errors) > 5).mean() < 0.05
