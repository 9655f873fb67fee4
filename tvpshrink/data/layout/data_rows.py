"""Which rows of a grid hold data, as opposed to titles, remarks, totals and further tables."""

import re
from dataclasses import dataclass

import numpy as np

from tvpshrink.data.cells import Kind, is_number_or_date, kind_of
from tvpshrink.data.dates.parse_text import is_compact_date
from tvpshrink.data.grid import Flags, Integers, TextGrid
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import YEAR_WORDS, is_total_label, word

_SEARCHED_ROWS = 300
_SAMPLE = 24
_MEANT_AS_DATE = re.compile(r"^\d|\d{4}|[-/']\d\d$|^#+$")
_COLUMN_NUMBER = re.compile(r"\(?\d{0,2}\)?")


@dataclass(frozen=True)
class RowPattern:
    """What a row of data looks like."""

    time_column: int
    """The column most likely to hold the time: the first of dates, or else the first of numbers."""
    has_dates: bool
    """Whether that column holds dates that cannot be numbers, such as 2001-01."""
    has_compact_dates: bool
    """Whether some column holds numbers such as 200101."""
    numeric: list[int]
    """The columns of numbers."""
    width: int
    """The number of columns up to the last one in use."""

    def fits(self, row: list[str]) -> bool:
        """Whether a row is plainly one of data."""
        if self.has_dates:
            return kind_of(row[self.time_column]) is Kind.DATE
        kinds = {kind_of(row[column]) for column in self.numeric}
        return Kind.NUMBER in kinds and Kind.TEXT not in kinds


def find_pattern(grid: TextGrid, rows: Integers) -> RowPattern | None:
    """The pattern of most of the first rows that have a number or date, if there are any."""
    top = rows[:_SEARCHED_ROWS]
    cells = [grid.row(row) for row in top[:: len(top) // _SAMPLE + 1]]
    cells = [row for row in cells if any(map(is_number_or_date, row))]
    sample = [list(map(kind_of, row)) for row in cells]
    if not sample:
        return None
    columns = list(zip(*sample, strict=True))
    dates = [n for n, kinds in enumerate(columns) if 2 * kinds.count(Kind.DATE) > len(sample)]
    # Numbers must lead text by an eighth of the rows, or the year in a title would make a column.
    leads = [kinds.count(Kind.NUMBER) - kinds.count(Kind.TEXT) for kinds in columns]
    numeric = [n for n, lead in enumerate(leads) if lead > len(sample) // 8]
    width = max(int(np.median(grid.widths[top[len(top) // 2 :]])), *(n + 1 for n in numeric), 1)
    compact = [n for n in numeric if 2 * sum(is_compact_date(row[n]) for row in cells) > len(cells)]
    time_column = next(iter(dates or compact or numeric), 0)
    return RowPattern(time_column, bool(dates), bool(compact), numeric, width)


def data_rows(
    grid: TextGrid,
    rows: Integers,
    pattern: RowPattern,
    names: list[str],
    has_time: bool,
    reading: Reading,
) -> Integers:
    """Those of the `rows` below the names that hold data.

    `has_time` says whether the pattern's time column is known to hold the time. A doubtful row is
    kept, so that it ends in an error that names it and is never lost.
    """
    keep = _are_plainly_data(grid, rows, pattern, has_time, reading)
    plain = np.flatnonzero(keep)
    is_by_year = bool(names) and word(names[pattern.time_column]) in YEAR_WORDS
    for position in np.flatnonzero(~keep).tolist():
        row = grid.row(rows[position])
        before = int(np.searchsorted(plain, position))  # The plain rows above it.
        is_inside = 0 < before < len(plain)
        if is_inside and _starts_table(grid, rows, position, plain[before - 1], pattern, names):
            keep[position:] = False
            break
        is_footer = before == len(plain) > 0 and _has_blank(rows, plain[-1], position)
        # Beside months, a year may be written only in its first row.
        continues_year = before > 0 and not row[pattern.time_column] and is_by_year
        is_doubtful = _is_doubtful(row, pattern, has_time and not continues_year, is_inside)
        keep[position] = is_doubtful and not is_footer and row != names
    top = int(plain[0]) if len(plain) else 0
    grid.note_left_out(rows[:top][~keep[:top]], "part of the heading", reading)
    grid.note_left_out(rows[top:][~keep[top:]], "not part of the table", reading)
    return rows.compress(keep)


def _are_plainly_data(
    grid: TextGrid, rows: Integers, pattern: RowPattern, has_time: bool, reading: Reading
) -> Flags:
    """The rows that have a time or, in a table without one, no text; but no totals at the end."""
    times = grid.column(pattern.time_column)[rows].tolist()
    is_data = np.array(list(map(is_number_or_date, times)), dtype=bool)
    if not has_time:
        marks = reading.missing_marks | reading.zero_marks
        for position in np.flatnonzero(~is_data).tolist():
            cells = [grid.cells[rows[position], column] for column in pattern.numeric]
            kinds = {kind_of(cell) for cell in cells if cell.lower() not in marks}
            is_data[position] = Kind.TEXT not in kinds and any(cells)
    for position in np.flatnonzero(is_data)[::-1]:
        if not _is_summary(grid.row(rows[position]), pattern):
            break
        is_data[position] = False
    return is_data


def _is_summary(row: list[str], pattern: RowPattern) -> bool:
    """Whether a row that looks like data is in fact a total, or a remark with a year."""
    label = next(filter(None, row))
    if kind_of(label) is not Kind.TEXT:
        return False
    is_remark = row.index(label) in pattern.numeric and row.index(label) < pattern.time_column
    return is_remark or (not pattern.has_dates and is_total_label(label))


def _is_doubtful(row: list[str], pattern: RowPattern, has_time: bool, is_inside: bool) -> bool:
    """Whether a row that is not plainly data may be meant as such. `is_inside` is between data."""
    label = next(filter(None, row))
    # Excel writes ##### for a date that is wider than its column.
    is_comment = label.startswith("#") and (label.strip("#") != "" or len(label) < 3)
    if is_comment or (is_total_label(label) and not is_inside):
        return False
    has_numbers = any(kind_of(row[column]) is Kind.NUMBER for column in pattern.numeric)
    if not has_time:
        return has_numbers or (is_inside and any(row[column] for column in pattern.numeric))
    if is_inside:
        return has_numbers or _is_names(row, pattern)
    if kind_of(row[pattern.time_column]) is Kind.MISSING:
        values = (row[column] for column in pattern.numeric)
        return has_numbers and not all(map(_COLUMN_NUMBER.fullmatch, values))
    return has_numbers and _MEANT_AS_DATE.search(row[pattern.time_column]) is not None


def _is_names(row: list[str], pattern: RowPattern) -> bool:
    kinds = [kind_of(row[column]) for column in pattern.numeric if column != pattern.time_column]
    return Kind.NUMBER not in kinds and 2 * kinds.count(Kind.TEXT) >= len(kinds) > 0


def _starts_table(
    grid: TextGrid,
    rows: Integers,
    position: int,
    last_data: int,
    pattern: RowPattern,
    names: list[str],
) -> bool:
    """Whether a row of names follows a blank row, and is not just the first one once more."""
    row = grid.row(rows[position])
    is_repeat = row == names and position == last_data + 1
    return _has_blank(rows, last_data, position) and _is_names(row, pattern) and not is_repeat


def _has_blank(rows: Integers, first: int, last: int) -> bool:
    """Whether a blank row lies between two of the rows that are not."""
    return bool(rows[last] - rows[first] > last - first)
