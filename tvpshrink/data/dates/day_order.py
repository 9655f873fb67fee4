"""Whether 01/02/03 has the day, the month or the year first, and in which century it lies."""

import re

import numpy as np

from tvpshrink.data.column import Column
from tvpshrink.data.dates.parse_text import ORDERS, date_parts, parse_period
from tvpshrink.data.dates.periods import Parser, Periods
from tvpshrink.data.reading import Reading
from tvpshrink.wording import quoted

_FIRST_PART = {"dmy": "day", "mdy": "month", "ymd": "year"}
_THREE_NUMBERS = re.compile(r"\d\d?\W\s?\d\d?\W\s?\d\d")
_EARLIEST_LAST_YEAR = 1950


def parse_in_likely_order(column: Column, cells: list[str], reading: Reading) -> Periods:
    """The dates in the order that is set, or else in the only one that makes sense."""
    day_first = reading.dialect.day_first
    order_matters = any(map(_THREE_NUMBERS.match, cells))
    orders: tuple[str, ...] = ORDERS
    if day_first or not order_matters:
        orders = ("dmy",)
    elif day_first is False:
        orders = ("mdy",)
    parsers = {order: _parser(cells, order) for order in orders}
    found = {
        order: periods for order in orders if (periods := Periods.parsed(cells, parsers[order]))
    }
    if not found:
        nearest = min(parsers.values(), key=lambda parse: list(map(parse, cells)).count(None))
        return parse_all(column, cells, nearest, reading)
    order = _likely_order(column, cells, found, reading)
    if order_matters:
        reading.notes.append(f"Dates have the {_FIRST_PART[order]} first (data.day_first).")
    return found[order]


def parse_all(column: Column, cells: list[str], parse: Parser, reading: Reading) -> Periods:
    """The dates in the cells, or an error that names the first cell that is none."""
    if (periods := Periods.parsed(cells, parse)) is not None:
        return periods
    position = next(n for n, cell in enumerate(cells) if parse(cell) is None)
    fault = f"{quoted(cells[position])} is not a date" if cells[position] else "The date is blank"
    raise reading.error(
        f"{fault} in {column.title}. Correct it, list the {column.grid.unit} under data.skip, "
        "or set data.date_format or data.time.",
        column.place(position),
    )


def _likely_order(
    column: Column, cells: list[str], found: dict[str, Periods], reading: Reading
) -> str:
    """The only order in which the dates are valid, or else evenly spaced."""
    orders = [order for order, periods in found.items() if periods.is_regular] or list(found)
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


def _parser(cells: list[str], order: str) -> Parser:
    """A parser for which years of two digits run without a break, and end from 1950 to 2049."""
    short = (date_parts(cell, order) for cell in set(cells) if not re.search(r"\d{4}", cell))
    years = sorted({parts["y"] for parts in short if parts}) or [49]
    # On the circle from 00 to 99, the data end where the longest stretch of unused years begins.
    last = years[int(np.argmax(np.diff(years, append=years[0] + 100)))]
    first_year = _EARLIEST_LAST_YEAR + (last - _EARLIEST_LAST_YEAR) % 100 - 99
    return lambda cell: parse_period(cell, order, first_year)
