"""Give each period of a timeline one value of a series, from however many the file has for it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tvpshrink.data.column import Column
from tvpshrink.data.dates.spacing import first_and_last_days
from tvpshrink.data.grid import Floats, Integers
from tvpshrink.data.reading import Reading
from tvpshrink.data.timeline import Timeline
from tvpshrink.wording import listed

_VALUE_IN_FORCE = {
    "first": "the value at its start",
    "last": "the value at its end",
    "mean": "the mean over its days",
}


@dataclass(frozen=True, eq=False)
class Observations:
    """The values of a column that are not missing, oldest first."""

    column: Column
    positions: Integers
    """Where each stands in the column."""
    values: Floats
    days: Integers
    """The date of each, or its row's number if there are no dates."""
    ticks: Integers
    """The period that each falls in."""


def place(
    series: Mapping[str, Observations], timeline: Timeline, reading: Reading
) -> dict[str, Floats]:
    """Each series with a value for every period, as data.duplicates and data.carry_forward say."""
    rule = reading.dialect.duplicates
    if rule == "error":
        for observed in series.values():
            _check_no_duplicates(observed, timeline, reading)
        rule = "last"
    if reading.dialect.carry_forward:
        reading.changes.append(
            f"Carried the values of {listed(list(series))} forward (data.carry_forward). A period "
            f"has {_VALUE_IN_FORCE[rule]} (data.duplicates)."
        )
        return {name: _carried_forward(each, timeline, rule) for name, each in series.items()}
    if merged := [name for name, each in series.items() if (np.diff(each.ticks) == 0).any()]:
        reading.changes.append(
            f"Took the {rule} of several values in a period for {listed(merged)} (data.duplicates)."
        )
    return {name: _aggregated(each, timeline, rule) for name, each in series.items()}


def _check_no_duplicates(observed: Observations, timeline: Timeline, reading: Reading) -> None:
    # A value that is carried forward may change several times in a period, but not in a day.
    times = observed.days if reading.dialect.carry_forward else observed.ticks
    repeats = np.flatnonzero(np.diff(times) == 0)
    if not len(repeats):
        return
    column, first = observed.column, repeats[0]
    label = Timeline(timeline.frequency, observed.ticks[first : first + 1]).labels[0]
    raise reading.error(
        f"{column.name!r} has a second value for {label}, after that in "
        f"{column.place(observed.positions[first])}. Set data.duplicates to first, last or mean; "
        "or, if rows are of different series, name the column that says so with data.series.",
        column.place(observed.positions[first + 1]),
    )


def _aggregated(observed: Observations, timeline: Timeline, rule: str) -> Floats:
    """The first, last or mean of each period's values, and NaN where it has none."""
    placed, values = np.full(len(timeline), np.nan), observed.values
    rows = np.searchsorted(timeline.ticks, observed.ticks)
    filled, firsts, counts = np.unique(rows, return_index=True, return_counts=True)
    if rule == "mean":
        placed[filled] = np.bincount(rows, values)[filled] / counts
    else:
        placed[filled] = values[firsts if rule == "first" else firsts + counts - 1]
    return placed


def _carried_forward(observed: Observations, timeline: Timeline, rule: str) -> Floats:
    """The first, last or mean of the values in force on each period's days."""
    placed = np.full(len(timeline), np.nan)
    if not len(observed.days):
        return placed

    def in_force(days: Integers) -> Floats:
        return observed.values[np.searchsorted(observed.days, days, side="right") - 1]

    starts, ends = first_and_last_days(timeline)
    has_begun = ends >= observed.days[0]
    starts, ends = np.maximum(starts[has_begun], observed.days[0]), ends[has_begun]
    if rule == "mean":
        periods = zip(starts, ends, strict=True)
        placed[has_begun] = [in_force(np.arange(start, end + 1)).mean() for start, end in periods]
    else:
        placed[has_begun] = in_force(starts if rule == "first" else ends)
    return placed
