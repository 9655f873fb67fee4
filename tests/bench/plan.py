"""What one run of the benchmark measures, and how it lays out a result."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from tests.bench.cases import Case, speed_cases
from tests.bench.peer import Peer
from tvpshrink.analysis.tables import Column, ResultTable, compact


@dataclass(frozen=True)
class Plan:
    folder: Path
    given: Sequence[Case]
    samplers: Sequence[str]
    seeds: Sequence[int]
    quick: bool
    peer: Peer
    jobs: int = 1
    fred_md: Path | None = None

    @cached_property
    def cases(self):
        """The configs that were named, or else the built-in speed cases."""
        return self.given or speed_cases(self.folder)

    def length(self, full):
        """A number of sweeps or draws, cut short in a quick run."""
        return max(full // 20, 10) if self.quick else full

    def lengths(self, case):
        """The settings for a run of the case's own length. A quick one has no target."""
        mcmc = case.config.mcmc
        return {
            "mcmc.burnin": self.length(mcmc.burnin),
            "mcmc.draws": self.length(mcmc.fixed_draws) if self.quick else mcmc.draws,
            "mcmc.target_ess": None if self.quick else mcmc.target_ess,
        }

    @property
    def widest(self):
        """The case with the most regressors, for the sections that need only one."""
        return max(self.cases, key=lambda case: len(case.equation.names))


def table(title, rows, *notes):
    """Gather rows, showing each on standard error as it comes, since a section takes minutes."""
    gathered = []
    for row in rows:
        print(" ", *(f"{key}={_short(value)}" for key, value in row.items()), file=sys.stderr)
        gathered.append(row)
    frame = pd.DataFrame(gathered).dropna(axis=1, how="all")
    return ResultTable(
        "bench", title, frame, notes, {name: Column(name, compact) for name in frame}
    )


def _short(value):
    return compact(value) if isinstance(value, float) else value
