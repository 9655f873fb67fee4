"""A column of cells as numbers, with its decimal mark decided on evidence."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from tvpshrink.data.grid import Column, Floats
from tvpshrink.data.numbers.parse_text import MISSING_MARKS, is_missing, read_numeral
from tvpshrink.data.reading import Reading
from tvpshrink.wording import listed, quoted

_WORDS = {"true": 1.0, "false": 0.0, "inf": math.inf, "-inf": -math.inf}
_WORDS |= {"infinity": math.inf, "-infinity": -math.inf, "wahr": 1.0, "falsch": 0.0}
_NINES = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999, -999999)
_SAMPLE = 500


class NumberReader:
    """Reads the columns of one file, which lend each other evidence on the decimal mark."""

    def __init__(self, columns: Sequence[Column], reading: Reading) -> None:
        self._columns, self._reading = columns, reading
        self._marks = reading.missing_marks
        self._thousands = " " if reading.dialect.thousands == "space" else reading.dialect.thousands
        self._findings: dict[str, list[str]] = {}
        self._codes: dict[float, list[str]] = {}

    def read(self, column: Column) -> Floats:
        """The values of a column, NaN where they are missing."""
        cells = column.cells()
        if self._marks:
            cells = ["" if cell.lower() in self._marks else cell for cell in cells]
        decimal = self._decimal_mark(column, cells)
        values = _plain_numbers(cells) if decimal == "." else None
        if values is None:
            values = np.array([self._number(column, cells, n, decimal) for n in range(len(cells))])
            self._note_spelling(column, "\n".join(cells), decimal)
        values[np.isin(values, self._missing_codes(column, values, decimal))] = np.nan
        return values

    def report(self) -> None:
        """Note what was found in the columns read so far."""
        for finding, names in self._findings.items():
            self._reading.notes.append(finding.format(listed(names)))
        for code, names in self._codes.items():
            self._reading.dropped.append(
                f"Took {code:g} in {listed(names)} as a code for missing (data.missing)."
            )

    def _find(self, finding: str, column: Column) -> None:
        self._findings.setdefault(finding, []).append(column.name)

    def _number(self, column: Column, cells: list[str], position: int, decimal: str) -> float:
        cell = cells[position]
        if (number := read_numeral(cell, decimal, self._thousands)) is not None:
            return number
        if is_missing(cell):
            return math.nan
        if cell.lower() in _WORDS:
            return _WORDS[cell.lower()]
        if _evidence([cell]):
            fault = f"but the decimal mark is {decimal!r}. Correct it, or set data.decimal"
        else:
            fault = "which is not a number. Correct it, or list it under data.missing"
        raise self._reading.error(
            f"{column.name!r} is {quoted(cell)}, {fault}.", column.place(position)
        )

    def _decimal_mark(self, column: Column, cells: list[str]) -> str:
        if mark := self._reading.dialect.decimal_mark or _evidence(cells):
            return mark
        doubtful = next((n for n, cell in enumerate(cells) if _is_doubtful(cell)), None)
        if doubtful is None:
            return "."
        if len(self._marks_in_file) == 1:
            return next(iter(self._marks_in_file))
        cell = cells[doubtful]
        # 1.234 is a fraction, unless the file comes from where it is not, or 987 stands beside it.
        is_foreign = column.grid.separator == ";" or "," in self._marks_in_file
        if "," not in cell and not is_foreign and not any(re.fullmatch(r"\d{3}", c) for c in cells):
            return "."
        raise self._reading.error(
            f"{column.name!r} is {quoted(cell)}, which may be {read_numeral(cell, '.'):g} or "
            f"{read_numeral(cell, ','):g}. Set data.decimal to '.' for the first or ',' for the "
            "second.",
            column.place(doubtful),
        )

    @cached_property
    def _marks_in_file(self) -> set[str]:
        series = (column for column in self._columns if column.aside is None)
        return {mark for column in series if (mark := _evidence(column.cells(_SAMPLE)))}

    def _note_spelling(self, column: Column, text: str, decimal: str) -> None:
        if decimal == ",":
            self._find("Decimal commas in {} (data.decimal).", column)
        elif "," in text:
            self._find("Commas mark thousands in {} (data.thousands).", column)
        if "%" in text:
            self._find("Percentages in {} are read as shown: 3% is 3.", column)

    def _missing_codes(self, column: Column, values: Floats, decimal: str) -> list[float]:
        """The numbers that stand for none: those set, or else nines far below all the rest."""
        if self._reading.dialect.missing is not None:
            codes = (read_numeral(m, ".") or read_numeral(m, decimal) for m in self._marks)
            return [code for code in codes if code is not None]
        is_nines = np.isin(values, _NINES)
        lowest = np.fmin.reduce(values[~is_nines], initial=0)
        found = [
            code
            for code in sorted(set(values[is_nines].tolist()))
            # Return files use -99.99 even beside true losses of 70%.
            if lowest > (code if code == -99.99 else code / 2)
        ]
        for code in found:
            self._codes.setdefault(code, []).append(column.name)
        return found


def _plain_numbers(cells: list[str]) -> Floats | None:
    """The values if all are written as programs write them, which is most files and fastest."""
    if "_" in "".join(cells):
        return None
    try:
        return np.array([math.nan if c in MISSING_MARKS or c == "NA" else float(c) for c in cells])
    except ValueError:
        return None


def _evidence(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that is a number under only one of the two."""
    for cell in cells:
        if "." in cell or "," in cell:
            marks = [mark for mark in ".," if read_numeral(cell, mark) is not None]
            if len(marks) == 1:
                return marks[0]
    return None


def _is_doubtful(cell: str) -> bool:
    return ("." in cell or "," in cell) and read_numeral(cell, ".") != read_numeral(cell, ",")
