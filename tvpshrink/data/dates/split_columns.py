"""Dates that are spread over columns such as year, month and day."""

import re
from dataclasses import replace

from tvpshrink.data import vocabulary
from tvpshrink.data.dates.parse_column import Dates, read_dates
from tvpshrink.data.dates.parse_text import is_part_of_year
from tvpshrink.data.grid import Column
from tvpshrink.data.layout.names import filled_forward
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import names_time, word

_SAMPLE = 12
_MARKERS = {"q": "Q", "m": "M", "mo": "M", "week": "W"}
_SMALL_NUMBER = re.compile(r"\d\d?(\.0)?")


def find_parts(columns: list[Column]) -> tuple[Column, ...]:
    """The columns of the year, of a part of it and perhaps of the day; or none."""

    def called(words: set[str]) -> Column | None:
        return next((c for c in columns if word(c.name) in words and names_time(c.name)), None)

    year = called(vocabulary.YEAR_WORDS)
    month, day = called(vocabulary.MONTH_WORDS), called(vocabulary.DAY_WORDS)
    part = month or called(vocabulary.QUARTER_WORDS | vocabulary.PERIOD_WORDS)
    part = part or (year and _numbered_part(columns, year))
    if part is None and len(columns) > 2 and all(map(is_part_of_year, columns[1].cells(_SAMPLE))):
        has_years = re.fullmatch(r"\d{4}", columns[0].cells(1)[0])
        year, part = columns[0] if has_years else year, columns[1]
    if year is None or part is None or any(re.search(r"\d{3}", cell) for cell in part.cells()):
        return ()
    return (year, part, day) if day and month else (year, part)


def read_parts(columns: tuple[Column, ...], reading: Reading) -> Dates:
    """The dates in the columns that `find_parts` gave."""
    years, parts, *days = ([cell.removesuffix(".0") for cell in c.cells()] for c in columns)
    name = columns[1].name
    marker = "Q" if word(name) in vocabulary.QUARTER_WORDS else _MARKERS.get(name.lower(), "")
    parts = [marker + cell if cell.isdecimal() else cell for cell in parts]
    rows = zip(filled_forward(years), parts, *days, strict=True)
    # The US Bureau of Labor Statistics calls the whole year month 13.
    cells = ["-".join(row).removesuffix("-M13") for row in rows]
    whole = replace(columns[0], name=" and ".join(column.name for column in columns))
    return read_dates(whole, cells, reading)


def _numbered_part(columns: list[Column], year: Column) -> Column | None:
    """A column such as `q` or `m`, which is a series unless it counts within repeated years."""
    if len(set(year.cells())) == len(year.rows):
        return None
    named_so = (column for column in columns if column.name.lower() in _MARKERS)
    return next((c for c in named_so if all(map(_SMALL_NUMBER.fullmatch, c.cells()))), None)
