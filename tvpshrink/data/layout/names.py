"""Name columns from a heading, whose other labels become aliases."""

import re
from dataclasses import replace

from tvpshrink.data.cells import Kind, filled_forward, kind_of
from tvpshrink.data.column import Column
from tvpshrink.data.grid import Grid, Integers
from tvpshrink.data.layout.wrapped_names import with_full_names
from tvpshrink.data.lookup import tidy
from tvpshrink.data.vocabulary import is_time_name

_BRACKETED = re.compile(r"(.*\S)\s*[(\[\uff08]([^()\[\]]+)[)\]\uff09]")
_SERIES_KEY = re.compile(r"[A-Z]\w*(\.\w+){2,}")
_CLOSE = "close"


def name_columns(grid: Grid, rows: Integers, heading: list[list[str]], main: int) -> list[Column]:
    """Columns named by row `main` of the heading. Its other rows give aliases."""
    heading = [[tidy(cell) for cell in row] for row in heading]
    # pandas gives the name of the dates a row of its own.
    alone = [row[0] for row in heading[main + 1 :] if row[0] and not any(row[1:])]
    columns = []
    for index, labels in enumerate(zip(*heading, strict=True)):
        name = labels[main]
        if index == 0:
            name = next(filter(is_time_name, alone), name)
        aliases = [label for label in labels if kind_of(label) in (Kind.TEXT, Kind.NUMBER)]
        if match := _BRACKETED.fullmatch(name):
            aliases += match.groups()
            name = match[2] if _SERIES_KEY.fullmatch(match[2]) else name
        columns.append(Column(grid, index, rows, name, tuple(aliases)))
    return _with_levels(columns, heading, main) or with_full_names(columns, heading, main)


def with_two_parts(column: Column, field: str, unit: str, fields: set[str]) -> Column:
    """The column of one field (Close, gdp) of one unit (a ticker, a country) among several.

    A ticker alone means its close, and its other prices are then used only on request.
    """
    aliases = (*column.aliases, f"{field} {unit}", f"{unit} {field}", field)
    if field.lower() == _CLOSE:
        return replace(column, name=unit, aliases=aliases)
    column = replace(column, name=f"{field} {unit}", aliases=aliases)
    is_price_table = _CLOSE in map(str.lower, fields)
    return column.set_aside("not the close") if is_price_table else column


def _with_levels(columns: list[Column], heading: list[list[str]], main: int) -> list[Column] | None:
    """The columns named by two rows, if one does not tell them apart or holds kinds of price."""
    names = heading[main][1:]
    filled = [name for name in names if name]
    is_price_table = any(_CLOSE in map(str.lower, row) for row in heading)
    is_distinct = len(set(filled)) == len(filled)
    for other, row in enumerate(heading):
        levels = filled_forward(row[1:])
        pairs = [pair for pair in zip(levels, names, strict=True) if pair[1]]
        tells_apart = all(level for level, _ in pairs) and len(set(pairs)) == len(pairs)
        if other == main or not tells_apart:
            continue
        if is_distinct and not (is_price_table and _has_tickers(row, heading[main])):
            continue
        is_field_first = _CLOSE in map(str.lower, levels) or (other < main and not is_price_table)
        fields, units = (levels, names) if is_field_first else (names, levels)
        return columns[:1] + [
            with_two_parts(column, field, unit, set(fields)) if field and unit else column
            for column, field, unit in zip(columns[1:], fields, units, strict=True)
        ]
    return None


def _has_tickers(*rows: list[str]) -> bool:
    return any(row[0].lower() in ("ticker", "symbols") for row in rows)
