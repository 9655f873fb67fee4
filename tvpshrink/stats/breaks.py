"""The rule that calls a step of a path a break, and what the draws then say together.

Every step of a path has some size, so each draw is asked whether a step is sudden, lasting and
large. It is held against the path over a `reach` of periods on either side:

    sudden    it exceeds the range of the path on each side;
    lasting   only as much of it counts as also parts the path's means on the two sides;
    large     that much adds a sum of squares of `BREAK_BAR` error variances to the response.

None of the three has units.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tvpshrink.arrays import Floats

BREAK_BAR = 9.0
"""The square of a t statistic of 3 for a jump at a known date."""

LIKELY = 0.5
"""The probability from which a break is named."""

MANNERS = ("gradually", "by breaks", "both")

_REACHES_IN_SAMPLE = 16
_LEAST_REACH = 3
_DATES_HELD = 0.9  # the share of a break's probability in its range of dates
_MOSTLY = 0.75  # the share of a path's variation from which it moved by breaks alone
_BLOCK_VALUES = 250_000


@dataclass(frozen=True)
class Break:
    """A likely break. Its rows are those of the first period at the new value."""

    row: int
    first: int
    last: int
    probability: float
    jump: float
    jump_sd: float


def reach(periods: int) -> int:
    """The periods on each side of a step against which it is judged."""
    return max(round(periods / _REACHES_IN_SAMPLE), _LEAST_REACH)


def break_sizes(paths: Floats, squares: Floats) -> Floats:
    """Each step that is a break, and zero for the others. Like `paths` it is (draw, period).

    `squares` is the squared regressor over the error variance, and zero in a period that does not
    count.
    """
    before = np.cumsum(squares)[:-1]
    # What the best constant coefficient leaves of a unit jump, as a sum of squares.
    weights = before * np.cumsum(squares[::-1])[-2::-1] / (squares.sum() or 1)
    sizes, count = np.zeros(paths.shape), max(_BLOCK_VALUES // paths.shape[1], 1)
    for start in range(0, len(paths), count):
        draws = slice(start, start + count)
        sizes[draws, 1:] = _breaks(paths[draws], np.sqrt(weights / BREAK_BAR))
    return sizes


def _breaks(paths: Floats, scale: Floats) -> Floats:
    """The steps, where a size of 1 / `scale` is just large. Step t leads to period t + 1."""
    steps, width, last = np.diff(paths), reach(paths.shape[1]), paths.shape[1] - 1
    draws, rows = np.nonzero(np.abs(steps) * scale > 1)

    def sides(distances: list[int] | NDArray[np.intp]) -> tuple[Floats, Floats]:
        """The path at these distances before and after each such step, or else at its ends."""
        before, after = rows[:, None] - distances, rows[:, None] + 1 + distances
        return paths[draws[:, None], before.clip(0)], paths[draws[:, None], after.clip(max=last)]

    # Most steps are no larger than some nearby change, which spares them the whole reach.
    for distance in (width - 1, width // 2, width // 4, 1):
        before, after = (np.abs(side[:, 1] - side[:, 0]) for side in sides([0, distance]))
        stands_out = np.abs(steps[draws, rows]) > np.maximum(before, after)
        draws, rows = draws[stands_out], rows[stands_out]
    (before, after), jumps = sides(np.arange(width)), steps[draws, rows]
    is_sudden = np.abs(jumps) > np.maximum(np.ptp(before, axis=1), np.ptp(after, axis=1))
    lasting = np.minimum(np.abs(jumps), np.sign(jumps) * (after - before).mean(axis=1))
    sizes = np.zeros(steps.shape)
    sizes[draws, rows] = np.where(is_sudden & (lasting * scale[rows] > 1), jumps, 0)
    return sizes


def likely_breaks(sizes: Floats) -> list[Break]:
    """The breaks with a probability of `LIKELY` or more within one reach, in order of date.

    Two steps less than a reach apart cannot both be sudden, so their probabilities add up.
    """
    width, found = min(reach(sizes.shape[1]), sizes.shape[1]), []
    by_sign = {sign: (sign * sizes > 0).mean(axis=0) for sign in (1, -1)}
    for sign, by_date in by_sign.items():
        while (within := np.convolve(by_date, np.ones(width), "valid")).max() >= LIKELY:
            start = int(within.argmax())
            window = slice(start, start + width)
            jumps = sizes[:, window][sign * sizes[:, window] > 0]
            first, last = start + _shortest_run(by_date[window])
            row, probability = start + by_date[window].argmax(), min(within[start], 1)
            values = map(float, (probability, jumps.mean(), jumps.std()))
            found.append(Break(int(row), int(min(first, row)), int(max(last, row)), *values))
            by_date[window] = 0
    return sorted(found, key=lambda each: each.row)


def _shortest_run(probabilities: Floats) -> NDArray[np.intp]:
    """The first and last place of the shortest run that holds `_DATES_HELD` of the total."""
    sums = np.concatenate([[0], probabilities.cumsum()])
    stops = np.searchsorted(sums, sums[:-1] + _DATES_HELD * sums[-1] * (1 - 1e-12))
    starts = np.flatnonzero(stops < len(sums))
    held = sums[stops[starts]] - sums[starts]
    best = starts[np.lexsort((-held, stops[starts] - starts))[0]]
    return np.array([best, stops[best] - 1])


def manner(path: Floats, breaks: list[Break]) -> str:
    """One of `MANNERS`, by how much of the path's variation the means between breaks explain."""
    if not breaks:
        return MANNERS[0]
    pieces = np.split(path, [each.row for each in breaks])
    left = sum(len(piece) * piece.var() for piece in pieces if len(piece))
    return MANNERS[1] if left <= (1 - _MOSTLY) * len(path) * path.var() else MANNERS[2]
