"""The cells of a file as text, which is the form that every format is brought to."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tvpshrink.data.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from tvpshrink.data.reading import Reading

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

# NumPy's strings take a quarter of the memory of Python's, so rows move there in batches.
_BATCH = 1_000
_TEXT = np.dtypes.StringDType()


@dataclass(frozen=True, eq=False)
class Grid:
    """Trimmed cells, with short rows filled up.

    `lines` and `widths` give the number that each row has in the file and its count of fields.
    `separator` is set for text files, and `header_depth` for formats that say which rows
    hold names. `names_row` is the main one of those, once it is found.
    If the file was turned to make time run down, `column_lines` numbers the columns instead.
    """

    cells: NDArray[Any]
    lines: Integers
    widths: Integers
    separator: str | None = None
    header_depth: int = 0
    names_row: int = 0
    column_lines: Integers | None = None

    @classmethod
    def of(cls, rows: Iterable[tuple[int, Sequence[str]]], reading: Reading) -> Self:
        """Collect numbered rows, and stop as soon as there are too many."""
        blocks, lines, widths = [], [], []
        remaining, height, width = iter(rows), 0, 1
        while batch := list(itertools.islice(remaining, _BATCH)):
            lines.append(np.array([line for line, _ in batch]))
            widths.append(np.array([len(row) for _, row in batch]))
            height, width = height + len(batch), max(width, int(widths[-1].max()))
            check_size(height, width, reading)
            padded = [[*map(str.strip, row), *[""] * (width - len(row))] for _, row in batch]
            blocks.append(np.array(padded, dtype=_TEXT))
        if not blocks:
            raise reading.error("It is empty. Download or export it again.")
        cells, top = np.empty((height, width), dtype=_TEXT), height
        while blocks:
            block = blocks.pop()
            cells[top - len(block) : top, : block.shape[1]] = block
            top -= len(block)
        return cls(cells, np.concatenate(lines), np.concatenate(widths))

    @property
    def unit(self) -> str:
        """What the user's editor calls a row."""
        if self.column_lines is not None:
            return "column"
        return "line" if self.separator else "row"

    def row(self, row: int) -> list[str]:
        """The cells of a row."""
        cells: list[str] = self.cells[row].tolist()
        return cells

    def filled_rows(self) -> Integers:
        """The rows that are not blank."""
        return np.flatnonzero((self.cells != "").any(axis=1))

    def place(self, row: int, column: int = 0) -> str:
        """Where a cell is in the file."""
        here = f"{self.unit} {self.lines[row]}"
        if self.column_lines is None:
            return here
        return f"{'line' if self.separator else 'row'} {self.column_lines[column]}, {here}"


@dataclass(frozen=True, eq=False)
class Column:
    """Some `rows` of a grid's column, under a name.

    `aliases` are other names that find it. `aside` is why it is used only if asked for by name.
    `code` is its FRED-MD transformation code.
    """

    grid: Grid
    index: int
    rows: Integers
    name: str
    aliases: tuple[str, ...] = ()
    aside: str | None = None
    code: int | None = None

    @property
    def title(self) -> str:
        """What a message calls it."""
        return repr(self.name) if self.name else f"column {self.index + 1}"

    def cells(self, most: int | None = None) -> list[str]:
        """All its cells, or about `most` from all along it."""
        rows = self.rows if most is None else self.rows[:: len(self.rows) // most + 1]
        cells: list[str] = self.grid.cells[:, self.index][rows].tolist()
        return cells

    def place(self, position: int) -> str:
        """Where one of its cells is in the file."""
        return self.grid.place(int(self.rows[position]), self.index)

    def set_aside(self, why: str) -> Self:
        """The same column, no longer one of those that a model takes unasked."""
        return replace(self, aside=why)


def check_size(rows: int, columns: int, reading: Reading) -> None:
    """Refuse a table past the limits."""
    for count, limit, noun in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise reading.error(
                f"It has over {limit:,} {noun}, which is the limit. Keep only the series and "
                "dates that you need."
            )
