"""One series with a row a year and a column a month or quarter, as the BLS and NOAA give it."""

from dataclasses import replace

import numpy as np

from tvpshrink.data.dates.parse_text import is_part_of_year, read_stamp
from tvpshrink.data.grid import Column, Grid
from tvpshrink.data.layout.names import matching
from tvpshrink.data.reading import Reading
from tvpshrink.wording import listed

_NAME = "value"


def unfolded(columns: list[Column], reading: Reading) -> list[Column]:
    """A column of dates and one of values if the table is folded by year, or else the columns."""
    years, parts = columns[0], _parts_of_year(columns[1:])
    is_asked_for = any(matching(name, parts) for name in reading.wanted)
    if not parts or is_asked_for or reading.dialect.frequency == "yearly":
        return columns
    if not all(len(cell) == 4 and cell.isdecimal() for cell in years.cells()):
        return columns
    lines = years.grid.lines[years.rows].tolist()
    rows = (
        (line, [f"{year} {part.name}", cell])
        for line, year, *cells in zip(lines, years.cells(), *map(Column.cells, parts), strict=True)
        for part, cell in zip(parts, cells, strict=True)
    )
    grid = replace(Grid.of(rows, reading), separator=years.grid.separator)
    reading.notes.append(
        f"{parts[0].name} to {parts[-1].name} are one series, called {_NAME} (data.frequency)."
    )
    if others := [column.name for column in columns[1:] if column.name and column not in parts]:
        reading.dropped.append(f"Left out {listed(others)}: not part of the series.")
    every = np.arange(len(grid.cells))
    return [Column(grid, 0, every, years.name), Column(grid, 1, every, _NAME)]


def _parts_of_year(columns: list[Column]) -> list[Column]:
    """The columns that are named after all twelve months, or else all four quarters."""
    stamps = {c: read_stamp(f"2000 {c.name}") for c in columns if is_part_of_year(c.name)}
    for months in (1, 3):
        parts = {c: stamp for c, stamp in stamps.items() if stamp and stamp.months == months}
        if len(parts) == len(set(parts.values())) == 12 // months:
            return list(parts)
    return []
