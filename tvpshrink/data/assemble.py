"""Put the chosen series of one file on a timeline."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from tvpshrink.data.dates.checks import check_order, check_spacing
from tvpshrink.data.dates.find_column import Clock
from tvpshrink.data.dates.find_frequency import find_frequency, ticks_of, timeline_over
from tvpshrink.data.frequency import Frequency
from tvpshrink.data.grid import Column, Floats, Grid, Integers, check_size
from tvpshrink.data.layout.data_rows import note_rows
from tvpshrink.data.reading import Reading
from tvpshrink.data.table import Table
from tvpshrink.data.timeline import Timeline
from tvpshrink.errors import InputError
from tvpshrink.wording import counted, listed, quoted, span

Flags = NDArray[np.bool_]


def assemble(
    series: Mapping[str, tuple[Column, Floats]], grid: Grid, clock: Clock, reading: Reading
) -> Table:
    """The table of these columns and their values, oldest first, with a row for every period."""
    places = {name: np.searchsorted(clock.rows, c.rows) for name, (c, _) in series.items()}
    used = np.zeros(len(clock.rows), bool)
    for name, (_, values) in series.items():
        used[places[name]] |= ~np.isnan(values)
    if clock.dates is None or not used.any():
        used[:] = True
    frequency, ticks = _periods(grid, clock, used, reading)
    distinct = np.unique(ticks[used])
    periods = (int(distinct[-1]) - int(distinct[0])) // (frequency.months or frequency.days or 1)
    check_size(periods, len(series), reading)
    timeline = timeline_over(distinct, frequency)
    slots = np.searchsorted(timeline.ticks, ticks)
    _report(timeline, clock, ticks, used, reading)

    columns = {}
    for name, (column, values) in series.items():
        known = np.flatnonzero(~np.isnan(values) & used[places[name]])
        if clock.dates is not None:
            # `first` and `last` go by the calendar, whichever way the file runs.
            known = known[np.argsort(clock.dates.days[places[name]][known], kind="stable")]
        columns[name] = _placed(column, known, values, slots[places[name]], timeline, reading)
    if clock.dates is not None and reading.dialect.frequency is None:
        listed_ticks = ticks_of(clock.dates.days, frequency)
        has_gaps = not np.isin(timeline.ticks, listed_ticks).all()
        for name, (column, _) in series.items():
            check_spacing(column, columns[name], timeline, reading)
            if has_gaps:
                check_order(column, Timeline(frequency, listed_ticks[places[name]]), reading)
    codes = {name: column.code for name, (column, _) in series.items() if column.code}
    return Table(timeline, columns, reading.source, (*reading.notes,), (*reading.dropped,), codes)


def _periods(grid: Grid, clock: Clock, used: Flags, reading: Reading) -> tuple[Frequency, Integers]:
    """The frequency, and each row's tick. Rows of another frequency are taken out of `used`."""
    if clock.dates is None:
        assert clock.numbers is not None
        return Frequency.UNDATED, clock.numbers
    days, months = clock.dates.days, clock.dates.months

    def blame(day: int, message: str) -> InputError:
        return reading.error(message, grid.place(clock.rows[np.argmax(used & (days == day))]))

    spans = list(dict.fromkeys(months[used & (months > 0)].tolist()))
    if reading.dialect.frequency is None:
        if len(spans) > 1:
            first, second = (int(np.argmax(used & (months == size))) for size in spans[:2])
            cells = [" ".join(row) for row in zip(*(c.cells() for c in clock.columns), strict=True)]
            raise reading.error(
                f"Frequencies are mixed: {quoted(cells[second])} here, but {quoted(cells[first])} "
                f"in {grid.place(clock.rows[first])}. Choose one with data.frequency.",
                grid.place(clock.rows[second]),
            )
        frequency = find_frequency(np.unique(days[used]), max(spans, default=0), blame)
        if frequency is Frequency.WEEKLY and clock.dates.in_stata_weeks:
            frequency = Frequency.WEEKLY_52
    else:
        frequency = Frequency(reading.dialect.frequency)
        if frequency.months in spans:
            others = used & (months != frequency.months) & (months > 0)
            note_rows(grid, clock.rows[others], f"not {frequency.adjective}", reading)
            used &= ~others
    ticks = days.copy()
    ticks[used] = ticks_of(days[used], frequency)
    return frequency, ticks


def _report(
    timeline: Timeline, clock: Clock, ticks: Integers, used: Flags, reading: Reading
) -> None:
    names = " and ".join(column.title for column in clock.columns)
    ends = span(timeline[np.unique([0, len(timeline) - 1])].labels)
    if clock.dates is not None:
        kind = f"{timeline.frequency.adjective} (data.frequency)"
        reading.notes.append(f"The dates in {names} (data.time) are {kind}, from {ends}.")
    else:
        origin = f"by {names}" if names else "in the order of the file"
        reading.notes.append(f"There are no dates (data.time). Rows count {ends}, {origin}.")
    steps = np.diff(ticks[used])
    if len(steps) and (steps < 0).all():
        reading.notes.append("The rows ran from newest to oldest, and were turned round.")
    if len(absent := np.setdiff1d(timeline.ticks, ticks[used])):
        labels = Timeline(timeline.frequency, absent).labels
        reading.notes.append(
            f"No values for {counted(len(absent), 'period')} ({listed(labels)}), which are kept "
            "as missing."
        )
    if clock.dates is not None:
        days = clock.dates.days[~used]
        empty = np.setdiff1d(ticks_of(days, timeline.frequency), timeline.ticks)
        if len(empty):
            labels = Timeline(timeline.frequency, empty).labels
            reading.dropped.append(
                f"Left out {counted(len(empty), 'date')} without a value ({listed(labels)})."
            )


def _placed(
    column: Column,
    known: Integers,
    values: Floats,
    slots: Integers,
    timeline: Timeline,
    reading: Reading,
) -> Floats:
    """The `known` values, each in its slot, with several in one settled as the config says."""
    placed, rule = np.full(len(timeline), np.nan), reading.dialect.duplicates
    counts = np.bincount(slots[known], minlength=len(timeline))
    if counts.max() <= 1:
        placed[slots[known]] = values[known]
    elif rule == "error":
        slot = int(np.argmax(counts > 1))
        first, second = known[slots[known] == slot][:2]
        raise reading.error(
            f"{column.name!r} has a second value for {timeline[slot : slot + 1].labels[0]}, after "
            f"that in {column.place(first)}. Set data.duplicates to first, last or mean; or, if "
            "rows are of different series, name the column that says so with data.series.",
            column.place(second),
        )
    elif rule == "mean":
        sums = np.bincount(slots[known], values[known], len(timeline))
        np.divide(sums, counts, out=placed, where=counts > 0)
    else:
        ordered = known if rule == "first" else known[::-1]
        taken, first_seen = np.unique(slots[ordered], return_index=True)
        placed[taken] = values[ordered[first_seen]]
    return placed
