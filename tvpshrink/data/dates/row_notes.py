"""Say how the rows of a file were dated, and where the timeline differs from them."""

from collections.abc import Iterable

import numpy as np

from tvpshrink.data.dates.find_column import RowTimes
from tvpshrink.data.dates.spacing import ticks_of
from tvpshrink.data.frequency import Frequency
from tvpshrink.data.grid import Flags, Integers
from tvpshrink.data.reading import Reading
from tvpshrink.data.timeline import Timeline
from tvpshrink.wording import counted, listed, span

# If this share of the periods has no row, the file may list only the dates of changes.
_SPARSE = 0.25


def note_timeline(timeline: Timeline, times: RowTimes, reading: Reading) -> None:
    """Note the frequency and the range, and where they come from."""
    ends = span(timeline[np.unique([0, len(timeline) - 1])].labels)
    if times.periods is not None:
        kind = f"{timeline.frequency.adjective} (data.frequency)"
        reading.notes.append(f"The dates in {_titles(times)} (data.time) are {kind}, from {ends}.")
    else:
        origin = f"by {_titles(times)}" if times.columns else "in the order of the file"
        reading.notes.append(f"There are no dates (data.time). Rows count {ends}, {origin}.")


def note_order(ticks_by_series: Iterable[Integers], times: RowTimes, reading: Reading) -> None:
    """Say if the rows of any series were not oldest first."""
    directions: set[int] = set()
    for ticks in ticks_by_series:
        directions.update(np.unique(np.sign(np.diff(ticks))).tolist())
    if -1 not in directions:
        return
    by = f"by {_titles(times)} (data.time)"
    if 1 in directions:
        reading.changes.append(f"The rows were out of order, and were sorted {by}.")
    else:
        reading.changes.append(f"The rows ran from newest to oldest {by}, and were turned round.")


def note_moved_weeks(timeline: Timeline, days: Integers, ticks: Integers, reading: Reading) -> None:
    """Say if weekly rows are dated by another day than in the file."""
    if timeline.frequency is not Frequency.WEEKLY or np.array_equal(days, ticks):
        return
    is_moved = days != ticks
    first = np.argmin(np.where(is_moved, days, days.max() + 1))
    old, new = (np.datetime64(int(each[first]), "D") for each in (days, ticks))
    moved = counted(len(np.unique(days[is_moved])), "date")
    reading.changes.append(
        f"Weeks are dated by their {new.item():%A}, so {moved} moved: {old} became {new}."
    )


def note_absent_periods(timeline: Timeline, ticks: Integers, reading: Reading) -> None:
    """Say which periods got an empty row because none of the `ticks` is theirs."""
    absent = Timeline(timeline.frequency, np.setdiff1d(timeline.ticks, ticks))
    if not len(absent) or reading.dialect.carry_forward:
        return
    note = (
        f"No values for {counted(len(absent), 'period')} ({listed(absent.labels)}), which are "
        "kept as missing."
    )
    if len(absent) > _SPARSE * len(timeline):
        note += " If the dates are irregular and a value holds until the next, set"
        note += " data.carry_forward: true."
    reading.changes.append(note)


def note_empty_dates(timeline: Timeline, times: RowTimes, used: Flags, reading: Reading) -> None:
    """Say which dates of rows that are not `used` are absent from the timeline."""
    if times.periods is None:
        return
    ticks = ticks_of(times.periods.days[~used], timeline.frequency)
    empty = Timeline(timeline.frequency, np.setdiff1d(ticks, timeline.ticks))
    if len(empty):
        reading.changes.append(
            f"Left out {counted(len(empty), 'date')} without a value ({listed(empty.labels)})."
        )


def _titles(times: RowTimes) -> str:
    return " and ".join(column.title for column in times.columns)
