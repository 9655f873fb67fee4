"""A column of cells as dates. The column as a whole settles what one cell leaves open."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tvpshrink.data.dates import parse_numbers
from tvpshrink.data.dates.parse_text import (
    ORDERS,
    Stamp,
    date_parts,
    day_stamp,
    read_stamp,
    unmarked,
)
from tvpshrink.data.dates.stata_weeks import week_spelt, week_starts
from tvpshrink.data.grid import Column, Floats, Integers
from tvpshrink.data.reading import Reading
from tvpshrink.wording import quoted

_ORDER_NAMES = {"dmy": "day", "mdy": "month", "ymd": "year"}
_YEAR_AND_NUMBER = re.compile(r"(\d{4})\s?[-:/]?\s?0?([1-4])")
_SPLIT_YEAR = re.compile(r"(?:FY\s?)?(\d{4})[-/\u2013](?:\d\d)?(\d\d)")
_THREE_NUMBERS = re.compile(r"\d\d?\W\s?\d\d?\W\s?\d\d")
_EARLIEST_LAST_YEAR = 1950


@dataclass(frozen=True, eq=False)
class Dates:
    """For each row the first day of its period, and the period's months, or 0 for a day.

    `in_stata_weeks` is set if they were written as such, which one year's days would not show.
    """

    days: Integers
    months: Integers
    in_stata_weeks: bool = False

    @property
    def is_regular(self) -> bool:
        """Whether nearly all dates are one day, week, month, quarter, half or year apart."""
        gaps = np.diff(np.unique(self.days))
        bands = ((1, 5), (6, 8), (26, 35), (87, 95), (178, 187), (362, 369))
        for low, high in bands if len(gaps) else ():
            is_usual = (low <= gaps) & (gaps <= high)
            # By time as well as by count: 1 to 12 January of each year are not daily data.
            if is_usual.mean() >= 0.8 and gaps[is_usual].sum() >= 0.5 * gaps.sum():
                return True
        return False

    @property
    def is_exact(self) -> bool:
        """Whether they are too regular to be a series that rises through 2001.3, 2002.1, 2003.6."""
        steps = np.diff(parse_numbers.months_of(self.days))
        is_even = not self.months.any() or len(set(steps.tolist())) == 1
        return len(steps) > 3 and is_even and self.is_regular


def read_dates(column: Column, cells: list[str], reading: Reading) -> Dates:
    """The dates in `cells`, or an error that names the first cell that is none."""
    style = reading.dialect.date_format
    if style in (None, parse_numbers.STATA_WEEKS) and (dates := _stata_weeks(cells)) is not None:
        return dates
    if style in (
        *parse_numbers.DAY_ORIGINS,
        *parse_numbers.STATA_PERIODS,
        parse_numbers.STATA_WEEKS,
    ):
        return _counted(column, cells, style, reading)
    if style is not None:
        return _all_read(column, cells, lambda cell: _formatted(cell, style), reading)
    cells = _with_first_years(list(map(unmarked, cells)))
    if (values := as_floats(cells)) is not None:
        if (dates := calendar_numbers(cells, values)) is not None:
            return dates
        if not _are_mostly_calendar_numbers(cells) and (
            styles := parse_numbers.count_styles(values)
        ):
            return _counted(column, cells, _only_style(column, cells, styles, reading), reading)
    return _written(column, _with_quarters(cells), reading)


def as_floats(cells: list[str]) -> Floats | None:
    """The cells as numbers, if all are plain and of a size that dates can have."""
    try:
        values = np.array([float(cell.replace(",", ".")) for cell in cells])
    except ValueError:
        return None
    return values if (np.abs(values) < 9e18).all() else None


def calendar_numbers(cells: list[str], values: Floats) -> Dates | None:
    """Numbers that spell a date, such as 2001, 200101, 20010131 or 2001.25."""
    if (months := parse_numbers.year_fractions(values)) is not None:
        return Dates(parse_numbers.first_days(months), np.ones_like(months))
    if (values % 1 != 0).any() or values.min() < 1000:
        return None
    return _read(_with_quarters([str(int(value)) for value in values]), read_stamp)


def _are_mostly_calendar_numbers(cells: list[str]) -> bool:
    return 2 * sum(read_stamp(cell) is not None for cell in cells) > len(cells)


def _only_style(column: Column, cells: list[str], styles: list[str], reading: Reading) -> str:
    if len(styles) > 1:
        raise reading.error(
            f"The date {quoted(cells[0])} counts days, but from when? Set data.date_format to "
            "excel, %td (Stata) or unix (R).",
            column.place(0),
        )
    reading.notes.append(f"The dates are counts in the style {styles[0]} (data.date_format).")
    return styles[0]


def _counted(column: Column, cells: list[str], style: str, reading: Reading) -> Dates:
    values = as_floats(cells)
    days = None if values is None else parse_numbers.counted_days(values, style)
    if days is None or np.abs(days).max() > 400_000:
        raise reading.error(
            f"{column.title} does not hold dates in the style {style}. Change data.date_format."
        )
    return Dates(days, np.zeros_like(days), style == parse_numbers.STATA_WEEKS)


def _stata_weeks(cells: list[str]) -> Dates | None:
    """2004w52 and then 2005w1. With a 53rd week, or in any other spelling, weeks are ISO's."""
    weeks = [week_spelt(unmarked(cell)) for cell in cells]
    if None in weeks:
        return None
    days = week_starts(np.array(weeks))
    return Dates(days, np.zeros_like(days), in_stata_weeks=True)


