"""The cells of a file. Every format is brought to a `TextGrid` or a `TypedGrid`."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tvpshrink.data.limits import check_size
from tvpshrink.data.reading import Reading
from tvpshrink.wording import listed, quoted

Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

TEXT_DTYPE = np.dtypes.StringDType()
# NumPy's strings take a quarter of the memory of Python's, so rows move there in batches.
_BATCH_ROWS = 1_000


@dataclass(frozen=True, eq=False, kw_only=True)
class Grid(ABC):
    """Rows and columns, counted from 0, that know where they stand in the user's file."""

    lines: Integers
    """The number that each row has in the file."""
    separator: str | None = None
    """What separates the fields, if the file is text."""
    names_row: int | None = None
    """The row that names the columns, once it is found."""

    @abstractmethod
    def column(self, index: int) -> NDArray[Any]:
        """A column, with an entry for every row."""

    @property
    def unit(self) -> str:
        """What the user's editor calls a row."""
        return "line" if self.separator else "row"

    def place(self, row: int, column: int = 0) -> str:
        """Where a cell is in the file."""
        return f"{self.unit} {self.lines[row]}"

    def label(self, row: int) -> str:
        """Some text by which the user can tell a row, if it has any."""
        return ""

    def note_left_out(self, rows: Integers, why: str, reading: Reading) -> None:
        """Record that rows were left out, with the start of each stretch of them."""
        if not len(rows):
            return
        stretches = []
        # One blank row does not end a stretch.
        for stretch in np.split(rows, np.flatnonzero(np.diff(rows) > 2) + 1):
            first, last = self.lines[stretch[[0, -1]]]
            numbers = f"{first} to {last}" if last > first else f"{first}"
            label = self.label(stretch[0])
            stretches.append(f"{numbers} ({quoted(label)})" if label else numbers)
        unit = f"{self.unit}s" if len(rows) > 1 else self.unit
        reading.changes.append(f"Left out {unit} {listed(stretches)}: {why}.")


@dataclass(frozen=True, eq=False, kw_only=True)
class TypedGrid(Grid):
    """A table whose format says what the names are, and which columns hold numbers or dates."""

    heading: list[list[str]]
    """One or more rows of names. They are not rows of the grid."""
    columns: list[NDArray[Any]]
    """Each holds numbers, booleans, days (datetime64[D]) or trimmed text."""

    def column(self, index: int) -> NDArray[Any]:
        return self.columns[index]


@dataclass(frozen=True, eq=False, kw_only=True)
class TextGrid(Grid):
    """A text file or a sheet, in which the table is still to be found."""

    cells: NDArray[Any]
    """Trimmed text, by row and column. Short rows are filled up with empty cells."""
    widths: Integers
    """How many fields each row had."""
    column_lines: Integers | None = None
    """If the file was transposed, each column's line in it; `lines` then numbers its columns."""

    @classmethod
    def of(
        cls,
        rows: Iterable[tuple[int, Sequence[str]]],
        reading: Reading,
        separator: str | None = None,
    ) -> Self:
        """Collect numbered rows, and stop as soon as there are too many."""
        blocks, lines, widths = [], [], []
        remaining, height, width = iter(rows), 0, 1
        while batch := list(itertools.islice(remaining, _BATCH_ROWS)):
            lines.append(np.array([line for line, _ in batch]))
            widths.append(np.array([len(row) for _, row in batch]))
            height, width = height + len(batch), max(width, int(widths[-1].max()))
            check_size(height, width, reading)
            padded = [list(map(str.strip, row)) for _, row in batch]
            for row in padded:
                row.extend([""] * (width - len(row)))
            blocks.append(np.array(padded, dtype=TEXT_DTYPE))
        if not blocks:
            raise reading.error("It is empty. Download or export it again.")
        # Each block is freed once it is copied, so that the text is never held twice.
        cells, top = np.empty((height, width), dtype=TEXT_DTYPE), height
        while blocks:
            block = blocks.pop()
            cells[top - len(block) : top, : block.shape[1]] = block
            top -= len(block)
        return cls(
            cells=cells,
            lines=np.concatenate(lines),
            widths=np.concatenate(widths),
            separator=separator,
        )

    @property
    def unit(self) -> str:
        return super().unit if self.column_lines is None else "column"

    def column(self, index: int) -> NDArray[Any]:
        return self.cells[:, index]

    def place(self, row: int, column: int = 0) -> str:
        here = super().place(row)
        if self.column_lines is None:
            return here
        return f"{super().unit} {self.column_lines[column]}, {here}"

    def label(self, row: int) -> str:
        return next(filter(None, self.row(row)), "")

    def row(self, row: int) -> list[str]:
        """The cells of a row."""
        cells: list[str] = self.cells[row].tolist()
        return cells

    def filled_rows(self) -> Integers:
        """The rows that are not blank."""
        return np.flatnonzero((self.cells != "").any(axis=1))
