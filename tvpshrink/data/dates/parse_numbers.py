"""Dates that are written as numbers, which only a whole column gives away."""

import numpy as np

from tvpshrink.data.dates.stata_weeks import week_starts
from tvpshrink.data.grid import Floats, Integers

# The day 0 of each program, and for Stata's longer periods the months in one.
DAY_ORIGINS = {"excel": "1899-12-30", "%td": "1960-01-01", "unix": "1970-01-01"}
STATA_PERIODS = {"%tm": 1, "%tq": 3, "%th": 6}
STATA_WEEKS = "%tw"
_STATA_FIRST_MONTH = -120
_YEARS = (1500, 2200)
_SECONDS_A_DAY = 86_400
# Counted from 1960 or 1970 this day is past 2030, so larger numbers can only be Excel's.
_SURELY_EXCEL = 26_000
_DAY_COUNTS = (3_000, 110_000)


def first_days(months: Integers) -> Integers:
    """The first day of months, both counted from January 1970."""
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def months_of(days: Integers) -> Integers:
    """The month that each day is in, both counted from January 1970."""
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def counted_days(values: Floats, style: str) -> Integers:
    """The days that a program's counts stand for."""
    counts: Integers = np.floor(values).astype(np.int64)
    if style == STATA_WEEKS:
        return week_starts(counts)
    if style in STATA_PERIODS:
        return first_days(_STATA_FIRST_MONTH + counts * STATA_PERIODS[style])
    if style == "unix":
        # Days, or else seconds, milliseconds, microseconds or nanoseconds.
        units = (1, *(_SECONDS_A_DAY * 1000**power for power in range(4)))
        largest = int(np.abs(counts).max())
        counts //= next(unit for unit in units if largest // unit < _DAY_COUNTS[1])
    return counts + int(np.datetime64(DAY_ORIGINS[style], "D").astype(np.int64))


def count_styles(values: Floats) -> list[str]:
    """The programs whose count of days these numbers could be."""
    low, high = values.min(), values.max()
    if np.abs(values).max() > 1e8 and np.diff(np.unique(values)).min(initial=1e9) > 3_000:
        return ["unix"]
    if not (0 < low <= high < _DAY_COUNTS[1] and high > _DAY_COUNTS[0]):
        return []
    if high > _SURELY_EXCEL:
        return ["excel"]
    at_edges = [style for style in DAY_ORIGINS if are_month_edges(counted_days(values, style))]
    return at_edges or list(DAY_ORIGINS)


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
        # The margin covers a twelfth that was rounded down to two decimals.
        months = np.floor(12 * (values - years) + 0.09)
    return np.asarray(12 * (years - 1970) + months, dtype=np.int64)
