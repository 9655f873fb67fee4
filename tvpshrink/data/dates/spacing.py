"""From the days on which something was observed to a frequency, and a timeline without holes."""

import calendar
from collections.abc import Callable

import numpy as np

from tvpshrink.data.dates.parse_numbers import first_days, months_of
from tvpshrink.data.dates.periods import USUAL_GAPS
from tvpshrink.data.dates.stata_weeks import are_week_starts, week_starts, weeks_of
from tvpshrink.data.frequency import Frequency
from tvpshrink.data.grid import Flags, Integers
from tvpshrink.data.timeline import Timeline, weekdays
from tvpshrink.errors import InputError

# The longest closures of exchanges, at the Lunar New Year, last under two weeks.
_LONGEST_HOLIDAY = 14
# In days between dates. Holidays move a weekly or monthly date by a day or two.
_SHORTEST_WEEK, _LONGEST_WEEK, _SHORTEST_MONTH = 6, 9, 25
# So many long gaps in a row are no longer taken for missing values.
_LONG_GAPS_IN_A_ROW = 4


def find_frequency(
    days: Integers, months: int, error_at: Callable[[int, str], InputError]
) -> Frequency:
    """The frequency of distinct, sorted days, whose labels span so many months (0 for a day).

    `error_at` makes an error from a day and a message.
    """
    gaps = np.diff(days)
    frequency, is_long = _nearest_frequency(days, months)
    are_all_long = len(gaps) > 1 and is_long.all()
    in_a_row = np.convolve(np.append(is_long, False), np.ones(_LONG_GAPS_IN_A_ROW))
    if not are_all_long and in_a_row.max() < _LONG_GAPS_IN_A_ROW:
        return frequency
    if _is_irregular(gaps):
        raise error_at(
            int(days[1]),
            f"The dates are irregular, {gaps.min():,} to {gaps.max():,} days apart. If each value "
            "holds until the next, as a policy rate does, set data.carry_forward: true, with "
            "data.frequency: monthly or another. Or set data.time: none to take the rows as they "
            "come.",
        )
    if are_all_long:
        raise error_at(
            int(days[1]),
            f"The dates are {gaps.min()} or more days apart, which is no usual frequency. Set "
            "data.frequency, or data.time: none to take the rows as they come.",
        )
    first_long_gap = int(in_a_row.argmax()) - _LONG_GAPS_IN_A_ROW + 1
    raise error_at(
        int(days[first_long_gap + 1]),
        f"Frequencies are mixed: some dates are {frequency.adjective}, but from here they lie "
        "further apart. Set data.frequency to the shorter period to leave gaps, or to the "
        "longer, with data.duplicates: mean, first or last.",
    )


def ticks_of(days: Integers, frequency: Frequency) -> Integers:
    """The period that each day falls in, as `Timeline` counts them."""
    if frequency.months:
        months = months_of(days)
        return months - months % frequency.months
    if frequency is Frequency.WEEKLY_52:
        return week_starts(weeks_of(days))
    if frequency is not Frequency.WEEKLY:
        return days
    # Each day moves to the nearest of the usual weekday. Without one, Thursday gathers the days
    # from Monday to Sunday.
    counts = np.bincount(weekdays(days), minlength=7)
    usual = int(counts.argmax()) if 2 * counts.max() > len(days) else calendar.THURSDAY
    return days - ((weekdays(days) - usual + 3) % 7 - 3)


def timeline_over(ticks: Integers, frequency: Frequency) -> Timeline:
    """The timeline from the first of distinct, sorted ticks to the last."""
    if frequency is Frequency.WEEKLY_52:
        first, last = weeks_of(ticks[[0, -1]])
        return Timeline(frequency, week_starts(np.arange(first, last + 1)))
    if frequency is not Frequency.WEEKDAILY:
        step = frequency.months or frequency.days or 1
        return Timeline(frequency, np.arange(ticks[0], ticks[-1] + 1, step))
    holes = np.flatnonzero(np.diff(ticks) > _LONGEST_HOLIDAY)
    filled = np.concatenate([ticks, *(np.arange(ticks[n] + 1, ticks[n + 1]) for n in holes)])
    return Timeline(frequency, np.sort(filled[np.isin(weekdays(filled), weekdays(ticks))]))


def first_and_last_days(timeline: Timeline) -> tuple[Integers, Integers]:
    """The days that bound each period. Without dates, both are the row's number."""
    ticks, frequency = timeline.ticks, timeline.frequency
    if frequency.months:
        return first_days(ticks), first_days(ticks + frequency.months) - 1
    if frequency is Frequency.WEEKLY_52:
        return ticks, week_starts(weeks_of(ticks) + 1) - 1
    if frequency is Frequency.WEEKLY:
        return ticks - 3, ticks + 3
    return ticks, ticks


def _nearest_frequency(days: Integers, months: int) -> tuple[Frequency, Flags]:
    """The frequency that the shorter gaps suggest, and which gaps are too long for it."""
    gaps = np.diff(days)
    short = np.quantile(gaps, 0.25) if len(gaps) else 31 * max(months, 1)
    if short >= _SHORTEST_MONTH:
        steps = np.diff(np.unique(months_of(days))).astype(np.int64)
        sizes = (12, 6, 3, 1) if len(steps) else (max(months, 1),)
        size = next(size for size in sizes if not (steps % size).any())
        frequency = next(frequency for frequency in Frequency if frequency.months == size)
        return frequency, np.diff(months_of(days)) > size
    if short >= _SHORTEST_WEEK:
        frequency = Frequency.WEEKLY_52 if are_week_starts(days) else Frequency.WEEKLY
        return frequency, gaps > _LONGEST_WEEK
    counts = np.bincount(weekdays(days), minlength=7)
    is_unbroken = len(days) > 5 and (gaps == 1).all()
    has_weekends = is_unbroken or 2 * counts.min() >= counts.max()
    return Frequency.DAILY if has_weekends else Frequency.WEEKDAILY, gaps >= _SHORTEST_WEEK


def _is_irregular(gaps: Integers) -> bool:
    """Whether gaps are neither about equal, nor for the most part those of two frequencies."""
    shares = sorted(np.mean((low <= gaps) & (gaps <= high)) for low, high in USUAL_GAPS)
    return bool(gaps.max() > 1.2 * gaps.min() and sum(shares[-2:]) < 0.8)
