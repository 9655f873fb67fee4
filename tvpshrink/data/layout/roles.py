"""Set aside the columns that are no series: dates, row numbers, flags and text."""

from dataclasses import replace

import numpy as np

from tvpshrink.data.cells import Kind, prevailing_kind
from tvpshrink.data.dates.find_column import Clock, is_sorted
from tvpshrink.data.dates.parse_column import as_floats, calendar_numbers
from tvpshrink.data.grid import Column
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import names_dates, names_flags, names_rows, names_time

TEXT, DATES, EMPTY, TIME = "text", "dates", "empty", "the time"
_SAMPLE = 12


def with_roles(columns: list[Column], clock: Clock, reading: Reading) -> list[Column]:
    """The columns, each with a name, and with the reason if it is not a series."""
    marks = reading.missing_marks
    has_names = any(column.name for column in columns)
    sorted_out = []
    for column in columns:
        why = TIME if column in clock.columns else column.aside or _why_no_series(column, marks)
        if not column.name and (why == EMPTY or not any(column.cells())):
            continue
        if not column.name and has_names:
            why = why or "unnamed"
        name = column.name or f"column_{column.index + 1}"
        sorted_out.append(replace(column, name=name, aside=why))
    return sorted_out


def _why_no_series(column: Column, marks: set[str]) -> str | None:
    if names_flags(column.name):
        return "flags"
    kind = prevailing_kind([cell for cell in column.cells(_SAMPLE) if cell.lower() not in marks])
    if kind is not Kind.NUMBER:
        kind = _kind_in_full(column, marks)
    if kind is not Kind.NUMBER:
        return {Kind.MISSING: EMPTY, Kind.DATE: DATES, Kind.TEXT: TEXT}[kind]
    return _why_no_measurement(column)


def _kind_in_full(column: Column, marks: set[str]) -> Kind:
    """By distinct cells, so that an unknown mark for missing is refused rather than left out."""
    return prevailing_kind([cell for cell in set(column.cells()) if cell.lower() not in marks])


def _why_no_measurement(column: Column) -> str | None:
    if names_dates(column.name):
        return DATES
    cells, is_timed = column.cells(_SAMPLE), names_time(column.name)
    sample = as_floats(cells)
    if sample is None or not (is_timed or (sample % 1 == 0).all() or is_sorted(sample)):
        return None
    cells = column.cells()
    if (values := as_floats(cells)) is None or len(values) < 3:
        return None
    steps, is_whole = np.diff(values), (values % 1 == 0).all()
    is_counter = (steps == 1).all() or (steps == -1).all()
    is_label = names_rows(column.name) and len(set(cells)) == len(cells)
    if is_whole and (
        is_counter or (is_label and 0 <= values.min() <= values.max() <= 2 * len(cells))
    ):
        return "row numbers"
    if is_timed:
        is_part = is_whole and values.min() >= 0 and values.max() < 10_000
        return DATES if is_part or (steps >= 0).all() or (steps <= 0).all() else None
    dates = calendar_numbers(cells, values) if is_sorted(values) else None
    return DATES if dates is not None and dates.is_exact else None
