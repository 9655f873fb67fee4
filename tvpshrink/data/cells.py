"""What a single cell looks like."""

from enum import Enum, auto
from functools import lru_cache

from tvpshrink.data.dates.parse_text import is_date
from tvpshrink.data.numbers.parse_text import is_missing, read_numeral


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
    if read_numeral(cell, ".") is not None or read_numeral(cell, ",") is not None:
        return Kind.NUMBER
    return Kind.DATE if is_date(cell) else Kind.TEXT


def is_figure(cell: str) -> bool:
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
