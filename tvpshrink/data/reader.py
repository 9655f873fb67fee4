"""From data files or a DataFrame to a table.

Every format becomes a grid, of text or of typed columns. In it are found the table, the time of
each row and the series. Only the series that a model uses are converted, so a flaw in another one
does no harm.
"""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from tvpshrink.config import DataConfig
from tvpshrink.data.assemble import assemble
from tvpshrink.data.column import Column
from tvpshrink.data.dates.find_column import RowTimes, find_times
from tvpshrink.data.formats.files import read_grid
from tvpshrink.data.grid import Grid
from tvpshrink.data.join import join
from tvpshrink.data.layout.header import find_columns
from tvpshrink.data.layout.long_form import from_long_form
from tvpshrink.data.layout.roles import EMPTY, with_roles
from tvpshrink.data.layout.year_by_month import from_year_by_month
from tvpshrink.data.lookup import matching, renamed
from tvpshrink.data.numbers.parse_column import NumberReader
from tvpshrink.data.reading import Reading
from tvpshrink.data.selection import select
from tvpshrink.data.table import Table
from tvpshrink.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def read_table(
    config: DataConfig,
    frame: "pd.DataFrame | None" = None,
    wanted: Iterable[str] | None = None,
    *,
    rest: bool = False,
    optional: bool = False,
) -> Table:
    """The series in `frame`, or else in the config's files, joined by period.

    The table has the `wanted` columns, under those spellings. With `rest`, or if `wanted` is
    None, it also has every other series. If `optional`, a wanted one that is absent is no error.
    """
    names = tuple(wanted or ())
    files = [_File.of(grid, reading, optional) for grid, reading in _grids(config, frame, names)]
    columns = [column for file in files for column in file.columns]
    readings = {file.grid: file.reading for file in files}
    if optional:
        names = tuple(n for n in names if any(c.aside != EMPTY for c in matching(n, columns)))
    chosen = select(columns, readings, names, rest or wanted is None)
    used = [file for file in files if any(c.grid is file.grid for c in chosen.values())]
    return join([file.table(chosen) for file in used or files[:1]])


def _grids(
    config: DataConfig, frame: "pd.DataFrame | None", wanted: tuple[str, ...]
) -> list[tuple[Grid, Reading]]:
    if frame is not None:
        from tvpshrink.data.formats.frames import read_frame

        reading = Reading("the DataFrame", config, wanted)
        return [(read_frame(frame, reading), reading)]
    if not config.path:
        raise InputError("data.path: This key is required. Name the data file.")
    readings = [Reading(_shown(file.path), config.dialect_of(file), wanted) for file in config.path]
    pairs = zip(config.path, readings, strict=True)
    return [(read_grid(file.path, reading), reading) for file, reading in pairs]


def _shown(path: Path) -> str:
    """The path as it is shortest to read: from the working directory if it lies below."""
    whole = Path(os.path.normpath(path))
    return str(whole.relative_to(Path.cwd()) if whole.is_relative_to(Path.cwd()) else whole)


@dataclass(frozen=True)
class _File:
    """A file whose columns are named and dated, but not yet read as numbers."""

    grid: Grid
    times: RowTimes
    columns: list[Column]
    reading: Reading

    @classmethod
    def of(cls, grid: Grid, reading: Reading, optional: bool) -> "_File":
        columns = from_year_by_month(find_columns(grid, reading), reading)
        columns = renamed(columns, reading, optional)
        times = find_times(columns, reading)
        series = from_long_form(with_roles(columns, times, reading), times, reading)
        return cls(columns[0].grid, times, series, reading)

    def table(self, chosen: dict[str, Column]) -> Table:
        numbers = NumberReader(self.columns, self.reading)
        series = {name: (c, numbers.read(c)) for name, c in chosen.items() if c.grid is self.grid}
        numbers.report()
        return assemble(series, self.grid, self.times, self.reading)
