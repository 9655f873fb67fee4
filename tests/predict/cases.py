"""Small data sets, short runs, and the exact law of a model whose variances are all known."""

import numpy as np
import pandas as pd
from scipy import stats

import tvpshrink

LEVEL_VARIANCE, THETA, P0, SIGMA2 = 2.0, 0.01, 3.0, 0.5
KNOWN = {"type": "ridge", "lambda2": 2 / LEVEL_VARIANCE, "theta": THETA, "p0": P0, "sigma2": SIGMA2}
SHORT = {"chains": 2, "burnin": 20, "draws": 40, "seed": 1}


def monthly(rows=40, seed=1):
    """Three correlated series from January 2000 on."""
    x, z, noise = np.random.default_rng(seed).normal(size=(3, rows))
    dates = pd.date_range("2000-01-01", periods=rows, freq="MS").strftime("%Y-%m-%d")
    return pd.DataFrame({"date": dates, "y": 1 + 0.5 * x + noise, "x": x, "z": z - 0.4 * noise})


def score(data, output=None, *, mcmc=None, jobs=1, shard=None, **sections):
    config = {**sections, "mcmc": SHORT | (mcmc or {})}
    return tvpshrink.lpds(config, output, data=data, jobs=jobs, shard=shard, quiet=True)


def known_covariance(x):
    """The covariance of the responses under the prior KNOWN, given regressors as (time, column)."""
    times = np.arange(1, len(x) + 1)
    coefficients = LEVEL_VARIANCE + THETA * (P0 + np.minimum.outer(times, times))
    return x @ x.T * coefficients + SIGMA2 * np.eye(len(x))


def known_predictive(y, x, row, training):
    """The normal law of `y[row]`, given the `training` rows of a sample that starts with them."""
    start = training[0]
    cov, y = known_covariance(x[start:]), y[start:]
    given = [each - start for each in training if not np.isnan(y[each - start])]
    weights = np.linalg.solve(cov[np.ix_(given, given)], cov[given, row - start])
    variance = cov[row - start, row - start] - weights @ cov[given, row - start]
    return stats.norm(weights @ y[given], np.sqrt(variance))


def with_intercept(*columns):
    return np.column_stack([np.ones(len(columns[0])), *columns])
