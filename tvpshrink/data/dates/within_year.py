"""Weeks and days that are numbered within their year, as Stata and the ECB's BEAR toolbox do."""

import calendar
import re

import numpy as np

from tvpshrink.data.dates.parse_numbers import first_days
from tvpshrink.data.dates.periods import Periods
from tvpshrink.data.dates.stata_weeks import parse_stata_week, week_starts
from tvpshrink.data.grid import Integers
from tvpshrink.data.reading import Reading
from tvpshrink.data.timeline import weekdays

_WEEK = re.compile(r"([12]\d{3})w([1-9]|[1-4]\d|5[0-3])")
_DAY = re.compile(r"([12]\d{3})d([1-9]\d{0,2})")
_MOST_WEEKDAYS_A_YEAR = 262


def numbered_weeks(cells: list[str], reading: Reading) -> Periods | None:
    """The weeks in 2004w52, 2005w1 and so on, or None if they are ISO weeks or none at all.

    With 52 in every year they are Stata's. Else week n is the year's nth Friday, or whichever
    day of the week occurs 53 times in just the years that have a week 53.
    """
    if (parts := _years_and_numbers(cells, _WEEK)) is None:
        return None
    years, weeks = parts
    if weeks.max() <= 52:
        counts = np.array([parse_stata_week(cell) for cell in cells])
        return Periods.of_days(week_starts(counts), in_stata_weeks=True)
    has_53 = np.isin(years, years[weeks == 53])
    is_known = has_53 | (years < years.max())
    starts, ends = _new_years(years), _new_years(years + 1)
    for weekday in (calendar.THURSDAY, calendar.FRIDAY, *range(7)):
        first = starts + (weekday - weekdays(starts)) % 7
        if np.array_equal((first + 52 * 7 < ends)[is_known], has_53[is_known]):
            if weekday == calendar.THURSDAY:
                return None  # ISO's week n holds the nth Thursday.
            reading.changes.append(
                f"Dated week n by the year's nth {calendar.day_name[weekday]}, which fits the "
                "years that have 53."
            )
            return Periods.of_days(first + 7 * (weeks - 1))
    return None


def numbered_days(cells: list[str], reading: Reading) -> Periods | None:
    """The days in 2012d47, 2012d48 and so on, or None if the cells are not all like that.

    BEAR counts working days. They are calendar days if there are too many, or weekends are skipped.
    """
    if (parts := _years_and_numbers(cells, _DAY)) is None:
        return None
    years, numbers = parts
    days = _new_years(years) + numbers - 1
    if (days >= _new_years(years + 1)).any():
        return None
    skips_weekends = np.ptp(numbers) >= 7 and (weekdays(days) < calendar.SATURDAY).all()
    if numbers.max() > _MOST_WEEKDAYS_A_YEAR or skips_weekends:
        return Periods.of_days(days)
    for year in np.unique(years):
        is_in_year = years == year
        days[is_in_year] = _working_days(year, numbers[is_in_year], is_complete=year < years.max())
    first = np.datetime64(int(days[0]), "D")
    reading.changes.append(
        f"Took {cells[0]!r} for working day {numbers[0]} of its year, {first}; holidays are not "
        "known. For days of the calendar, set data.date_format: '%Yd%j'."
    )
    return Periods.of_days(days)


def _working_days(year: int, numbers: Integers, *, is_complete: bool) -> Integers:
    """The days with these numbers. A complete year's holidays are spread evenly over it."""
    every_day = np.arange(*_new_years(np.array([year, year + 1])))
    open_days = every_day[weekdays(every_day) < calendar.SATURDAY]
    last = int(numbers.max())
    if last > len(open_days):
        # A file may have 261 days in a year with 260 weekdays, which ends on a weekend.
        open_days = np.union1d(open_days, every_day[-2:])
    stretch = len(open_days) / last if is_complete and last > 0.9 * len(open_days) else 1
    positions = np.floor((numbers - 1) * stretch).astype(np.int64)
    days: Integers = open_days[np.minimum(positions, len(open_days) - 1)]
    return days


def _years_and_numbers(cells: list[str], form: re.Pattern[str]) -> tuple[Integers, Integers] | None:
    pairs = []
    for cell in cells:
        if (match := form.fullmatch(cell)) is None:
            return None
        pairs.append((int(match[1]), int(match[2])))
    years, numbers = np.array(pairs).T
    return years, numbers


def _new_years(years: Integers) -> Integers:
    return first_days(12 * (years - 1970))
