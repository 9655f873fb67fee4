"""Scores that need the sampler, against reference values, exact refits and their own errors."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tvpshrink
from tests.predict.cases import KNOWN, P0, THETA, score

CASES = Path(__file__).parents[1] / "cases"
VOLATILITY = {"mu": -2.0, "phi": 0.9, "sigma2": 0.2}
RAW = {"standardize": False}


def simulated(rows, seed, *, horizon=0, sv=True):
    """A drifting intercept and slope, as the prior KNOWN has them."""
    generator = np.random.default_rng(seed)
    x, errors, shocks = generator.normal(size=(3, rows))
    start = generator.normal(size=2) * np.sqrt(2 + THETA * P0)
    beta = start + np.sqrt(THETA) * generator.normal(size=(rows, 2)).cumsum(axis=0)
    h = np.zeros(rows)
    for t in range(1, rows):
        h[t] = VOLATILITY["phi"] * h[t - 1] + sv * np.sqrt(VOLATILITY["sigma2"]) * shocks[t]
    y = beta[:, 0] + beta[:, 1] * x + np.exp((VOLATILITY["mu"] + h) / 2) * errors
    return pd.DataFrame({"y": np.roll(y, horizon), "x": x})


def assert_uniform(pits):
    """Intervals that are too narrow or too wide show best in the squared normal scores."""
    assert stats.kstest(pits, "uniform").pvalue > 1e-3
    assert np.mean(stats.norm.ppf(pits) ** 2) == pytest.approx(1, abs=4 * np.sqrt(2 / len(pits)))


@pytest.mark.parametrize("method", ["refit", "reweight"])
def test_scores_agree_with_the_reference_values(method):
    reference = pd.read_csv(CASES / "reference_lpds.csv")
    overrides = {"lpds.last": 8, "lpds.method": method}
    result = tvpshrink.lpds(CASES / "usmacro4_lasso.yaml", overrides=overrides, jobs=1, quiet=True)
    errors = np.hypot(result.total("mcse")[0], reference.mcse)
    assert result.timeline.to_datetime64().astype(str).tolist() == reference.time.tolist()
    assert (np.abs(result.total()[0] - reference.lpds) < 4.5 * errors).all()


@pytest.mark.parametrize("horizon", [1, pytest.param(3, marks=pytest.mark.slow)])
def test_pits_are_uniform_under_stochastic_volatility(horizon):
    result = score(
        simulated(520, seed=1, horizon=horizon),
        model=RAW | {"errors": "sv", "horizon": horizon},
        prior=KNOWN | {"sv": VOLATILITY},
        lpds={"last": 480, "method": "reweight"},
        mcmc={"chains": 1, "burnin": 100, "draws": 200},
    )
    # Forecasts that overlap have dependent PITs.
    assert_uniform(result.read("pit")[0, ::horizon, 0])


@pytest.mark.slow
@pytest.mark.parametrize("errors", ["constant", "sv"])
@pytest.mark.parametrize("horizon", [1, 4])
def test_pits_are_uniform_when_every_parameter_is_learned(errors, horizon):
    results = (
        score(
            simulated(150 + 50 * horizon, seed, horizon=horizon, sv=errors == "sv"),
            model={"errors": errors, "horizon": horizon},
            lpds={"last": 50 * horizon, "method": "refit" if horizon == 1 else "reweight"},
            mcmc={"chains": 1, "burnin": 500, "draws": 300},
        )
        for seed in range(20)
    )
    assert_uniform(np.concatenate([result.read("pit")[0, ::horizon, 0] for result in results]))


@pytest.mark.parametrize("errors", ["constant", "sv"])
def test_reweighting_agrees_with_exact_refits_and_needs_fewer(errors):
    result = score(
        simulated(100, seed=2, sv=errors == "sv"),
        model=RAW | {"errors": errors},
        prior={"sigma2": {"guess": 1}},
        lpds={"last": 16},
        mcmc={"burnin": 300, "draws": 500},
        variants={"exact": {}, "fast": {"lpds": {"method": "reweight"}}},
    )
    for name, error in [("lpds", "mcse"), ("cumulative", "cumulative_mcse")]:
        exact, fast = result.total(name)
        assert (np.abs(exact - fast) < 4.5 * np.hypot(*result.total(error))).all()
    assert result.read("refitted")[1].sum() <= 4


@pytest.mark.slow
@pytest.mark.parametrize("errors", ["constant", "sv"])
@pytest.mark.parametrize("method", ["refit", "reweight"])
def test_the_error_of_the_sum_is_its_spread_over_seeds(method, errors):
    data, seeds = simulated(120, seed=3, sv=errors == "sv"), 60
    results = [
        score(
            data,
            model={"errors": errors},
            lpds={"last": 20, "method": method},
            mcmc={"burnin": 500, "draws": 500, "seed": seed},
        )
        for seed in range(seeds)
    ]
    sums = [result.total("cumulative")[0, -1] for result in results]
    stated = np.sqrt(np.mean([result.total("cumulative_mcse")[0, -1] ** 2 for result in results]))
    assert np.log(np.std(sums, ddof=1) / stated) == pytest.approx(0, abs=4 / np.sqrt(2 * seeds))
