"""The periods that the rows of a table stand for."""

import calendar
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tvpshrink.data.dates.parse_numbers import months_of
from tvpshrink.data.dates.parse_text import day_range
from tvpshrink.data.dates.stata_weeks import parse_stata_week, week_starts, weeks_of
from tvpshrink.data.frequency import Frequency
from tvpshrink.errors import InputError

_EPOCH_YEAR = 1970
_EPOCH_WEEKDAY = calendar.THURSDAY
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def weekdays(days: NDArray[np.int64]) -> NDArray[np.int64]:
    """The day of the week, Monday being 0, of days counted from 1970-01-01."""
    return (days + _EPOCH_WEEKDAY) % 7


@dataclass(frozen=True, eq=False)
class Timeline:
    """Consecutive periods, oldest first, so that a lag of one is always one row.

    `ticks` gives the start of each period: months since January 1970 for monthly and longer
    periods, days since 1970-01-01 for shorter ones, and the row's own number without dates.
    """

    frequency: Frequency
    ticks: NDArray[np.int64]

    @classmethod
    def numbered(cls, rows: int, first: int = 1) -> Self:
        """A timeline without dates."""
        return cls(Frequency.UNDATED, np.arange(first, first + rows, dtype=np.int64))

    @classmethod
    def from_dict(cls, plain: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`."""
        return cls(Frequency(plain["frequency"]), np.asarray(plain["ticks"], dtype=np.int64))

    def to_dict(self) -> dict[str, Any]:
        """A form that JSON can hold."""
        return {"frequency": self.frequency.value, "ticks": self.ticks.tolist()}

    def __len__(self) -> int:
        return len(self.ticks)

    def __getitem__(self, rows: slice | NDArray[Any]) -> Self:
        return type(self)(self.frequency, self.ticks[rows])

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Timeline)
            and self.frequency is other.frequency
            and np.array_equal(self.ticks, other.ticks)
        )

    @property
    def dated(self) -> bool:
        """Whether the rows have calendar dates."""
        return self.frequency is not Frequency.UNDATED

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """One text a row: 2001, 2001H1, 2001Q1, 2001-01, 2001-01-31, or the row's number."""
        months = self.frequency.months
        if months in (3, 6):
            letter = "Q" if months == 3 else "H"
            return tuple(
                f"{_EPOCH_YEAR + tick // 12}{letter}{tick % 12 // months + 1}"
                for tick in self.ticks.tolist()
            )
        if not self.dated:
            return tuple(map(str, self.ticks.tolist()))
        unit = {12: "Y", 1: "M", 0: "D"}[months]
        return tuple(self.to_datetime64().astype(f"datetime64[{unit}]").astype(str).tolist())

    def to_datetime64(self) -> NDArray[np.datetime64]:
        """The first day of each period; for weekly rows, the day that dates the week."""
        if not self.dated:
            raise ValueError("rows without dates have only their numbers, in `ticks`")
        unit = "M" if self.frequency.months else "D"
        return self.ticks.astype(f"datetime64[{unit}]").astype("datetime64[D]")

    @property
    def season_names(self) -> tuple[str, ...]:
        """Halves, quarters, months (weekly rows too) or weekdays; empty without seasons."""
        match self.frequency:
            case Frequency.HALF_YEARLY:
                return ("H1", "H2")
            case Frequency.QUARTERLY:
                return ("Q1", "Q2", "Q3", "Q4")
            case Frequency.MONTHLY | Frequency.WEEKLY | Frequency.WEEKLY_52:
                return _MONTHS
            case Frequency.WEEKDAILY | Frequency.DAILY:
                return tuple(_WEEKDAYS[day] for day in self._open_weekdays)
        return ()

    @property
    def seasons(self) -> NDArray[np.int64]:
        """Each row's position in `season_names`; zero where there are no seasons."""
        if self.frequency.months:
            return self.ticks % 12 // self.frequency.months
        if self.frequency in (Frequency.WEEKLY, Frequency.WEEKLY_52):
            return months_of(self.ticks) % 12
        if self.dated:
            return np.searchsorted(self._open_weekdays, weekdays(self.ticks)).astype(np.int64)
        return np.zeros_like(self.ticks)

    @property
    def _open_weekdays(self) -> list[int]:
        """The days of the week on which daily rows fall; some markets open on Sunday."""
        if self.frequency is Frequency.DAILY:
            return list(range(7))
        seen = set(weekdays(self.ticks).tolist())
        return sorted(seen) if len(seen) >= 5 else sorted(seen | set(range(5)))

    def extended(self, periods: int) -> Self:
        """This timeline with more periods at its end. Future holidays are not known."""
        steps = np.arange(1, periods + 1, dtype=np.int64)
        last = self.ticks[-1]
        if self.frequency is Frequency.WEEKDAILY:
            days = last + np.arange(1, 2 * periods + 7)
            future = days[np.isin(weekdays(days), self._open_weekdays)][:periods]
        elif self.frequency is Frequency.WEEKLY_52:
            future = week_starts(weeks_of(self.ticks[-1:]) + steps)
        else:
            future = last + steps * (self.frequency.months or self.frequency.days or 1)
        return type(self)(self.frequency, np.concatenate([self.ticks, future]))

    def locate(self, date: object, *, last: bool = False, key: str = "date") -> int:
        """The first row at or after a date, or with `last` the last row at or before it.

        A longer period stands for all its rows: in monthly data 2001 is January, or with `last`
        December. `key` names the setting in error messages.
        """
        low, high = self._tick_range(str(date).strip(), key)
        if last:
            row = int(np.searchsorted(self.ticks, high, side="right")) - 1
        else:
            row = int(np.searchsorted(self.ticks, low, side="left"))
        if not 0 <= row < len(self):
            raise InputError(
                f"{key}: {date} is {'before' if last else 'after'} the data, which run from "
                f"{self.labels[0]} to {self.labels[-1]}. Choose a date in that range."
            )
        return row

    def _tick_range(self, text: str, key: str) -> tuple[int, int]:
        if not self.dated:
            try:
                return int(text), int(text)
            except ValueError:
                raise InputError(
                    f"{key}: the data have no dates, so {text!r} cannot be found. Give a row "
                    f"number from {self.labels[0]} to {self.labels[-1]}, or set data.time."
                ) from None
        if self.frequency is Frequency.WEEKLY_52 and (week := parse_stata_week(text)) is not None:
            start, following = week_starts(np.array([week, week + 1])).tolist()
            return start, following - 1
        days = day_range(text, key, quarterly=self.frequency is Frequency.QUARTERLY)
        if not (months := self.frequency.months):
            return days
        low, high = months_of(np.array(days)).tolist()
        return low - low % months, high
