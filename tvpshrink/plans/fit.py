"""A fit as a run: a task for each chain of each equation."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import h5py
import numpy as np

from tvpshrink.config import Config
from tvpshrink.data import Table
from tvpshrink.models import Equation, Model, build_model
from tvpshrink.plans.plan import Plan
from tvpshrink.runs import ChainTask, Segments, Task
from tvpshrink.runs.engine.shards import Shard, divide
from tvpshrink.runs.engine.turn import SEGMENT_BYTES
from tvpshrink.runs.tasks.chain import chain_bytes, path_type
from tvpshrink.runs.tasks.target import draws_needed, first_draws
from tvpshrink.store.fit import FitResult
from tvpshrink.store.fit_extension import restore_segments
from tvpshrink.store.fit_layout import Chains, write_fit
from tvpshrink.store.provenance import Provenance
from tvpshrink.store.result import Result
from tvpshrink.wording import counted

# The arrays of all the draws of one parameter that its diagnostics hold at once.
_DIAGNOSTIC_COPIES = 8


class FitPlan(Plan):
    """Chains of `mcmc.draws` draws, which each equation lengthens if it stops by itself."""

    kind = "fit"
    result = FitResult
    sections = ("data", "model", "prior", "mcmc", "output")
    extensible = ("mcmc.draws", "mcmc.target_ess", "mcmc.max_draws")
    abreast = lengthens = True

    def __init__(self, config: Config, table: Table | None, model: Model | None = None) -> None:
        assert table is not None
        self.model = model or build_model(config, table)
        super().__init__(config, self.model.table)
        self._first_draws = first_draws(config.mcmc, self._most_path_draws)
        self._rows = [self._chains_of(each, self._first_draws) for each in self.model.equations]
        self._settled: set[int] = set()

    @classmethod
    def recorded(cls, provenance: Provenance) -> Self:
        plan = cls(provenance.config, provenance.table, provenance.model)
        plan.provenance = provenance
        return plan

    @property
    def models(self) -> list[Model]:
        return [self.model]

    @property
    def fitted_model(self) -> Model:
        return self.model

    @property
    def chains(self) -> list[tuple[ChainTask, ...]]:
        """The tasks by chain and then by equation."""
        return list(zip(*self._rows, strict=True))

    @property
    def lengths(self) -> list[int]:
        """The draws that are planned for a chain of each equation."""
        return [row[0].draws for row in self._rows]

    @property
    def tasks(self) -> list[ChainTask]:
        return [task for chain in self.chains for task in chain]

    @property
    def file_bytes(self) -> int:
        shortest = min(self.lengths)
        numbers = 0
        for equation, draws in zip(self.model.equations, self.lengths, strict=True):
            # A longer equation is kept whole, and again thinned to the shortest.
            stored = draws + shortest if draws > shortest else draws
            numbers += stored * sum(map(equation.width, self.model.parameters))
        paths = min(shortest, self._most_path_draws) * self._path_bytes
        return self.config.mcmc.chains * (8 * numbers + paths) + self._checkpoint_bytes

    @property
    def task_bytes(self) -> int:
        return chain_bytes(self.model)

    @property
    def summary_bytes(self) -> int:
        streams = min(len(self.model.equations) * SEGMENT_BYTES, self.file_bytes)
        diagnostics = 8 * _DIAGNOSTIC_COPIES * self.config.mcmc.chains * max(self.lengths)
        return max(streams + 3 * self._checkpoint_bytes, diagnostics)

    def shares(self, count: int) -> dict[Shard, list[Task]]:
        """An equation that stops by itself is judged by all its chains, so they stay together."""
        if not self.config.mcmc.stops_by_itself:
            return super().shares(count)
        firsts = [self._chains_of(each, self._first_draws)[0] for each in self.model.equations]
        rows = {first.key: row for first, row in zip(firsts, self._rows, strict=True)}
        return {
            shard: [task for first in share for task in rows[first.key]]
            for shard, share in divide(firsts, count).items()
        }

    def describe_shares(self) -> str:
        if not self.config.mcmc.stops_by_itself:
            return super().describe_shares()
        return (
            "A fit that stops by itself gives each shard whole equations, and this one has "
            f"{counted(len(self._rows), 'equation')}. Their chains run side by side with --jobs."
        )

    def lengthen(self, task: Task, segments: Segments) -> Sequence[Task]:
        """Judge the task's equation, once all its chains are done."""
        assert isinstance(task, ChainTask)
        index = task.equation.index
        while index not in self._settled:
            row = self._rows[index]
            held = [each.draws_after(segments.done(each)) for each in row]
            if min(held) < row[0].draws:
                return ()
            needed = draws_needed(row, segments)
            # A run whose settings were raised midway may hold more, and no draw is dropped.
            draws = max(held) if needed == row[0].draws else needed
            if draws == row[0].draws:
                self._settled.add(index)
            else:
                self._rows[index] = self._chains_of(task.equation, draws)
                if min(held) < draws:
                    return self._rows[index]
        return ()

    def adopt(self, result: Result, segments: Segments, tasks: Sequence[Task]) -> None:
        assert isinstance(result, FitResult)
        keys = {task.key for task in tasks}
        for task in self.tasks:
            if task.key in keys:
                restore_segments(result.file, self.model, task, segments)

    def write_groups(self, file: h5py.File, segments: Segments) -> None:
        write_fit(file, self.model, *self._usable(segments), segments)

    def describe_progress(self, segments: Segments) -> str:
        chains, lengths = self._usable(segments)
        mcmc = self.config.mcmc
        draws = " to ".join(f"{n:,}" for n in sorted({min(lengths), max(lengths)}))
        shown = (
            f"This is from the first {draws} draws of {len(chains)} of its {mcmc.chains} chains."
            if min(lengths)
            else "No chain has left its burn-in in every equation yet."
        )
        if max(lengths) >= self._first_draws and mcmc.stops_by_itself:
            goal = "mcmc.target_ess" if mcmc.target_ess else "convergence"
            return f"The run is not finished: it is on its way to {goal}. {shown}"
        return f"{super().describe_progress(segments)} {shown}"

    def _chains_of(self, equation: Equation, draws: int) -> list[ChainTask]:
        mcmc, paths = self.config.mcmc, self._most_path_draws
        name = f" of {equation.name}" if len(self.model.equations) > 1 else ""
        return [
            ChainTask(equation, chain, mcmc, draws, paths, f"chain {chain + 1}{name}")
            for chain in range(mcmc.chains)
        ]

    def _usable(self, segments: Segments) -> tuple[Chains, list[int]]:
        """The chains that give the most draws so far, and their length in each equation."""
        chains = self.chains
        held = np.array([[task.draws_after(segments.done(task)) for task in c] for c in chains])
        least = held.min(axis=1)
        draws = max(sorted(least), key=lambda n: n * (least >= n).sum())
        usable = np.flatnonzero(least >= draws)
        lengths = held[usable].min(axis=0) if draws else np.zeros(held.shape[1], int)
        return [chains[number] for number in usable], lengths.tolist()

    @cached_property
    def _path_bytes(self) -> int:
        """The size of one draw of all the paths."""
        itemsize = np.result_type(*map(path_type, self.model.equations)).itemsize
        return itemsize * self.model.size * self.model.path_columns

    @property
    def _checkpoint_bytes(self) -> int:
        """The last snapshot of each chain is little more than its paths, in double precision."""
        return 2 * self._path_bytes * self.config.mcmc.chains

    @property
    def _most_path_draws(self) -> int:
        """In each chain."""
        output, chains = self.config.output, self.config.mcmc.chains
        return min(output.path_draws, output.path_budget // self._path_bytes) // chains
