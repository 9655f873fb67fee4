"""The rule that calls a coefficient time-varying, constant or zero.

No prior here puts mass on exactly zero, so each draw is asked whether the coefficient's drift, and
then its level, adds a negligible sum of squares to the response, counted in that draw's error
variances. That count has no units, and needs no stored path.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from tvpshrink.arrays import Floats

VERDICTS = ("time-varying", "constant", "zero")

NOISE_FACTOR = "noise_factor"
"""Among the draws, an optional factor on the errors' sd, with the coefficient as its last axis."""

DRIFT_BAR = 6.0
"""For a standardised predictor, this is passed where T |sqrt theta| / sigma exceeds 6."""

LEVEL_BAR = 2.0
"""What Akaike's criterion charges for a regressor: the square of a t statistic of 1.4."""


def verdict_probabilities(
    draws: Mapping[str, Floats],
    x: Floats,
    observed: NDArray[np.bool_] | None = None,
    columns: slice = slice(None),
    drift_bar: float = DRIFT_BAR,
) -> Floats:
    """The posterior probability of each of `VERDICTS` for each column of `x`, shaped (d, 3).

    `draws` holds beta, sqrt_theta and final_state with the coefficient as their last axis, and
    mean_log_variance. `observed` marks the rows of `x` that have a response. If the draws are of
    some coefficients only, `columns` says which.
    """
    observed = np.ones(len(x), bool) if observed is None else observed
    drifting = drifting_draws(draws, x, observed, columns, drift_bar)
    level_scale = contribution_scales(x, observed)[1][columns]
    sds = np.broadcast_to(error_sds(draws), drifting.shape)

    counts = np.empty((len(level_scale), len(VERDICTS)))
    for j in range(len(level_scale)):
        # beta is where the path starts; the midpoint of its ends stands for its average.
        size = np.abs(draws["beta"][..., j] + draws["final_state"][..., j])
        size *= level_scale[j] / (2 * np.sqrt(LEVEL_BAR / observed.sum()))
        drifts, error_sd = drifting[..., j], sds[..., j]
        varying, present = np.count_nonzero(drifts), np.count_nonzero(drifts | (size > error_sd))
        counts[j] = varying, present - varying, size.size - present
    probabilities: Floats = counts / draws["mean_log_variance"].size
    return probabilities


def drifting_draws(
    draws: Mapping[str, Floats],
    x: Floats,
    observed: NDArray[np.bool_],
    columns: slice,
    drift_bar: float = DRIFT_BAR,
) -> NDArray[np.bool_]:
    """Whether each draw passes the bar for drift. It needs no beta or final_state."""
    size = step_sizes(draws)
    size *= contribution_scales(x, observed)[0][columns] / np.sqrt(drift_bar / observed.sum())
    return size > error_sds(draws)


def step_sizes(draws: Mapping[str, Floats]) -> Floats:
    """|sqrt theta|, or under dynamic shrinkage that of a static walk that drifts as much."""
    return np.abs(draws["step_sd" if "step_sd" in draws else "sqrt_theta"])


def error_sds(draws: Mapping[str, Floats]) -> Floats:
    """What each draw's sums of squares are measured against, with a last axis by coefficient."""
    sd: Floats = np.exp(draws["mean_log_variance"] / 2)[..., None] * draws.get(NOISE_FACTOR, 1.0)
    return sd


def contribution_scales(x: Floats, observed: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """The standard deviations that |sqrt theta_j| = 1 and a level of 1 add to the response."""
    squares = x[observed] ** 2
    times = np.flatnonzero(observed)
    # The best constant leaves of a unit random walk the expected sum of squares
    # sum over s < t of x_s^2 x_t^2 (t - s), over the sum of x_t^2.
    total = squares.sum(axis=0)
    before = np.cumsum(squares, axis=0)[:-1]
    share_before = np.divide(before, total, out=np.zeros_like(before), where=total > 0)
    drift = np.diff(times) @ (share_before * (total - before)) / len(times)

    # Beside an intercept, a regressor adds only its variation.
    is_constant = np.ptp(x[observed], axis=0) == 0
    has_intercept = (is_constant & (total > 0)).any()
    level = np.where(has_intercept & ~is_constant, x[observed].var(axis=0), total / len(times))
    return np.sqrt(np.maximum(drift, 0)), np.sqrt(level)
