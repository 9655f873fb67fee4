"""The scores of a whole VAR at consecutive origins, several periods ahead, as a task."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tvpshrink.models import Model
from tvpshrink.predict.iterated import score_iterated
from tvpshrink.predict.origins import trained
from tvpshrink.runs.engine.task import Arrays, nested, task_seed, unnested
from tvpshrink.runs.tasks.chain import sweep_cost
from tvpshrink.runs.tasks.refit import Refit, refit_steps


@dataclass(frozen=True, eq=False)
class IteratedTask:
    """Score a variant's model in `rows`, with a record of outputs for each row and equation.

    `scored` says for each row which equations count. A row has the steps of a refit of every
    equation in turn, and one more for its scores.
    """

    variant: str
    model: Model
    rows: tuple[int, ...]
    scored: tuple[tuple[bool, ...], ...]
    key: str
    label: str

    @property
    def steps(self) -> int:
        config, count = self.model.config, len(self.model.responses)
        first, later = (refit_steps(config, warm=w) for w in (False, config.lpds.warm_start))
        return count * (first + (len(self.rows) - 1) * later) + len(self.rows)

    @cached_property
    def cost(self) -> float:
        middle = trained(self.model, len(self.model.responses) // 2, self.rows[len(self.rows) // 2])
        return self.steps * self.model.config.mcmc.thin * sweep_cost(middle)

    def start(self, done: int, snapshot: Arrays) -> "_Iterating":
        return _Iterating(self, done, snapshot)


class _Iterating:
    """The first equations have their `_draws` for the row at `_position`, and the next a refit."""

    _position: int

    def __init__(self, task: IteratedTask, done: int, snapshot: Arrays) -> None:
        self._task, self.done = task, done
        self._position, fitted = snapshot["positions"].tolist() if done else (0, 0)
        self._count = len(task.model.responses)
        self._starts: list[Arrays] = [unnested(f"starts/{i}", snapshot) for i in range(self._count)]
        self._draws: list[Arrays] = [unnested(f"draws/{i}", snapshot) for i in range(fitted)]
        self._refit: Refit | None = None
        if state := unnested("refit", snapshot):
            self._refit = self._begin_refit()
            self._refit.restore(state)

    def advance(self, steps: int) -> Arrays:
        if len(self._draws) == self._count:
            return self._score()
        refit = self._refit = self._refit or self._begin_refit()
        before = refit.done
        refit.advance(steps)
        self.done += refit.done - before
        if refit.is_finished:
            if self._task.model.config.lpds.warm_start:
                self._starts[len(self._draws)] = refit.ends
            self._draws.append(refit.draws())
            self._refit = None
        return {}

    def snapshot(self) -> Arrays:
        state = {"positions": np.array([self._position, len(self._draws)])}
        for name, parts in (("starts", self._starts), ("draws", self._draws)):
            for index, arrays in enumerate(parts):
                state |= nested(f"{name}/{index}", arrays)
        return state | nested("refit", self._refit.snapshot() if self._refit else {})

    def _begin_refit(self) -> Refit:
        task, index = self._task, len(self._draws)
        model, row = task.model, task.rows[self._position]
        identity, equation = ("lpds", task.variant, index, row), trained(model, index, row)
        starts, keep = self._starts[index], equation.components.for_prediction
        return Refit(model.config, equation, identity, starts, keep, filtered=False)

    def _score(self) -> Arrays:
        task = self._task
        model, row, scored = task.model, task.rows[self._position], task.scored[self._position]
        equations = [trained(model, index, row) for index in range(self._count)]
        seed = task_seed(model.config.mcmc.seed, "lpds", task.variant, "paths", row)
        generator = np.random.default_rng(seed)
        record = score_iterated(model, equations, self._draws, row, scored, generator)
        self._position, self._draws, self.done = self._position + 1, [], self.done + 1
        return {name: values[None] for name, values in record.items()}
