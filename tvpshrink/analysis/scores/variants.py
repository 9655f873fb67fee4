"""The variants of some score files, on the dates at which all of them have a score."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tvpshrink.analysis.side_by_side import file_labels
from tvpshrink.arrays import Floats
from tvpshrink.errors import InputError
from tvpshrink.predict.targets import incomparable
from tvpshrink.store import ScoreResult


@dataclass(frozen=True, eq=False)
class ScoredVariant:
    """One variant of a result under a `name`, on the `times` at which all variants have a score."""

    name: str
    result: ScoreResult
    position: int
    times: np.typing.NDArray[np.intp]

    @property
    def dates(self) -> tuple[str, ...]:
        """The dates of the responses."""
        return self.result.timeline[self.times].labels

    @property
    def observed(self) -> Floats:
        """The responses as (time, equation), NaN where not scored."""
        return self.result.targets.observed[self.times]

    def read(self, name: str) -> Floats:
        """A variable of the forecasts as (time, equation, ...)."""
        return self.result.read(name, self.position)[self.times]

    def total(self, name: str) -> Floats:
        """A variable summed over the equations, by time."""
        values = self.read(name)
        values[np.isnan(self.observed)] = 0
        total: Floats = values.sum(axis=1)
        return total


def scored_variants(results: Sequence[ScoreResult]) -> list[ScoredVariant]:
    """Every variant of the results under a name of its own, or an InputError if they differ."""
    first, *others = results
    for other in others:
        if reason := incomparable(first.targets, other.targets):
            raise InputError(f"{first.path} and {other.path} {reason}")
    unfinished = np.isnan(np.concatenate([result.total() for result in results])).any(axis=0)
    times, variants = np.flatnonzero(~unfinished), []
    for label, result in zip(file_labels([each.path for each in results]), results, strict=True):
        prefix = f"{label}: " if others else ""
        names = [prefix + name for name in result.config.variants] or [label]
        variants += [
            ScoredVariant(name, result, position, times) for position, name in enumerate(names)
        ]
    return variants
