"""Choose the draws that keep their paths, and those that stand for a longer chain."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray


def nested_thinning(draws: int, most: int) -> list[int]:
    """The numbers, from 0, of up to `most` draws spread over a chain.

    Of these draws, a longer chain chooses none that is not chosen here. So an extended run has
    the paths of one that was as long from the start. The stride is a power of two for that
    reason, and the places left go to its first midpoints.
    """
    stride = 1
    while draws // stride > most:
        stride *= 2
    even = range(stride - 1, draws, stride)
    midpoints = range(stride // 2 - 1, draws, stride) if stride > 1 else range(0)
    return sorted([*even, *midpoints[: most - len(even)]])


def most_lasting(numbers: Iterable[int], count: int) -> list[int]:
    """The `count` of these draws that `nested_thinning` gives up last, in order."""
    ranked = sorted(numbers, key=lambda number: (-((number + 1) & ~number), number))
    return sorted(ranked[:count])


def even_thinning(draws: int, count: int) -> NDArray[np.int64]:
    """The numbers of `count` draws of a chain, as evenly spaced as can be and up to its last."""
    return np.arange(1, count + 1) * draws // max(count, 1) - 1
