"""Bounds on a data file, far above real use, that keep a wrong file from exhausting the machine."""

from tvpshrink.data.reading import Reading

MAX_BYTES = 1_000_000_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 100_000
MAX_CELLS = 150_000_000

_REMEDY = "Keep only the series and dates that you need."


def check_bytes(size: int, reading: Reading) -> None:
    """Refuse a file, or what it unpacks to, past the limit."""
    if size > MAX_BYTES:
        raise reading.error(f"It holds over {MAX_BYTES:,} bytes, which is the limit. {_REMEDY}")


def is_within_limits(rows: int, columns: int) -> bool:
    """Whether `check_size` lets a table pass."""
    return rows <= MAX_ROWS and columns <= MAX_COLUMNS and rows * columns <= MAX_CELLS


def check_size(rows: int, columns: int, reading: Reading) -> None:
    """Refuse a table past the limits."""
    for count, limit, noun in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise reading.error(f"It has over {limit:,} {noun}, which is the limit. {_REMEDY}")
