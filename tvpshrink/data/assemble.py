"""Put the chosen series of one file on a timeline.

An array with an entry for each row of the table is in the order of `RowTimes.rows`. In long form
a series has only some of those rows.
"""

import calendar
from collections.abc import Mapping

import numpy as np

from tvpshrink.data.column import Column
from tvpshrink.data.dates import row_notes
from tvpshrink.data.dates.checks import check_order, check_spacing
from tvpshrink.data.dates.find_column import RowTimes
from tvpshrink.data.dates.periods import Periods
from tvpshrink.data.dates.spacing import find_frequency, ticks_of, timeline_over
from tvpshrink.data.frequency import Frequency
from tvpshrink.data.grid import Flags, Floats, Grid, Integers
from tvpshrink.data.limits import check_size
from tvpshrink.data.placement import Observations, place
from tvpshrink.data.reading import Reading
from tvpshrink.data.table import Table
from tvpshrink.data.timeline import Timeline, weekdays
from tvpshrink.errors import InputError
from tvpshrink.wording import quoted


def assemble(
    series: Mapping[str, tuple[Column, Floats]], grid: Grid, times: RowTimes, reading: Reading
) -> Table:
    """The table of these columns and their values, oldest first, with a row for every period."""
    own_rows = {name: np.searchsorted(times.rows, c.rows) for name, (c, _) in series.items()}
    has_value = np.zeros(len(times.rows), bool)
    for name, (_, values) in series.items():
        has_value[own_rows[name]] |= ~np.isnan(values)
    frequency, used = _frequency_and_used_rows(grid, times, has_value, reading)
    days = times.numbers if times.periods is None else times.periods.days
    assert days is not None
    ticks = days.copy()
    ticks[used] = ticks_of(days[used], frequency)
    timeline = _timeline(np.unique(ticks[used]), frequency, len(series), reading)

    row_notes.note_timeline(timeline, times, reading)
    row_notes.note_order((ticks[own[used[own]]] for own in own_rows.values()), times, reading)
    row_notes.note_moved_weeks(timeline, days[used], ticks[used], reading)
    row_notes.note_absent_periods(timeline, ticks[used], reading)
    row_notes.note_empty_dates(timeline, times, used, reading)

    observed = {}
    for name, (column, values) in series.items():
        own = own_rows[name]
        known = np.flatnonzero(~np.isnan(values) & used[own])
        known = known[np.argsort(days[own[known]], kind="stable")]
        rows = own[known]
        observed[name] = Observations(column, known, values[known], days[rows], ticks[rows])
    columns = place(observed, timeline, reading)

    if times.periods is not None and reading.dialect.frequency is None:
        written = Timeline(frequency, ticks_of(days, frequency))
        has_gaps = not np.isin(timeline.ticks, written.ticks).all()
        for name, (column, _) in series.items():
            check_spacing(column, columns[name], timeline, reading)
            if has_gaps:
                check_order(column, written[own_rows[name]], reading)
    codes = {name: c.transform_code for name, (c, _) in series.items() if c.transform_code}
    notes, changes = tuple(reading.notes), tuple(reading.changes)
    return Table(timeline, columns, reading.source, notes, changes, codes)


def _timeline(ticks: Integers, frequency: Frequency, width: int, reading: Reading) -> Timeline:
    """The timeline over distinct, sorted ticks, unless `width` series on it would be too large."""
    step = frequency.months or frequency.days or 1
    check_size((int(ticks[-1]) - int(ticks[0])) // step, width, reading)
    if frequency is Frequency.WEEKDAILY and reading.dialect.carry_forward:
        # A weekday without a row is then no holiday, but a day without a change.
        every_day = np.arange(ticks[0], ticks[-1] + 1)
        ticks = np.union1d(ticks, every_day[weekdays(every_day) < calendar.SATURDAY])
    return timeline_over(ticks, frequency)


def _frequency_and_used_rows(
    grid: Grid, times: RowTimes, has_value: Flags, reading: Reading
) -> tuple[Frequency, Flags]:
    """Dated rows are used if they have a value, and are not labelled with another frequency."""
    every_row = np.ones_like(has_value)
    if (periods := times.periods) is None:
        return Frequency.UNDATED, every_row
    used = has_value if has_value.any() else every_row
    if reading.dialect.frequency is None:
        return _inferred_frequency(grid, times, periods, used, reading), used
    frequency = Frequency(reading.dialect.frequency)
    if frequency.months and frequency.months in periods.months[used]:
        others = used & (periods.months != frequency.months) & (periods.months > 0)
        grid.note_left_out(times.rows[others], f"not {frequency.adjective}", reading)
        used = used & ~others
    return frequency, used


def _inferred_frequency(
    grid: Grid, times: RowTimes, periods: Periods, used: Flags, reading: Reading
) -> Frequency:
    days, months = periods.days, periods.months
    lengths = list(dict.fromkeys(months[used & (months > 0)].tolist()))
    if len(lengths) > 1:
        first, second = (int(np.argmax(used & (months == length))) for length in lengths[:2])
        cells = [" ".join(row) for row in zip(*(c.cells() for c in times.columns), strict=True)]
        raise reading.error(
            f"Frequencies are mixed: {quoted(cells[second])} here, but {quoted(cells[first])} "
            f"in {grid.place(times.rows[first])}. Choose one with data.frequency.",
            grid.place(times.rows[second]),
        )

    def error_at(day: int, message: str) -> InputError:
        return reading.error(message, grid.place(times.rows[np.argmax(used & (days == day))]))

    frequency = find_frequency(np.unique(days[used]), max(lengths, default=0), error_at)
    if frequency is Frequency.WEEKLY and periods.in_stata_weeks:
        return Frequency.WEEKLY_52
    return frequency