def _with_first_years(cells: list[str]) -> list[str]:
    """2000-01 and then 2001-02 are fiscal years, though they look like months."""
    years = []
    for cell in cells:
        match = _SPLIT_YEAR.fullmatch(cell)
        if match is None or (int(match[1]) + 1) % 100 != int(match[2]):
            return cells
        years.append(match[1])
    return years if len(set(years)) > 1 else cells


def _with_quarters(cells: list[str]) -> list[str]:
    """1959:01 to 1959:04 and then 1960:01 are quarters, though they look like months."""
    if not all(map(_YEAR_AND_NUMBER.fullmatch, cells)):
        return cells
    quarters = [_YEAR_AND_NUMBER.sub(r"\1Q\2", cell) for cell in cells]
    is_cycle = len({cell[:4] for cell in quarters}) > 1 and len({q[-1] for q in quarters}) == 4
    return quarters if is_cycle else cells


def _written(column: Column, cells: list[str], reading: Reading) -> Dates:
    given = reading.dialect.day_first
    is_open = any(map(_THREE_NUMBERS.match, cells))
    orders = ("dmy",) if given or not is_open else ORDERS if given is None else ("mdy",)
    readers = {order: _reader(cells, order) for order in orders}
    found = {order: dates for order in orders if (dates := _read(cells, readers[order]))}
    if not found:
        nearest = min(readers.values(), key=lambda read: sum(read(cell) is None for cell in cells))
        return _all_read(column, cells, nearest, reading)
    order = _likely_order(column, cells, found, reading)
    if is_open:
        reading.notes.append(f"Dates have the {_ORDER_NAMES[order]} first (data.day_first).")
    return found[order]


def _likely_order(
    column: Column, cells: list[str], found: dict[str, Dates], reading: Reading
) -> str:
    """The only order in which the dates are valid, or else evenly spaced."""
    orders = [order for order, dates in found.items() if dates.is_regular] or list(found)
    first = found[orders[0]]
    differing = [np.flatnonzero(found[order].days != first.days) for order in orders]
    position = min((int(rows[0]) for rows in differing if len(rows)), default=None)
    # Where dates have points, the day comes first.
    if position is None or (orders[0] == "dmy" and cells[position].count(".") >= 2):
        return orders[0]
    meanings = sorted({str(np.datetime64(int(found[o].days[position]), "D")) for o in orders})
    raise reading.error(
        f"The date {quoted(cells[position])} may be {' or '.join(meanings)}. Set data.day_first "
        "to true or false, or give data.date_format.",
        column.place(position),
    )


def _reader(cells: list[str], order: str) -> Callable[[str], Stamp | None]:
    """Years of two digits run without a break, and end from 1950 to 2049."""
    short = (date_parts(cell, order) for cell in set(cells) if not re.search(r"\d{4}", cell))
    years = sorted({parts["y"] for parts in short if parts}) or [49]
    last = years[int(np.argmax(np.diff(years, append=years[0] + 100)))]
    first_year = _EARLIEST_LAST_YEAR + (last - _EARLIEST_LAST_YEAR) % 100 - 99
    return lambda cell: read_stamp(cell, order, first_year)


def _formatted(cell: str, style: str) -> Stamp | None:
    try:
        return day_stamp(datetime.datetime.strptime(cell, style))
    except (ValueError, re.error):
        return None


def _read(cells: list[str], read: Callable[[str], Stamp | None]) -> Dates | None:
    stamps = {}
    for cell in dict.fromkeys(cells):
        if (stamp := read(cell)) is None:
            return None
        stamps[cell] = stamp
    days, months = zip(*map(stamps.__getitem__, cells), strict=True)
    return Dates(np.array(days), np.array(months))


def _all_read(
    column: Column, cells: list[str], read: Callable[[str], Stamp | None], reading: Reading
) -> Dates:
    if (dates := _read(cells, read)) is not None:
        return dates
    position = next(n for n, cell in enumerate(cells) if read(cell) is None)
    fault = f"{quoted(cells[position])} is not a date" if cells[position] else "The date is blank"
    raise reading.error(
        f"{fault} in {column.title}. Correct it, list the {column.grid.unit} under data.skip, "
        "or set data.date_format or data.time.",
        column.place(position),
    )
