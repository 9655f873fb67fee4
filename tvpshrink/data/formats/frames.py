"""DataFrames, and the Stata and Parquet files that pandas reads into them."""

import io
import itertools
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

from tvpshrink.data.formats.typed import cell_text
from tvpshrink.data.grid import Grid, check_size
from tvpshrink.data.reading import Reading
from tvpshrink.errors import InputError

_BATCH = 10_000


def read_stored_frame(content: bytes, kind: str, reading: Reading) -> Grid:
    """The cells of a Stata or Parquet file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            if kind == "stata":
                frame = pd.read_stata(io.BytesIO(content), convert_categoricals=False)
            else:
                frame = _parquet_frame(content, reading)
    except (InputError, MemoryError):
        raise
    except Exception as fault:  # On a damaged file these readers raise almost anything.
        raise reading.error(
            f"It cannot be read as a {kind.capitalize()} file ({fault}). Export it again."
        ) from None
    reading.notes.append(f"A {kind.capitalize()} file (data.format).")
    return read_frame(frame, reading)


def read_frame(frame: pd.DataFrame, reading: Reading) -> Grid:
    """The cells of a DataFrame, with its index in front unless that only counts the rows."""
    if not isinstance(frame, pd.DataFrame):
        raise reading.error(f"Expected a pandas DataFrame, but found a {type(frame).__name__}.")
    check_size(*frame.shape, reading)
    levels = range(frame.columns.nlevels)
    names = [[str(name) for name in frame.columns.get_level_values(level)] for level in levels]
    columns = [frame.iloc[:, position] for position in range(frame.shape[1])]
    if frame.index.name is not None or not isinstance(frame.index, pd.RangeIndex):
        index = ["" if name is None else str(name) for name in frame.index.names]
        names = [index + row for row in names]
        columns[:0] = [frame.index.get_level_values(n).to_series() for n in range(len(index))]
    decimal = reading.dialect.decimal_mark
    batches = (
        zip(
            *(_texts(column.iloc[start : start + _BATCH], decimal) for column in columns),
            strict=True,
        )
        for start in range(0, len(frame), _BATCH)
    )
    rows = itertools.chain(names, itertools.chain.from_iterable(batches))
    return replace(Grid.of(enumerate(rows, 1 - len(names)), reading), header_depth=len(names))


def _parquet_frame(content: bytes, reading: Reading) -> pd.DataFrame:
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(content))
    check_size(file.metadata.num_rows, file.metadata.num_columns, reading)
    frame: pd.DataFrame = file.read(use_threads=False).to_pandas(use_threads=False)
    return frame


def _texts(column: pd.Series, decimal: str | None) -> list[str]:
    if isinstance(column.dtype, pd.PeriodDtype):
        is_months = column.dtype.name.startswith(("period[M", "period[Q", "period[Y"))
        column = column.dt.start_time if is_months else column.dt.end_time
    elif column.dtype == np.float32:
        # Stata's default type holds 3.27 as 3.2699999809; its shortest spelling restores it.
        column = pd.Series(column.to_numpy().astype(str).astype(np.float64))
    pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if is_missing else cell_text(value, decimal) for value, is_missing in pairs]
