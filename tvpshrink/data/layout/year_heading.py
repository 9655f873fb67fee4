"""A heading that consists of years, and so looks like a row of data."""

import re
import statistics

from tvpshrink.data.cells import Kind, kind_of
from tvpshrink.data.dates.parse_text import without_status_mark
from tvpshrink.data.numbers.parse_text import parse_number

# Perhaps with a footnote, as in 2020¹, 2020 1/ or 2020 (a).
_YEAR = re.compile(r"((?:18|19|20|21)\d\d)(?:[.,]0|\s?[⁰¹²³⁴⁵⁶⁷⁸⁹]+|\s\d[/)]|\s?[(\[]\w[)\]])?")
# Values in this range could be taken for years.
_LIKE_YEARS = (1500, 2500)


def bare_year(cell: str) -> str | None:
    """The year in a cell that holds one, without any mark or footnote."""
    match = _YEAR.fullmatch(without_status_mark(cell))
    return match[1] if match else None


def is_row_of_years(row: list[str], below: list[list[str]]) -> bool:
    """Whether a row's numbers are two or more years, which the rows `below` do not continue."""
    years = {n: int(year) for n, cell in enumerate(row) if (year := bare_year(cell))}
    others = [kind_of(cell) for n, cell in enumerate(row) if n not in years]
    if len(years) < 2 or not below or Kind.NUMBER in others or Kind.DATE in others:
        return False
    first = min(years)
    if (next_year := bare_year(below[0][first])) and abs(int(next_year) - years[first]) <= 1:
        return False  # Years run down this column.
    unlike = sum(not _are_like_years([other[n] for other in below]) for n in years)
    return 2 * unlike > len(years)


def _are_like_years(cells: list[str]) -> bool:
    numbers = [parse_number(cell, ".") or parse_number(cell, ",") for cell in cells]
    known = [number for number in numbers if number is not None]
    return bool(known) and _LIKE_YEARS[0] <= statistics.median(known) <= _LIKE_YEARS[1]
