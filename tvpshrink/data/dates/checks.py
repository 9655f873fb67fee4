"""Patterns in the dates of a series that are more likely a mistake than meant."""

import numpy as np

from tvpshrink.data.column import Column
from tvpshrink.data.grid import Floats
from tvpshrink.data.reading import Reading
from tvpshrink.data.timeline import Timeline

_FEWEST_FOR_SPACING = 5


def check_spacing(column: Column, values: Floats, timeline: Timeline, reading: Reading) -> None:
    """Refuse a quarterly series beside monthly ones, and the like."""
    gaps = np.diff(np.flatnonzero(~np.isnan(values)))
    if len(gaps) >= _FEWEST_FOR_SPACING and gaps.min() > 1 and gaps.max() < 2 * gaps.min():
        raise reading.error(
            f"Frequencies are mixed: the rows are {timeline.frequency.adjective}, but "
            f"{column.name!r} has a value only in one of every {gaps.min()}. Set data.frequency to "
            "its period, with data.duplicates: mean, first or last; or to that of the rows, to "
            "leave gaps.",
            column.place(0),
        )


def check_order(column: Column, periods: Timeline, reading: Reading) -> None:
    """Refuse rows that run in order but for a few, which is how a mistyped date shows."""
    steps = np.sign(np.diff(periods.ticks))
    direction = np.sign(steps.sum())
    strays = np.flatnonzero(steps * direction < 0)
    if 0 < len(strays) <= len(steps) / 4:
        before, after = periods[strays[0] : strays[0] + 2].labels
        raise reading.error(
            f"{after} follows {before}, against the order of the other rows, and some periods have "
            "no row. Correct the date, or set data.frequency to take the dates as they are.",
            column.place(int(strays[0]) + 1),
        )
