"""Whether a column's decimal mark is a point or a comma, decided on evidence."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from tvpshrink.data.column import Column
from tvpshrink.data.numbers.parse_text import parse_number
from tvpshrink.data.reading import Reading
from tvpshrink.wording import quoted

_CELLS_SEARCHED_IN_OTHER_COLUMNS = 500


class DecimalMarks:
    """The decimal marks of one file's columns, which lend each other evidence."""

    def __init__(self, columns: Sequence[Column], reading: Reading) -> None:
        self._columns, self._reading = columns, reading

    def of(self, column: Column, cells: list[str]) -> str:
        """The mark that is set, or that the cells show, or else that the other columns show."""
        if mark := self._reading.dialect.decimal_mark or evident_mark(cells):
            return mark
        doubtful = next((n for n, cell in enumerate(cells) if _has_two_meanings(cell)), None)
        if doubtful is None:
            return "."
        if len(self._marks_in_file) == 1:
            return next(iter(self._marks_in_file))
        cell = cells[doubtful]
        # 1.234 is a fraction, unless the file hints at decimal commas, or 987 stands beside it.
        hints_at_commas = column.grid.separator == ";" or "," in self._marks_in_file
        has_hundreds = any(re.fullmatch(r"\d{3}", other) for other in cells)
        if "," not in cell and not hints_at_commas and not has_hundreds:
            return "."
        raise self._reading.error(
            f"{column.name!r} is {quoted(cell)}, which may be {parse_number(cell, '.'):g} or "
            f"{parse_number(cell, ','):g}. Set data.decimal to '.' for the first or ',' for the "
            "second.",
            column.place(doubtful),
        )

    @cached_property
    def _marks_in_file(self) -> set[str]:
        written = (c for c in self._columns if c.aside is None and not c.is_typed)
        marks = (evident_mark(c.cells(_CELLS_SEARCHED_IN_OTHER_COLUMNS)) for c in written)
        return set(filter(None, marks))


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that is a number under only one of the two."""
    for cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark in ".," if parse_number(cell, mark) is not None]
            if len(marks) == 1:
                return marks[0]
    return None


def _has_two_meanings(cell: str) -> bool:
    return ("." in cell or "," in cell) and parse_number(cell, ".") != parse_number(cell, ",")
