"""Periods that neither the data before them nor the data after them lead one to expect."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import NormalDist

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tvpshrink.analysis.checks.filter import Regression, one_step_errors
from tvpshrink.analysis.checks.finding import Check, Finding, failed_if
from tvpshrink.analysis.checks.plug_in import PlugIn
from tvpshrink.analysis.checks.refit import NO_DRIFT, Estimate, Refit
from tvpshrink.arrays import Floats
from tvpshrink.components import Multiplier
from tvpshrink.stats.tails import normal_tail, student_tails
from tvpshrink.wording import counted, listed

WILD = 3.5
"""An error of more standard deviations than this is kept out of the other checks."""

# The scale is this quantile of the absolute errors, so a quarter of them may be outliers. For
# normal errors it is as precise as a standard deviation from half as many.
_QUANTILE, _EFFICIENCY = 0.75, 0.5
_NORMAL_QUANTILE = NormalDist().inv_cdf((1 + _QUANTILE) / 2)
_WINDOW = 25
# The rows that a filter must have learned from before its errors say anything.
_RUN_IN = 10
# Each search skips the suspects of the one before it, which may have masked their neighbours.
_SEARCHES = (NO_DRIFT, Estimate())
# A predictor this many standard deviations from its mean can bend a path by itself.
_WILD_PREDICTOR = 4.5


def surprises(fitted: PlugIn) -> Floats:
    """Each period's error in standard deviations, as a filter sees it that skips the wild ones.

    A drift can bend towards a wild period and hide it. So a period is suspect if a predictor is
    wild, or if it surprises a filter in either direction of time, under the fit's drift or under
    none. It is then judged under the drift that fits all the other periods.
    """
    regression = fitted.regression
    suspects = _remoteness(regression) > _WILD_PREDICTOR
    for estimate in _SEARCHES:
        refit = Refit(regression.without(suspects), fitted.is_intercept)
        errors, sd = _both_ways(refit.at(estimate))
        suspects |= (errors > WILD * sd).any(axis=0)
    refit = Refit(regression.without(suspects), fitted.is_intercept)
    errors, sd = _both_ways(refit.at(refit.with_white_errors()))
    # A break surprises one direction only, so the lesser error counts. But a direction that knows
    # less may come close by chance, and is charged two standard deviations of what it lacks.
    least = np.fmin(*sd)
    sizes: Floats = np.fmin(*(errors + 2 * np.sqrt(sd**2 - least**2))) / least
    return sizes


def outliers(
    fitted: PlugIn, sizes: Floats, dates: Sequence[str], level: float, *, is_local: bool
) -> Finding:
    """Which of the `surprises` are too large for the model's tails.

    The scale is an estimate, from all periods or, if the variance `is_local`, from one window.
    Hence Student's t in place of the normal. Half of the `level` is shared evenly among the
    periods, and half goes to those with remote predictors, where an outlier does most harm.
    """
    observed = np.flatnonzero(~np.isnan(sizes))
    degrees = _EFFICIENCY * (min(_WINDOW, len(observed)) if is_local else len(observed))
    harm = 1 + _remoteness(fitted.regression)[observed] ** 4
    shares = (1 / len(observed) + harm / harm.sum()) / 2
    p_values = _tail_probabilities(sizes, fitted.multiplier, degrees)[observed] / shares

    found = sorted(observed[p_values < level], key=lambda row: -sizes[row])
    described = [f"{dates[row]} ({sizes[row]:,.1f} sd)" for row in found]
    evidence = f"{counted(len(found), 'outlier')}, at {listed(described)}"
    if not found:
        evidence = f"the largest error is at {dates[int(np.nanargmax(sizes))]}"
    return Finding(
        Check.OUTLIERS,
        failed_if(found),
        evidence,
        float(np.nanmax(sizes)),
        min(float(p_values.min()), 1.0),
        dates=tuple(dates[row] for row in found),
    )


def with_breaks(regression: Regression) -> Regression:
    """A regression without outliers, begun anew wherever an error is wild all the same."""
    errors, sd = _absolute_errors(regression)
    jumps = regression.used & (errors > WILD * sd)
    return replace(regression.without(jumps), breaks=tuple(np.flatnonzero(jumps).tolist()))


def _remoteness(regression: Regression) -> Floats:
    """How many standard deviations from its mean each period's most remote predictor is."""
    used = regression.x[regression.used]
    sd = np.where(np.ptp(used, axis=0) > 0, used.std(axis=0), np.inf)
    distances: Floats = (np.abs(regression.x - used.mean(axis=0)) / sd).max(axis=1, initial=0)
    return distances


def _tail_probabilities(sizes: Floats, multiplier: Multiplier, degrees: float) -> Floats:
    """The chance of a larger error, when a random `multiplier` scales its variance."""
    shape = (len(multiplier.log_values), len(sizes))
    weights = np.broadcast_to(np.exp(multiplier.log_probabilities), shape)
    scales = np.broadcast_to(np.exp(multiplier.log_values / 2), shape)
    # The robust scale took the errors for normal ones.
    unit = _absolute_quantile(weights.mean(axis=1), scales.mean(axis=1)) / _NORMAL_QUANTILE
    chances: Floats = (weights * student_tails(sizes * unit / scales, degrees)).sum(axis=0)
    return chances


def _both_ways(regression: Regression) -> tuple[Floats, Floats]:
    """The absolute errors and their robust sd, as (direction of time, period)."""
    forward = _absolute_errors(regression)
    backward = _absolute_errors(regression.of_rows(slice(None, None, -1)))[:, ::-1]
    errors, sd = np.stack([forward, backward], axis=1)
    return errors, sd


def _absolute_errors(regression: Regression) -> Floats:
    """Those of one filter, and their robust sd. Both are NaN in the run-in."""
    standardized, sd = one_step_errors(regression)
    sizes, observed = np.abs(standardized), np.flatnonzero(~np.isnan(standardized))
    judged = observed[_RUN_IN:]
    errors: Floats = np.full((2, len(sizes)), np.nan)
    errors[:, judged] = sizes[judged], _robust_scale(sizes[observed])[_RUN_IN:]
    errors *= sd
    return errors


def _robust_scale(sizes: Floats) -> Floats:
    """That of the whole sample, or of the neighbours in a time of turmoil."""
    windows = sliding_window_view(sizes, min(_WINDOW, len(sizes)))
    local = np.quantile(windows, _QUANTILE, axis=1)
    ends = len(sizes) - len(local)
    local = np.pad(local, (ends // 2, ends - ends // 2), mode="edge")
    scale: Floats = np.maximum(local, np.quantile(sizes, _QUANTILE)) / _NORMAL_QUANTILE
    return scale


def _absolute_quantile(weights: Floats, scales: Floats) -> float:
    """`_QUANTILE` of the absolute value of a scale mixture of normals."""
    grid = np.geomspace(0.05, 20, 200)
    shares = weights @ (1 - 2 * normal_tail(grid / scales[:, None]))
    return float(np.interp(_QUANTILE, shares, grid))
