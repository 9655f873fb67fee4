"""Order statistics: quantiles and the normal scores of ranks."""

from collections.abc import Sequence
from functools import lru_cache
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]

_NODES = 2048


def quantiles(values: ArrayLike, probabilities: Sequence[float], axis: int = 0) -> Array:
    """Linearly interpolated quantiles along `axis`, with the probabilities as the first axis.

    One vectorised sort is several times faster than `numpy.quantile`, and infinite
    values give infinite quantiles rather than NaN.
    """
    ordered = np.array(np.moveaxis(np.asarray(values), axis, -1), order="C")
    ordered.sort()
    return np.moveaxis(quantiles_of_sorted(ordered, probabilities), -1, 0)


def quantiles_of_sorted(ordered: Array, probabilities: Sequence[float]) -> Array:
    """The quantiles of values that ascend along the last axis, which the probabilities replace."""
    position = np.asarray(probabilities, float) * (ordered.shape[-1] - 1)
    below = ordered[..., np.floor(position).astype(int)].astype(float)
    above = ordered[..., np.ceil(position).astype(int)].astype(float)
    weight = position % 1
    with np.errstate(invalid="ignore"):
        return np.where(below == above, below, (1 - weight) * below + weight * above)


def sort_with_order(values: Array) -> tuple[Array, Indices]:
    """A vector in ascending order, and the position that each value came from."""
    if np.isfinite(values).all():
        # With its position in the last bits of each value, a plain sort does the work of argsort
        # in a third of the time.
        mask = (1 << len(values).bit_length()) - 1
        order = values.view(np.int64) & ~mask
        order |= np.arange(len(values))
        order.view(np.float64).sort()
        order &= mask
    else:
        order = np.argsort(values)
    ordered = values.take(order)
    if (ordered[1:] < ordered[:-1]).any():
        # Some values differ only in those bits. A stable sort is quick on what is nearly in order.
        repair = np.argsort(ordered, kind="stable")
        return ordered.take(repair), order.take(repair)
    return ordered, order


def fold(ordered: Array, order: Indices) -> tuple[Array, Indices]:
    """From the result of `sort_with_order`, that for the values' distances from their median."""
    half = len(ordered) // 2
    median = ordered[(len(ordered) - 1) // 2 : half + 1].mean()
    distance, order = (np.concatenate([v[half - 1 :: -1], v[half:]]) for v in (ordered, order))
    with np.errstate(invalid="ignore"):
        np.abs(np.subtract(distance, median, out=distance), out=distance)
    # A stable sort merges the two ascending runs in linear time, and is quicker on their bits.
    merged = np.argsort(distance.view(np.int64), kind="stable")
    return distance.take(merged), order.take(merged)


def normal_scores(ordered: Array, order: Indices) -> Array:
    """Blom's normal score of each value's rank, at its own position. Ties share their mean rank."""
    scores, with_halves = _score_tables(len(ordered))
    repeats = np.flatnonzero(ordered[1:] == ordered[:-1])
    if len(repeats):
        breaks = np.flatnonzero(repeats[1:] - repeats[:-1] > 1)
        first, last = repeats[np.append(0, breaks + 1)], repeats[np.append(breaks, -1)] + 1
        scores = scores.copy()
        scores[repeats] = scores[repeats + 1] = np.repeat(with_halves[first + last], last - first)
    placed = np.empty(len(ordered))
    placed[order] = scores
    return placed


@lru_cache(maxsize=1)
def _score_tables(size: int) -> tuple[Array, Array]:
    """The scores of the ranks 1, 2, ..., size, and those of 1, 1.5, 2, ..., size."""
    # Importing scipy.special would cost more than all the diagnostics. Against sqrt(-2 log p) the
    # normal quantile is so nearly straight that interpolation is right to 3e-7.
    depths = np.sqrt(-2 * np.log((np.arange(size) / 2 + 5 / 8) / (size + 1 / 4)))
    nodes = np.linspace(depths[-1], depths[0], _NODES)
    exact = [*map(NormalDist().inv_cdf, np.exp(-(nodes**2) / 2).tolist())]
    lower = np.interp(depths, nodes, exact)
    with_halves = np.concatenate([lower, -lower[-2::-1]])
    return with_halves[::2].copy(), with_halves
