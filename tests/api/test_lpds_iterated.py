"""Scores of a VAR several periods ahead, against the Gaussian law and plain integration."""

import numpy as np
import pytest
from scipy import stats

import tvpshrink
from tests.predict.cases import (
    KNOWN,
    SIGMA2,
    known_predictive,
    monthly,
    score,
    with_intercept,
)
from tvpshrink import InputError

NAMES = ["y", "z"]
CONSTANT, IMPACT = np.array([0.3, -0.2]), 0.6
LAGS = np.array([[[0.7, 0.3], [-0.4, 0.5]], [[-0.2, 0.1], [0.2, 0.15]]])
VAR = {"type": "var", "response": NAMES, "errors": "constant"}
FIXED = VAR | {
    "lags": 2,
    "restrictions": {
        name: {"intercept": float(CONSTANT[i])}
        | {f"{NAMES[j]}_l{lag + 1}": float(LAGS[lag, i, j]) for lag, j in np.ndindex(2, 2)}
        | ({"y": IMPACT} if i else {})
        for i, name in enumerate(NAMES)
    },
}


def gaussian_law(series, period, steps):
    """The mean and covariance of FIXED at `period`, from the companion form."""
    loadings = np.linalg.inv([[1, 0], [-IMPACT, 1]])
    companion = np.vstack([loadings @ np.hstack(LAGS), np.eye(2, 4)])
    mean, cov = series[[period - steps, period - steps - 1]].ravel(), np.zeros((4, 4))
    for _ in range(steps):
        mean, cov = companion @ mean, companion @ cov @ companion.T
        mean[:2] += loadings @ CONSTANT
        cov[:2, :2] += SIGMA2 * loadings @ loadings.T
    return mean[:2], cov[:2, :2]


def fixed_scores(data, steps, draws, model=FIXED, last=3, **sections):
    settings = {"last": last, "steps_ahead": steps, "draws": draws}
    return score(data, model=model, prior={"sigma2": SIGMA2}, lpds=settings, **sections)


def assert_within_errors(found, expected, errors):
    assert (np.abs(found - expected) < 4.5 * errors).all()
    assert (errors < 0.1).all()


@pytest.mark.parametrize("steps", [2, 5])
def test_with_fixed_parameters_the_scores_are_those_of_the_dense_gaussian_law(steps):
    data, draws = monthly(), 2000
    result, series = fixed_scores(data, steps, draws), data[NAMES].to_numpy()
    for time, period in enumerate(range(37, 40)):
        mean, cov = gaussian_law(series, period, steps)
        joint = stats.multivariate_normal(mean, cov).logpdf(series[period])
        first = stats.norm(mean[0], np.sqrt(cov[0, 0]))
        own = first.logpdf(series[period, 0])
        assert_within_errors(result.total()[0, time], joint, result.total("mcse")[0, time])
        found, errors = (result.read(name)[0, time] for name in ("lpds", "mcse"))
        assert_within_errors(found, [own, joint - own], errors)
        error = 4.5 * first.std() / np.sqrt(2 * draws)
        assert result.read("mean")[0, time, 0] == pytest.approx(mean[0], abs=error)
        assert result.read("sd")[0, time, 0] == pytest.approx(first.std(), abs=error)
    assert result.caveats == {"model": []}


@pytest.mark.slow
def test_the_errors_of_joint_and_single_scores_are_their_spread_over_seeds():
    # Each variant has a random stream of its own.
    seeds, data = 150, monthly()
    data.loc[39, NAMES] = gaussian_law(data[NAMES].to_numpy(), 39, 4)[0] + [1.5, -2.5]
    result = fixed_scores(data, 4, 100, last=1, variants={f"v{n}": {} for n in range(seeds)})
    accuracy = tvpshrink.summarize(result)["accuracy"].query("equation == 'z'")
    for scores, errors in [
        (result.total(), result.total("mcse")),
        (result.total("cumulative"), result.total("cumulative_mcse")),
        (accuracy.lpds.to_numpy(), accuracy.mcse.to_numpy()),
    ]:
        ratio = scores.std(ddof=1) / np.sqrt(np.mean(errors**2))
        assert np.log(ratio) == pytest.approx(0, abs=4 / np.sqrt(2 * seeds))


