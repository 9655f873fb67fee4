"""Find the table in a grid, and name its columns."""

import itertools
import re
from dataclasses import replace

import numpy as np

from tvpshrink.data.cells import Kind, kind_of
from tvpshrink.data.grid import Column, Grid, Integers
from tvpshrink.data.layout.data_rows import Profile, data_rows, note_rows, survey
from tvpshrink.data.layout.names import name_columns
from tvpshrink.data.layout.transposed import turned
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import names_rows, names_time, word
from tvpshrink.wording import quoted

_LONGEST_PREAMBLE = 1_000
_SAMPLE = 1_000
_CODE_LABELS = ("transform", "tcode", "transformation")


def find_columns(grid: Grid, reading: Reading) -> list[Column]:
    """The named columns of the grid's first table."""
    if grid.header_depth:
        rows = _not_skipped(grid, np.arange(grid.header_depth, len(grid.cells)), reading)
        _check_any(rows, reading)
        return name_columns(grid, rows, [grid.row(n) for n in range(grid.header_depth)], 0)
    rows = _not_skipped(grid, grid.filled_rows(), reading)
    if line := reading.dialect.header:
        rows = _from_line(grid, rows, line, reading)
    profile = survey(grid, rows)
    if (sideways := turned(grid, rows, profile, reading)) is not None:
        grid, rows, line = sideways, sideways.filled_rows(), None
        profile = survey(grid, rows)
    if profile is None:
        raise reading.error("It has no rows of numbers. Check the file, or set data.separator.")

    start = _data_start(grid, rows, profile) if line != 0 else 0
    main = 0 if line else _best_names(grid, rows, start, profile)
    if main is None:
        reading.notes.append("No row of names was found (data.header).")
        body = data_rows(grid, rows, profile, [], False, reading)
        _check_any(body, reading)
        return name_columns(grid, body, [], 0)
    names = _aligned_names(grid, rows[main], rows[max(start, main + 1) :], profile)
    key = names[profile.key]
    timed = profile.dated or profile.spells_dates or names_time(key) or names_rows(key)
    note_rows(grid, rows[:main], "above the names", reading)
    body = data_rows(grid, rows[main + 1 :], profile, grid.row(rows[main]), timed, reading)
    _check_any(body, reading)
    _check_not_wider(grid, body, names, int(rows[main]), reading)
    if grid.column_lines is None:
        reading.notes.append(f"The names are in {grid.place(rows[main])} (data.header).")
    grid = replace(grid, names_row=int(rows[main]))
    heading = [grid.row(row) for row in rows[rows < body[0]]]
    heading[main] = names
    body = _with_blank_rows(grid, body, profile, timed, reading)
    return _with_codes(name_columns(grid, body, heading, main), heading, profile)


def _check_any(rows: Integers, reading: Reading) -> None:
    if not len(rows):
        raise reading.error("It has no rows of numbers below the names. Check data.header.")


def _not_skipped(grid: Grid, rows: Integers, reading: Reading) -> Integers:
    is_skipped = np.isin(grid.lines[rows], reading.dialect.skip)
    note_rows(grid, rows[is_skipped], "listed under data.skip", reading)
    return rows[~is_skipped]


def _from_line(grid: Grid, rows: Integers, line: int, reading: Reading) -> Integers:
    if line not in grid.lines[rows]:
        raise reading.error(f"data.header: There is nothing in {grid.unit} {line}.")
    note_rows(grid, rows[grid.lines[rows] < line], "above data.header", reading)
    return rows[grid.lines[rows] >= line]


def _data_start(grid: Grid, rows: Integers, profile: Profile) -> int:
    """The first of two rows of data in succession; a lone one may be a title with a date."""
    fits = (profile.fits(grid.row(row)) for row in rows[:_LONGEST_PREAMBLE])
    pairs = itertools.pairwise(itertools.chain(fits, [True]))
    start = next((n for n, pair in enumerate(pairs) if all(pair)), 1)
    if not start and len(rows) > 1 and _counts(grid.row(rows[0])) > _counts(grid.row(rows[1])):
        return 1
    return start


