"""The names of columns, and the others that they answer to."""

import re
import unicodedata
from dataclasses import replace

from tvpshrink.config import suggest
from tvpshrink.data.cells import Kind, kind_of
from tvpshrink.data.grid import Column, Grid, Integers
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import names_time

_BRACKETED = re.compile(r"(.*\S)\s*[(\[\uff08]([^()\[\]]+)[)\]\uff09]")
_SERIES_KEY = re.compile(r"[A-Z]\w*(\.\w+){2,}")
_CLOSE = "close"


def name_columns(grid: Grid, rows: Integers, heading: list[list[str]], main: int) -> list[Column]:
    """Columns named by row `main` of the heading. Its other rows give aliases."""
    heading = [[_tidy(cell) for cell in row] for row in heading] or [[""] * grid.cells.shape[1]]
    # pandas gives the name of the dates a row of its own.
    alone = [row[0] for row in heading[main + 1 :] if row[0] and not any(row[1:])]
    columns = []
    for index, labels in enumerate(zip(*heading, strict=True)):
        name = labels[main] if index else next(filter(names_time, alone), labels[main])
        aliases = [label for label in labels if kind_of(label) in (Kind.TEXT, Kind.NUMBER)]
        if match := _BRACKETED.fullmatch(name):
            aliases += match.groups()
            name = match[2] if _SERIES_KEY.fullmatch(match[2]) else name
        columns.append(Column(grid, index, rows, name, tuple(aliases)))
    return _with_levels(columns, heading, main)


def with_two_parts(column: Column, field: str, key: str, fields: set[str]) -> Column:
    """The column of one field (Close, gdp) of one key (a ticker, a country) among several.

    A ticker alone means its close, and its other prices are then used only on request.
    """
    aliases = (*column.aliases, f"{field} {key}", f"{key} {field}", field)
    if field.lower() == _CLOSE:
        return replace(column, name=key, aliases=aliases)
    column = replace(column, name=f"{field} {key}", aliases=aliases)
    is_price_table = _CLOSE in map(str.lower, fields)
    return column.set_aside("not the close") if is_price_table else column


def matching(name: str, columns: list[Column]) -> list[Column]:
    """The columns of this name; or else those that differ in case or spaces; or else by alias."""
    folded = _folded(name)
    return (
        [column for column in columns if column.name == name]
        or [column for column in columns if _folded(column.name) == folded]
        or [column for column in columns if folded in map(_folded, column.aliases)]
    )


def named(name: str, columns: list[Column], key: str, reading: Reading) -> Column:
    """The column that a setting names, or whose number it gives."""
    numbered = [column for column in columns if str(column.index + 1) == name]
    if not (found := matching(name, columns) or numbered):
        known = [column.name for column in columns if column.name]
        raise reading.error(f"{key}: There is no column {name!r}. {suggest(name, known)}")
    return found[0]


def renamed(columns: list[Column], reading: Reading, optional: bool) -> list[Column]:
    """The columns under the names of data.rename. If `optional`, an old name may be absent."""
    changes = {
        named(old, columns, "data.rename", reading): new
        for old, new in reading.dialect.rename.items()
        if not optional or matching(old, columns)
    }
    return [replace(c, name=changes[c], aside=None) if c in changes else c for c in columns]


def filled_forward(cells: list[str]) -> list[str]:
    """Cells with each blank replaced by what precedes it, as merged cells mean it."""
    latest = ""
    return [latest := cell or latest for cell in cells]


def _tidy(cell: str) -> str:
    visible = unicodedata.normalize("NFC", cell).replace("\u200b", "").replace("\ufeff", "")
    return " ".join(visible.split()).removeprefix("# ")


def _folded(name: str) -> str:
    return re.sub(r"[\s_]+", " ", _tidy(name).casefold())


def _with_levels(columns: list[Column], heading: list[list[str]], main: int) -> list[Column]:
    """Name columns by two rows where one does not tell them apart, or holds kinds of price."""
    names = heading[main][1:]
    filled = [name for name in names if name]
    is_price_table = any(_CLOSE in map(str.lower, row) for row in heading)
    is_distinct = len(set(filled)) == len(filled)
    for other, row in enumerate(heading):
        levels = filled_forward(row[1:])
        pairs = [pair for pair in zip(levels, names, strict=True) if pair[1]]
        if other == main or not all(map(all, pairs)) or len(set(pairs)) < len(pairs):
            continue
        if is_distinct and not (is_price_table and _has_tickers(row, heading[main])):
            continue
        is_field_first = _CLOSE in map(str.lower, levels) or (other < main and not is_price_table)
        fields, keys = (levels, names) if is_field_first else (names, levels)
        return columns[:1] + [
            with_two_parts(column, field, key, set(fields)) if field and key else column
            for column, field, key in zip(columns[1:], fields, keys, strict=True)
        ]
    return columns


def _has_tickers(*rows: list[str]) -> bool:
    return any(row[0].lower() in ("ticker", "symbols") for row in rows)
