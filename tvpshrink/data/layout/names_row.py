"""Where the heading ends, and which of its rows names the columns.

Positions count within `rows`, the rows of the grid that are neither blank nor skipped.
"""

import itertools
from typing import NamedTuple

import numpy as np

from tvpshrink.data.cells import Kind, kind_of
from tvpshrink.data.grid import Integers, TextGrid
from tvpshrink.data.layout.data_rows import RowPattern
from tvpshrink.data.layout.year_heading import is_row_of_years
from tvpshrink.data.vocabulary import is_time_name

_LONGEST_HEADING = 1_000
_ROWS_COMPARED_WITH_YEARS = 5
_ROWS_SEARCHED_FOR_LAST_FIELD = 1_000


class _Merit(NamedTuple):
    """How much a row looks like names. Each field counts only where those before it tie."""

    is_no_sentence: bool
    """Split at spaces, a sentence has a word for every column, and more."""
    distinct_cells: int
    text_cells: int
    fits_width: bool
    names_time_column: bool
    names_any_time: bool
    blank_rows_above: int
    order: int
    """Of rows with names the first is best, and of rows without the last."""


def first_data_row(grid: TextGrid, rows: Integers, pattern: RowPattern) -> tuple[int, int | None]:
    """The position at which data start, and that of a row of years just above it, if any.

    Data start with two such rows in succession, since a lone one may be a title with a date.
    """

    def is_data(position: int) -> bool:
        row = grid.row(rows[position])
        # In a single column, nothing but its mark tells a missing value from a name.
        is_gap = pattern.width == 1 and position > 0 and kind_of(row[0]) is Kind.MISSING
        return is_gap or pattern.fits(row)

    fits = map(is_data, range(min(len(rows), _LONGEST_HEADING)))
    pairs = itertools.pairwise(itertools.chain(fits, [True]))
    start = next((n for n, pair in enumerate(pairs) if all(pair)), 1)
    top = [grid.row(row) for row in rows[start : start + 1 + _ROWS_COMPARED_WITH_YEARS]]
    if len(top) > 1 and is_row_of_years(top[0], top[1:]):
        return start + 1, start
    if start == 0 and len(top) > 1 and _counts_up(top[0]) and not _counts_up(top[1]):
        return 1, None
    return start, None


def best_names_row(grid: TextGrid, rows: Integers, start: int, pattern: RowPattern) -> int | None:
    """The position of the row above `start` that tells most columns apart."""
    if start == 0:
        return None
    heading = [aligned_names(grid, row, rows[start:], pattern) for row in rows[:start]]

    def merit(position: int) -> _Merit:
        row = heading[position]
        cells = _series_labels(row, pattern)
        is_too_long = any(row[pattern.width :])
        return _Merit(
            is_no_sentence=not (is_too_long and grid.separator == " "),
            distinct_cells=len(set(cells)),
            text_cells=sum(kind_of(cell) is Kind.TEXT for cell in cells),
            fits_width=not is_too_long,
            names_time_column=is_time_name(row[pattern.time_column]),
            names_any_time=any(map(is_time_name, row)),
            blank_rows_above=rows[position] - position,
            order=-position if cells else position,
        )

    best = max(range(start), key=merit)
    labels = _series_labels(heading[best], pattern)
    if not labels and pattern.width > 1 and heading[best][0].startswith("#"):
        return None  # There are only comments.
    if len(set(labels)) == len(labels):
        return best
    # No row tells all columns apart, so names are wrapped. They end where the dates are named.
    last = merit(start - 1)
    is_telling = 2 * last.distinct_cells > len(labels)
    return start - 1 if last.names_time_column and last.fits_width and is_telling else best


def aligned_names(grid: TextGrid, row: int, below: Integers, pattern: RowPattern) -> list[str]:
    """A row's cells, moved one to the right if the rows `below` start with an unnamed label.

    R and pandas print no name above row labels, so that the names start a field early.
    """
    names, count = grid.row(row), int(grid.widths[row])
    if count != pattern.width - 1 or len(below) < 2 or not grid.separator:
        return names
    labels = grid.column(0)[below[:3]].tolist()
    if kind_of(labels[0]) is Kind.DATE:
        is_labelled = not is_time_name(names[0])
    else:
        numbers = [int(label) for label in labels if label.isdecimal() and len(label) < 9]
        is_counter = len(numbers) == 3 and numbers[0] < numbers[1] < numbers[2]
        is_labelled = kind_of(labels[0]) is Kind.TEXT or is_counter
        is_labelled &= not is_time_name(names[0]) or kind_of(grid.row(below[0])[1]) is Kind.DATE
    # A separator at the end of each row also makes it a field longer.
    is_last_used = (grid.column(count)[below[:_ROWS_SEARCHED_FOR_LAST_FIELD]] != "").any()
    return ["", *names[:-1]] if is_labelled and is_last_used else names


def _series_labels(row: list[str], pattern: RowPattern) -> list[str]:
    cells = enumerate(row[: pattern.width])
    return [cell for n, cell in cells if cell and n != pattern.time_column]


def _counts_up(row: list[str]) -> bool:
    """Whether the cells count up by 1, as pandas' default names 0, 1, 2 do."""
    cells = [cell for cell in row if cell]
    is_whole = all(cell.isdecimal() and len(cell) <= 4 for cell in cells)
    return is_whole and set(np.diff([int(cell) for cell in cells]).tolist()) == {1}
