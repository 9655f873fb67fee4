"""The periods that the rows of a file are labelled with."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from tvpshrink.data.dates.parse_numbers import months_of
from tvpshrink.data.dates.parse_text import Period
from tvpshrink.data.grid import Integers

USUAL_GAPS = ((1, 5), (6, 8), (26, 35), (87, 95), (178, 187), (362, 369))
"""The fewest and most days between daily, weekly, monthly, ... yearly dates, holidays allowed."""

Parser = Callable[[str], Period | None]


@dataclass(frozen=True, eq=False)
class Periods:
    """A period for each row, in the order of the file."""

    days: Integers
    """The first day of each, counted from 1970-01-01."""
    months: Integers
    """The months that each lasts, or 0 if only a day is given."""
    in_stata_weeks: bool = False
    """Whether they were written as Stata's weeks, which one year's days would not show."""

    @classmethod
    def of_days(cls, days: Integers, *, in_stata_weeks: bool = False) -> Self:
        """Single days."""
        return cls(days, np.zeros_like(days), in_stata_weeks)

    @classmethod
    def parsed(cls, cells: list[str], parse: Parser) -> Self | None:
        """Those that the cells name, or None if one names none."""
        periods = {}
        for cell in dict.fromkeys(cells):
            if (period := parse(cell)) is None:
                return None
            periods[cell] = period
        days, months = zip(*(periods[cell] for cell in cells), strict=True)
        return cls(np.array(days), np.array(months))

    @property
    def is_regular(self) -> bool:
        """Whether nearly all are one day, week, month, quarter, half or year apart."""
        gaps = np.diff(np.unique(self.days))
        if not len(gaps):
            return False
        for low, high in USUAL_GAPS:
            is_usual = (low <= gaps) & (gaps <= high)
            # By time as well as by count: 1 to 12 January of each year are not daily data.
            if is_usual.mean() >= 0.8 and gaps[is_usual].sum() >= 0.5 * gaps.sum():
                return True
        return False

    @property
    def is_unmistakable(self) -> bool:
        """Whether they are too regular to be a series that rises through 2001.3, 2002.1, 2003.6."""
        steps = np.diff(months_of(self.days))
        is_even = not self.months.any() or len(set(steps.tolist())) == 1
        return len(steps) > 3 and is_even and self.is_regular
