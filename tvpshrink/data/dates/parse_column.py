"""A column as dates. The column as a whole settles what one cell leaves open."""

import datetime
import re

import numpy as np

from tvpshrink.data.cells import Kind, as_floats
from tvpshrink.data.column import Column
from tvpshrink.data.dates import parse_numbers
from tvpshrink.data.dates.day_order import parse_all, parse_in_likely_order
from tvpshrink.data.dates.parse_text import Period, parse_period, single_day, without_status_mark
from tvpshrink.data.dates.periods import Periods
from tvpshrink.data.dates.within_year import numbered_days, numbered_weeks
from tvpshrink.data.grid import Floats
from tvpshrink.data.reading import Reading
from tvpshrink.wording import quoted

_YEAR_AND_NUMBER = re.compile(r"(\d{4})\s?[-:/]?\s?0?([1-4])")
_SPLIT_YEAR = re.compile(r"(?:FY\s?)?(\d{4})[-/\u2013](?:\d\d)?(\d\d)")
# From 1970 back to the year 875 and on to 3065.
_FARTHEST_DAY = 400_000


def read_dates(column: Column, reading: Reading) -> Periods:
    """The dates in a column, or an error that names the first entry that is none."""
    if not (column.is_typed and column.kind() is Kind.DATE):
        return parse_dates(column, column.cells(), reading)
    days = column.entries()
    is_bad = np.isnat(days) | (np.abs(days.astype(np.int64)) > _FARTHEST_DAY)
    if is_bad.any():
        raise reading.error(
            f"The date is blank or out of range in {column.title}. Correct it, list the row under "
            "data.skip, or set data.time.",
            column.place(int(is_bad.argmax())),
        )
    return Periods.of_days(days.astype(np.int64))


def parse_dates(column: Column, cells: list[str], reading: Reading) -> Periods:
    """The dates in some text, one for each row of the column on which errors are blamed."""
    if (date_format := reading.dialect.date_format) is not None:
        return _in_given_format(column, cells, date_format, reading)
    cells = list(map(without_status_mark, cells))
    if periods := numbered_weeks(cells, reading) or numbered_days(cells, reading):
        return periods
    cells = _with_first_years(cells, reading)
    if (values := as_floats(cells)) is not None:
        if periods := calendar_numbers(values):
            return periods
        if style := _guessed_style(column, cells, values, reading):
            return _counted(column, values, style, reading)
    return parse_in_likely_order(column, _with_quarters(cells), reading)


def calendar_numbers(values: Floats) -> Periods | None:
    """Numbers that spell a date, such as 2001, 200101, 20010131 or 2001.25."""
    if (months := parse_numbers.year_fractions(values)) is not None:
        return Periods(parse_numbers.first_days(months), np.ones_like(months))
    if (values % 1 != 0).any() or values.min() < 1000:
        return None
    return Periods.parsed(_with_quarters([str(int(value)) for value in values]), parse_period)


def _in_given_format(
    column: Column, cells: list[str], date_format: str, reading: Reading
) -> Periods:
    style = parse_numbers.style_of(date_format)
    if style is None:
        return parse_all(column, cells, lambda cell: _strptime(cell, date_format), reading)
    if style == parse_numbers.STATA_WEEKS and (
        periods := numbered_weeks(list(map(without_status_mark, cells)), reading)
    ):
        return periods
    if style == "excel" and reading.counts_from_1904:
        style = "excel_1904"
    return _counted(column, as_floats(cells), style, reading)


def _strptime(cell: str, date_format: str) -> Period | None:
    try:
        return single_day(datetime.datetime.strptime(cell, date_format))
    except (ValueError, re.error):
        return None


def _guessed_style(
    column: Column, cells: list[str], values: Floats, reading: Reading
) -> str | None:
    """The program whose count of days the numbers are, if there is one."""
    styles = parse_numbers.possible_styles(values, from_1904=reading.counts_from_1904)
    # If most are like 200101, the others are slips, and the error should name them.
    if not styles or 2 * sum(parse_period(cell) is not None for cell in cells) > len(cells):
        return None
    if len(styles) > 1:
        raise reading.error(
            f"The date {quoted(cells[0])} counts days, but from when? Set data.date_format to "
            "excel, %td (Stata) or unix (R).",
            column.place(0),
        )
    day = np.datetime64(int(parse_numbers.counted_days(values, styles[0])[0]), "D")
    reading.changes.append(
        f"Took the dates for counts in the style {styles[0]} (data.date_format): {cells[0]} is "
        f"{day}."
    )
    return styles[0]


def _counted(column: Column, values: Floats | None, style: str, reading: Reading) -> Periods:
    days = None if values is None else parse_numbers.counted_days(values, style)
    if days is None or np.abs(days).max() > _FARTHEST_DAY:
        raise reading.error(
            f"{column.title} does not hold dates in the style {style}. Change data.date_format."
        )
    return Periods.of_days(days, in_stata_weeks=style == parse_numbers.STATA_WEEKS)


def _with_first_years(cells: list[str], reading: Reading) -> list[str]:
    """2000-01 and then 2001-02 are fiscal years, though they look like months."""
    years = []
    for cell in cells:
        match = _SPLIT_YEAR.fullmatch(cell)
        if match is None or (int(match[1]) + 1) % 100 != int(match[2]):
            return cells
        years.append(match[1])
    if len(set(years)) == 1:
        return cells
    reading.changes.append(f"Dated fiscal years by their start: {cells[0]} is {years[0]}.")
    return years


def _with_quarters(cells: list[str]) -> list[str]:
    """1959:01 to 1959:04 and then 1960:01 are quarters, though they look like months."""
    if not all(map(_YEAR_AND_NUMBER.fullmatch, cells)):
        return cells
    quarters = [_YEAR_AND_NUMBER.sub(r"\1Q\2", cell) for cell in cells]
    is_cycle = len({cell[:4] for cell in quarters}) > 1 and len({q[-1] for q in quarters}) == 4
    return quarters if is_cycle else cells
