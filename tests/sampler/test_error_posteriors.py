"""With all variances known, dense algebra gives the posteriors of rho and the multipliers."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.sampler.dense import autoregression_covariance, log_density, response_covariance
from tvpshrink.sampler import Chain, spec
from tvpshrink.stats import mcse_mean

THETA, LEVEL_VARIANCE, P0, SIGMA2 = np.array([0.3, 0.1]), 2.0, 3.0, 0.5
KNOWN = spec.Prior(
    spec.Ridge(2 / LEVEL_VARIANCE), spec.FixedTheta(tuple(THETA)), P0, spec.FixedVariance(SIGMA2)
)
START = LEVEL_VARIANCE + THETA * P0
# The second period is surprising, and the fourth has a wild predictor.
X = np.column_stack([np.ones(5), [0.3, -1.0, 0.8, 7.0, -0.4]])
Y = np.array([0.2, 5.0, 0.9, -9.0, 0.1])


def chain_of(y, x, prior, method):
    chain = Chain(y, x, prior, seed=np.random.SeedSequence(1), burnin=200, method=method)
    chain.advance(200)
    return chain


def assert_agrees(draws, expected, errors=0.0):
    error = np.hypot(mcse_mean(draws[None]), errors)
    assert (np.abs(draws.mean(axis=0) - expected) < 4.5 * error).all()


def multiplier_likelihoods(w, inflation, rounding):
    """For many vectors of multipliers, with the levels and paths integrated out."""
    noise = inflation * SIGMA2 * w
    covariance = response_covariance(X, THETA, START, np.zeros(5)) + noise[..., None] * np.eye(5)
    logs = np.linalg.slogdet(covariance)[1] + np.linalg.solve(covariance, Y) @ Y
    logs += ((1 / inflation - 1) * np.log(w) + rounding / noise).sum(axis=1)
    return np.exp((logs.min() - logs) / 2)


def sampled_log_multipliers(prior, method):
    chain, draws = chain_of(Y, X, prior, method), []
    for _ in range(4000):
        chain.advance(1)
        draws.append(2 * np.log(chain.series()["error_scale"]))
    return np.array(draws)


LIKELIHOODS = pytest.mark.parametrize(
    ("method", "inflation", "rounding"),
    [("collapsed", 1.0, 0.0), ("collapsed", 2.0, 0.3), ("asis", 1.0, 0.0)],
)


@LIKELIHOODS
def test_outlier_states_have_the_law_that_enumeration_gives(method, inflation, rounding):
    law = spec.Outliers(0.1, 0.5, low=(-5.0, -5.0), high=(5.0, 5.0))
    states = np.array(list(itertools.product(range(8), repeat=5)))
    usual, wild = (np.append(1 - p, p * np.array(law.SHARES[k])) for k, p in enumerate((0.1, 0.5)))
    chances = np.array([usual, usual, usual, wild, usual])[range(5), states].prod(axis=1)
    w = np.array([1, *law.SIZES])[states] ** 2
    weights = chances * multiplier_likelihoods(w, inflation, rounding)

    prior = replace(KNOWN, tails=law, variance_inflation=inflation, rounding_variance=rounding)
    assert_agrees(sampled_log_multipliers(prior, method), weights @ np.log(w) / weights.sum())


@LIKELIHOODS
def test_student_multipliers_have_the_law_that_weighting_the_prior_gives(
    method, inflation, rounding
):
    w = 1 / np.random.default_rng(1).chisquare(3, (100_000, 5))
    weights = multiplier_likelihoods(w, inflation, rounding)
    weights /= weights.sum()
    expected = weights @ np.log(w)
    errors = np.sqrt(weights**2 @ (np.log(w) - expected) ** 2)

    prior = replace(
        KNOWN, tails=spec.StudentT(3.0), variance_inflation=inflation, rounding_variance=rounding
    )
    assert_agrees(sampled_log_multipliers(prior, method), expected, errors)


@pytest.mark.parametrize("method", ["collapsed", "asis"])
@pytest.mark.parametrize("lag", [1, 2])
def test_rho_has_the_posterior_of_a_regression_with_stationary_errors_and_gaps(lag, method):
    generator = np.random.default_rng(2)
    x = np.column_stack([np.ones(30), generator.normal(size=30)])
    y = x @ [1.0, 0.5] + 0.5 * generator.normal(size=30).cumsum()
    y[[0, 7, 8, 9, 10, 20]] = np.nan
    seen, grid, logs = np.flatnonzero(~np.isnan(y)), np.linspace(-0.999, 0.999, 400), []
    for rho in grid:
        errors = np.kron(autoregression_covariance(30 // lag, rho, SIGMA2), np.eye(lag))
        covariance = LEVEL_VARIANCE * x @ x.T + errors
        logs.append(log_density(y[seen], covariance[np.ix_(seen, seen)]))
    weights = np.exp(logs - np.max(logs)) * stats.beta(2, 3).pdf((grid + 1) / 2)

    law = spec.Autocorrelation(spec.Beta(2, 3), lag)
    prior = replace(KNOWN, theta=spec.FixedTheta((0.0, 0.0)), autocorrelation=law)
    rho = chain_of(y, x, prior, method).sample(4000)["rho"]
    powers = np.column_stack([grid, grid**2])
    assert_agrees(np.column_stack([rho, rho**2]), weights @ powers / weights.sum())
