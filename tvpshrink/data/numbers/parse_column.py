"""A column as numbers. Text is parsed; typed numbers are taken as they are."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from tvpshrink.data.cells import Kind
from tvpshrink.data.column import Column
from tvpshrink.data.grid import Floats
from tvpshrink.data.numbers.decimal_mark import DecimalMarks, evident_mark
from tvpshrink.data.numbers.parse_text import DASHES, MISSING_MARKS, is_missing, parse_number
from tvpshrink.data.reading import Reading
from tvpshrink.wording import listed, quoted

_WORDS = {"true": 1.0, "false": 0.0, "wahr": 1.0, "falsch": 0.0}
_WORDS |= {"inf": math.inf, "-inf": -math.inf, "infinity": math.inf, "-infinity": -math.inf}
_NINES = (-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999, -999999)


class NumberReader:
    """Reads the columns of one file, and gathers what is to be said of them."""

    def __init__(self, columns: Sequence[Column], reading: Reading) -> None:
        self._reading = reading
        self._decimal_marks = DecimalMarks(columns, reading)
        self._thousands = " " if reading.dialect.thousands == "space" else reading.dialect.thousands
        self._replacements = dict.fromkeys(reading.missing_marks, "")
        self._replacements |= dict.fromkeys(reading.zero_marks, "0")
        # Sentences, each with the names that take the place of its {}.
        self._notes: dict[str, list[str]] = defaultdict(list)
        self._changes: dict[str, list[str]] = defaultdict(list)

    def read(self, column: Column) -> Floats:
        """The values of a column, NaN where they are missing."""
        is_numbers = column.is_typed and column.kind() is not Kind.DATE
        values, decimal = (column.typed_numbers(), ".") if is_numbers else self._parse(column)
        if self._reading.dialect.missing is not None:
            self._blank_listed_numbers(column, values, decimal)
            return values
        for code in _suspect_nines(values):
            if column.is_typed:
                self._changes[
                    f"Kept {code:g} in {{}} as a number. If it means missing, list it under "
                    "data.missing."
                ].append(column.name)
            else:
                self._blank(column, values, code)
        return values

    def report(self) -> None:
        """Record what was found in the columns read so far."""
        self._reading.notes += [text.format(listed(names)) for text, names in self._notes.items()]
        for text, names in self._changes.items():
            self._reading.changes.append(text.format(listed(names)))

    def _parse(self, column: Column) -> tuple[Floats, str]:
        """The values of a column of text, and its decimal mark."""
        cells = column.cells()
        if self._replacements:
            cells = [self._replacements.get(cell.lower(), cell) for cell in cells]
        decimal = self._decimal_marks.of(column, cells)
        values = _plain_numbers(cells) if decimal == "." else None
        if values is None:
            values = np.array([self._number(column, cells, n, decimal) for n in range(len(cells))])
            self._note_spelling(column, "\n".join(cells), decimal)
        self._note_marks(column, {cells[n] for n in np.flatnonzero(np.isnan(values))})
        return values, decimal

    def _number(self, column: Column, cells: list[str], position: int, decimal: str) -> float:
        cell = cells[position]
        if (number := parse_number(cell, decimal, self._thousands)) is not None:
            return number
        if is_missing(cell):
            return math.nan
        if cell.lower() in _WORDS:
            return _WORDS[cell.lower()]
        if evident_mark([cell]):
            fault = f"but the decimal mark is {decimal!r}. Correct it, or set data.decimal"
        else:
            fault = "which is not a number. Correct it, or list it under data.missing"
        raise self._reading.error(
            f"{column.name!r} is {quoted(cell)}, {fault}.", column.place(position)
        )

    def _note_spelling(self, column: Column, text: str, decimal: str) -> None:
        if decimal == ",":
            self._notes["Decimal commas in {} (data.decimal)."].append(column.name)
        elif "," in text:
            self._notes["Commas mark thousands in {} (data.thousands)."].append(column.name)
        if "%" in text:
            self._notes["Percentages in {} are read as shown: 3% is 3."].append(column.name)

    def _note_marks(self, column: Column, marks: set[str]) -> None:
        """Name the marks that were taken as missing. Many offices write a dash for exactly 0."""
        for mark in sorted(marks - {""}):
            if mark in DASHES:
                self._changes[
                    f"Took {mark!r} in {{}} as missing. If it means nil or no change, set "
                    f"data.zero: {mark!r}."
                ].append(column.name)
            else:
                self._notes[f"Took {mark!r} in {{}} as missing."].append(column.name)

    def _blank_listed_numbers(self, column: Column, values: Floats, decimal: str) -> None:
        """Numbers under data.missing match by value: -999 also stands for -999.00."""
        for mark in sorted(self._reading.missing_marks):
            code = parse_number(mark, ".") or parse_number(mark, decimal)
            if code is not None and code in values:
                self._blank(column, values, code)

    def _blank(self, column: Column, values: Floats, code: float) -> None:
        values[values == code] = np.nan
        sentence = f"Took {code:g} in {{}} as a code for missing (data.missing)."
        self._changes[sentence].append(column.name)


def _suspect_nines(values: Floats) -> list[float]:
    """Numbers such as -999 that lie far below all the other values."""
    is_nines = np.isin(values, _NINES)
    lowest = np.fmin.reduce(values[~is_nines], initial=0)
    return [
        code
        for code in sorted(set(values[is_nines].tolist()))
        # Files of returns use -99.99 even beside true losses of 70%.
        if lowest > (code if code == -99.99 else code / 2)
    ]


def _plain_numbers(cells: list[str]) -> Floats | None:
    """The values if all are written as programs write them, which is most files and fastest."""
    # Python alone reads 1_0 as 10.
    if "_" in "".join(cells):
        return None
    with suppress(ValueError):
        return np.fromiter(map(float, cells), np.float64, len(cells))
    try:
        return np.array([math.nan if c in MISSING_MARKS or c == "NA" else float(c) for c in cells])
    except ValueError:
        return None
