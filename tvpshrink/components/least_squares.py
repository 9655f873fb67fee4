"""Rough measures of the errors, from least squares, by which components set their priors."""

import numpy as np

from tvpshrink.arrays import Floats

_NORMAL_RANGE = 3.29  # from the 5% to the 95% quantile, in standard deviations
_ROUNDING = 1e-9  # differences of equal values are equal only up to their last bits


def has_residuals(y: Floats, x: Floats) -> bool:
    """There are none worth having unless there are two rows for each regressor."""
    return bool(2 * x.shape[1] <= np.count_nonzero(~np.isnan(y)))


def residuals(y: Floats, x: Floats) -> Floats | None:
    """NaN where y is, and None if there are too few rows."""
    if not has_residuals(y, x):
        return None
    known = ~np.isnan(y)
    norms = np.linalg.norm(x[known], axis=0)
    x = x / np.where(norms > 0, norms, 1.0)
    errors: Floats = y - x @ np.linalg.lstsq(x[known], y[known])[0]
    return errors


def central_spread(values: Floats) -> Floats:
    """A standard deviation along the first axis that the outer 5% on each side cannot move."""
    low, high = np.quantile(values, [0.05, 0.95], axis=0)
    spread: Floats = (high - low) / _NORMAL_RANGE
    return spread


def usual_spread(x: Floats) -> Floats:
    """Each column's `central_spread`, but of its other values alone if most are one and the same.

    Otherwise every event of a dummy, or of a series of rare shocks, could be many spreads away.
    """
    spread, distances = central_spread(x), np.abs(x - np.median(x, axis=0))
    distances[distances <= _ROUNDING * distances.max(axis=0)] = 0
    moves = np.count_nonzero(distances, axis=0)
    for column in np.flatnonzero((moves > 0) & (2 * moves < len(x))):
        others = distances[:, column][distances[:, column] > 0]
        spread[column] = np.quantile(others, 0.9) / (_NORMAL_RANGE / 2)
    return spread
