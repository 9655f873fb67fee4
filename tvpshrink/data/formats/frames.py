"""DataFrames, whose columns keep their types. The readers of typed files all end here."""

import datetime
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tvpshrink.data.dates.parse_numbers import first_days
from tvpshrink.data.dates.parse_text import is_compact_date
from tvpshrink.data.formats.cell_text import cell_text
from tvpshrink.data.grid import TEXT_DTYPE, TypedGrid
from tvpshrink.data.limits import check_size
from tvpshrink.data.reading import Reading

_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal")
# An unnamed index of integers is taken for years only if all lie in this range.
_YEARS = (1600, 2100)


def read_frame(frame: pd.DataFrame, reading: Reading) -> TypedGrid:
    """The columns of a DataFrame, with its index in front unless that only labels the rows."""
    if not isinstance(frame, pd.DataFrame):
        raise reading.error(f"Expected a pandas DataFrame, but found a {type(frame).__name__}.")
    check_size(*frame.shape, reading)
    levels = range(frame.columns.nlevels)
    heading = [[str(name) for name in frame.columns.get_level_values(level)] for level in levels]
    columns = [column for _, column in frame.items()]
    if not _is_leftover(frame.index):
        names = ["" if name is None else str(name) for name in frame.index.names]
        heading = [names + row for row in heading]
        columns[:0] = [frame.index.get_level_values(n).to_series() for n in range(len(names))]
    if not columns:
        raise reading.error("It has no columns.")
    return TypedGrid(
        heading=heading,
        columns=[_entries(column, reading) for column in columns],
        lines=np.arange(1, len(frame) + 1),
    )


def _is_leftover(index: pd.Index) -> bool:
    """Whether an index is pandas' own numbering, or what sorting and filtering made of it."""
    if index.name is not None or not pd.api.types.is_integer_dtype(index):
        return False
    if isinstance(index, pd.RangeIndex) or index.empty or index.hasnans:
        return True
    low, high = int(index.min()), int(index.max())
    are_years = _YEARS[0] <= low <= high <= _YEARS[1]
    return not (are_years or (is_compact_date(str(low)) and is_compact_date(str(high))))


def _entries(column: pd.Series, reading: Reading) -> NDArray[Any]:
    """A column as numbers, booleans or days if it has such a type, and else as text."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.astype(object).infer_objects()
    if isinstance(column.dtype, pd.PeriodDtype):
        return _days_of_periods(pd.PeriodIndex(column), reading)
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
        return column.to_numpy()
    content = pd.api.types.infer_dtype(column)
    if content in _NUMBERS:
        is_single = column.dtype in ("Float32", "float32[pyarrow]")
        return column.to_numpy(np.float32 if is_single else np.float64, na_value=np.nan)
    if isinstance(column.dtype, np.dtype | pd.DatetimeTZDtype) and column.dtype.kind == "M":
        return np.asarray(column.dt.tz_localize(None)).astype("datetime64[D]")
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    values = [None if is_missing else value for value, is_missing in pairs]
    if content in ("date", "datetime", "datetime64"):
        return np.array(list(map(_local_day, values)), "datetime64[D]")
    decimal = reading.dialect.decimal_mark
    texts = ["" if value is None else cell_text(value, decimal).strip() for value in values]
    return np.array(texts, TEXT_DTYPE)


def _local_day(moment: Any) -> Any:
    return moment.date() if isinstance(moment, datetime.datetime) else moment


def _days_of_periods(periods: pd.PeriodIndex, reading: Reading) -> NDArray[np.datetime64]:
    """A day in each period. Weeks go by their end, and longer periods by their start.

    A fiscal year is the calendar year of its label, which is the one that it ends in. A fiscal
    quarter is the calendar quarter that holds its middle month.
    """
    unit, _, last_month = str(periods.freqstr).partition("-")
    if unit not in ("Y", "Q", "M"):
        return periods.end_time.to_numpy().astype("datetime64[D]")
    is_known = np.asarray(periods.notna())
    known = periods[is_known]
    months = np.asarray(12 * (known.year - 1970) + known.month - 1, np.int64)  # Each one's last.
    if unit == "Y":
        months = 12 * (months // 12)
    elif unit == "Q":
        months = 3 * ((months - 1) // 3)
    if last_month not in ("", "DEC") and len(known):
        year, month = divmod(int(months[0]), 12)
        label = f"{1970 + year}" if unit == "Y" else f"{1970 + year}Q{month // 3 + 1}"
        reading.changes.append(
            f"Dated fiscal periods ({periods.freqstr}) by the calendar: {known[0]}, which ends on "
            f"{known[0].end_time:%Y-%m-%d}, is {label}."
        )
    days = np.full(len(periods), np.datetime64("NaT"), "datetime64[D]")
    days[is_known] = first_days(months).astype("datetime64[D]")
    return days
