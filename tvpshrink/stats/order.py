"""Order statistics: quantiles and the normal scores of ranks."""

from collections.abc import Sequence
from functools import lru_cache
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def quantiles(values: ArrayLike, probabilities: Sequence[float], axis: int = 0) -> Array:
    """Linearly interpolated quantiles along `axis`, with the probabilities as the first axis.

    One vectorised sort is several times faster than `numpy.quantile`, and infinite
    values give infinite quantiles rather than NaN.
    """
    ordered = np.array(np.moveaxis(np.asarray(values), axis, -1), order="C")
    ordered.sort()
    position = np.asarray(probabilities) * (ordered.shape[-1] - 1)
    below = ordered[..., np.floor(position).astype(int)].astype(float)
    above = ordered[..., np.ceil(position).astype(int)].astype(float)
    weight = position % 1
    with np.errstate(invalid="ignore"):
        between = np.where(below == above, below, (1 - weight) * below + weight * above)
    return np.moveaxis(between, -1, 0)


def normal_scores(values: Array) -> tuple[Array, Array]:
    """Rank-normalise a vector, and its distances from its median. Ties share their mean rank."""
    order = np.argsort(values)
    ordered = values[order]
    median = np.mean(ordered[(len(values) - 1) // 2 : len(values) // 2 + 1])
    with np.errstate(invalid="ignore"):
        distance = np.abs(ordered - median)
    # The distances fall and then rise, and a stable sort merges two such runs in linear time.
    fold = np.argsort(distance, kind="stable")

    scores, folded_scores = np.empty(len(values)), np.empty(len(values))
    scores[order] = _scores_of_sorted(ordered)
    folded_scores[order[fold]] = _scores_of_sorted(distance[fold])
    return scores, folded_scores


def _scores_of_sorted(ordered: Array) -> Array:
    table = _score_table(len(ordered))
    scores = table[::2].copy()
    repeats = np.flatnonzero(ordered[1:] == ordered[:-1])
    if len(repeats):
        first = repeats[np.diff(repeats, prepend=-2) > 1]
        last = repeats[np.diff(repeats, append=len(ordered)) > 1] + 1
        scores[repeats] = scores[repeats + 1] = np.repeat(table[first + last], last - first)
    return scores


@lru_cache(maxsize=1)
def _score_table(size: int) -> Array:
    """Blom's normal scores of the ranks 1, 1.5, 2, ..., size."""
    probabilities = (1 + np.arange(size) / 2 - 3 / 8) / (size + 1 / 4)
    # Importing scipy.special for its quantile function would take longer than this loop.
    lower_half = np.fromiter(map(NormalDist().inv_cdf, probabilities.tolist()), float, size)
    return np.concatenate([lower_half, -lower_half[-2::-1]])
