"""From the days on which something was observed to a timeline without holes."""

from collections.abc import Callable

import numpy as np

from tvpshrink.data.dates.parse_numbers import months_of
from tvpshrink.data.dates.stata_weeks import are_week_starts, week_starts, weeks_of
from tvpshrink.data.frequency import Frequency
from tvpshrink.data.grid import Integers
from tvpshrink.data.timeline import Timeline, weekdays
from tvpshrink.errors import InputError

# The longest closures of exchanges, at the Lunar New Year, last under two weeks.
LONGEST_HOLIDAY = 14
_THURSDAY = 3
_SHORTEST_WEEK, _LONGEST_WEEK, _SHORTEST_MONTH = 6, 9, 25
_RUN = 4

Blame = Callable[[int, str], InputError]


def find_frequency(days: Integers, months: int, blame: Blame) -> Frequency:
    """The frequency of distinct, sorted days, whose labels span at least so many months.

    `blame` makes the error about a day.
    """
    gaps = np.diff(days)
    usual = np.quantile(gaps, 0.25) if len(gaps) else 31 * max(months, 1)
    if usual >= _SHORTEST_MONTH:
        steps = np.diff(np.unique(months_of(days))).astype(np.int64)
        sizes = (12, 6, 3, 1) if len(steps) else (max(months, 1),)
        size = next(size for size in sizes if not (steps % size).any())
        frequency = next(frequency for frequency in Frequency if frequency.months == size)
        is_long = np.diff(months_of(days)) > size
    elif usual >= _SHORTEST_WEEK:
        frequency = Frequency.WEEKLY_52 if are_week_starts(days) else Frequency.WEEKLY
        is_long = gaps > _LONGEST_WEEK
    else:
        frequency, is_long = _daily_frequency(days), gaps >= _SHORTEST_WEEK
    if len(gaps) > 1 and is_long.all():
        raise blame(
            int(days[1]),
            f"The dates are {gaps.min()} or more days apart, which is no usual frequency. Set "
            "data.frequency, or data.time: none to take the rows as they come.",
        )
    runs = np.convolve(is_long, np.ones(_RUN), "valid") == _RUN if len(gaps) > _RUN else is_long[:0]
    if runs.any():
        raise blame(
            int(days[runs.argmax() + 1]),
            f"Frequencies are mixed: some dates are {frequency.adjective}, but from here they lie "
            "further apart. Set data.frequency to the shorter period to leave gaps, or to the "
            "longer, with data.duplicates: mean, first or last.",
        )
    return frequency


def _daily_frequency(days: Integers) -> Frequency:
    """Whether days run through the whole week, or skip weekends."""
    counts = np.bincount(weekdays(days), minlength=7)
    is_unbroken = len(days) > 5 and (np.diff(days) == 1).all()
    return (
        Frequency.DAILY if is_unbroken or 2 * counts.min() >= counts.max() else Frequency.WEEKDAILY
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
    # Holidays move a week's day a little. Daily rows are gathered from Monday to Sunday.
    counts = np.bincount(weekdays(days), minlength=7)
    anchor = int(counts.argmax()) if 2 * counts.max() > len(days) else _THURSDAY
    return days - ((weekdays(days) - anchor + 3) % 7 - 3)


def timeline_over(ticks: Integers, frequency: Frequency) -> Timeline:
    """The timeline from the first of distinct, sorted ticks to the last."""
    if frequency is Frequency.WEEKLY_52:
        first, last = weeks_of(ticks[[0, -1]])
        return Timeline(frequency, week_starts(np.arange(first, last + 1)))
    if frequency is not Frequency.WEEKDAILY:
        step = frequency.months or frequency.days or 1
        return Timeline(frequency, np.arange(ticks[0], ticks[-1] + 1, step))
    holes = np.flatnonzero(np.diff(ticks) > LONGEST_HOLIDAY)
    filled = np.concatenate([ticks, *(np.arange(ticks[n] + 1, ticks[n + 1]) for n in holes)])
    return Timeline(frequency, np.sort(filled[np.isin(weekdays(filled), weekdays(ticks))]))
