"""The size of the errors: whether it changes, and whether the paths have left any."""

import math

import numpy as np

from tvpshrink.analysis.checks.correlation import autocorrelation
from tvpshrink.analysis.checks.filter import Regression
from tvpshrink.analysis.checks.finding import Check, Finding, Outcome, failed_if, smallest_of
from tvpshrink.arrays import Floats
from tvpshrink.stats.tails import kolmogorov_tail, normal_tail

FEWEST_ERRORS = 20
"""With fewer, a test has no power and its p-value no accuracy."""

_HALF_WIDTH = 25
_CLUSTER_LAGS = 8
# A long sample detects a smaller ratio of standard deviations than this, which moves no verdict.
_NEGLIGIBLE_RATIO = 1.5
# Beyond this the paths move further in one period than the error does.
_MOST_DRIFT_SHARE = 0.5


def local_variance(errors: Floats) -> Floats:
    """The mean square around each period, under a triangular kernel, over that of all periods.

    The whole sample counts as one more neighbour, which fills any gap.
    """
    kernel = 1 - np.abs(np.arange(-_HALF_WIDTH, _HALF_WIDTH + 1)) / (_HALF_WIDTH + 1)
    squares = np.nan_to_num(errors**2 / np.nanmean(errors**2))
    total, weight = (
        np.convolve(each, kernel)[_HALF_WIDTH:-_HALF_WIDTH] for each in (squares, ~np.isnan(errors))
    )
    variance: Floats = (total + 1) / (weight + 1)
    return variance


def changing_variance(errors: Floats, overlap: int, level: float) -> Finding:
    """Two tests on the ranks of the absolute errors, which heavy tails cannot upset.

    Their largest cumulative sum finds a lasting change, and the sum of their first
    autocorrelations finds clusters. Only errors that do not overlap are ranked.
    """
    sizes = np.abs(errors[~np.isnan(errors)][::overlap])
    if (count := len(sizes)) < FEWEST_ERRORS:
        return Finding(Check.CHANGING_VARIANCE, Outcome.SKIPPED, "there are too few observations")
    ranks = sizes.argsort().argsort().astype(float)
    ranks = (ranks - ranks.mean()) / ranks.std()
    lasting = kolmogorov_tail(np.abs(ranks.cumsum()).max() / math.sqrt(count))
    clustering = sum(autocorrelation(ranks, lag)[0] for lag in range(1, _CLUSTER_LAGS + 1))
    clustered = float(normal_tail(clustering * math.sqrt(count / _CLUSTER_LAGS)))
    p_value = smallest_of(min(lasting, clustered), 2)

    variance = local_variance(errors)
    ratio = math.sqrt(variance.max() / variance.min())
    outcome = failed_if(p_value < level and ratio > _NEGLIGIBLE_RATIO)
    evidence = f"a standard deviation that changes {ratio:.1f}-fold"
    return Finding(Check.CHANGING_VARIANCE, outcome, evidence, ratio, p_value)


def swallowed_errors(regression: Regression) -> Finding:
    """The share of a typical period's new variance that the fit puts down to drift."""
    drift = np.median(regression.x[regression.used] ** 2 @ regression.theta)
    share = float(drift / (drift + regression.variance.mean()))
    evidence = f"drift makes {share:.0%} of each period's new variance"
    return Finding(Check.SWALLOWED_ERRORS, failed_if(share > _MOST_DRIFT_SHARE), evidence, share)
