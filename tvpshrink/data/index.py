"""Periods as pandas labels them, so that results join the user's own frame."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tvpshrink.data.timeline import Timeline
from tvpshrink.errors import InputError

Like = pd.DataFrame | pd.Series | pd.Index | None
"""The user's data, or their dates."""

_EPOCH_YEAR = 1970


def real_dates(labels: Sequence[str], data: Timeline, like: Like = None) -> pd.Index:
    """Periods that are named as in `Timeline.labels`, and are like those of the fitted `data`.

    They are timestamps of the first day, or the numbers of undated rows. With `like`, each period
    is labelled as the user's data label it.
    """
    codes, distinct = pd.factorize(np.asarray(labels, dtype=object))
    periods = Timeline(data.frequency, np.array([_tick(each, data) for each in distinct], np.int64))
    own = None if like is None else _index_of(like)
    if not data.dated:
        return _rows(periods, data, own).take(codes)
    starts = pd.DatetimeIndex(periods.to_datetime64())
    return (starts if own is None else _labelled_like(own, periods, starts)).take(codes)


def _tick(label: str, data: Timeline) -> int:
    months = data.frequency.months
    if months in (3, 6):
        return 12 * (int(label[:-2]) - _EPOCH_YEAR) + months * (int(label[-1]) - 1)
    if not data.dated:
        return int(label)
    return int(np.datetime64(label).astype(f"datetime64[{'M' if months else 'D'}]").astype(int))


def _index_of(like: object) -> pd.Index:
    if isinstance(like, pd.Series) and not pd.api.types.is_float_dtype(like):
        return pd.Index(like)
    index = like.index if isinstance(like, pd.DataFrame | pd.Series) else like
    if not isinstance(index, pd.Index):
        raise InputError(f"like: Expected your DataFrame or its dates, not {type(like).__name__}.")
    return index


def _rows(periods: Timeline, data: Timeline, own: pd.Index | None) -> pd.Index:
    """Undated rows are counted from 1, whereas a DataFrame counts them from 0."""
    # An unnamed index that sorting has shuffled did not number the rows, whatever it holds.
    may_number_rows = own is not None and (own.name is not None or own.is_monotonic_increasing)
    if own is None or (may_number_rows and np.isin(data.ticks, own).all()):
        return pd.Index(periods.ticks)
    positions = periods.ticks - data.ticks[0]
    if isinstance(own, pd.RangeIndex) and len(own) == len(data):
        numbers: NDArray[np.int64] = own.start + own.step * positions
        return pd.Index(numbers)
    if len(own) != len(data) or positions.max(initial=0) >= len(own):
        raise InputError("like: The fit has no dates, so give the very frame that was fitted.")
    labels: pd.Index = own.take(positions)
    return labels


def _labelled_like(own: pd.Index, periods: Timeline, starts: pd.DatetimeIndex) -> pd.Index:
    """The user's label for each period. One that they lack follows the convention of the rest."""
    months = periods.frequency.months
    if isinstance(own, pd.PeriodIndex):
        return starts.to_period(own.freqstr)
    if pd.api.types.is_integer_dtype(own) and months == 12 and not isinstance(own, pd.RangeIndex):
        return pd.Index(starts.year)
    if not isinstance(own, pd.DatetimeIndex):
        raise InputError(
            "like: Its index holds no timestamps or periods. Convert it with pd.to_datetime, or "
            'give the column of dates, as in like=frame["date"].'
        )
    own = own.dropna().sort_values()
    if months and own.is_month_end.all():
        starts += pd.offsets.MonthEnd(months)
    labels = pd.Series(starts.tz_localize(own.tz).as_unit(own.unit))
    ticks = pd.Series(np.arange(len(own)), _ticks_of(own, periods)).groupby(level=0).last()
    # The date of a week may have been moved by a holiday.
    reach: Any = periods.frequency.days // 2
    places = ticks.index.get_indexer(pd.Index(periods.ticks), "nearest", tolerance=reach)
    labels[places >= 0] = own.take(ticks.to_numpy()[places[places >= 0]]).array
    return pd.DatetimeIndex(labels)


def _ticks_of(stamps: pd.DatetimeIndex, periods: Timeline) -> NDArray[np.int64]:
    months = periods.frequency.months
    local = stamps.tz_localize(None).to_numpy()
    ticks = local.astype(f"datetime64[{'M' if months else 'D'}]").astype(np.int64)
    return ticks - ticks % months if months else ticks
