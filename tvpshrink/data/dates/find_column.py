"""Find the column that says when each row was observed."""

import re
from dataclasses import dataclass

import numpy as np

from tvpshrink.data import vocabulary
from tvpshrink.data.cells import Kind, prevailing_kind
from tvpshrink.data.dates import parse_numbers
from tvpshrink.data.dates.parse_column import Dates, as_floats, calendar_numbers, read_dates
from tvpshrink.data.dates.parse_text import spells_date
from tvpshrink.data.dates.split_columns import find_parts, read_parts
from tvpshrink.data.grid import Column, Floats, Integers
from tvpshrink.data.layout.names import matching, named
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import names_dates, names_rows, names_time, word

_SAMPLE = 12
_YEAR = re.compile(r"(?<!\d)(18|19|20)\d\d(?!\d)")


@dataclass(frozen=True, eq=False)
class Clock:
    """The time of each of the table's `rows`: `dates`, or else `numbers`.

    `columns` are those that it was read from.
    """

    rows: Integers
    columns: tuple[Column, ...] = ()
    dates: Dates | None = None
    numbers: Integers | None = None


def find_clock(columns: list[Column], reading: Reading) -> Clock:
    """The dates of the rows, or their numbers in an index column, or else their order."""
    rows, asked = columns[0].rows, reading.dialect.time
    unmarked = Clock(rows, numbers=np.arange(1, len(rows) + 1))
    if asked is not None and asked.lower() in ("none", "false"):
        return unmarked
    if asked is not None:
        column = named(asked, columns, "data.time", reading)
        clock = _from_parts(columns, reading, year=column)
        return clock or _from_column(column, reading) or _dated(column, reading)
    if written := _written_dates(columns, reading):
        return _dated(written, reading)
    if clock := _from_parts(columns, reading):
        return clock
    clocks = (_from_column(column, reading) for column in _candidates(columns, reading))
    found = [clock for clock in clocks if clock is not None]
    dated = [clock for clock in found if clock.dates is not None]
    return max(dated, key=_distinct_dates, default=None) or next(iter(found), unmarked)


def _distinct_dates(clock: Clock) -> int:
    return len(np.unique(clock.dates.days)) if clock.dates else 0


def _dated(column: Column, reading: Reading) -> Clock:
    return Clock(column.rows, (column,), read_dates(column, column.cells(), reading))


def _written_dates(columns: list[Column], reading: Reading) -> Column | None:
    """Of the columns with dates that are not mere numbers, the one that tells most rows apart."""
    dated = [c for c in columns if prevailing_kind(c.cells(_SAMPLE)) is Kind.DATE]
    if len(dated) < 2:
        return next(iter(dated), None)
    best = max(dated, key=lambda c: (word(c.name) == "timeperiod", len(set(c.cells()))))
    best = dated[0] if len(set(dated[0].cells())) == len(set(best.cells())) else best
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
) -> Clock | None:
    parts = find_parts(columns)
    if not parts or year not in (None, parts[0]):
        return None
    return Clock(parts[0].rows, parts, read_parts(parts, reading))


def _candidates(columns: list[Column], reading: Reading) -> list[Column]:
    """Columns named like time; or else, unless asked for, the first or one like 200101."""
    wanted = {column for name in reading.wanted for column in matching(name, columns)}
    return [
        column
        for position, column in enumerate(columns)
        if names_time(column.name)
        or (column not in wanted and (not position or spells_date(column.cells(1)[0])))
    ]


def _from_column(column: Column, reading: Reading) -> Clock | None:
    """The clock in a column, if it is one. The less its name says, the more its values must."""
    cells = column.cells()
    is_declared = reading.dialect.time is not None or names_dates(column.name)
    if reading.dialect.date_format and (is_declared or not names_rows(column.name)):
        return _dated(column, reading)
    values = as_floats(cells)
    if values is None:
        is_dates = is_declared or word(column.name) in vocabulary.YEAR_WORDS
        # Taken for mere labels, dates in an unknown style would hide gaps and a reversed order.
        is_label = names_time(column.name) or prevailing_kind(column.cells(_SAMPLE)) is Kind.TEXT
        is_dates |= is_label and all(map(_YEAR.search, cells))
        return _dated(column, reading) if is_dates and any(cells) else None
    if not (is_declared or names_time(column.name) or is_sorted(values)):
        return None
    dates = calendar_numbers(cells, values)
    is_year = word(column.name) in vocabulary.YEAR_WORDS
    is_labelled = is_declared or names_time(column.name) or not column.name
    if dates and (is_declared or is_year or (dates.is_regular if is_labelled else dates.is_exact)):
        return Clock(column.rows, (column,), dates)
    if _counts_days(values, is_labelled) or (is_declared and values.min() > 100_000):
        return _dated(column, reading)
    return _numbered(column, values, is_declared, reading)


def is_sorted(values: Floats) -> bool:
    """Whether the values only rise, or only fall."""
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def _counts_days(values: Floats, is_labelled: bool) -> bool:
    styles = parse_numbers.count_styles(values)
    if not styles or values.min() < 1_000 or len(values) < 3:
        return False
    days = parse_numbers.counted_days(values, styles[0])
    if not is_labelled:
        return parse_numbers.are_month_edges(days) and bool((values % 1 == 0).all())
    is_counter = (np.abs(np.diff(values)) == 1).all() and len(styles) > 1
    return not is_counter and Dates(days, np.zeros_like(days)).is_regular


def _numbered(column: Column, values: Floats, is_declared: bool, reading: Reading) -> Clock | None:
    """An index. One that mostly steps by 1 keeps its gaps; any other only orders the rows."""
    is_time = is_declared or names_time(column.name)
    is_whole = (values % 1 == 0).all()
    may_reorder = reading.dialect.time is not None or (is_declared and is_whole)
    if not (may_reorder or (is_sorted(values) and (is_time or names_rows(column.name)))):
        return None
    distinct, ranks = np.unique(values, return_inverse=True)
    steps = np.diff(distinct)
    if is_whole and 2 * np.count_nonzero(steps == 1) >= len(steps):
        numbers = values.astype(np.int64)
        return Clock(
            column.rows, (column,), None, numbers if is_time else numbers - numbers.min() + 1
        )
    return Clock(column.rows, (column,), None, ranks + 1) if is_time else None
