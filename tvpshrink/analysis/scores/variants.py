"""The variants of some score files, on the dates at which all of them have a score."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tvpshrink.analysis.side_by_side import file_labels
from tvpshrink.arrays import Floats
from tvpshrink.config import suggest
from tvpshrink.config.lpds import SAMPLED_BENCHMARKS
from tvpshrink.config.variants import UNNAMED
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
    is_rival: bool = False

    @property
    def is_benchmark(self) -> bool:
        """Whether it is one of `lpds.benchmarks`."""
        return self.position >= max(len(self.result.config.variants), 1)

    @property
    def is_sampled(self) -> bool:
        """Whether its forecasts come from draws, and not from least squares."""
        return not self.is_benchmark or self.result.variants[self.position] in SAMPLED_BENCHMARKS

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


def rival_of(variants: Sequence[ScoredVariant]) -> ScoredVariant | None:
    """The one that the others are measured against, if there is one."""
    return next((variant for variant in variants if variant.is_rival), None)


def scored_variants(
    results: Sequence[ScoreResult], rival: str | None = None
) -> list[ScoredVariant]:
    """Every variant of the results under a name of its own, or an InputError if they differ.

    The `rival` is by default the first benchmark.
    """
    first, *others = results
    for other in others:
        if reason := incomparable(first.targets, other.targets):
            raise InputError(f"{first.path} and {other.path} {reason}")
    unfinished = np.isnan(np.concatenate([result.total() for result in results])).any(axis=0)
    times, variants = np.flatnonzero(~unfinished), []
    for label, result in zip(file_labels([each.path for each in results]), results, strict=True):
        prefix = f"{label}: " if others else ""
        names = [prefix + name for name in result.variants]
        if not result.config.variants:
            names[0] = UNNAMED if label in names[1:] else label
        variants += [
            ScoredVariant(name, result, position, times) for position, name in enumerate(names)
        ]
    names = [variant.name for variant in variants]
    if rival is not None and rival not in names:
        raise InputError(f"--rival: No model is called {rival!r}. {suggest(rival, names)}")
    rival = rival or next((variant.name for variant in variants if variant.is_benchmark), None)
    return [replace(variant, is_rival=variant.name == rival) for variant in variants]
