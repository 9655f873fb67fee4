"""The tables that every analysis returns and that `report` renders."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from tvpshrink.errors import InputError


def compact(value: float) -> str:
    """Two or three significant digits in about seven characters, whatever the magnitude."""
    size = abs(value)
    if size == 0 or not math.isfinite(size):
        return f"{value + 0:g}"
    if 1e-3 <= size < 1e6:
        decimals = min(max(2 - math.floor(math.log10(size)), 0), 4)
        return f"{value:.{decimals}f}"
    mantissa, exponent = f"{value:.{1 if 1e-9 <= size < 1e9 else 0}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


@dataclass(frozen=True)
class Column:
    """How people see a column: its header, and a format specification or function for floats."""

    header: str
    format: str | Callable[[float], str] = ".4g"


@dataclass(frozen=True, eq=False)
class ResultTable:
    """A DataFrame with what a reader needs to understand it.

    JSON and CSV hold every column of `frame` in full precision, but not its index. People see
    `columns`, or all of them. The first `keys` columns that they see name a row, and the values
    of the column `group` become subheadings. `labels` are further columns, for people alone.
    A `detail` table is shown to people only on request.
    """

    name: str
    title: str
    frame: pd.DataFrame
    notes: Sequence[str] = ()
    columns: Mapping[str, Column] | None = None
    keys: int = 1
    group: str | None = None
    labels: Mapping[str, Sequence[str]] = field(default_factory=dict)
    detail: bool = False

    def column(self, name: str) -> pd.Series:
        """A column of `labels` or of `frame`."""
        return pd.Series(self.labels[name]) if name in self.labels else self.frame[name]

    @property
    def shown(self) -> Mapping[str, Column]:
        """The columns that people see, in order."""
        if self.columns is not None:
            return self.columns
        return {name: Column(str(name)) for name in self.frame.columns if name != self.group}


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """The answer of a command. `summary[name]` is the DataFrame of one of its tables.

    `notes` describe the whole to people and `facts` to scripts. CSV holds one table: `flat`,
    or else the first.
    """

    title: str
    tables: Sequence[ResultTable]
    facts: Mapping[str, object] = field(default_factory=dict)
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    flat: ResultTable | None = None

    @property
    def names(self) -> list[str]:
        """The names of the tables."""
        return [table.name for table in self.tables]

    @property
    def shown(self) -> list[ResultTable]:
        """The tables that people see."""
        return [table for table in self.tables if not table.detail]

    def in_detail(self) -> "Summary":
        """The same summary with every table shown."""
        return replace(self, tables=[replace(table, detail=False) for table in self.tables])

    def only(self, name: str) -> "Summary":
        """The same summary with just the table called `name`."""
        if name not in self.names:
            known = ", ".join(self.names) or "none"
            raise InputError(f"There is no table called {name!r}. The tables here are: {known}.")
        return replace(self, tables=[self.tables[self.names.index(name)]], flat=None).in_detail()

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.only(name).tables[0].frame

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def __repr__(self) -> str:
        heading = "\n".join([self.title, *self.notes])
        tables = [f"[{table.name!r}] {table.title}\n{table.frame!r}" for table in self.shown]
        return "\n\n".join([heading, *tables, *(f"Warning: {text}" for text in self.warnings)])
