"""Transforms of a column as chains of invertible steps. Time is the last axis."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from tvpshrink.arrays import Floats

Operation = Literal["log", "difference", "growth"]

_OPERATIONS: dict[str | int | None, tuple[Operation, ...]] = {
    None: (),
    "log": ("log",),
    "diff": ("difference",),
    "log_diff": ("log", "difference"),
    "pct_change": ("growth",),
    # The codes of McCracken and Ng's FRED-MD.
    1: (),
    2: ("difference",),
    3: ("difference", "difference"),
    4: ("log",),
    5: ("log", "difference"),
    6: ("log", "difference", "difference"),
    7: ("growth", "difference"),
}


def shifted(values: Floats, shift: int) -> Floats:
    """The values `shift` periods later (earlier if negative), NaN beyond either end."""
    result = np.full(values.shape, np.nan)
    kept = max(values.shape[-1] - abs(shift), 0)
    if shift >= 0:
        result[..., :kept] = values[..., shift:]
    elif kept:
        result[..., -kept:] = values[..., :kept]
    return result


class Step(NamedTuple):
    """A log, or a comparison with the value `span` periods before."""

    operation: Operation
    span: int

    def apply(self, values: Floats) -> Floats:
        """The transformed series; not finite where the step is undefined."""
        with np.errstate(all="ignore"):
            if self.operation == "log":
                return np.log(values)
            before = shifted(values, -self.span)
            return values - before if self.operation == "difference" else values / before - 1

    def undo(self, result: Floats, before: Floats) -> Floats:
        """The value that gives `result`, if the one `span` periods earlier was `before`."""
        with np.errstate(all="ignore"):
            if self.operation == "log":
                return np.exp(result)
            return before + result if self.operation == "difference" else before * (1 + result)


@dataclass(frozen=True)
class Series:
    """A column of the data after a transform."""

    column: str
    steps: tuple[Step, ...] = ()

    @classmethod
    def of(cls, column: str, transform: str | int | None, periods: int = 1) -> "Series":
        """The series for a transform's name or FRED-MD code."""
        steps = (Step(name, 0 if name == "log" else periods) for name in _OPERATIONS[transform])
        return cls(column, tuple(steps))

    @property
    def reach(self) -> int:
        """How many earlier periods of the column a value depends on."""
        return sum(step.span for step in self.steps)

    def apply(self, values: Floats) -> Floats:
        """The series, from the values of its column."""
        for step in self.steps:
            values = step.apply(values)
        return values

    def undo(self, latest: Floats, history: Floats) -> Floats:
        """The column's newest value, from the series' and the column's last `reach` + 1 values.

        The last entry of `history` stands for the unknown value and is ignored.
        """
        inputs = []
        for step in self.steps:
            inputs.append(history[..., -1 - step.span])
            history = step.apply(history)
        for step, before in zip(reversed(self.steps), reversed(inputs), strict=True):
            latest = step.undo(latest, before)
        return latest
