"""A named column of a grid, before it is read as numbers or dates."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tvpshrink.data.cells import Kind, are_moderate, as_floats, prevailing_kind
from tvpshrink.data.grid import TEXT_DTYPE, Floats, Grid, Integers

SAMPLE = 12
"""Enough cells to tell what a column holds, and few enough to take from thousands of columns."""


@dataclass(frozen=True, eq=False)
class Column:
    """Some `rows` of column `index` of a grid. A position counts within those rows."""

    grid: Grid
    index: int
    rows: Integers
    name: str
    aliases: tuple[str, ...] = ()
    """Other names that find it."""
    aside: str | None = None
    """Why a model takes it only if asked for by name, or None for an ordinary series."""
    transform_code: int | None = None
    """Its FRED-MD transformation code."""

    @property
    def title(self) -> str:
        """What a message calls it."""
        return repr(self.name) if self.name else f"column {self.index + 1}"

    @property
    def is_typed(self) -> bool:
        """Whether the file stores it as numbers, booleans or dates, and not as text."""
        return bool(self.grid.column(self.index).dtype != TEXT_DTYPE)

    def entries(self, most: int | None = None) -> NDArray[Any]:
        """All its entries as the grid has them, or at most `most` from all along it."""
        rows = self.rows if most is None else self.rows[:: len(self.rows) // most + 1]
        return self.grid.column(self.index)[rows]

    def cells(self, most: int | None = None) -> list[str]:
        """The entries as text. Typed ones are spelt only to serve as labels or in messages."""
        entries = self.entries(most)
        if not self.is_typed:
            texts: list[str] = entries.tolist()
            return texts
        spelt = np.where(np.isnan(entries), "", entries.astype(str))
        return [cell.removesuffix(".0") for cell in spelt.tolist()]

    def plain_numbers(self, most: int | None = None) -> Floats | None:
        """The entries as floats, if none is missing, marked or too large to be a date or index."""
        if not self.is_typed:
            return as_floats(self.cells(most))
        if self.kind() is not Kind.NUMBER:
            return None
        values = self.typed_numbers(most)
        return values if are_moderate(values) else None

    def typed_numbers(self, most: int | None = None) -> Floats:
        """A copy of its typed numbers or booleans."""
        entries = self.entries(most)
        if entries.dtype == np.float32:
            # Stata's default type holds 3.27 as 3.2699999809. Widen it by its shortest decimal.
            return entries.astype(str).astype(np.float64)
        return entries.astype(np.float64)

    def kind(self, ignored: Collection[str] = ()) -> Kind:
        """Its type, or the prevailing kind in a sample of its cells, bar the `ignored` marks."""
        if not self.is_typed:
            return prevailing_kind([c for c in self.cells(SAMPLE) if c.lower() not in ignored])
        entries = self.entries()
        if np.isnan(entries).all():
            return Kind.MISSING
        if np.issubdtype(entries.dtype, np.datetime64):
            return Kind.DATE
        return Kind.NUMBER if np.issubdtype(entries.dtype, np.number) else Kind.TEXT

    def place(self, position: int) -> str:
        """Where one of its cells is in the file."""
        return self.grid.place(int(self.rows[position]), self.index)

    def set_aside(self, why: str) -> Self:
        """The same column, no longer one of those that a model takes unasked."""
        return replace(self, aside=why)
