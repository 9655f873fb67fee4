"""R's classes of tables, time series and dates, as DataFrames and arrays."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tvpshrink.data.dates.parse_numbers import first_days
from tvpshrink.data.reading import Reading

Attributes = Mapping[str, Any]

# Years before this are R's default numbering of a time series, from 1.
_FIRST_YEAR = 1000


def constructors(reading: Reading) -> dict[str | bytes, Any]:
    """By class, the function to which rdata passes an object's values and attributes."""
    return {
        "data.frame": _data_frame,
        "factor": _factor,
        "ordered": _factor,
        "Date": _dates,
        "POSIXct": partial(_moments, reading=reading),
        "yearmon": _year_fractions,
        "yearqtr": _year_fractions,
        "ts": _time_series,
        "zoo": partial(_zoo, reading=reading),
        "integer64": _integers_64,
    }


def plain_array(value: Any) -> NDArray[Any]:
    """A vector or matrix without its names, and with NaN or an empty text for NA."""
    if isinstance(value, np.ma.MaskedArray):
        return np.ma.filled(value.astype(np.float64), np.nan)
    array = np.asarray(value)
    if array.dtype == object:
        return np.where(pd.isna(array), "", array).astype(str)
    # R's NA is a signalling NaN, of which NumPy would warn in every sum.
    return np.where(np.isnan(array), np.nan, array) if array.dtype.kind == "f" else array


def matrix_frame(value: Any) -> pd.DataFrame:
    """A vector or matrix under its column names. A lone column without one is called ""."""
    frame = pd.DataFrame(plain_array(value))
    axes = getattr(value, "dims", ())
    labels = {n: value.coords[axis].values for n, axis in enumerate(axes) if axis in value.coords}
    numbered = [""] if frame.shape[1] == 1 else [f"V{n + 1}" for n in range(frame.shape[1])]
    frame.columns = pd.Index(labels.get(1, numbered))
    return frame.set_axis(_row_labels(labels[0])) if 0 in labels else frame


def _row_labels(names: NDArray[Any]) -> pd.Index:
    """Row names such as "3", "7", which taking a subset leaves, are numbers as in pandas."""
    if names.dtype.kind == "U" and np.char.isdecimal(names).all():
        names = names.astype(np.int64)
    index: pd.Index = pd.Index(names)
    return index


def _data_frame(columns: Any, attributes: Attributes) -> Any:
    if not isinstance(columns, dict):
        return NotImplemented
    parts = []
    for name, value in columns.items():
        if isinstance(value, pd.DataFrame) or getattr(value, "ndim", 0) in (1, 2):
            part = value if isinstance(value, pd.DataFrame) else matrix_frame(value)
            names = [name] if part.shape[1] == 1 else [f"{name}.{inner}" for inner in part.columns]
            parts.append(part.set_axis(names, axis=1).reset_index(drop=True))
    frame = pd.concat(parts, axis=1) if parts else pd.DataFrame()
    # The default row names 1 to n are stored as NA and -n.
    rows = attributes["row.names"]
    if np.ma.is_masked(rows) or len(rows) != len(frame):
        return frame
    return frame.set_axis(_row_labels(np.asarray(rows)))


def _factor(codes: Any, attributes: Attributes) -> NDArray[Any]:
    levels = np.array(["", *plain_array(attributes["levels"])])
    return np.asarray(levels[np.nan_to_num(plain_array(codes)).astype(np.int64).clip(min=0)])


def _integers_64(doubles: Any, attributes: Attributes) -> NDArray[Any]:
    """The package bit64 keeps integers in the bits of doubles, with the lowest for NA."""
    integers = np.ascontiguousarray(doubles, np.float64).view(np.int64)
    return np.where(integers == np.iinfo(np.int64).min, np.nan, integers)


def _dates(days: Any, attributes: Attributes) -> NDArray[Any]:
    return np.floor(plain_array(days).astype(np.float64)).astype("datetime64[D]")


def _moments(seconds: Any, attributes: Attributes, reading: Reading) -> NDArray[Any]:
    """The days on which they fall in their time zone.

    Without one, R shows them in that of the machine. They are mostly its midnights, so they go to
    the nearest midnight, which gives the same days wherever the file is read.
    """
    moments = pd.to_datetime(plain_array(seconds), unit="s", utc=True)
    if zone := _first_text(attributes.get("tzone")):
        moments = moments.tz_convert(zone)
    elif (moments.hour >= 12).any():
        moments += pd.Timedelta(hours=12)
        reading.changes.append(
            "Times without a zone were moved to the nearest midnight in UTC. Save them with "
            "as.Date to be sure of the day."
        )
    return np.asarray(moments.tz_localize(None).to_numpy().astype("datetime64[D]"))


def _year_fractions(years: Any, attributes: Attributes) -> NDArray[Any]:
    months = np.round(12 * (plain_array(years) - 1970))
    return np.asarray(months.astype("datetime64[M]").astype("datetime64[D]"))


def _time_series(values: Any, attributes: Attributes) -> pd.DataFrame:
    """A `ts`. It is dated if its periods are whole months; others have only their order."""
    frame = matrix_frame(values).reset_index(drop=True)
    start, _, frequency = attributes["tsp"]
    if frequency not in (1, 2, 4, 12) or start < _FIRST_YEAR:
        return frame
    months = round(12 * (start - 1970)) + 12 // int(frequency) * np.arange(len(frame))
    return frame.set_axis(pd.Index(first_days(months).astype("datetime64[D]"), name="time"))


def _zoo(values: Any, attributes: Attributes, reading: Reading) -> pd.DataFrame:
    """A `zoo` or an `xts`, whose index is converted already, bar the seconds of the latter."""
    index = plain_array(attributes["index"])
    if "xts" in attributes["class"]:
        # Newer versions keep the zone on the index, from which rdata drops it.
        index = _moments(index, attributes, reading)
    return matrix_frame(values).set_axis(pd.Index(index, name="time"))


def _first_text(texts: Any) -> str:
    return "" if texts is None or not len(texts) else str(texts[0])
