"""The tables that every analysis returns and that `report` renders."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from tvpshrink.errors import InputError
from tvpshrink.notebooks import ShowsItself

if TYPE_CHECKING:
    import pandas as pd

    from tvpshrink.data import Timeline
    from tvpshrink.data.index import Like

_DATE_COLUMNS = ("date", "target_date", "origin", "start", "end")

Records = NDArray[Any]
"""A structured array. It spares `fit` the import of pandas, which can take as long as a chain."""


def records(columns: Mapping[str, Any]) -> Records:
    """Named columns of one length as a structured array. None stands for missing text."""
    arrays = {name: np.asarray(values) for name, values in columns.items()}
    types = [(name, object if a.dtype.kind == "U" else a.dtype) for name, a in arrays.items()]
    rows = np.empty(len(next(iter(arrays.values()))), types)
    for name, array in arrays.items():
        rows[name] = array
    return rows


def records_of_rows(names: Sequence[str], rows: Sequence[Sequence[object]]) -> Records:
    """Rows of values, in the order of `names`, as a structured array."""
    return records({name: [row[place] for row in rows] for place, name in enumerate(names)})


def compact(value: float) -> str:
    """About seven characters whatever the magnitude, and enough to show a band around 100."""
    size = abs(value)
    if size == 0 or not math.isfinite(size):
        return f"{value + 0:g}"
    if 1e-3 <= size < 1e6:
        decimals = 4 if size < 0.1 else 3 if size < 1 else 2 if size < 1e3 else 0
        return f"{value:.{decimals}f}"
    mantissa, exponent = f"{value:.{1 if 1e-9 <= size < 1e9 else 0}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def compact_beside(value: float, sd: float) -> str:
    """As `compact`; but if that would round away the sd, with the digits that show two of it."""
    text = compact(value)
    # A double has 15 digits, and an sd beyond them is only a rounding error.
    if not 1e-14 * abs(value) < sd < abs(value):
        return text
    mantissa, _, exponent = text.partition("e")
    last_digit = int(exponent or 0) - len(mantissa.partition(".")[2])
    needed = math.floor(math.log10(sd)) - 1
    if 10.0**last_digit <= sd / 2:
        return text
    if 1e-3 <= abs(value) < 1e12:
        return f"{value:.{max(-needed, 0)}f}"
    mantissa, exponent = f"{value:.{math.floor(math.log10(abs(value))) - needed}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def rounded_beside(value: float, sd: float) -> str:
    """As `compact_beside`, but without digits far below the sd, such as a prior's spike gives."""
    if abs(value) < 1e-3 <= sd:
        return f"{value:.4f}" if abs(value) >= 5e-5 else "0"
    return "0" if abs(value) < min(sd / 100, 1e-3) else compact_beside(value, sd)


@dataclass(frozen=True)
class Column:
    """How people see a column: its header, and a format specification or function for floats."""

    header: str
    format: str | Callable[[float], str] = ".4g"


@dataclass(frozen=True, eq=False)
class ResultTable:
    """Rows of data with what a reader needs to understand them.

    JSON and CSV hold every column of `data` in full precision, but not its index. People see
    `columns`, or all of them. The first `keys` columns that they see name a row, and the values
    of the column `group` become subheadings. `labels` are further columns, for people alone.
    A `detail` table is shown to people only on request, as is more than a table's `brief` form.
    Unless it is `exact`, they see 0 for an estimate that is nothing beside its sd.
    """

    name: str
    title: str
    data: "pd.DataFrame | Records"
    notes: Sequence[str] = ()
    columns: Mapping[str, Column] | None = None
    keys: int = 1
    group: str | None = None
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)
    detail: bool = False
    brief: "ResultTable | None" = None
    exact: bool = False

    @cached_property
    def frame(self) -> "pd.DataFrame":
        """The data as a DataFrame."""
        import pandas as pd

        return pd.DataFrame(self.data)

    @property
    def names(self) -> list[str]:
        """The columns of `data`."""
        data = self.data
        return list(data.dtype.names or () if isinstance(data, np.ndarray) else data.columns)

    def values(self, name: str, rows: slice = slice(None)) -> list[object]:
        """A column of `labels` or of `data` as plain values, with None where one is missing."""
        if name in self.labels:
            return list(self.labels[name][rows])
        if isinstance(self.data, np.ndarray):
            return [None if value != value else value for value in self.data[name][rows].tolist()]
        column = self.data[name].iloc[rows]
        values: list[object] = column.astype(object).where(column.notna(), None).tolist()
        return values

    @property
    def shown(self) -> Mapping[str, Column]:
        """The columns that people see, in order."""
        if self.columns is not None:
            return self.columns
        return {name: Column(str(name)) for name in self.names if name != self.group}


@dataclass(frozen=True, eq=False, repr=False)
class Summary(ShowsItself):
    """The answer of a command. `summary[name]` is the DataFrame of one of its tables.

    `notes` describe the whole to people and `facts` to scripts. CSV holds one table: `flat`,
    or else the first. Warnings are printed after the table that holds the `answer`, or else last.
    """

    title: str
    tables: Sequence[ResultTable]
    facts: Mapping[str, object] = field(default_factory=dict)
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    flat: ResultTable | None = None
    answer: str | None = None
    timeline: "Timeline | None" = None
    """The periods of the data, which say what the dates in the tables are."""

    @property
    def names(self) -> list[str]:
        """The names of the tables."""
        return [table.name for table in self.tables]

    @property
    def shown(self) -> list[ResultTable]:
        """The tables that people see."""
        return [table.brief or table for table in self.tables if not table.detail]

    def in_detail(self) -> "Summary":
        """The same summary with every table shown, whole and with its tiniest values."""
        tables = [replace(table, detail=False, brief=None, exact=True) for table in self.tables]
        return replace(self, tables=tables)

    def only(self, name: str) -> "Summary":
        """The same summary with just the table called `name`."""
        if name not in self.names:
            known = ", ".join(self.names) or "none"
            raise InputError(f"There is no table called {name!r}. The tables here are: {known}.")
        table = replace(self.tables[self.names.index(name)], detail=False, brief=None)
        return replace(self, tables=[table], flat=None)

    def dated(self, name: str | None = None, *, like: "Like" = None) -> "pd.DataFrame":
        """A table, by default the first, with real dates for its texts, and indexed by `date`.

        They are timestamps of each period's first day, or the numbers of undated rows. `like` is
        a DataFrame or its dates, whose own labels are then used, so that a join with it matches.
        """
        from tvpshrink.data.index import real_dates

        name = name or next(iter(self.names), "")
        frame = self[name]
        columns = [column for column in _DATE_COLUMNS if column in frame]
        if self.timeline is None or not columns:
            raise InputError(f"The table {name} has no dates. Choose one by date, such as paths.")
        frame = frame.assign(
            **{each: real_dates(frame[each].tolist(), self.timeline, like) for each in columns}
        )
        return frame.set_index("date") if "date" in frame else frame

    def __getitem__(self, name: str) -> "pd.DataFrame":
        return self.only(name).tables[0].frame

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def __repr__(self) -> str:
        heading = "\n".join([self.title, *self.notes])
        tables = [
            "\n".join([f"[{table.name!r}] {table.title}", repr(table.frame), *table.notes])
            for table in self.tables
            if not table.detail
        ]
        return "\n\n".join([heading, *tables, *(f"Warning: {text}" for text in self.warnings)])
