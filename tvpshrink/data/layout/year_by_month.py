"""One series with a row a year and a column a month or quarter, as the BLS and NOAA give it."""

import numpy as np

from tvpshrink.data.column import Column
from tvpshrink.data.dates.parse_text import is_part_of_year, parse_period
from tvpshrink.data.grid import TEXT_DTYPE, TypedGrid
from tvpshrink.data.lookup import matching
from tvpshrink.data.reading import Reading
from tvpshrink.wording import listed

_NAME = "value"


def from_year_by_month(columns: list[Column], reading: Reading) -> list[Column]:
    """A column of dates and one of values if the table is laid out so, or else the columns."""
    years, parts = columns[0], _parts_of_year(columns[1:])
    is_asked_for = any(matching(name, parts) for name in reading.wanted)
    if not parts or is_asked_for or reading.dialect.frequency == "yearly":
        return columns
    if not all(len(cell) == 4 and cell.isdecimal() for cell in years.cells()):
        return columns
    dates = np.array([f"{year} {p.name}" for year in years.cells() for p in parts], TEXT_DTYPE)
    if all(part.is_typed for part in parts):
        by_part = np.array([part.typed_numbers() for part in parts])
    else:
        by_part = np.array([part.cells() for part in parts], TEXT_DTYPE)
    grid = TypedGrid(
        heading=[[years.name, _NAME]],
        columns=[dates, by_part.T.ravel()],
        lines=np.repeat(years.grid.lines[years.rows], len(parts)),
        separator=years.grid.separator,
    )
    reading.notes.append(
        f"{parts[0].name} to {parts[-1].name} are one series, called {_NAME} (data.frequency)."
    )
    if others := [column.name for column in columns[1:] if column.name and column not in parts]:
        reading.changes.append(f"Left out {listed(others)}: not part of the series.")
    rows = np.arange(len(dates))
    return [Column(grid, 0, rows, years.name), Column(grid, 1, rows, _NAME)]


def _parts_of_year(columns: list[Column]) -> list[Column]:
    """The columns that are named after all twelve months, or else all four quarters."""
    periods = {c: parse_period(f"2000 {c.name}") for c in columns if is_part_of_year(c.name)}
    for months in (1, 3):
        parts = {c: period for c, period in periods.items() if period and period.months == months}
        if len(parts) == len(set(parts.values())) == 12 // months:
            return list(parts)
    return []
