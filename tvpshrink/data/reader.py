"""From a data file to a table."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from tvpshrink.data.frequency import Frequency
from tvpshrink.data.table import Table
from tvpshrink.data.timeline import Timeline
from tvpshrink.errors import InputError


def read_table(
    config: Any, frame: Any = None, wanted: Iterable[str] | None = None, *, rest: bool = False
) -> Table:
    """Read a clean CSV file or DataFrame."""
    source = "the DataFrame" if frame is not None else str(config.path)
    if frame is None:
        frame = pd.read_csv(config.path, float_precision="round_trip")
    if isinstance(frame.index, pd.PeriodIndex):
        frame = frame.to_timestamp()
    if isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.rename_axis("date").reset_index()
    timeline = Timeline.numbered(len(frame))
    if "date" in frame:
        days = pd.to_datetime(frame["date"]).to_numpy().astype("datetime64[D]")
        months = days.astype("datetime64[M]").astype(np.int64)
        step = int(np.diff(months).min())
        if step:
            frequency = next(f for f in Frequency if f.months == step)
            timeline = Timeline(frequency, months - months % step)
        else:
            timeline = Timeline(Frequency.WEEKDAILY, days.astype(np.int64))
    names = [name for name in frame if name not in ("date", "t")]
    for name in (wanted := None if wanted is None else list(wanted)) or ():
        if name not in names:
            raise InputError(f"{source} has no column {name!r}.")
    kept = [name for name in names if wanted is None or rest or name in wanted]
    return Table(timeline, {name: frame[name].to_numpy(np.float64) for name in kept}, source)
