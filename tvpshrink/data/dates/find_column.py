"""Find the column that says when each row was observed."""

import re
from dataclasses import dataclass

import numpy as np

from tvpshrink.data.cells import Kind
from tvpshrink.data.column import Column
from tvpshrink.data.dates import parse_numbers
from tvpshrink.data.dates.parse_column import calendar_numbers, read_dates
from tvpshrink.data.dates.parse_text import is_compact_date
from tvpshrink.data.dates.periods import Periods
from tvpshrink.data.dates.row_numbers import bear_row_numbers, is_sorted, numbers_rows, row_numbers
from tvpshrink.data.dates.split_columns import find_parts, read_parts
from tvpshrink.data.grid import Floats, Integers
from tvpshrink.data.lookup import matching, named
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import (
    YEAR_WORDS,
    is_date_name,
    is_row_number_name,
    is_time_name,
    word,
)

_YEAR = re.compile(r"(?<!\d)(18|19|20)\d\d(?!\d)")
# Under the name `date`, numbers above this are taken for dates, if only to refuse them as such.
_LARGEST_ROW_NUMBER = 100_000


@dataclass(frozen=True, eq=False)
class RowTimes:
    """When each of a grid's `rows` was observed: its period, or else its number."""

    rows: Integers
    columns: tuple[Column, ...] = ()
    """The columns that say so."""
    periods: Periods | None = None
    numbers: Integers | None = None


def find_times(columns: list[Column], reading: Reading) -> RowTimes:
    """The dates of the rows, or their numbers in an index column, or else their order."""
    rows, asked = columns[0].rows, reading.dialect.time
    in_order = RowTimes(rows, numbers=np.arange(1, len(rows) + 1))
    if asked is not None and asked.lower() in ("none", "false"):
        return in_order
    if asked is not None:
        column = named(asked, columns, "data.time", reading)
        times = _from_parts(columns, reading, year=column)
        return times or _from_column(column, False, reading) or _dated(column, reading)
    if evident := _evident_dates(columns, reading):
        return _dated(evident, reading)
    if times := _from_parts(columns, reading):
        return times
    wanted = {column for name in reading.wanted for column in matching(name, columns)}
    tried = (_from_column(c, c in wanted, reading) for c in _candidates(columns, wanted))
    # Dates go before numbers, and finer dates before coarser; of equals the leftmost is taken.
    return max(filter(None, tried), key=_distinct_dates, default=in_order)


def _distinct_dates(times: RowTimes) -> int:
    return len(np.unique(times.periods.days)) if times.periods else 0


def _dated(column: Column, reading: Reading) -> RowTimes:
    return RowTimes(column.rows, (column,), read_dates(column, reading))


def _evident_dates(columns: list[Column], reading: Reading) -> Column | None:
    """Of the columns with dates that are not mere numbers, the one that tells most rows apart."""
    dated = [column for column in columns if column.kind() is Kind.DATE]
    if len(dated) < 2:
        return next(iter(dated), None)
    distinct = {column: len(set(column.cells())) for column in dated}
    # In SDMX files, TIME_PERIOD dates the observation, and other columns its revisions.
    best = max(dated, key=lambda column: (word(column.name) == "timeperiod", distinct[column]))
    if distinct[dated[0]] == distinct[best]:
        best = dated[0]
    for other in dated:
        if word(other.name) == word(best.name) and other.cells() != best.cells():
            raise reading.error(
                f"Columns {best.index + 1} and {other.index + 1} hold different dates, like tables "
                "side by side. Save each as a file and list them under data.path, or give the "
                "number of the column that dates all series as data.time."
            )
    return best


def _from_parts(
    columns: list[Column], reading: Reading, year: Column | None = None
) -> RowTimes | None:
    parts = find_parts(columns)
    if not parts or year not in (None, parts[0]):
        return None
    return RowTimes(parts[0].rows, parts, read_parts(parts, reading))


def _candidates(columns: list[Column], wanted: set[Column]) -> list[Column]:
    """Columns named like time; and, unless the model wants them, the first and any like 200101."""
    return [
        column
        for position, column in enumerate(columns)
        if is_time_name(column.name)
        or (column not in wanted and (position == 0 or is_compact_date(column.cells(1)[0])))
    ]


def _from_column(column: Column, is_wanted: bool, reading: Reading) -> RowTimes | None:
    """The times in a column, if it holds any. The less its name says, the more its values must."""
    is_asked = reading.dialect.time is not None
    is_declared = is_asked or is_date_name(column.name)
    if reading.dialect.date_format and (is_declared or not is_row_number_name(column.name)):
        return _dated(column, reading)
    if (values := column.plain_numbers()) is None:
        return _from_labels(column, is_declared, reading)
    if times := _from_date_numbers(column, values, is_declared, reading):
        return times
    is_trusted = is_asked or (is_declared and ((values % 1 == 0).all() or is_sorted(values)))
    if not (is_trusted or numbers_rows(column, values, is_wanted, reading)):
        return None
    numbers = row_numbers(values, is_time=is_declared or is_time_name(column.name))
    return None if numbers is None else RowTimes(column.rows, (column,), numbers=numbers)


def _from_labels(column: Column, is_declared: bool, reading: Reading) -> RowTimes | None:
    """The times in a column that is not all plain numbers."""
    cells = column.cells()
    if (numbers := bear_row_numbers(cells)) is not None:
        return RowTimes(column.rows, (column,), numbers=numbers)
    is_dates = is_declared or word(column.name) in YEAR_WORDS
    # Taken for mere labels, dates in an unknown style would hide gaps and a reversed order.
    if is_time_name(column.name) or column.kind() is Kind.TEXT:
        is_dates = is_dates or all(map(_YEAR.search, cells))
    return _dated(column, reading) if is_dates and any(cells) else None


def _from_date_numbers(
    column: Column, values: Floats, is_declared: bool, reading: Reading
) -> RowTimes | None:
    """The dates in numbers that spell them, like 200101, or that count days."""
    is_named_time = is_declared or is_time_name(column.name)
    if not (is_named_time or is_sorted(values)):
        return None
    is_expected = is_named_time or not column.name
    if periods := calendar_numbers(values):
        is_convincing = periods.is_regular if is_expected else periods.is_unmistakable
        if is_declared or word(column.name) in YEAR_WORDS or is_convincing:
            return RowTimes(column.rows, (column,), periods)
    is_too_large = is_declared and values.min() > _LARGEST_ROW_NUMBER
    if is_too_large or _counts_days(values, is_expected, reading):
        return _dated(column, reading)
    return None


def _counts_days(values: Floats, is_expected: bool, reading: Reading) -> bool:
    """Whether numbers are a program's count of days. Unless expected, they must mark months."""
    styles = parse_numbers.possible_styles(values, from_1904=reading.counts_from_1904)
    if not styles or values.min() < 1_000 or len(values) < 3:
        return False
    days = parse_numbers.counted_days(values, styles[0])
    if not is_expected:
        return parse_numbers.are_month_edges(days) and bool((values % 1 == 0).all())
    is_counter = (np.abs(np.diff(values)) == 1).all() and len(styles) > 1
    return not is_counter and Periods.of_days(days).is_regular
