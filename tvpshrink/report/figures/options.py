"""What a user asks of the figures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from tvpshrink.analysis.forecast import quantile_name
from tvpshrink.analysis.request import Request
from tvpshrink.config import suggest
from tvpshrink.data import Timeline
from tvpshrink.errors import InputError

_BANDS = (0.5, 0.95)


@dataclass(frozen=True)
class PlotOptions:
    """The options of `plot`, whose help explains them. An empty selection means all."""

    equations: Sequence[str] = ()
    coefficients: Sequence[str] = ()
    parameters: Sequence[str] = ()
    variants: Sequence[str] = ()
    rival: str | None = None
    labels: Sequence[str] = ()
    at: Sequence[str] = ()
    start: str | None = None
    end: str | None = None
    units: str | None = None
    steps: int | None = None
    unit_shocks: bool = False
    shocks: Sequence[str] = ()
    cumulative: bool = False
    identification: str | None = None
    signs: Sequence[str] = ()
    rotations: int = Request.rotations
    measures: Sequence[str] = ()
    combinations: Sequence[str] = ()
    bands: Sequence[float] = ()
    side_by_side: bool = False
    a_xi: Sequence[float] = ()
    c_xi: float = math.inf
    kappa2: Sequence[float] = ()

    def __post_init__(self) -> None:
        for probability in self.bands:
            if not 0 < probability < 1:
                raise InputError(
                    f"--band: Expected a probability between 0 and 1, such as 0.68, not "
                    f"{probability:g}."
                )

    @property
    def levels(self) -> dict[str, float]:
        """The probabilities of the median and of the bands' ends, in order and by name."""
        tails = [round((1 - probability) / 2, 6) or 1e-6 for probability in self.bands or _BANDS]
        levels = sorted({0.5, *tails, *(round(1 - tail, 6) for tail in tails)})
        return {quantile_name(level): level for level in levels}

    def window(self, timeline: Timeline) -> slice:
        """The rows from `start` to `end`."""
        first = timeline.locate(self.start, key="--start") if self.start else 0
        last = timeline.locate(self.end, last=True, key="--end") if self.end else len(timeline) - 1
        if last < first:
            raise InputError(f"--start {self.start} is after --end {self.end}. Swap them.")
        return slice(first, last + 1)

    def rows_at(self, timeline: Timeline) -> list[int]:
        """The row of each date in `at`. A longer period stands for its end."""

        def row(date: str) -> int:
            if date in ("first", "last"):
                return 0 if date == "first" else len(timeline) - 1
            # The first look refuses a date after the data, and the second one before them.
            timeline.locate(date, key="--at")
            return timeline.locate(date, last=True, key="--at")

        return list(dict.fromkeys(map(row, self.at)))


def chosen(option: str, given: Sequence[str], known: Sequence[str]) -> list[str]:
    """The names that were given, or else all that are known. Refuses any other name."""
    for name in given:
        if name not in known:
            raise InputError(f"{option}: There is no {name!r} here. {suggest(name, known)}")
    return list(dict.fromkeys(given or known))


def check_range(option: str, value: float | None, low: float, high: float) -> None:
    """Refuse a number that is given and lies outside its limits."""
    if value is not None and not low <= value <= high:
        raise InputError(f"{option}: Expected {low:g} to {high:g}, not {value:g}.")
