"""A fit as a run: a task for each chain of each equation."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import h5py
import numpy as np

from tvpshrink.config import Config
from tvpshrink.data import Table
from tvpshrink.models import build_model
from tvpshrink.runs import ChainTask, Segments, Task
from tvpshrink.runs.chain import chain_bytes, path_type
from tvpshrink.runs.target import draws_needed
from tvpshrink.runs.turn import SEGMENT_BYTES
from tvpshrink.store.fit import FitResult
from tvpshrink.store.fit_extension import restore_segments
from tvpshrink.store.fit_layout import write_fit
from tvpshrink.store.plan import Plan
from tvpshrink.store.result import Result

# A draw has three numbers for each coefficient, and at most this many more for each equation.
_SCALARS = 11
# The arrays of all the draws of one parameter that its diagnostics hold at once.
_DIAGNOSTIC_COPIES = 16


class FitPlan(Plan):
    """`draws` draws in each chain: those of the config, or more on the way to `target_ess`."""

    kind = "fit"
    result = FitResult
    sections = ("data", "model", "prior", "mcmc", "output")
    extensible = ("mcmc.draws", "mcmc.target_ess", "mcmc.max_draws")
    abreast = True

    def __init__(self, config: Config, table: Table | None, draws: int | None = None) -> None:
        assert table is not None
        self.model = build_model(config, table)
        self.draws = draws or config.mcmc.draws
        super().__init__(config, self.model.table)

    @cached_property
    def chains(self) -> list[list[ChainTask]]:
        """The tasks by chain and then by equation."""
        mcmc, equations = self.config.mcmc, self.model.equations
        paths = self._most_path_draws
        names = [f" of {each.name}" if len(equations) > 1 else "" for each in equations]
        return [
            [
                ChainTask(equation, chain, mcmc, self.draws, paths, f"chain {chain + 1}{name}")
                for equation, name in zip(equations, names, strict=True)
            ]
            for chain in range(mcmc.chains)
        ]

    @property
    def tasks(self) -> list[ChainTask]:
        return [task for chain in self.chains for task in chain]

    @property
    def file_bytes(self) -> int:
        numbers = 3 * len(self.model.coefficient_names) + _SCALARS * len(self.model.equations)
        paths = min(self.draws, self._most_path_draws) * self._path_bytes
        return self.config.mcmc.chains * (8 * numbers * self.draws + paths) + self._checkpoint_bytes

    @property
    def task_bytes(self) -> int:
        return chain_bytes(self.model)

    @property
    def summary_bytes(self) -> int:
        streams = min(len(self.model.equations) * SEGMENT_BYTES, self.file_bytes)
        diagnostics = 8 * _DIAGNOSTIC_COPIES * self.config.mcmc.chains * self.draws
        return max(streams + 3 * self._checkpoint_bytes, diagnostics)

    def following(self, segments: Segments) -> Self | None:
        # A resumed run may hold more draws than this round has, and those are never dropped.
        held = min(task.draws_after(segments.done(task)) for task in self.tasks)
        needed = draws_needed(self.chains, segments) if self.config.mcmc.target_ess else self.draws
        draws = held if needed == self.draws else needed
        return type(self)(self.config, self.table, draws) if draws > self.draws else None

    def adopt(self, result: Result, segments: Segments, tasks: Sequence[Task]) -> None:
        keys = {task.key for task in tasks}
        for task in self.tasks:
            if task.key in keys:
                restore_segments(result.file, self.model, task, segments)

    def write_groups(self, file: h5py.File, segments: Segments) -> None:
        write_fit(file, self.model, *self._usable(segments), segments)

    def describe_progress(self, segments: Segments) -> str:
        chains, draws = self._usable(segments)
        mcmc = self.config.mcmc
        shown = (
            f"This is from the first {draws:,} draws of {len(chains)} of its {mcmc.chains} chains."
            if draws
            else "No chain has left its burn-in in every equation yet."
        )
        if draws >= self.draws and mcmc.target_ess:
            return f"The run is not finished: it is on its way to mcmc.target_ess. {shown}"
        return f"{super().describe_progress(segments)} {shown}"

    def _usable(self, segments: Segments) -> tuple[list[list[ChainTask]], int]:
        """The chains, and the length they all have, that give the most draws so far."""
        lengths = [
            min(task.draws_after(segments.done(task)) for task in chain) for chain in self.chains
        ]
        draws = max(sorted(lengths), key=lambda n: n * sum(other >= n for other in lengths))
        return [c for c, n in zip(self.chains, lengths, strict=True) if n >= draws], draws

    @cached_property
    def _path_bytes(self) -> int:
        """The size of one draw of all the paths."""
        itemsize = np.result_type(*map(path_type, self.model.equations)).itemsize
        columns = len(self.model.coefficient_names) + len(self.model.equations)
        return itemsize * self.model.size * columns

    @property
    def _checkpoint_bytes(self) -> int:
        """The last snapshot of each chain is little more than its paths, in double precision."""
        return 2 * self._path_bytes * self.config.mcmc.chains

    @property
    def _most_path_draws(self) -> int:
        """In each chain."""
        output, chains = self.config.output, self.config.mcmc.chains
        return min(output.path_draws, output.path_budget // self._path_bytes) // chains
