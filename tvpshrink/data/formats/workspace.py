"""Find the table among the objects of an R or MATLAB workspace.

A data frame or time series is a table as it is. Plain vectors and matrices that have the same
number of rows form one together, since that is how replication files keep their data.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tvpshrink.config import suggest
from tvpshrink.data.cells import Kind, prevailing_kind
from tvpshrink.data.dates.parse_column import calendar_numbers
from tvpshrink.data.dates.parse_numbers import possible_styles
from tvpshrink.data.limits import check_size
from tvpshrink.data.reading import Reading
from tvpshrink.wording import listed

NESTING = "/"
Objects = Mapping[str, pd.DataFrame | NDArray[Any]]
"""By name, which is `outer/inner` for a part of a list or struct. Arrays have one or two axes."""

# Shorter objects are taken for settings, unless there are no others.
_FEWEST_ROWS = 10


def choose_table(objects: Objects, reading: Reading) -> pd.DataFrame:
    """The table that data.member names, or else the only one that has the wanted names."""
    members = _members(objects)
    if not members:
        raise reading.error("It holds no table, matrix or vector of numbers. Save the data as CSV.")
    if (asked := reading.dialect.member) is not None:
        chosen = _asked(asked, members, reading)
    else:
        chosen = _likely(members, objects, reading)
    reading.notes.append(f"Read {listed([repr(name) for name in chosen])} (data.member).")
    return _table(chosen, objects, reading)


def _members(objects: Objects) -> list[list[str]]:
    """The names of the objects that make up each table."""
    tables, by_length = [], defaultdict(list)
    for name, value in objects.items():
        if isinstance(value, pd.DataFrame):
            tables.append([name])
        else:
            # Arrays belong together only within one list or struct.
            by_length[name.rpartition(NESTING)[0], len(value)].append(name)
    groups = by_length.values()
    return tables + [names for names in groups if any(_is_numeric(objects[n]) for n in names)]


def _asked(asked: str, members: list[list[str]], reading: Reading) -> list[str]:
    for names in members:
        if asked in names:
            return names
    inside = [names for names in members if names[0].startswith(asked + NESTING)]
    if len(inside) == 1:
        return inside[0]
    known = [name for names in inside or members for name in names]
    raise reading.error(f"data.member: It holds no table {asked!r}. {suggest(asked, known)}")


def _likely(members: list[list[str]], objects: Objects, reading: Reading) -> list[str]:
    widths = {value.shape[1] for value in objects.values() if value.ndim == 2}

    def is_data(names: list[str]) -> bool:
        # A vector with an entry for each column of a matrix holds its codes or weights.
        rows, are_vectors = len(objects[names[0]]), all(objects[n].ndim == 1 for n in names)
        return rows >= _FEWEST_ROWS and not (are_vectors and rows in widths)

    def has_wanted(names: list[str]) -> bool:
        columns = (c for name in names for c in _column_names(name, objects))
        return set(map(str.casefold, reading.wanted)) <= set(map(str.casefold, columns))

    found = list(filter(is_data, members))
    found = found or [names for names in members if len(objects[names[0]]) > 1] or members
    found = list(filter(has_wanted, found)) or found
    if len(found) > 1:
        choices = [f"{names[0]!r} ({len(objects[names[0]]):,} rows)" for names in found]
        raise reading.error(
            f"The data may be in any of {listed(choices)}. Choose one with data.member."
        )
    return found[0]


def _table(names: list[str], objects: Objects, reading: Reading) -> pd.DataFrame:
    first = objects[names[0]]
    if isinstance(first, pd.DataFrame):
        return first
    # Dates without a telling name are looked for in the first column.
    names = sorted(names, key=lambda name: not _looks_like_dates(np.asarray(objects[name])))
    labels = {name: _column_names(name, objects) for name in names}
    check_size(len(first), sum(map(len, labels.values())), reading)
    counts = Counter(label for own in labels.values() for label in own)
    parts = []
    for name, own in labels.items():
        columns = [f"{_short(name)}.{label}" if counts[label] > 1 else label for label in own]
        parts.append(pd.DataFrame(objects[name], columns=columns))
    return pd.concat(parts, axis=1)


def _column_names(name: str, objects: Objects) -> list[str]:
    """A matrix takes its names from a list of texts beside it that has one for each column."""
    value = objects[name]
    if isinstance(value, pd.DataFrame):
        return list(map(str, value.columns))
    if value.ndim == 1:
        return [_short(name)]
    outer = name.rpartition(NESTING)[0]
    lists = [
        texts.tolist()
        for other, texts in objects.items()
        if isinstance(texts, np.ndarray) and other.rpartition(NESTING)[0] == outer
        if texts.shape == value.shape[1:] and _are_names(texts)
    ]
    if not lists:
        return [f"{_short(name)}_{n + 1}" for n in range(value.shape[1])]
    # Of mnemonics and descriptions, take the mnemonics.
    return list(min(lists, key=lambda texts: len("".join(texts))))


def _are_names(texts: NDArray[Any]) -> bool:
    if texts.dtype.kind != "U" or len(set(texts.tolist())) < len(texts):
        return False
    return prevailing_kind(texts.tolist()) is Kind.TEXT


def _short(name: str) -> str:
    return name.rpartition(NESTING)[2]


def _is_numeric(value: Any) -> bool:
    return value.dtype.kind in "iuf"


def _looks_like_dates(values: NDArray[Any]) -> bool:
    if values.ndim > 1 or not _is_numeric(values) or len(values) < 2:
        return False
    numbers = values.astype(np.float64)
    if not ((np.diff(numbers) > 0).all() and np.isfinite(numbers).all()):
        return False
    periods = calendar_numbers(numbers)
    return possible_styles(numbers) == ["matlab"] or (periods is not None and periods.is_regular)
