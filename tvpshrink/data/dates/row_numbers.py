"""Columns that number the rows of a table without dates."""

import re

import numpy as np

from tvpshrink.data.column import Column
from tvpshrink.data.grid import Floats, Integers
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import is_row_number_name, is_time_name, word

_BEAR_UNDATED = re.compile(r"\d{1,9}u")


def is_sorted(values: Floats) -> bool:
    """Whether the values only rise, or only fall."""
    steps = np.diff(values)
    return bool((steps > 0).all() or (steps < 0).all())


def may_be_time(name: str, values: Floats) -> bool:
    """Whether the name is one of time. `T` is as often a tax or a temperature, so it needs more."""
    if word(name) != "t" or not is_time_name(name):
        return is_time_name(name)
    steps = np.diff(values)
    return bool((values % 1 == 0).all() or np.allclose(steps, steps[:1], rtol=1e-3, atol=0))


def numbers_rows(column: Column, values: Floats, is_wanted: bool, reading: Reading) -> bool:
    """Whether a column that data.time does not name may be trusted to number the rows.

    Falling numbers would reverse the rows, so they must count down in a column that is named as
    time and is no variable. An index that a program saved falls whenever the rows were sorted.
    """
    is_time = may_be_time(column.name, values)
    if not (is_sorted(values) and (is_time or is_row_number_name(column.name))):
        return False
    if values[0] <= values[-1]:
        return True
    if is_wanted:
        return False
    if _is_counter(values) and (is_time or word(column.name) == "obs"):
        return True
    if is_time or _is_counter(values):
        reading.changes.append(
            f"The numbers in {column.title} fall, but the rows are kept in their order. If the "
            f"newest is first, set data.time: {column.index + 1}."
        )
    return False


def row_numbers(values: Floats, *, is_time: bool) -> Integers | None:
    """Each row's number. A counter keeps its gaps; any other measure of time gives ranks."""
    if _is_counter(values):
        numbers = values.astype(np.int64)
        return numbers if is_time else numbers - numbers.min() + 1
    return np.unique(values, return_inverse=True)[1] + 1 if is_time else None


def bear_row_numbers(cells: list[str]) -> Integers | None:
    """The numbers in 1u, 2u and so on, with which the ECB's BEAR toolbox labels undated rows."""
    if not all(map(_BEAR_UNDATED.fullmatch, cells)):
        return None
    return np.array([int(cell[:-1]) for cell in cells])


def _is_counter(values: Floats) -> bool:
    """Whether they are whole numbers, at least half of which are 1 from the next."""
    steps = np.diff(np.unique(values))
    return bool((values % 1 == 0).all() and 2 * np.count_nonzero(steps == 1) >= len(steps))
