"""Models of several series, from simulated data through `fit` to the tables."""

import numpy as np
import pytest

import tvpshrink
from tvpshrink.models.recombine import assemble

MCMC = {"chains": 1, "burnin": 200, "draws": 400}
CHOLESKY = {
    "model": {"type": "cholesky"},
    "simulate": {"rows": 200, "sv": {"mu": -1, "phi": 0.95, "sigma2": 0.1}},
}
VAR = {
    "model": {"type": "var", "response": ["a", "b"], "errors": "constant"},
    "simulate": {
        "rows": 200,
        "beta": {"a:a_l1": 0.6, "a:b_l1": -0.2, "b:b_l1": 0.5, "b:a": 0.5, "intercept": 1},
        "theta": {"b:a": 0.004},
    },
}


def fit(config, data, **mcmc):
    overrides = {"mcmc": MCMC | mcmc}
    return tvpshrink.fit(config, data=data, overrides=overrides, jobs=1, quiet=True)


def replications(settings, count):
    """Fits, each with the true system at every date."""
    for seed in range(count):
        simulated = tvpshrink.simulate({**settings, "mcmc": {"seed": seed}})
        result, truth = fit(simulated.config, simulated.data), simulated.truth
        yield result, assemble(result.model.layout, truth.paths, truth.log_variance)


def assert_recovered(pairs):
    """The 80% bands cover 80% of the truth, and the medians follow it."""
    covered = [((table["lower"] < true) & (true < table["upper"])).mean() for table, true in pairs]
    error = np.std(covered, ddof=1) / np.sqrt(len(covered))
    assert abs(np.mean(covered) - 0.8) < 3.5 * error < 0.2
    misses = np.concatenate([table["median"] - true for table, true in pairs])
    assert np.mean(misses**2) < 0.4 * np.concatenate([true for _, true in pairs]).var()


@pytest.mark.parametrize(
    ("settings", "alone"),
    [
        (CHOLESKY, {"response": "y3", "intercept": False, "standardize": False, "errors": "sv"}),
        (VAR, {"response": "b", "standardize": False, "predictors": [
            {"column": "a", "lags": 1}, {"column": "b", "lags": 1}, "a",
        ]}),
    ],
    ids=["cholesky", "var"],
)  # fmt: skip
def test_the_last_row_of_a_joint_fit_agrees_with_that_equation_alone(settings, alone):
    simulated = tvpshrink.simulate({**settings, "mcmc": {"seed": 1}})
    joint = tvpshrink.load_config(simulated.config, {"model.standardize": False})
    row, single = (
        tvpshrink.summarize(
            fit(config, simulated.data, chains=2, draws=1500, seed=seed),
            equations=alone["response"],
        )["parameters"].query("parameter not in ['kappa2', 'lambda2']")
        for seed, config in enumerate([joint, {"data": {"time": "t"}, "model": alone}])
    )
    assert row["coefficient"].equals(single["coefficient"])
    distance = (row["mean"] - single["mean"]) / np.hypot(row["mcse"], single["mcse"])
    assert distance.abs().max() < 4.5


@pytest.mark.slow
def test_simulated_covariances_are_recovered_with_honest_bands():
    pairs = [
        (
            tvpshrink.summarize(result, table="covariance", interval=0.8)["covariance"],
            true.covariance()[:, *np.tril_indices(3)].ravel(),
        )
        for result, true in replications(CHOLESKY, 10)
    ]
    assert_recovered(pairs)


@pytest.mark.slow
def test_simulated_impulse_responses_are_recovered_with_honest_bands():
    pairs, name, rows = [], "impulse_responses", [20, 100, 180]
    for result, true in replications(VAR, 16):
        dates = [result.model.dates()[row] for row in rows]
        table = tvpshrink.summarize(result, table=name, interval=0.8, at=dates, steps=3)[name]
        responses = true.impulse_responses(3)[rows].transpose(0, 3, 2, 1).ravel()
        # The order of the series makes one response on impact exactly zero.
        pairs.append((table[responses != 0], responses[responses != 0]))
    assert_recovered(pairs)


@pytest.mark.parametrize(
    "zeros",
    [slice(80, 120), slice(None, None, 25), slice(None, None, 3)],
    ids=["run", "scattered", "crowded"],
)
def test_zero_returns_do_not_drag_the_volatility_down(zeros):
    simulated = tvpshrink.simulate({**CHOLESKY, "mcmc": {"seed": 1}})
    simulated.data.loc[zeros, "y1"] = 0.0
    config = tvpshrink.load_config(simulated.config, {"model.frozen": "unobserved"})
    table = tvpshrink.summarize(fit(config, simulated.data), table="volatility", equations="y1")
    lowest = np.exp(simulated.truth.log_variance[:, 0].min() / 2)
    assert table["volatility"]["median"].min() > lowest / 2
