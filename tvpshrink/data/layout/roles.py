"""Set aside the columns that are no series: dates, row numbers, flags and text."""

from dataclasses import replace

import numpy as np

from tvpshrink.data.cells import Kind, prevailing_kind
from tvpshrink.data.column import SAMPLE, Column
from tvpshrink.data.dates.find_column import RowTimes
from tvpshrink.data.dates.parse_column import calendar_numbers
from tvpshrink.data.dates.row_numbers import is_sorted, may_be_time
from tvpshrink.data.grid import Floats
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import is_date_name, is_flag_name, is_row_number_name, is_time_name

# Values of `Column.aside` that other modules look for. TIME is for the columns that date the rows.
TEXT, DATES, EMPTY, TIME = "text", "dates", "empty", "the time"


def with_roles(columns: list[Column], times: RowTimes, reading: Reading) -> list[Column]:
    """The columns, each with a name, and with the reason if it is not a series."""
    has_names = any(column.name for column in columns)
    kept = []
    for column in columns:
        why = TIME if column in times.columns else column.aside or _why_no_series(column, reading)
        if not column.name and (why == EMPTY or not any(column.cells())):
            continue
        if not column.name and has_names:
            why = why or "unnamed"
        name = column.name or f"column_{column.index + 1}"
        kept.append(replace(column, name=name, aside=why))
    return kept


def _why_no_series(column: Column, reading: Reading) -> str | None:
    if is_flag_name(column.name):
        return "flags"
    marks = reading.missing_marks | reading.zero_marks
    kind = column.kind(ignored=marks)
    if kind is not Kind.NUMBER and not column.is_typed:
        # Each distinct cell counts once. A series that is mostly an unknown mark for missing thus
        # stays a series, and is refused rather than left out.
        kind = prevailing_kind([cell for cell in set(column.cells()) if cell.lower() not in marks])
    if kind is not Kind.NUMBER:
        return {Kind.MISSING: EMPTY, Kind.DATE: DATES, Kind.TEXT: TEXT}[kind]
    return DATES if is_date_name(column.name) else _why_no_measurement(column)


def _why_no_measurement(column: Column) -> str | None:
    """Why a column of numbers only counts rows or time. A sample clears most columns at once."""
    sample = column.plain_numbers(SAMPLE)
    if sample is None or not (is_time_name(column.name) or _are_whole(sample) or is_sorted(sample)):
        return None
    if (values := column.plain_numbers()) is None or len(values) < 3:
        return None
    if _are_row_numbers(column.name, values):
        return "row numbers"
    if may_be_time(column.name, values):
        steps = np.diff(values)
        is_part_of_date = _are_whole(values) and values.min() >= 0 and values.max() < 10_000
        return DATES if is_part_of_date or (steps >= 0).all() or (steps <= 0).all() else None
    periods = calendar_numbers(values) if is_sorted(values) else None
    return DATES if periods is not None and periods.is_unmistakable else None


def _are_row_numbers(name: str, values: Floats) -> bool:
    """Whether they count by 1; or, under a name like `id`, are what sorting and filtering leave."""
    if not _are_whole(values):
        return False
    steps = np.diff(values)
    if (steps == 1).all() or (steps == -1).all():
        return True
    are_small = 0 <= values.min() <= values.max() <= 2 * len(values)
    return bool(is_row_number_name(name) and are_small and len(np.unique(values)) == len(values))


def _are_whole(values: Floats) -> bool:
    return bool((values % 1 == 0).all())
