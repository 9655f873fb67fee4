"""Which rows of a grid hold data, as opposed to titles, remarks, totals and further tables."""

import re
from dataclasses import dataclass

import numpy as np

from tvpshrink.data.cells import Kind, is_figure, kind_of
from tvpshrink.data.dates.parse_text import spells_date
from tvpshrink.data.grid import Grid, Integers
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import YEAR_WORDS, names_total, word
from tvpshrink.wording import listed, quoted

_SURVEYED_ROWS = 300
_SAMPLE = 24
_MEANT_AS_DATE = re.compile(r"^\d|\d{4}|[-/']\d\d$|^#+$")
_COLUMN_NUMBER = re.compile(r"\(?\d{0,2}\)?")


@dataclass(frozen=True)
class Profile:
    """What a row of data looks like.

    `numeric` lists the columns of numbers, and `width` counts the columns up to the last one in
    use. `key` is the column of dates if it is `dated`, or else of numbers such as 200101 if it
    `spells_dates`, or else the first of numbers.
    """

    key: int
    dated: bool
    spells_dates: bool
    numeric: list[int]
    width: int

    def fits(self, row: list[str]) -> bool:
        """Whether a row is plainly one of data."""
        if self.dated:
            return kind_of(row[self.key]) is Kind.DATE
        kinds = {kind_of(row[column]) for column in self.numeric}
        return Kind.NUMBER in kinds and Kind.TEXT not in kinds


def survey(grid: Grid, rows: Integers) -> Profile | None:
    """The profile of most of the first rows that have a number or date, if there are any."""
    top = rows[:_SURVEYED_ROWS]
    cells = [grid.row(row) for row in top[:: len(top) // _SAMPLE + 1]]
    cells = [row for row in cells if any(map(is_figure, row))]
    sample = [list(map(kind_of, row)) for row in cells]
    if not sample:
        return None
    columns = list(zip(*sample, strict=True))
    dates = [n for n, kinds in enumerate(columns) if 2 * kinds.count(Kind.DATE) > len(sample)]
    # The margin keeps the year in a title from making a column.
    leads = [kinds.count(Kind.NUMBER) - kinds.count(Kind.TEXT) for kinds in columns]
    numeric = [n for n, lead in enumerate(leads) if lead > len(sample) // 8]
    width = max(int(np.median(grid.widths[top[len(top) // 2 :]])), *(n + 1 for n in numeric), 1)
    spelt = [n for n in numeric if 2 * sum(spells_date(row[n]) for row in cells) > len(cells)]
    return Profile([*dates, *spelt, *numeric, 0][0], bool(dates), bool(spelt), numeric, width)


def data_rows(
    grid: Grid, rows: Integers, profile: Profile, names: list[str], timed: bool, reading: Reading
) -> Integers:
    """Those of the `rows` below the names that hold data. `timed` says if the key gives the time.

    A doubtful row is kept, so that it ends in an error that names it and is never lost.
    """
    marks = reading.missing_marks
    keys = grid.cells[:, profile.key][rows].tolist()
    keep = np.array(list(map(is_figure, keys)), dtype=bool)
    if not timed:
        for position in np.flatnonzero(~keep).tolist():
            cells = [grid.cells[rows[position], column] for column in profile.numeric]
            kinds = {kind_of(cell) for cell in cells if cell.lower() not in marks}
            keep[position] = Kind.TEXT not in kinds and any(cells)
    for position in np.flatnonzero(keep)[::-1]:
        if not _is_summary(grid.row(rows[position]), profile):
            break
        keep[position] = False
    plain = np.flatnonzero(keep)
    is_by_year = bool(names) and word(names[profile.key]) in YEAR_WORDS
    for position in np.flatnonzero(~keep).tolist():
        row, before = grid.row(rows[position]), int(np.searchsorted(plain, position))
        is_inside = 0 < before < len(plain)
        if is_inside and _starts_table(grid, rows, position, plain[before - 1], profile, names):
            keep[position:] = False
            break
        is_footer = before == len(plain) > 0 and _has_blank(rows, plain[-1], position)
        # Beside months, a year may be written only in its first row.
        continues_year = before > 0 and not row[profile.key] and is_by_year
        is_doubtful = _is_doubtful(row, profile, timed and not continues_year, is_inside)
        keep[position] = is_doubtful and not is_footer and row != names
    top = int(plain[0]) if len(plain) else 0
    note_rows(grid, rows[:top][~keep[:top]], "part of the heading", reading)
    note_rows(grid, rows[top:][~keep[top:]], "not part of the table", reading)
    return rows.compress(keep)


def note_rows(grid: Grid, rows: Integers, why: str, reading: Reading) -> None:
    """Record that rows were left out, with the start of each stretch of them."""
    if not len(rows):
        return
    stretches = []
    for stretch in np.split(rows, np.flatnonzero(np.diff(rows) > 2) + 1):
        first, last = grid.lines[stretch[[0, -1]]]
        start = next(filter(None, grid.row(stretch[0])), "")
        numbers = f"{first} to {last}" if last > first else f"{first}"
        stretches.append(f"{numbers} ({quoted(start)})" if start else numbers)
    unit = grid.unit + "s" * (len(rows) > 1)
    reading.dropped.append(f"Left out {unit} {listed(stretches)}: {why}.")


def _is_summary(row: list[str], profile: Profile) -> bool:
    """Whether a row that has a figure in its key is still a total, or a remark with a year."""
    label = next(filter(None, row))
    if kind_of(label) is not Kind.TEXT:
        return False
    is_remark = row.index(label) in profile.numeric and row.index(label) < profile.key
    return is_remark or (not profile.dated and names_total(label))


def _is_doubtful(row: list[str], profile: Profile, timed: bool, is_inside: bool) -> bool:
    label = next(filter(None, row))
    # Excel writes ##### for a date that is wider than its column.
    is_comment = label.startswith("#") and (label.strip("#") != "" or len(label) < 3)
    if is_comment or (names_total(label) and not is_inside):
        return False
    has_numbers = any(kind_of(row[column]) is Kind.NUMBER for column in profile.numeric)
    if not timed:
        return has_numbers or (is_inside and any(row[column] for column in profile.numeric))
    if is_inside:
        return has_numbers or _is_names(row, profile)
    if kind_of(row[profile.key]) is Kind.MISSING:
        values = (row[column] for column in profile.numeric)
        return has_numbers and not all(map(_COLUMN_NUMBER.fullmatch, values))
    return has_numbers and _MEANT_AS_DATE.search(row[profile.key]) is not None


def _is_names(row: list[str], profile: Profile) -> bool:
    kinds = [kind_of(row[column]) for column in profile.numeric if column != profile.key]
    return Kind.NUMBER not in kinds and 2 * kinds.count(Kind.TEXT) >= len(kinds) > 0


def _starts_table(
    grid: Grid, rows: Integers, position: int, last_data: int, profile: Profile, names: list[str]
) -> bool:
    """Whether a row of names follows a blank row, and is not just the first one once more."""
    row = grid.row(rows[position])
    is_repeat = row == names and position == last_data + 1
    return _has_blank(rows, last_data, position) and _is_names(row, profile) and not is_repeat


def _has_blank(rows: Integers, first: int, last: int) -> bool:
    """Whether a blank row lies between two of the rows that are not."""
    return bool(rows[last] - rows[first] > last - first)
