"""The tables that every analysis returns and that `report` renders."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from tvpshrink.errors import InputError


@dataclass(frozen=True)
class Column:
    """How people see a column: its header, and the format specification of its floats."""

    header: str
    format: str = ".4g"


@dataclass(frozen=True, eq=False)
class ResultTable:
    """A DataFrame with what a reader needs to understand it.

    JSON and CSV hold every column of `frame` in full precision, but not its index. People see
    `columns`, or all of them. The first `keys` columns that they see name a row, and the values
    of the column `group` become subheadings.
    """

    name: str
    title: str
    frame: pd.DataFrame
    notes: Sequence[str] = ()
    columns: Mapping[str, Column] | None = None
    keys: int = 1
    group: str | None = None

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

    def only(self, name: str) -> "Summary":
        """The same summary with just the table called `name`."""
        if name not in self.names:
            known = ", ".join(self.names) or "none"
            raise InputError(f"There is no table called {name!r}. The tables here are: {known}.")
        return replace(self, tables=[self.tables[self.names.index(name)]], flat=None)

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.only(name).tables[0].frame

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def __repr__(self) -> str:
        heading = "\n".join([self.title, *self.notes])
        tables = [f"[{table.name!r}] {table.title}\n{table.frame!r}" for table in self.tables]
        return "\n\n".join([heading, *tables, *(f"Warning: {text}" for text in self.warnings)])
