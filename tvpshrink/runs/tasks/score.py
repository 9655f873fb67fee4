"""The scores of one equation at consecutive origins as a task."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from tvpshrink.models import Model
from tvpshrink.predict.forecaster import Forecaster, only_period
from tvpshrink.predict.origins import scaling_origins, trained, with_later_rows
from tvpshrink.predict.particles import Particles, filtered_draws
from tvpshrink.runs.engine.task import Arrays, nested, task_seed, unnested
from tvpshrink.runs.tasks.allocation import MOST_MULTIPLE, first_round, is_adaptive, next_round
from tvpshrink.runs.tasks.chain import sweep_cost
from tvpshrink.runs.tasks.refit import Refit, refit_draws, refit_steps


@dataclass(frozen=True, eq=False)
class ScoreTask:
    """Score equation `index` of a variant's model in `rows`, with one record of outputs for each.

    Each row has the steps of a refit and one more for its score. Where reweighted draws still
    serve, its steps pass without a sweep. The refit of a row keeps its steps however many draws
    `lpds.adaptive` gives it.
    """

    variant: str
    model: Model
    index: int
    rows: tuple[int, ...]
    key: str
    label: str

    @property
    def steps(self) -> int:
        return self.steps_before(len(self.rows))

    @cached_property
    def cost(self) -> float:
        equation = trained(self.model, self.index, self.rows[len(self.rows) // 2])
        return self.steps * self.model.config.mcmc.thin * sweep_cost(equation)

    def steps_before(self, position: int) -> int:
        """The steps of the first so many rows."""
        config = self.model.config
        first, later = (refit_steps(config, warm=w) + 1 for w in (False, config.lpds.warm_start))
        return first + (position - 1) * later if position else 0

    def start(self, done: int, snapshot: Arrays) -> "_Scoring":
        return _Scoring(self, done, snapshot)


class _Scoring:
    """Either a refit is under way for the row at `_position`, or a forecaster is ready for it."""

    _position: int
    _forecaster: Forecaster | None

    def __init__(self, task: ScoreTask, done: int, snapshot: Arrays) -> None:
        self._task, self.done = task, done
        self._origins = scaling_origins(task.model, task.rows)
        self._starts: Arrays = unnested("starts", snapshot)
        fitted, self._position = snapshot["positions"].tolist() if done else (0, 0)
        self._begin_refit(fitted)
        if particles := unnested("particles", snapshot):
            arrays = {name: values.copy() for name, values in particles.items()}
            copies = Particles(self._equation.components, arrays)
            influence = snapshot.get("influence")
            self._forecaster = Forecaster(task.model, self._equation, copies, influence)
        elif done:
            self._refit.restore(unnested("refit", snapshot))

    def advance(self, steps: int) -> Arrays:
        if self._forecaster is None:
            self._sample(steps)
            return {}
        end = self._task.steps_before(self._position + 1)
        self.done = min(self.done + steps, end)
        record = self._score(self._forecaster) if self.done == end else {}
        return {name: values[None] for name, values in record.items()}

    def snapshot(self) -> Arrays:
        state = {"positions": np.array([self._fitted, self._position])}
        state |= nested("starts", self._starts)
        if self._forecaster is None:
            return state | nested("refit", self._refit.snapshot())
        if self._forecaster.influence is not None:
            state["influence"] = self._forecaster.influence
        return state | nested("particles", self._forecaster.particles.draws)

    def _begin_refit(self, position: int) -> None:
        model, row = self._task.model, self._task.rows[position]
        at_origin = trained(model, self._task.index, self._origins[position])
        self._fitted, self._equation = position, with_later_rows(model, at_origin, row)
        only = only_period(model, self._equation, row)
        keep = partial(filtered_draws, self._equation.components, only)
        config, identity = model.config, self._identity(row)
        draws = first_round(refit_draws(config)) if is_adaptive(config) else None
        self._refit = Refit(config, self._equation, identity, self._starts, keep, draws=draws)
        self._forecaster = None

    def _sample(self, steps: int) -> None:
        model, refit = self._task.model, self._refit
        if is_adaptive(model.config):
            self._sample_adaptively(steps)
        else:
            refit.advance(steps)
            self.done = self._task.steps_before(self._position) + refit.done
        if refit.is_finished:
            self._forecaster = self._fresh_forecaster()
            self._starts = refit.ends if model.config.lpds.warm_start else {}

    def _sample_adaptively(self, steps: int) -> None:
        """The longest refit must fit into the row's steps. So after as many as all the burn-in
        takes, each stands for `MOST_MULTIPLE` draws. Those that are left over pass without a sweep.
        """
        config, refit, before = self._task.model.config, self._refit, self.done
        first = self._task.steps_before(self._position)
        single = refit_steps(config, warm=bool(self._starts))
        single -= config.mcmc.chains * refit_draws(config)
        while self.done == before and not refit.is_finished:
            refit.advance(steps if refit.done < single else steps * MOST_MULTIPLE)
            if refit.is_finished:
                self._lengthen_if_needed()
            multiple = max(refit.done - single, 0) // MOST_MULTIPLE
            self.done = first + min(refit.done, single) + multiple
        self.done = max(self.done, before + 1)

    def _lengthen_if_needed(self) -> None:
        config, row = self._task.model.config, self._task.rows[self._position]
        generator = np.random.default_rng(
            task_seed(config.mcmc.seed, *self._identity(row), "trial")
        )
        precision, held = (
            self._fresh_forecaster().precision(row, generator),
            self._refit.chain_draws,
        )
        if (draws := next_round(refit_draws(config), config.mcmc.chains, held, *precision)) > held:
            self._refit.lengthen(draws)

    def _fresh_forecaster(self) -> Forecaster:
        particles = Particles.fresh(self._equation.components, self._refit.draws())
        return Forecaster(self._task.model, self._equation, particles)

    def _score(self, forecaster: Forecaster) -> Arrays:
        row, *later = self._task.rows[self._position : self._position + 2]
        seed = task_seed(self._task.model.config.mcmc.seed, *self._identity(row))
        generator = np.random.default_rng(seed)
        record = forecaster.score(row, generator)
        self._position += 1
        if not later:
            return record
        if later[0] in self._origins or not forecaster.reweight(row, later[0], generator):
            self._begin_refit(self._position)
        return record

    def _identity(self, row: int) -> tuple[int | str, ...]:
        return ("lpds", self._task.variant, self._task.index, row)
