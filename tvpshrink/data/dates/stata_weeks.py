"""Stata's weeks: the first starts on 1 January, and the 52nd has the rest of the year."""

import re

import numpy as np

from tvpshrink.data.grid import Integers

_WEEKS, _FIRST_YEAR, _EPOCH_YEAR = 52, 1960, 1970
_SPELLING = re.compile(r"([12]\d{3})w([1-9]|[1-4]\d|5[0-2])")


def parse_stata_week(text: str) -> int | None:
    """The week in a text such as 2004w7, counted from 1960w1 as Stata does, or None."""
    match = _SPELLING.fullmatch(text)
    return _WEEKS * (int(match[1]) - _FIRST_YEAR) + int(match[2]) - 1 if match else None


def week_starts(weeks: Integers) -> Integers:
    """The first day of each week, counted from 1970-01-01."""
    return _new_years(weeks // _WEEKS) + 7 * (weeks % _WEEKS)


def weeks_of(days: Integers) -> Integers:
    """The week that each day is in."""
    years = days.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64)
    years += _EPOCH_YEAR - _FIRST_YEAR
    weeks: Integers = _WEEKS * years + np.minimum((days - _new_years(years)) // 7, _WEEKS - 1)
    return weeks


def are_week_starts(days: Integers) -> bool:
    """Whether days can only be Stata's weeks: all start one, and not on the same weekday."""
    return bool((week_starts(weeks_of(days)) == days).all() and (np.diff(days) % 7).any())


def _new_years(years: Integers) -> Integers:
    since_epoch = years + (_FIRST_YEAR - _EPOCH_YEAR)
    return since_epoch.astype("datetime64[Y]").astype("datetime64[D]").astype(np.int64)
