"""Which columns of the files a model gets, and under which names."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from tvpshrink.config import suggest
from tvpshrink.data.column import Column
from tvpshrink.data.grid import Grid
from tvpshrink.data.layout.roles import TIME
from tvpshrink.data.lookup import matching
from tvpshrink.data.reading import Reading
from tvpshrink.errors import InputError
from tvpshrink.wording import listed

Readings = Mapping[Grid, Reading]


class UnknownColumn(InputError):
    """No file has the wanted column `column`."""

    column: str


def select(
    columns: list[Column], readings: Readings, wanted: Sequence[str], rest: bool
) -> dict[str, Column]:
    """The `wanted` columns, spelt as they were asked for, and with `rest` every other series."""
    if len(readings) > 1:
        columns = _with_file_names(columns, readings)
    asked: dict[Column, str] = {}
    for name in wanted:
        column = _find(name, columns, readings)
        # Under two names, a lag of the response would pass for another series.
        if asked.setdefault(column, name) != name:
            raise readings[column.grid].error(
                f"{asked[column]!r} and {name!r} are the same column. Spell it one way throughout."
            )
    chosen: dict[str, Column] = {}
    left_out = defaultdict(list)
    for column in columns:
        if column in asked or (rest and column.aside is None):
            name = asked.get(column, column.name)
            if name in chosen:
                raise _ambiguous(name, [chosen[name], column], readings)
            chosen[name] = column
        elif rest and column.aside != TIME:
            left_out[column.grid, column.aside].append(column.name)
    for (grid, why), names in left_out.items():
        noun = "columns" if len(names) > 1 else "column"
        readings[grid].changes.append(f"Left out {noun} {listed(names)}: {why}.")
    return chosen


def _with_file_names(columns: list[Column], readings: Readings) -> list[Column]:
    """`Close` in aapl.csv is `aapl:Close` if another file has one too, and then also `aapl`."""
    grids = defaultdict(set)
    for column in columns:
        grids[column.name].add(column.grid)
    series = [column for column in columns if column.aside is None]
    renamed = []
    for column in columns:
        stem = Path(readings[column.grid].source).name.partition(".")[0]
        full = f"{stem}:{column.name}"
        is_only = [other for other in series if other.grid is column.grid] == [column]
        aliases = (*column.aliases, column.name, full)
        if is_only or column.name.lower() == "close":
            aliases = (*aliases, stem)
        name = full if len(grids[column.name]) > 1 else column.name
        renamed.append(replace(column, name=name, aliases=aliases))
    return renamed


def _find(name: str, columns: list[Column], readings: Readings) -> Column:
    found = matching(name, columns)
    found = [column for column in found if column.aside is None] or found
    if len(found) > 1:
        raise _ambiguous(name, found, readings)
    if not found:
        sources = " + ".join(reading.source for reading in readings.values())
        known = [column.name for column in columns if column.aside is None]
        is_ascii = all(other.isascii() for other in (name, *known))
        hint = "" if is_ascii else " If names look garbled, set data.encoding."
        if all(other.startswith("column_") for other in known):
            hint = " No names were found above the numbers; see data.header and data.rename."
        error = UnknownColumn(f"{sources} has no column {name!r}. {suggest(name, known)}{hint}")
        error.column = name
        raise error
    return found[0]


def _ambiguous(name: str, found: list[Column], readings: Readings) -> InputError:
    first, second = found[:2]
    reading = readings[first.grid]
    if first.name != second.name:
        names = listed([repr(column.name) for column in found])
        return reading.error(f"{name!r} may be any of {names}. Use one of these names.")
    if first.grid is not second.grid:
        return reading.error(
            f"{readings[second.grid].source} also has a column {name!r}. List each file once "
            "under data.path, or give one of them a `rename`."
        )
    names_row = first.grid.names_row
    return reading.error(
        f"Columns {first.index + 1} and {second.index + 1} are both called {name!r}. Rename one "
        f"in the file, or by its number: data.rename: {{{second.index + 1}: other_name}}.",
        "" if names_row is None else first.grid.place(names_row),
    )
