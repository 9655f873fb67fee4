"""Order statistics: quantiles and the normal scores of ranks.

NumPy and SciPy have each of these, and the tests hold ours to them. Theirs take several times as
long, and every summary and every round of `target_ess` ranks all its draws: see "Diagnostics" in
docs/performance.md.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tvpshrink.arrays import Floats

Indices = NDArray[np.int64]
Labels = NDArray[np.unsignedinteger]

_NODES = 2048
# Ranks are scored this many at a time, and the scores of so many pieces are kept for the next call.
_PIECE, _KEPT_PIECES = 65_536, 8


def quantiles(values: ArrayLike, probabilities: Sequence[float], axis: int = 0) -> Floats:
    """Linearly interpolated quantiles along `axis`, with the probabilities as the first axis.

    Unlike in `numpy.quantile`, infinite values give infinite quantiles rather than NaN.
    """
    ordered = np.array(np.moveaxis(np.asarray(values), axis, -1), order="C")
    ordered.sort()
    return np.moveaxis(quantiles_of_sorted(ordered, probabilities), -1, 0)


def quantiles_of_sorted(ordered: Floats, probabilities: Sequence[float]) -> Floats:
    """The quantiles of values that ascend along the last axis, which the probabilities replace."""
    position = np.asarray(probabilities, float) * (ordered.shape[-1] - 1)
    below = ordered[..., np.floor(position).astype(int)].astype(float)
    above = ordered[..., np.ceil(position).astype(int)].astype(float)
    weight = position % 1
    with np.errstate(invalid="ignore"):
        return np.where(below == above, below, (1 - weight) * below + weight * above)


def sort_with_order(values: Floats) -> tuple[Floats, Indices]:
    """A vector in ascending order, and the position that each value came from."""
    if np.isfinite(values).all():
        # With its position in the last bits of each value, a plain sort does the work of argsort,
        # and is quicker.
        mask = (1 << len(values).bit_length()) - 1
        order = values.view(np.int64) & ~mask
        order |= np.arange(len(values))
        order.view(np.float64).sort()
        order &= mask
    else:
        order = np.argsort(values)
    ordered = values.take(order)
    del values
    if (ordered[1:] < ordered[:-1]).any():
        # Some values differ only in those bits. A stable sort is quick on what is nearly in order.
        repair = np.argsort(ordered, kind="stable")
        ordered = ordered.take(repair)
        order = order.take(repair)
    return ordered, order


def fold(ordered: Floats, labels: Labels) -> tuple[Floats, Labels]:
    """The ascending distances of ascending values from their median, and the label of each.

    Both arguments are overwritten.
    """
    half = len(ordered) // 2
    median = ordered[(len(ordered) - 1) // 2 : half + 1].mean()
    ordered[:half], labels[:half] = ordered[half - 1 :: -1], labels[half - 1 :: -1]
    with np.errstate(invalid="ignore"):
        distance = np.abs(np.subtract(ordered, median, out=ordered), out=ordered)
    # A stable sort merges the two ascending runs in linear time, and is quicker on their bits.
    merged = np.argsort(distance.view(np.int64), kind="stable")
    return distance.take(merged), labels.take(merged)


def normal_scores(ordered: Floats) -> Iterator[tuple[slice, Floats]]:
    """Blom's normal scores of ascending values, a slice at a time. Ties share their mean rank."""
    size = len(ordered)
    for start in range(0, size, _PIECE):
        piece = slice(start, stop := min(start + _PIECE, size))
        scores = _untied_scores(start, stop, size)
        # A tie may reach into the neighbouring pieces.
        wider = ordered[(offset := max(start - 1, 0)) : stop + 1]
        if len(repeats := np.flatnonzero(wider[1:] == wider[:-1])):
            breaks = np.flatnonzero(repeats[1:] - repeats[:-1] > 1)
            first, last = repeats[np.append(0, breaks + 1)], repeats[np.append(breaks, -1)] + 1
            counts, lowest, highest = last - first, first + offset, last + offset
            lowest[0] = np.searchsorted(ordered, wider[first[0]], "left")
            highest[-1] = np.searchsorted(ordered, wider[last[-1]], "right") - 1
            tied = np.empty(len(wider))
            tied[inner := slice(start - offset, stop - offset)] = scores
            shared = _scores((lowest + highest) / 2, size)
            tied[repeats] = tied[repeats + 1] = np.repeat(shared, counts)
            scores = tied[inner]
        yield piece, scores


@lru_cache(maxsize=_KEPT_PIECES)
def _untied_scores(start: int, stop: int, size: int) -> Floats:
    return _scores(np.arange(start, stop, dtype=float), size)


def _scores(ranks: Floats, size: int) -> Floats:
    """The scores of some ranks, counted from 0, among `size`."""
    # Importing scipy.special would cost more than all the diagnostics. Against sqrt(-2 log p) the
    # normal quantile is so nearly straight that interpolation is right to 3e-7.
    from_top = size - 1 - ranks
    depths = np.sqrt(-2 * np.log((np.minimum(ranks, from_top) + 5 / 8) / (size + 1 / 4)))
    scores: Floats = np.copysign(np.interp(depths, *_exact_scores(size)), ranks - from_top)
    return scores


@lru_cache(maxsize=1)
def _exact_scores(size: int) -> tuple[Floats, Floats]:
    """Values of sqrt(-2 log p) from the median to the lowest rank, and their normal quantiles."""
    shallowest, deepest = np.sqrt(-2 * np.log([1 / 2, 5 / 8 / (size + 1 / 4)]))
    nodes = np.linspace(shallowest, deepest, _NODES)
    return nodes, np.array([*map(NormalDist().inv_cdf, np.exp(-(nodes**2) / 2).tolist())])
