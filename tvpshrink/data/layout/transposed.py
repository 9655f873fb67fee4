"""Tables with a series a row and time running across, as Eurostat and the World Bank give them."""

from dataclasses import replace

import numpy as np

from tvpshrink.data.cells import Kind, is_figure, kind_of, prevailing_kind
from tvpshrink.data.dates.parse_text import is_part_of_year, read_stamp
from tvpshrink.data.grid import Grid, Integers
from tvpshrink.data.layout.data_rows import Profile, note_rows
from tvpshrink.data.layout.names import filled_forward
from tvpshrink.data.reading import Reading

_SEARCHED_ROWS = 30
_FEWEST_DATES = 3


def turned(grid: Grid, rows: Integers, profile: Profile | None, reading: Reading) -> Grid | None:
    """The grid with time running down, if it ran across."""
    layout = reading.dialect.dates_across
    if layout is False or (layout is None and (profile is None or profile.dated)):
        return None
    for position, row in enumerate(rows[:_SEARCHED_ROWS].tolist()):
        # The World Bank writes `1990 [YR1990]`.
        cells, below = [cell.partition(" [")[0] for cell in grid.row(row)], rows[position + 1 :]
        if len(below) and (whole := _with_parts(cells, grid.row(below[0]))):
            cells, below = whole, below[1:]
        dates = _date_columns(cells)
        if len(dates) >= _FEWEST_DATES and (layout or _has_labels(grid, below, dates[0])):
            note_rows(grid, rows[:position], "above the dates", reading)
            reading.notes.append(f"The dates run across {grid.place(row)} (data.dates_across).")
            return _turn(grid, row, {n: cells[n] for n in dates}, below, reading)
        if layout is None and profile and _holds_names(cells, profile):
            return None
    if layout:
        raise reading.error("data.dates_across: No row of dates was found. Set data.header.")
    return None


def _with_parts(years: list[str], parts: list[str]) -> list[str] | None:
    """Dates from a row of years above one of quarters or months, if that is what these are."""
    filled = [part for part in parts if part]
    if len(filled) < _FEWEST_DATES or not all(map(is_part_of_year, filled[1:])):
        return None
    return [
        part and f"{year} {part}" for year, part in zip(filled_forward(years), parts, strict=True)
    ]


def _date_columns(row: list[str]) -> list[int]:
    """The cells from the first date to the last, if nearly all are dates and none is a number."""
    is_date = [kind_of(c) is Kind.DATE or (c.isdecimal() and bool(read_stamp(c))) for c in row]
    dates = np.flatnonzero(is_date).tolist()
    if not dates:
        return []
    columns = [n for n in range(dates[0], dates[-1] + 1) if row[n]]
    is_distinct = len({row[n] for n in dates}) > 0.9 * len(columns)
    has_numbers = any(is_figure(cell) for cell in row[dates[-1] + 1 :])
    return columns if is_distinct and not has_numbers else []


def _holds_names(row: list[str], profile: Profile) -> bool:
    return len(profile.numeric) > 1 and all(kind_of(row[n]) is Kind.TEXT for n in profile.numeric)


def _has_labels(grid: Grid, rows: Integers, first_date: int) -> bool:
    sample = rows[:_SEARCHED_ROWS]
    kinds = (prevailing_kind(grid.cells[:, n][sample].tolist()) for n in range(first_date))
    return Kind.TEXT in kinds


def _turn(grid: Grid, top: int, dates: dict[int, str], below: Integers, reading: Reading) -> Grid:
    has_values = (grid.cells[below][:, list(dates)] != "").any(axis=1)
    note_rows(grid, below[~has_values], "without values", reading)
    rows, columns = np.append(top, below[has_values]), np.array([*range(min(dates)), *dates])
    cells = grid.cells[rows][:, columns].T.copy()
    cells[:, 0] = [dates.get(n, "") for n in columns.tolist()]
    widths = np.full(len(columns), len(rows))
    return replace(
        grid, cells=cells, lines=columns + 1, widths=widths, column_lines=grid.lines[rows]
    )
