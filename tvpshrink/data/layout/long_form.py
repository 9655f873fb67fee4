"""Long form: series stacked on one another, with key columns that say which is which."""

from dataclasses import replace

import numpy as np

from tvpshrink.data.column import Column
from tvpshrink.data.dates.find_column import RowTimes
from tvpshrink.data.grid import Integers
from tvpshrink.data.layout.names import with_two_parts
from tvpshrink.data.layout.roles import TEXT, TIME
from tvpshrink.data.limits import MAX_COLUMNS
from tvpshrink.data.lookup import named
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import is_row_number_name, word
from tvpshrink.wording import counted, listed

_VALUE_WORDS = ("obsvalue", "observationvalue", "value", "values", "wert", "valeur", "valor")
_KEY_WORDS = ("key", "serieskey", "seriesid", "seriescode", "series", "vector", "ticker", "symbol")


def from_long_form(columns: list[Column], times: RowTimes, reading: Reading) -> list[Column]:
    """A column for each series if the table is in long form, or else the columns as they are."""
    fields = [column for column in columns if column.aside is None]
    value = next((c for w in _VALUE_WORDS for c in fields if word(c.name) == w), None)
    labels = [column for column in columns if column.aside == TEXT]
    if (given := reading.dialect.series) is not None:
        keys = [named(name, columns, "data.series", reading) for name in given]
    else:
        keys = _find_keys(columns, labels, times) or _only_key(labels, value)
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
        name, rows = ",".join(key), times.rows[positions]
        first_labels = (replace(column, rows=rows[:1]).cells()[0] for column in labels)
        aliases = (".".join(key), *first_labels)
        for field in fields:
            part = replace(field, rows=rows, name=name, aliases=(*aliases, field.name))
            if len(fields) > 1:
                part = with_two_parts(part, field.name, name, {other.name for other in fields})
            series.append(part)
    return series


def _only_key(labels: list[Column], value: Column | None) -> list[Column]:
    """The key of a file in long form that holds a single series."""
    if value is None:
        return []
    return [c for c in labels if word(c.name) in _KEY_WORDS and len(set(c.cells())) == 1][:1]


def _find_keys(columns: list[Column], labels: list[Column], times: RowTimes) -> list[Column]:
    """The fewest columns that tell apart rows of one date, if many dates have several rows.

    Rows start out grouped by period. The column that splits those groups most becomes a key, and
    so on until each row is alone or no column splits any further.
    """
    if times.periods is None:
        return []
    groups = _split(times.periods.days - times.periods.days.min(), times.periods.months)
    if _count(groups) > 0.75 * len(groups):
        return []
    ids = [c for c in columns if c.name and is_row_number_name(c.name) and c.aside in (None, TIME)]
    choices = {column: _groups_by_cell(column) for column in [*labels, *ids]}
    # A column that differs in most rows is a remark or a time of day, not the name of a series.
    choices = {c: own for c, own in choices.items() if 2 * own.max() < len(own)}
    keys: list[Column] = []
    while choices and _count(groups) < len(groups):
        finer = {column: _split(groups, own) for column, own in choices.items()}
        best = max(finer, key=lambda c: (_count(finer[c]), word(c.name) in _KEY_WORDS))
        if _count(finer[best]) == _count(groups):
            break
        keys.append(best)
        groups = finer[best]
    return sorted(keys, key=lambda column: column.index)


def _groups_by_cell(column: Column) -> Integers:
    """For each row the number of its group, from 0. Equal cells form a group."""
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(cell, len(numbers)) for cell in column.cells()])


def _split(groups: Integers, others: Integers) -> Integers:
    """The groups of rows that agree in both numberings."""
    return np.unique(groups * (others.max() + 1) + others, return_inverse=True)[1]


def _count(groups: Integers) -> int:
    return int(groups.max()) + 1
