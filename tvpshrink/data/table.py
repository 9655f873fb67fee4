"""Named series on one timeline: what reading a data file gives."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from tvpshrink.data.timeline import Timeline


@dataclass(frozen=True, eq=False)
class Table:
    """Float columns with one value a period, NaN where it is missing.

    `source` names the files for messages. `notes` say what was understood. `dropped` says what
    was left out, reordered, redated, filled or blanked, and every run repeats it. `codes` holds
    the FRED-MD transformation codes, if the file gives any.
    """

    timeline: Timeline
    columns: Mapping[str, NDArray[np.float64]]
    source: str = "the data"
    notes: tuple[str, ...] = ()
    dropped: tuple[str, ...] = ()
    codes: Mapping[str, int] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.timeline)

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        return self.columns[name]

    @property
    def names(self) -> tuple[str, ...]:
        """The columns' names, in the order of the file."""
        return tuple(self.columns)

    def only(self, names: Iterable[str]) -> Self:
        """The same table with just these columns."""
        return replace(self, columns={name: self.columns[name] for name in names})
