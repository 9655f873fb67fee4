"""Long form: series stacked on one another, with columns that say which is which."""

from dataclasses import replace

import numpy as np

from tvpshrink.data.dates.find_column import Clock
from tvpshrink.data.grid import Column
from tvpshrink.data.layout.names import named, with_two_parts
from tvpshrink.data.layout.roles import TEXT, TIME
from tvpshrink.data.limits import MAX_COLUMNS
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import names_rows, word
from tvpshrink.wording import counted, listed

_VALUE_WORDS = ("obsvalue", "observationvalue", "value", "values", "wert", "valeur", "valor")
_KEY_WORDS = ("key", "serieskey", "seriesid", "seriescode", "series", "vector", "ticker", "symbol")


def unstacked(columns: list[Column], clock: Clock, reading: Reading) -> list[Column]:
    """A column for each series if the table is in long form, or else the columns as they are."""
    fields = [column for column in columns if column.aside is None]
    value = next((c for w in _VALUE_WORDS for c in fields if word(c.name) == w), None)
    labels = [column for column in columns if column.aside == TEXT]
    if (given := reading.dialect.series) is not None:
        keys = [named(name, columns, "data.series", reading) for name in given]
    else:
        keys = _find_keys(columns, labels, clock) or _only_key(labels, value)
    if not keys:
        return columns
    fields = [value] if value else [column for column in fields if column not in keys]
    groups: dict[tuple[str, ...], list[int]] = {}
    for position, key in enumerate(zip(*(column.cells() for column in keys), strict=True)):
        groups.setdefault(key, []).append(position)
    if len(groups) * len(fields) > MAX_COLUMNS:
        raise reading.error(f"It stacks over {MAX_COLUMNS:,} series, which is the limit.")
    reading.notes.append(
        f"Long form: {counted(len(groups), 'group')} of rows, told apart by "
        f"{listed([column.name for column in keys])} (data.series)."
    )
    series = []
    for key, positions in groups.items():
        name, rows = ",".join(key), clock.rows[positions]
        first_row = keys[0].grid.row(int(rows[0]))
        aliases = (".".join(key), *(first_row[column.index] for column in labels))
        for field in fields:
            part = replace(field, rows=rows, name=name, aliases=(*aliases, field.name))
            if len(fields) > 1:
                part = with_two_parts(part, field.name, name, {other.name for other in fields})
            series.append(part)
    return series


def _only_key(labels: list[Column], value: Column | None) -> list[Column]:
    """A single series that is laid out like many is still called by its key."""
    if value is None:
        return []
    return [c for c in labels if word(c.name) in _KEY_WORDS and len(set(c.cells())) == 1][:1]


def _find_keys(columns: list[Column], labels: list[Column], clock: Clock) -> list[Column]:
    """The fewest columns that tell apart rows of one date, if most dates have several rows."""
    if clock.dates is None:
        return []
    codes = np.unique(clock.dates.days * 13 + clock.dates.months, return_inverse=True)[1]
    if 4 * (codes.max() + 1) > 3 * len(codes):
        return []
    numbered = [c for c in columns if c.name and names_rows(c.name) and c.aside in (None, TIME)]
    choices = {column: _codes(column) for column in [*labels, *numbered]}
    # A column that differs in most rows is a remark or a time of day, not the name of a series.
    choices = {c: own for c, own in choices.items() if 2 * own.max() < len(own)}
    keys: list[Column] = []
    while choices and codes.max() + 1 < len(codes):
        finer = {
            column: np.unique(codes * len(codes) + own, return_inverse=True)[1]
            for column, own in choices.items()
        }
        best = max(finer, key=lambda c: (finer[c].max(), word(c.name) in _KEY_WORDS))
        if finer[best].max() == codes.max():
            break
        keys.append(best)
        codes = finer[best]
    return sorted(keys, key=lambda column: column.index)


def _codes(column: Column) -> np.ndarray:
    seen: dict[str, int] = {}
    return np.array([seen.setdefault(cell, len(seen)) for cell in column.cells()])
