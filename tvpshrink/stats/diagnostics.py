"""Convergence diagnostics, as defined by Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021).

They equal ArviZ's, with three exceptions. One chain has an R-hat, from its two halves. A constant
has no ESS. Draws that span less than 1e-15 are diagnosed like any others.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tvpshrink.arrays import Floats
from tvpshrink.stats.autocorrelation import effective_size
from tvpshrink.stats.order import (
    fold,
    normal_scores,
    quantiles,
    quantiles_of_sorted,
    sort_with_order,
)

RHAT_LIMIT = 1.01
"""Chains agree when R-hat is below this."""

POOR_RHAT = 1.1
"""From here on, chains are in different places, and not merely short."""

ESS_FLOOR = 400
"""The effective sample size from which R-hat and the Monte Carlo error can be trusted."""

MIN_DRAWS = 4
"""The shortest chain that has diagnostics."""

_TAILS = (0.05, 0.95)


@dataclass(frozen=True)
class Diagnostics:
    """One value for each parameter. Constants and chains under `MIN_DRAWS` have NaN diagnostics."""

    draws: int
    mean: Floats
    sd: Floats
    ess_mean: Floats
    ess_bulk: Floats
    rhat: Floats
    quantiles: tuple[Floats, ...] = ()

    @property
    def ess(self) -> Floats:
        """The lesser of the bulk and the mean ESS."""
        return np.fmin(self.ess_bulk, self.ess_mean)

    @property
    def inefficiency(self) -> Floats:
        """The number of draws that are worth one independent draw."""
        return self.draws / self.ess

    @property
    def mcse(self) -> Floats:
        """The Monte Carlo standard error of the mean."""
        return _standard_error(self.sd, self.ess_mean)


def diagnose(draws: ArrayLike, probabilities: Sequence[float] = ()) -> Diagnostics:
    """Diagnose draws shaped (chain, draw, ...), in the memory that one parameter takes.

    The quantiles at `probabilities` come at no further cost, from the sort behind the ranks.
    """
    draws = np.asarray(draws)
    mean, sd, ess, ess_bulk, rhat, *levels = _for_each_parameter(
        lambda one: _moments(one) + _order_statistics(one, probabilities),
        5 + len(probabilities),
        draws,
    )
    total = draws.shape[0] * draws.shape[1]
    return Diagnostics(total, mean, sd, ess, ess_bulk, rhat, tuple(levels))


def ess_mean(draws: ArrayLike) -> Floats:
    """The effective sample size for the mean of draws shaped (chain, draw, ...)."""
    return _for_each_parameter(_moments, 3, np.asarray(draws))[2]


def ess_tail(draws: ArrayLike) -> Floats:
    """The lesser effective sample size of the 5% and 95% quantiles of such draws."""
    return _for_each_parameter(_tail_ess, 1, np.asarray(draws))[0]


def mcse_mean(draws: ArrayLike) -> Floats:
    """The Monte Carlo standard error of the mean of draws shaped (chain, draw, ...)."""
    _, sd, ess = _for_each_parameter(_moments, 3, np.asarray(draws))
    return _standard_error(sd, ess)


def _standard_error(sd: Floats, ess: Floats) -> Floats:
    return np.where(sd == 0, 0.0, sd / np.sqrt(ess))


def _for_each_parameter(
    statistics: Callable[[Floats], tuple[float, ...]], count: int, draws: Floats
) -> list[Floats]:
    """The `count` values that `statistics` gives for each (chain, draw) slice of `draws`."""
    results = np.full((count, *draws.shape[2:]), np.nan)
    if draws.size:
        for index in np.ndindex(draws.shape[2:]):
            results[:, *index] = statistics(np.ascontiguousarray(draws[:, :, *index], float))
    return list(results)


def _moments(chains: Floats) -> tuple[float, float, float]:
    """The mean, the standard deviation and the ESS of the mean."""
    low, high = chains.min(), chains.max()
    if not (np.isfinite(low) and np.isfinite(high)):
        return float(low) + float(high), np.nan, np.nan
    if low == high:
        return low, (0.0 if chains.size > 1 else np.nan), np.nan
    # Shrinkage priors give draws whose squares underflow or overflow.
    scale = max(-low, high)
    scaled = chains / scale
    scaled -= (mean := scaled.mean())
    sd = np.sqrt(np.vdot(scaled, scaled) / (scaled.size - 1))
    scaled = _split(scaled)
    return scale * mean, scale * sd, effective_size(scaled) if _can_be_diagnosed(scaled) else np.nan


def _tail_ess(chains: Floats) -> tuple[float]:
    """A quantile is as precise as the share of the draws that lie below it."""
    shares = (_split((chains <= end).astype(float)) for end in quantiles(chains.ravel(), _TAILS))
    sizes = [effective_size(each) for each in shares if _can_be_diagnosed(each)]
    return (min(sizes, default=np.nan),)


def _order_statistics(chains: Floats, probabilities: Sequence[float]) -> tuple[float, ...]:
    """The bulk ESS, the greater R-hat of the ranks and of the folded ranks, and the quantiles."""
    halves = _split(chains)
    if not _can_be_diagnosed(halves):
        return np.nan, np.nan, *quantiles(chains.ravel(), probabilities)
    # The arrays here are each as large as the draws, and set the peak memory of a long fit.
    count, length = halves.shape
    is_odd = halves.size < chains.size
    del halves
    levels = quantiles(chains.ravel(), probabilities) if is_odd and probabilities else None
    ordered, order = sort_with_order(_split(chains).ravel())
    levels = quantiles_of_sorted(ordered, probabilities) if levels is None else levels
    scores = np.empty((count, length))
    for piece, values in normal_scores(ordered):
        scores.ravel()[order[piece]] = values
    owners = np.floor_divide(order, length, out=order).astype(np.min_scalar_type(count))
    del order
    ordered, owners = fold(ordered, owners)
    sums, squares = np.zeros(count), 0.0
    for piece, values in normal_scores(ordered):
        sums += np.bincount(owners[piece], values, count)
        squares += float(values @ values)
    del ordered, owners
    bulk = _rhat(scores.mean(axis=1), float(np.vdot(scores, scores)), length)
    return effective_size(scores), np.fmax(bulk, _rhat(sums / length, squares, length)), *levels


def _split(chains: Floats) -> Floats:
    """Each chain's two halves as chains, without the middle draw of an odd number."""
    count, length = chains.shape
    if length % 2:
        chains = np.delete(chains, length // 2, axis=1)
    return chains.reshape(2 * count, length // 2)


def _can_be_diagnosed(halves: Floats) -> bool:
    return 2 * halves.shape[1] >= MIN_DRAWS and bool(halves.min() < halves.max())


def _rhat(means: Floats, squares: float, length: int) -> float:
    """From the mean of each chain, the sum of all squares and the length of a chain."""
    within = np.maximum(squares - length * means @ means, 0) / (len(means) * (length - 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(np.sqrt(means.var(ddof=1) / within + (length - 1) / length))
