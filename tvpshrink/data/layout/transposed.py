"""Tables with a series a row and time running across, as Eurostat and the World Bank give them."""

from dataclasses import replace

import numpy as np

from tvpshrink.data.cells import Kind, filled_forward, is_number_or_date, kind_of, prevailing_kind
from tvpshrink.data.dates.parse_text import is_part_of_year, parse_period
from tvpshrink.data.grid import Integers, TextGrid
from tvpshrink.data.layout.data_rows import RowPattern
from tvpshrink.data.layout.year_heading import bare_year, is_row_of_years
from tvpshrink.data.reading import Reading

_SEARCHED_ROWS = 30
_FEWEST_DATES = 3


def transposed(
    grid: TextGrid, rows: Integers, pattern: RowPattern | None, reading: Reading
) -> TextGrid | None:
    """The grid with time running down, if it ran across."""
    is_set = reading.dialect.dates_across
    if is_set is False or (is_set is None and (pattern is None or pattern.has_dates)):
        return None
    for position, row in enumerate(rows[:_SEARCHED_ROWS].tolist()):
        cells, below = list(map(_bare_date, grid.row(row))), rows[position + 1 :]
        if len(below) and (whole := _with_parts(cells, grid.row(below[0]))):
            cells, below = whole, below[1:]
        dates = _date_columns(cells)
        if len(dates) >= _FEWEST_DATES and (
            is_set or _has_labels(grid, below, dates[0]) or _is_wide(grid, row, below, reading)
        ):
            grid.note_left_out(rows[:position], "above the dates", reading)
            reading.notes.append(f"The dates run across {grid.place(row)} (data.dates_across).")
            return _transpose(grid, row, {n: cells[n] for n in dates}, below, reading)
        if is_set is None and pattern and _holds_names(cells, pattern):
            return None
    if is_set:
        raise reading.error("data.dates_across: No row of dates was found. Set data.header.")
    return None


def _bare_date(cell: str) -> str:
    # The World Bank writes `1990 [YR1990]`.
    return bare_year(cell) or cell.partition(" [")[0]


def _with_parts(years: list[str], parts: list[str]) -> list[str] | None:
    """Dates from a row of years above one of quarters or months, if that is what these are."""
    filled = [part for part in parts if part]
    if len(filled) < _FEWEST_DATES or not all(map(is_part_of_year, filled[1:])):
        return None
    pairs = zip(filled_forward(years), parts, strict=True)
    return [f"{year} {part}" if part else "" for year, part in pairs]


def _date_columns(row: list[str]) -> list[int]:
    """The columns from the first date to the last, if nearly all are and no number follows."""
    is_date = [kind_of(c) is Kind.DATE or (c.isdecimal() and bool(parse_period(c))) for c in row]
    dates = np.flatnonzero(is_date).tolist()
    if not dates:
        return []
    columns = [n for n in range(dates[0], dates[-1] + 1) if row[n]]
    is_distinct = len({row[n] for n in dates}) > 0.9 * len(columns)
    has_numbers = any(is_number_or_date(cell) for cell in row[dates[-1] + 1 :])
    return columns if is_distinct and not has_numbers else []


def _holds_names(row: list[str], pattern: RowPattern) -> bool:
    return len(pattern.numeric) > 1 and all(kind_of(row[n]) is Kind.TEXT for n in pattern.numeric)


def _has_labels(grid: TextGrid, rows: Integers, first_date: int) -> bool:
    sample = rows[:_SEARCHED_ROWS]
    kinds = (prevailing_kind(grid.column(n)[sample].tolist()) for n in range(first_date))
    return Kind.TEXT in kinds


def _is_wide(grid: TextGrid, row: int, below: Integers, reading: Reading) -> bool:
    """Whether a heading has more years than there are rows, and the model asks for none of them."""
    cells = grid.row(row)
    years = [cell for cell in cells if bare_year(cell)]
    if len(years) <= len(below) or not set(years).isdisjoint(reading.wanted):
        return False
    return is_row_of_years(cells, [grid.row(other) for other in below[:_SEARCHED_ROWS]])


def _transpose(
    grid: TextGrid, top: int, dates: dict[int, str], below: Integers, reading: Reading
) -> TextGrid:
    """The labels to the left of the `dates` become the heading, and row `top` the first column."""
    has_values = (grid.cells[below][:, list(dates)] != "").any(axis=1)
    grid.note_left_out(below[~has_values], "without values", reading)
    rows, columns = np.append(top, below[has_values]), np.array([*range(min(dates)), *dates])
    cells = grid.cells[rows][:, columns].T.copy()
    # `year` marks the row of labels as names, even if the labels are numbers.
    corner = "year" if all(map(bare_year, dates.values())) else ""
    cells[:, 0] = [dates.get(n, corner) for n in columns.tolist()]
    widths = np.full(len(columns), len(rows))
    return replace(
        grid, cells=cells, lines=columns + 1, widths=widths, column_lines=grid.lines[rows]
    )
