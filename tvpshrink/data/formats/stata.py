"""Stata's .dta files."""

import io
from typing import Any

import numpy as np
import pandas as pd
from pandas.io.stata import StataReader

from tvpshrink.data.dates.parse_numbers import counted_days, style_of
from tvpshrink.data.formats.frames import read_frame
from tvpshrink.data.formats.library_errors import reading_as
from tvpshrink.data.grid import Grid
from tvpshrink.data.limits import check_size
from tvpshrink.data.reading import Reading


def read_stata(content: bytes, reading: Reading) -> Grid:
    """The variables of a Stata file. Those that are displayed as dates are dates."""
    # pandas would convert `%tm` but miss `%-tm`, so dates are converted here.
    reader: Any = StataReader(io.BytesIO(content), convert_dates=False, convert_categoricals=False)
    with reading_as("a Stata file", reading), reader:
        names = list(reader.variable_labels())
        # pandas has no public name for the number of rows or for the display formats.
        rows, formats = reader._nobs, reader._fmtlist
        check_size(rows, len(names), reading)
        frame = reader.read()
        for name, display in zip(names, formats, strict=True):
            # Before Stata 10, days were displayed with %d.
            style = "%td" if display.startswith(("%d", "%-d")) else style_of(display)
            if style is not None:
                frame[name] = _dates(frame[name], style)
    reading.notes.append("A Stata file (data.format).")
    return read_frame(frame, reading)


def _dates(counts: pd.Series, style: str) -> pd.Series:
    days = counted_days(counts.fillna(0).to_numpy(np.float64), style).astype("datetime64[D]")
    return pd.Series(days.astype("datetime64[s]"), counts.index).where(counts.notna())