def _counts(row: list[str]) -> bool:
    """Whether the cells count up, as names such as 0, 1, 2 or 2019, 2020 do."""
    cells = [cell for cell in row if cell]
    is_whole = all(cell.isdecimal() and len(cell) <= 4 for cell in cells)
    return is_whole and set(np.diff([int(cell) for cell in cells]).tolist()) == {1}


def _best_names(grid: Grid, rows: Integers, start: int, profile: Profile) -> int | None:
    """The row that tells most columns apart. Of equals, the first below the last blank row."""

    def merit(position: int) -> tuple[int, ...]:
        row = _aligned_names(grid, rows[position], rows[start:], profile)
        cells = [cell for n, cell in enumerate(row[: profile.width]) if n != profile.key and cell]
        is_too_long = any(row[profile.width :])
        return (
            # Split at spaces, a sentence has a word for every column.
            not (is_too_long and grid.separator == " "),
            len(set(cells)),
            sum(kind_of(cell) is Kind.TEXT for cell in cells),
            not is_too_long,
            names_time(row[profile.key]),
            rows[position] - position,
            -position if cells else position,
        )

    return max(range(start), key=merit, default=None)


def _aligned_names(grid: Grid, row: int, below: Integers, profile: Profile) -> list[str]:
    """R and pandas print no name above row labels, so that the names start a field early."""
    names, count = grid.row(row), int(grid.widths[row])
    if count != profile.width - 1 or len(below) < 2 or not grid.separator:
        return names
    labels = grid.cells[:, 0][below[:3]].tolist()
    if kind_of(labels[0]) is Kind.DATE:
        is_labelled = not names_time(names[0])
    else:
        numbers = [int(label) for label in labels if label.isdecimal() and len(label) < 9]
        is_counter = len(numbers) == 3 and numbers[0] < numbers[1] < numbers[2]
        is_labelled = kind_of(labels[0]) is Kind.TEXT or is_counter
        is_labelled &= not names_time(names[0]) or kind_of(grid.row(below[0])[1]) is Kind.DATE
    # A separator at the end of each row also makes it a field longer.
    is_last_used = (grid.cells[:, count][below[:_SAMPLE]] != "").any()
    return ["", *names[:-1]] if is_labelled and is_last_used else names


def _check_not_wider(
    grid: Grid, body: Integers, names: list[str], names_row: int, reading: Reading
) -> None:
    """A stray separator moves the values after it into the wrong columns."""
    named = max([int(grid.widths[names_row]), *(n + 1 for n, name in enumerate(names) if name)])
    for row in body[grid.widths[body] > named].tolist():
        if any(kind_of(cell) is Kind.NUMBER for cell in grid.row(row)[named:]):
            text = (grid.separator or ",").join(grid.row(row)[: grid.widths[row]])
            raise reading.error(
                f"{quoted(text)} has {grid.widths[row]} fields, but {grid.place(names_row)} has "
                f"{named} names. Put quotes around numbers that hold the separator, or set "
                "data.separator or data.header.",
                grid.place(row),
            )


def _with_blank_rows(
    grid: Grid, body: Integers, profile: Profile, timed: bool, reading: Reading
) -> Integers:
    """In a single column a blank row is a missing value; elsewhere it is spacing."""
    inside = np.setdiff1d(np.arange(body[0], body[-1]), body, assume_unique=True)
    blank = inside[(grid.cells[inside] == "").all(axis=1)]
    if profile.width == 1 and len(blank) < len(body) - 1:
        return np.union1d(body, blank)
    if not timed:
        note_rows(grid, blank, "empty", reading)
    return body


def _with_codes(columns: list[Column], heading: list[list[str]], profile: Profile) -> list[Column]:
    """FRED-MD gives a transformation code under each name."""
    codes = next((row for row in heading if word(row[profile.key]) in _CODE_LABELS), None)
    if codes is None:
        return columns
    matches = (re.fullmatch(r"([1-7])(\.0)?", codes[column.index]) for column in columns)
    return [replace(c, code=m and int(m[1])) for c, m in zip(columns, matches, strict=True)]
