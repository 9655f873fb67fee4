"""Posterior means and bands of a quantity by date, worked out for a few dates at a time."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from tvpshrink.analysis.draws import BLOCK_VALUES, PathDraws
from tvpshrink.analysis.tables import Records
from tvpshrink.arrays import Floats
from tvpshrink.stats import quantiles

Rows = NDArray[np.intp]


class Followed(Protocol):
    """Anything that has draws by date. Most are a `Quantity`."""

    @property
    def items(self) -> Records:
        """A row that names each item."""

    @property
    def equation(self) -> int | None:
        """The one equation that it is of, or None for the whole system."""

    def blocks(self, paths: PathDraws, rows: Rows) -> Iterator[Floats]:
        """(draw, date, item), for some of the `rows` at a time and in their order."""


@dataclass(frozen=True, eq=False)
class Quantity:
    """Some numbers for each draw and date, which depend on the paths at that date alone.

    `compute(beta, log_variance, rows)` takes the paths (draw, date, ...) of equation `equation`,
    or of all if that is None, and gives (draw, date, item). `items` has a row that names each
    item. `working_values` is roughly how many numbers `compute` holds for one draw and date.
    """

    items: Records
    compute: Callable[[Floats, Floats, Rows], Floats]
    working_values: int
    equation: int | None = None

    def blocks(self, paths: PathDraws, rows: Rows) -> Iterator[Floats]:
        """As many dates at a time as fit in a working array."""
        size = max(BLOCK_VALUES // (paths.count * max(self.working_values, 1)), 1)
        for block in _consecutive_blocks(rows, size):
            yield _values(self, paths, rows[block])


def describe(values: Floats, levels: Mapping[str, float]) -> dict[str, Floats]:
    """The mean, the sd and the quantiles named in `levels`, over the first axis."""
    # Explosive draws can overflow at long horizons, which leaves the quantiles intact.
    with np.errstate(over="ignore", invalid="ignore"):
        mean = values.mean(axis=0)
        sd = values.std(axis=0, ddof=1) if len(values) > 1 else np.full_like(mean, np.nan)
    ends = quantiles(values, [*levels.values()])
    return {"mean": mean, "sd": sd, **dict(zip(levels, ends, strict=True))}


def bands(
    quantity: Followed,
    paths: PathDraws,
    rows: Rows,
    levels: Mapping[str, float],
    describe: Callable[[Floats, Mapping[str, float]], dict[str, Floats]] = describe,
) -> dict[str, Floats]:
    """What `describe` says of the draws, with the quantiles in `levels`, as (date, item)."""
    names = describe(np.zeros((2, 1)), levels)
    results = {name: np.empty((len(rows), len(quantity.items))) for name in names}
    done = 0
    for values in quantity.blocks(paths, rows):
        draws, dates, items = values.shape
        # Sorting makes a copy, and one date of a large system can take much of the memory.
        size = max(BLOCK_VALUES // (draws * dates), 1)
        for part in (slice(start, start + size) for start in range(0, items, size)):
            for name, column in describe(values[..., part], levels).items():
                results[name][done : done + dates, part] = column
        done += dates
    return results


def _values(quantity: Quantity, paths: PathDraws, rows: Rows) -> Floats:
    """Every draw of the quantity, in batches of draws if even one date is too large."""
    beta, log_variance = paths.read(slice(rows[0], rows[-1] + 1), quantity.equation)
    values = np.empty((paths.count, len(rows), len(quantity.items)))
    size = max(BLOCK_VALUES // (len(rows) * max(quantity.working_values, 1)), 1)
    for start in range(0, paths.count, size):
        batch = slice(start, start + size)
        with np.errstate(over="ignore", invalid="ignore"):
            values[batch] = quantity.compute(beta[batch], log_variance[batch], rows)
    return values


def _consecutive_blocks(rows: Rows, size: int) -> list[slice]:
    """Slices of `rows` that hold at most `size` rows and no gap."""
    edges = [0, *(np.flatnonzero(np.diff(rows) > 1) + 1).tolist(), len(rows)]
    return [
        slice(start, min(start + size, stop))
        for first, stop in pairwise(edges)
        for start in range(first, stop, size)
    ]
