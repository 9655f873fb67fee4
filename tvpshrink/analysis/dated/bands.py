"""Posterior means and bands of a quantity by date, worked out for a few dates at a time."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from tvpshrink.analysis.draws import BLOCK_VALUES, PathDraws
from tvpshrink.analysis.tables import Records
from tvpshrink.arrays import Floats
from tvpshrink.stats import quantiles

Rows = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Quantity:
    """Some numbers for each draw and date.

    `compute(beta, log_variance, rows)` takes the paths (draw, date, ...) of equation `equation`,
    or of all if that is None, and gives (draw, date, item). `items` has a row that names each
    item. `working_values` is roughly how many numbers `compute` holds for one draw and date.
    """

    items: Records
    compute: Callable[[Floats, Floats, Rows], Floats]
    working_values: int
    equation: int | None = None


def bands(
    quantity: Quantity, paths: PathDraws, rows: Rows, levels: Mapping[str, float]
) -> dict[str, Floats]:
    """The mean, the sd and the quantiles named in `levels`, each shaped (date, item)."""
    results = {name: np.empty((len(rows), len(quantity.items))) for name in ("mean", "sd", *levels)}
    size = max(BLOCK_VALUES // (paths.count * max(quantity.working_values, 1)), 1)
    for block in _consecutive_blocks(rows, size):
        values = _values(quantity, paths, rows[block])
        # Explosive draws can overflow at long horizons, which leaves the quantiles intact.
        with np.errstate(over="ignore", invalid="ignore"):
            results["mean"][block] = values.mean(axis=0)
            results["sd"][block] = values.std(axis=0, ddof=1) if len(values) > 1 else np.nan
        for name, quantile in zip(levels, quantiles(values, [*levels.values()]), strict=True):
            results[name][block] = quantile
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
