from dataclasses import replace

import numpy as np
import pytest

from tvpshrink.analysis.checks.filter import Regression, deviance, one_step_errors


def regression(rows, width):
    generator = np.random.default_rng(rows)
    y = generator.standard_normal(rows)
    y[[3, 63, 64]] = np.nan
    used = ~np.isnan(y) & (generator.random(rows) > 0.1)
    x, variance = generator.standard_normal((rows, width)), generator.uniform(0.5, 2, rows)
    theta, mean, spread = generator.uniform(0, [[0.1], [1], [5]], (3, width))
    return Regression(y, x, variance, used, theta, mean, spread)


def covariance_of_fit(given):
    times = np.arange(1, len(given.y) + 1)
    walk = np.minimum.outer(times, times) * (given.x * given.theta @ given.x.T)
    return given.x * given.start_variance @ given.x.T + walk


@pytest.mark.parametrize(("rows", "width"), [(150, 3), (70, 90), (66, 0)])
def test_errors_are_those_of_the_dense_normal_given_the_used_rows_before(rows, width):
    given = regression(rows, width)
    covariance = covariance_of_fit(given) + np.diag(given.variance)
    surprise = given.y - given.x @ given.start_mean
    errors, sd = one_step_errors(given)
    for row in range(rows):
        past = np.flatnonzero(given.used[:row])
        weights = np.linalg.solve(covariance[np.ix_(past, past)], covariance[past, row])
        variance = covariance[row, row] - weights @ covariance[past, row]
        assert sd[row] ** 2 == pytest.approx(variance)
        expected = surprise[row] - weights @ surprise[past]
        assert errors[row] * sd[row] == pytest.approx(expected, nan_ok=True)


def test_a_whole_block_may_be_skipped():
    given = regression(150, 2).without(np.arange(150) // 64 == 1)
    errors, sd = one_step_errors(given)
    unobserved = one_step_errors(replace(given, y=np.where(given.used, given.y, np.nan)))
    assert errors[128:][given.used[128:]] == pytest.approx(unobserved[0][128:][given.used[128:]])
    assert np.isfinite(sd).all()


@pytest.mark.parametrize("lag", [1, 4])
def test_quasi_differences_give_the_likelihood_of_stationary_ar_errors(lag):
    rows, rho, given = 80, 0.7, regression(80, 2)
    given = replace(
        given,
        y=np.nan_to_num(given.y),
        used=np.ones(rows, bool),
        variance=np.ones(rows),
        theta=np.zeros(2),
    )
    apart = np.abs(np.subtract.outer(np.arange(rows), np.arange(rows)))
    # Rows of different subsamples are taken as independent.
    covariance = (apart % lag == 0) * (
        covariance_of_fit(given) + rho ** (apart / lag) / (1 - rho**2)
    )
    surprise = given.y - given.x @ given.start_mean
    scale = surprise @ np.linalg.solve(covariance, surprise) / rows
    expected = rows * np.log(scale) + np.linalg.slogdet(covariance)[1]
    assert deviance(replace(given, overlap=lag).quasi_differenced(rho)) == pytest.approx(
        expected / lag
    )
