"""JSON and CSV for scripts: every column, in full precision, a row at a time."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

import numpy as np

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
    table = summary.flat or summary.tables[0]
    for rows in chain([[table.names]], _chunks(table)):
        buffer = io.StringIO()
        csv.writer(buffer, lineterminator="\n").writerows(map(_csv_cell, row) for row in rows)
        yield buffer.getvalue().removesuffix("\n")


def _chunks(table: ResultTable) -> Iterator[Iterable[Sequence[object]]]:
    """Some rows at a time, since Python objects take many times the memory of an array."""
    for start in range(0, len(table.data), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        yield zip(*(table.values(name, rows) for name in table.names), strict=True)


def _csv_cell(value: object) -> object:
    # Python 3.11's writer leaves a lone carriage return unquoted.
    return csv_text(value).replace("\r", "\\r") if isinstance(value, str) else value


def _json_table(table: ResultTable) -> Iterator[str]:
    yield f'      "title": {_json(table.title)},'
    yield f'      "notes": {_json(table.notes)},'
    yield '      "rows": ['
    names, count = table.names, len(table.data)
    for number, row in enumerate(chain.from_iterable(_chunks(table)), 1):
        yield f"        {_json(dict(zip(names, row, strict=True)))}{',' if number < count else ''}"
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
    return value
