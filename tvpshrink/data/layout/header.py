"""Find the table in a grid, and name its columns."""

import re
from dataclasses import replace

import numpy as np

from tvpshrink.data.cells import Kind, kind_of
from tvpshrink.data.column import Column
from tvpshrink.data.grid import Grid, Integers, TextGrid, TypedGrid
from tvpshrink.data.layout.data_rows import RowPattern, data_rows, find_pattern
from tvpshrink.data.layout.names import name_columns
from tvpshrink.data.layout.names_row import aligned_names, best_names_row, first_data_row
from tvpshrink.data.layout.transposed import transposed
from tvpshrink.data.layout.year_heading import bare_year
from tvpshrink.data.reading import Reading
from tvpshrink.data.vocabulary import is_row_number_name, is_time_name, word
from tvpshrink.wording import quoted

_TRANSFORM_LABELS = ("transform", "tcode", "transformation")


def find_columns(grid: Grid, reading: Reading) -> list[Column]:
    """The named columns of the grid's first table."""
    if isinstance(grid, TypedGrid):
        rows = _not_skipped(grid, np.arange(len(grid.lines)), reading)
        _check_any(rows, reading)
        return name_columns(grid, rows, grid.heading, 0)
    assert isinstance(grid, TextGrid)
    rows = _not_skipped(grid, grid.filled_rows(), reading)
    if line := reading.dialect.header:
        rows = _from_line(grid, rows, line, reading)
    pattern = find_pattern(grid, rows)
    if (upright := transposed(grid, rows, pattern, reading)) is not None:
        grid, rows, line = upright, upright.filled_rows(), None
        pattern = find_pattern(grid, rows)
    if pattern is None:
        raise reading.error("It has no rows of numbers. Check the file, or set data.separator.")

    start, years = (0, None) if line == 0 else first_data_row(grid, rows, pattern)
    main = 0 if line else best_names_row(grid, rows, start, pattern)
    if main is None:
        reading.notes.append("No row of names was found (data.header).")
        body = data_rows(grid, rows, pattern, [], False, reading)
        _check_any(body, reading)
        return name_columns(grid, body, [[""] * grid.cells.shape[1]], 0)
    names = aligned_names(grid, rows[main], rows[max(start, main + 1) :], pattern)
    grid.note_left_out(rows[:main], "above the names", reading)
    below = rows[main + 1 :]
    if years is not None and years > main:
        grid.note_left_out(rows[main + 1 : start], "part of the heading", reading)
        below = rows[start:]
    grid = replace(grid, names_row=int(rows[main]))
    body = _body(grid, below, names, pattern, reading)
    heading = [grid.row(row) for row in rows[rows < body[0]]]
    heading[main] = names
    return _with_transform_codes(name_columns(grid, body, heading, main), heading, pattern)


def _body(
    grid: TextGrid, below: Integers, names: list[str], pattern: RowPattern, reading: Reading
) -> Integers:
    """Of the rows `below` the heading, those of the table."""
    assert grid.names_row is not None
    time_name = names[pattern.time_column]
    has_time = pattern.has_dates or pattern.has_compact_dates
    has_time = has_time or is_time_name(time_name) or is_row_number_name(time_name)
    body = data_rows(grid, below, pattern, grid.row(grid.names_row), has_time, reading)
    _check_any(body, reading)
    _check_not_wider(grid, body, names, grid.names_row, reading)
    if grid.column_lines is None:
        place = grid.place(grid.names_row)
        reading.notes.append(f"The names are in {place} (data.header).")
        are_years = sum(bare_year(name) is not None for name in names) > 2
        if are_years and not pattern.has_dates and reading.dialect.dates_across is None:
            reading.changes.append(
                f"Took the years in {place} for names. If each row is a series, set "
                "data.dates_across: true."
            )
    return _with_blank_rows(grid, body, pattern, has_time, reading)


def _check_any(rows: Integers, reading: Reading) -> None:
    if not len(rows):
        raise reading.error("It has no rows of numbers below the names. Check data.header.")


def _not_skipped(grid: Grid, rows: Integers, reading: Reading) -> Integers:
    is_skipped = np.isin(grid.lines[rows], reading.dialect.skip)
    grid.note_left_out(rows[is_skipped], "listed under data.skip", reading)
    return rows[~is_skipped]


def _from_line(grid: TextGrid, rows: Integers, line: int, reading: Reading) -> Integers:
    if line not in grid.lines[rows]:
        raise reading.error(f"data.header: There is nothing in {grid.unit} {line}.")
    grid.note_left_out(rows[grid.lines[rows] < line], "above data.header", reading)
    return rows[grid.lines[rows] >= line]


def _check_not_wider(
    grid: TextGrid, body: Integers, names: list[str], names_row: int, reading: Reading
) -> None:
    """Refuse a row with numbers past the names: a stray separator has shifted its values."""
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
    grid: TextGrid, body: Integers, pattern: RowPattern, has_time: bool, reading: Reading
) -> Integers:
    """In a single column a blank row is a missing value; elsewhere it is spacing."""
    inside = np.setdiff1d(np.arange(body[0], body[-1]), body, assume_unique=True)
    blank = inside[(grid.cells[inside] == "").all(axis=1)]
    if pattern.width == 1 and len(blank) < len(body) - 1:
        return np.union1d(body, blank)
    if not has_time:
        grid.note_left_out(blank, "empty", reading)
    return body


def _with_transform_codes(
    columns: list[Column], heading: list[list[str]], pattern: RowPattern
) -> list[Column]:
    """The columns with the code that FRED-MD gives under each name, if there is such a row."""
    labelled = (row for row in heading if word(row[pattern.time_column]) in _TRANSFORM_LABELS)
    if (codes := next(labelled, None)) is None:
        return columns
    matches = (re.fullmatch(r"([1-7])(\.0)?", codes[column.index]) for column in columns)
    return [
        replace(column, transform_code=int(match[1])) if match else column
        for column, match in zip(columns, matches, strict=True)
    ]