def test_drifting_coefficients_score_as_an_integral_over_the_period_between():
    data = monthly()
    model = VAR | {"response": ["y"], "standardize": False}
    settings = {"last": 1, "steps_ahead": 2, "draws": 5000}
    result = score(data, model=model, prior=KNOWN, lpds=settings)
    grid, densities = np.linspace(-8, 10, 181), []
    for between in grid:
        series = np.r_[data.y[:38], between, data.y[39]]
        y, x = series[1:], with_intercept(series[:-1])
        densities.append(np.prod([known_predictive(y, x, t, range(t)).pdf(y[t]) for t in (37, 38)]))
    expected = np.log(np.trapezoid(densities, grid))
    assert_within_errors(result.total(), expected, result.total("mcse"))


def test_variants_may_order_the_series_differently_and_a_ragged_end_scores_what_is_there():
    data = monthly()
    data.loc[39, "z"] = np.nan
    direct = {"type": "multivariate", "response": ["z", "y"], "predictors": ["x"], "horizon": 2}
    variants = {"direct": {"model": direct}, "iterated": {"model": FIXED}}
    result = fixed_scores(data, 2, 2000, model={}, variants=variants)
    assert result.responses == ("z", "y")
    assert np.array_equal(np.isnan(result.read("lpds")[1]), np.isnan(result.targets.observed))
    for time, label in enumerate(result.timeline.labels):
        period = data.date.str[:7].tolist().index(label)
        mean, cov = gaussian_law(data[NAMES].to_numpy(), period, 2)
        expected = stats.norm(mean[0], np.sqrt(cov[0, 0])).logpdf(data.y[period])
        found, error = (result.read(name)[1, time, 1] for name in ("lpds", "mcse"))
        assert_within_errors(found, expected, error)


def test_a_forecast_knows_nothing_of_the_periods_between():
    def last_scores(period):
        data = monthly()
        data.loc[period, NAMES] += 5
        settings = {"last": 2, "steps_ahead": 3}
        return score(data, model=VAR | {"errors": "sv"}, lpds=settings).read("lpds")[0, -1]

    assert last_scores([]).tolist() == last_scores([37, 38]).tolist()
    assert (last_scores([]) != last_scores([36])).all()


def test_dates_whose_paths_would_read_a_missing_value_are_not_scored():
    data = monthly()
    data.loc[33, "z"] = np.nan
    model = VAR | {"missing_predictors": "unobserved"}
    result = score(data, model=model, lpds={"start": "2002-09", "steps_ahead": 3})
    scored = np.isfinite(result.read("lpds")[0]).sum(axis=1).tolist()
    assert dict(zip(result.timeline.labels, scored, strict=True)) == {
        "2002-09": 2,
        "2002-10": 1,
        "2003-02": 2,
        "2003-03": 2,
        "2003-04": 2,
    }


def test_exogenous_values_from_after_the_origin_are_named():
    model = VAR | {"exogenous": [{"column": "x", "lags": [1, 2]}]}
    result = score(monthly(), model=model, lpds={"last": 1, "steps_ahead": 2})
    (caveat,) = result.caveats["model"]
    assert "take x_l1 as given" in caveat


@pytest.mark.parametrize(
    ("model", "settings", "message"),
    [
        ({}, {"steps_ahead": 2, "method": "reweight"}, "lpds.method.*exact refits only"),
        ({"horizon": 2}, {}, "model.horizon.*lpds.steps_ahead"),
        ({}, {"steps_ahead": 500}, "would be trained on 0 rows"),
    ],
)
def test_what_cannot_be_iterated_is_refused_with_a_remedy(model, settings, message):
    with pytest.raises(InputError, match=message):
        score(monthly(), model=VAR | model, lpds={"last": 2} | settings)
