"""What cells of text look like."""

from enum import Enum, auto
from functools import lru_cache

import numpy as np

from tvpshrink.data.dates.parse_text import DAY_OF_YEAR, is_date
from tvpshrink.data.grid import Floats
from tvpshrink.data.numbers.parse_text import is_missing, parse_number


class Kind(Enum):
    """A year or 200101 is a NUMBER: only its whole column can show it to be a date."""

    MISSING = auto()
    NUMBER = auto()
    DATE = auto()
    TEXT = auto()


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    """The kind of a trimmed cell."""
    if cell.removeprefix("-").replace(".", "", 1).isdecimal():
        return Kind.NUMBER
    if is_missing(cell):
        return Kind.MISSING
    if DAY_OF_YEAR.fullmatch(cell) and is_date(cell):
        return Kind.DATE  # To Fortran, 2012d47 would be a number.
    if parse_number(cell, ".") is not None or parse_number(cell, ",") is not None:
        return Kind.NUMBER
    return Kind.DATE if is_date(cell) else Kind.TEXT


def is_number_or_date(cell: str) -> bool:
    """Whether a cell is a number or a date."""
    return kind_of(cell) in (Kind.NUMBER, Kind.DATE)


def prevailing_kind(cells: list[str]) -> Kind:
    """The kind of at least half the cells that are not missing, or else TEXT."""
    kinds = [kind for kind in map(kind_of, cells) if kind is not Kind.MISSING]
    if not kinds:
        return Kind.MISSING
    return next(
        (k for k in (Kind.DATE, Kind.NUMBER) if 2 * kinds.count(k) >= len(kinds)), Kind.TEXT
    )


def as_floats(cells: list[str]) -> Floats | None:
    """The cells as numbers, if all are plain and `are_moderate`."""
    try:
        values = np.array([float(cell.replace(",", ".")) for cell in cells])
    except ValueError:
        return None
    return values if are_moderate(values) else None


def are_moderate(values: Floats) -> bool:
    """Whether none is NaN or too large for a 64-bit integer, as holds for dates and indices."""
    return bool((np.abs(values) < 9e18).all())


def filled_forward(cells: list[str]) -> list[str]:
    """Cells with each blank replaced by what precedes it, as merged cells mean it."""
    filled, latest = [], ""
    for cell in cells:
        latest = cell or latest
        filled.append(latest)
    return filled
