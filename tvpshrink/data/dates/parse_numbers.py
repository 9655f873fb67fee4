"""Dates that are written as numbers, which only a whole column gives away.

Days are counted from 1970-01-01 and months from January 1970, as NumPy counts them.
A style is a value of data.date_format that names a program's way of counting.
"""

import re

import numpy as np

from tvpshrink.data.dates.stata_weeks import week_starts
from tvpshrink.data.grid import Floats, Integers

STATA_WEEKS = "%tw"

# The day that each program calls 0.
_DAY_ORIGINS = {
    "excel": "1899-12-30",
    "excel_1904": "1904-01-01",
    "%td": "1960-01-01",
    "unix": "1970-01-01",
    "matlab": "-0001-12-31",
}
_MONTHS_IN_STATA_PERIOD = {"%tm": 1, "%tq": 3, "%th": 6}
_STATA_FIRST_MONTH = -120
# A minus aligns the display to the left, and what follows the letter only shapes the display.
_STATA_FORMAT = re.compile(r"%-?t([cCdwmqhy])")
_SECONDS_A_DAY = 86_400

_YEARS = (1500, 2200)
# Counted from 1900 these days are in 1908 and 2201; smaller numbers are more likely an index.
_DAY_COUNTS = (3_000, 110_000)
# Counted from 1960 or 1970 this day is past 2030, so larger numbers can only be Excel's.
_SURELY_EXCEL = 26_000
# MATLAB's numbers for days in 1700 and 2200.
_MATLAB_DAYS = (621_000, 804_000)


def first_days(months: Integers) -> Integers:
    """The first day of each month."""
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def months_of(days: Integers) -> Integers:
    """The month that each day is in."""
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def style_of(date_format: str) -> str | None:
    """The style that a format names, as `%-tmCCYY` names `%tm`; None if it spells dates out."""
    if match := _STATA_FORMAT.match(date_format):
        return f"%t{match[1].lower()}"
    return date_format if date_format in _DAY_ORIGINS else None


def counted_days(values: Floats, style: str) -> Integers:
    """The days that a program's counts stand for."""
    counts: Integers = np.floor(values).astype(np.int64)
    if style == STATA_WEEKS:
        return week_starts(counts)
    if style in _MONTHS_IN_STATA_PERIOD:
        return first_days(_STATA_FIRST_MONTH + counts * _MONTHS_IN_STATA_PERIOD[style])
    if style == "%ty":
        return first_days(12 * (counts - 1970))
    if style == "%tc":
        counts, style = counts // (1000 * _SECONDS_A_DAY), "%td"
    if style == "unix":
        # Days, or else seconds, milliseconds, microseconds or nanoseconds.
        units = (1, *(_SECONDS_A_DAY * 1000**power for power in range(4)))
        largest = int(np.abs(counts).max())
        counts //= next(unit for unit in units if largest // unit < _DAY_COUNTS[1])
    return counts + int(np.datetime64(_DAY_ORIGINS[style], "D").astype(np.int64))


def possible_styles(values: Floats, *, from_1904: bool = False) -> list[str]:
    """The styles in which these numbers could count days. `from_1904` is a workbook's setting."""
    excel = "excel_1904" if from_1904 else "excel"
    low, high = values.min(), values.max()
    # Seconds since 1970 pass 1e8 in 1973, and observations are about an hour apart or more.
    if np.abs(values).max() > 1e8 and np.diff(np.unique(values)).min(initial=1e9) > 3_000:
        return ["unix"]
    if _MATLAB_DAYS[0] < low <= high < _MATLAB_DAYS[1]:
        return ["matlab"]
    if not (0 < low <= high < _DAY_COUNTS[1] and high > _DAY_COUNTS[0]):
        return []
    if high > _SURELY_EXCEL:
        return [excel]
    styles = [excel, "%td", "unix"]
    return [style for style in styles if are_month_edges(counted_days(values, style))] or styles


def are_month_edges(days: Integers) -> bool:
    """Whether all are first days of months, or all are last days."""
    return any(bool((first_days(months_of(days + n)) == days + n).all()) for n in (0, 1))


def year_fractions(values: Floats) -> Integers | None:
    """The months of 2001.25 (R), 2001.04 (April), 2001.2 or 20012 (the second quarter)."""
    if (values % 1 == 0).all() and np.isin(values % 10, (1, 2, 3, 4)).all() and len(values) > 4:
        values = values / 10
    if not (_YEARS[0] <= values.min() <= values.max() < _YEARS[1]) or (values % 1 == 0).all():
        return None
    years = np.floor(values)
    hundredths = np.round(100 * (values - years), 6)
    if np.isin(hundredths, (10, 20, 30, 40)).all():
        months = 3 * (hundredths / 10 - 1)
    elif np.isin(hundredths, range(1, 13)).all():
        months = hundredths - 1
    else:
        # Adding 0.09 makes up for a twelfth that was rounded down to two decimals.
        months = np.floor(12 * (values - years) + 0.09)
    return np.asarray(12 * (years - 1970) + months, dtype=np.int64)
