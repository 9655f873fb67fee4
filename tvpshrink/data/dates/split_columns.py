"""Dates that are spread over columns such as year, month and day."""

import re
from dataclasses import replace

import numpy as np

from tvpshrink.data import vocabulary
from tvpshrink.data.cells import filled_forward
from tvpshrink.data.column import SAMPLE, Column
from tvpshrink.data.dates.parse_column import parse_dates
from tvpshrink.data.dates.parse_text import is_part_of_year
from tvpshrink.data.dates.periods import Periods
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import is_time_name, word

# Names that may also be those of series, with the letter that marks such a part in a date.
_MARKERS = {"q": "Q", "m": "M", "mo": "M", "week": "W"}
_SMALL_NUMBER = re.compile(r"\d\d?(\.0)?")


def find_parts(columns: list[Column]) -> tuple[Column, ...]:
    """The columns of the year, of a part of it and perhaps of the day; or none."""

    def called(words: set[str]) -> Column | None:
        return next((c for c in columns if word(c.name) in words and is_time_name(c.name)), None)

    year = called(vocabulary.YEAR_WORDS)
    month, day = called(vocabulary.MONTH_WORDS), called(vocabulary.DAY_WORDS)
    part = month or called(vocabulary.QUARTER_WORDS | vocabulary.PERIOD_WORDS)
    if part is None and year is not None:
        part = _numbered_part(columns, year)
    if part is None and len(columns) > 2 and all(map(is_part_of_year, columns[1].cells(SAMPLE))):
        part = columns[1]
        if re.fullmatch(r"\d{4}", columns[0].cells(1)[0]):
            year = columns[0]
    if year is None or part is None:
        return _unnamed_parts(columns)
    if any(re.search(r"\d{3}", cell) for cell in part.cells()):
        return ()  # It holds whole dates, such as 2001Q1.
    return (year, part, day) if day and month else (year, part)


def read_parts(columns: tuple[Column, ...], reading: Reading) -> Periods:
    """The dates in the columns that `find_parts` gave."""
    years, parts, *days = ([cell.removesuffix(".0") for cell in c.cells()] for c in columns)
    name = columns[1].name
    marker = "Q" if word(name) in vocabulary.QUARTER_WORDS else _MARKERS.get(name.lower(), "")
    parts = [marker + cell if cell.isdecimal() else cell for cell in parts]
    rows = zip(filled_forward(years), parts, *days, strict=True)
    # The US Bureau of Labor Statistics calls the whole year month 13.
    cells = ["-".join(row).removesuffix("-M13") for row in rows]
    names = " and ".join(column.name for column in columns if column.name)
    return parse_dates(replace(columns[0], name=names), cells, reading)


def _numbered_part(columns: list[Column], year: Column) -> Column | None:
    """A column such as `q` or `m`, which is a series unless it counts within repeated years."""
    if len(set(year.cells())) == len(year.rows):
        return None
    named_so = (column for column in columns if column.name.lower() in _MARKERS)
    return next((c for c in named_so if all(map(_SMALL_NUMBER.fullmatch, c.cells()))), None)


def _unnamed_parts(columns: list[Column]) -> tuple[Column, ...]:
    """The first two or three columns, if they have no names and run like year, month and day."""
    years_months_days = ((1500, 2200), (1, 12), (1, 31))
    # Each row's date as one number, such as 200101. It must rise, and mostly by 1.
    dates = np.zeros(len(columns[0].rows))
    for count, (column, (low, high)) in enumerate(
        zip(columns[:-1], years_months_days, strict=False), 1
    ):
        values = None if column.name else column.plain_numbers()
        if values is None or not np.isin(values, range(low, high + 1)).all():
            break
        dates = 100 * dates + values
        steps = np.diff(dates)
        if count > 1 and len(steps) > 3 and (steps > 0).all() and (steps == 1).mean() > 0.5:
            return tuple(columns[:count])
    return ()
