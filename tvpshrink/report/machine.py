"""JSON and CSV for scripts: every column, in full precision, a row at a time."""

import csv
import io
import json
import math
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from tvpshrink.analysis.tables import ResultTable, Summary
from tvpshrink.report.escape import csv_text

_ROWS_AT_ONCE = 10_000


def json_lines(summary: Summary) -> Iterator[str]:
    """One strict JSON object, in which NaN and the infinities are null."""
    yield "{"
    for key in ("title", "facts", "notes", "warnings"):
        yield f'  "{key}": {_json(getattr(summary, key))},'
    yield '  "tables": {'
    for number, table in enumerate(summary.tables, 1):
        yield f"    {_json(table.name)}: {{"
        yield from _json_table(table)
        yield "    }," if number < len(summary.tables) else "    }"
    yield from ("  }", "}")


def csv_lines(summary: Summary) -> Iterator[str]:
    """The summary's one flat table, with missing values empty."""
    if summary.flat is None and not summary.tables:
        return
    frame = (summary.flat or summary.tables[0]).frame
    for number, chunk in enumerate(_chunks(frame)):
        columns = [_csv_column(chunk[name]) for name in frame.columns]
        buffer = io.StringIO()
        writer = csv.writer(buffer, lineterminator="\n")
        if number == 0:
            writer.writerow(csv_text(str(name)) for name in frame.columns)
        writer.writerows(zip(*columns, strict=True))
        yield buffer.getvalue().removesuffix("\n")


def _chunks(frame: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """At least one slice of rows, since Python objects take many times the memory of an array."""
    for start in range(0, max(len(frame), 1), _ROWS_AT_ONCE):
        yield frame.iloc[start : start + _ROWS_AT_ONCE]


def _csv_column(series: pd.Series) -> list[object]:
    values: list[object] = series.astype(object).where(series.notna(), "").tolist()
    if pd.api.types.is_numeric_dtype(series):
        return values
    # Python 3.11's writer leaves a lone carriage return unquoted.
    return [csv_text(str(value)).replace("\r", "\\r") for value in values]


def _json_table(table: ResultTable) -> Iterator[str]:
    yield f'      "title": {_json(table.title)},'
    yield f'      "notes": {_json(table.notes)},'
    yield '      "rows": ['
    rows = (row for chunk in _chunks(table.frame) for row in chunk.to_dict("records"))
    for number, row in enumerate(rows, 1):
        yield f"        {_json(row)}{',' if number < len(table.frame) else ''}"
    yield "      ]"


def _json(value: object) -> str:
    return json.dumps(_plain(value), allow_nan=False, default=str)


def _plain(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if value is pd.NA or value is pd.NaT else value
