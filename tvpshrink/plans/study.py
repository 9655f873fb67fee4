"""A Monte Carlo study as a run: a task for each equation of each data set under each variant."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import h5py
import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.config import Config
from tvpshrink.data import Table
from tvpshrink.models import Model, build_model
from tvpshrink.plans.plan import Plan
from tvpshrink.runs import Segments, Task
from tvpshrink.runs.engine.turn import Checkpoint, Segment
from tvpshrink.runs.tasks.chain import sweep_cost
from tvpshrink.runs.tasks.replication import ReplicationTask, draw_data_set
from tvpshrink.stats.verdict import VERDICTS
from tvpshrink.store.netcdf import create_group, write_variable
from tvpshrink.store.result import Result
from tvpshrink.store.study import MEASURES, PARAMETERS, StudyResult

# A task's folder and its one small file take whole blocks of a disk.
_TASK_DISK_BYTES = 8_000
# Three numbers a draw and coefficient, which are held as pieces, joined, pickled and measured.
_DRAW_BYTES = 5 * 3 * 8


class _Cell(NamedTuple):
    """A task, and where its outputs lie on the axes variant, replication and coef."""

    task: ReplicationTask
    place: tuple[int, int, list[int]]


class StudyPlan(Plan):
    """Every variant is fitted to the same `simulate.replications` data sets."""

    kind = "study"
    result = StudyResult
    sections = ("model", "prior", "mcmc", "simulate", "variants")
    extensible = ("simulate.replications",)

    def __init__(self, config: Config, table: Table | None = None) -> None:
        super().__init__(config, None)
        variants = {name: config.variant(name) for name in config.variants}
        first = draw_data_set(config)
        self._truth, self._replications = first.truth, config.simulate.replications or 1
        self._models = {
            name: _checked(build_model(variant, first.table))
            for name, variant in (variants or {config.prior.type: config}).items()
        }
        names = (name for model in self._models.values() for name in model.coefficient_names)
        self._columns = {name: place for place, name in enumerate(dict.fromkeys(names))}

    @property
    def models(self) -> list[Model]:
        return list(self._models.values())

    @cached_property
    def tasks(self) -> list[ReplicationTask]:
        return [cell.task for cell in self._cells]

    @property
    def file_bytes(self) -> int:
        numbers = len(self._models) * self._replications * len(self._columns) * 2 * len(MEASURES)
        return 8 * numbers + _TASK_DISK_BYTES * len(self.tasks)

    @property
    def task_bytes(self) -> int:
        return max(
            _DRAW_BYTES * (len(equation.names) + 1) * (mcmc.chains * mcmc.fixed_draws + model.size)
            for model in self._models.values()
            for mcmc in [model.config.mcmc]
            for equation in model.equations
        )

    def write_groups(self, file: h5py.File, segments: Segments) -> None:
        group = create_group(
            file,
            "study",
            variant=list(self._models),
            replication=self._replications,
            coef=list(self._columns),
            parameter=PARAMETERS,
            verdict=VERDICTS,
        )
        write_variable(group, "true", ["variant", "coef", "parameter"], self._true_values())
        axes = {name: ["variant", "replication", "coef", last] for name, last in MEASURES.items()}
        arrays = {name: np.full([len(group[a]) for a in axes[name]], np.nan) for name in axes}
        for task, place in self._cells:
            for name, values in segments.read(task).items():
                arrays[name][place] = values
        for name, values in arrays.items():
            write_variable(group, name, axes[name], values)

    def adopt(self, result: Result, segments: Segments, tasks: Sequence[Task]) -> None:
        arrays = {name: result.file["study"][name][...] for name in MEASURES}
        held = [cell for cell in self._cells if cell.task.number < arrays["mean"].shape[1]]
        keys = {task.key for task in tasks if not segments.done(task)}
        for task, place in held:
            if task.key in keys:
                outputs = {name: values[place] for name, values in arrays.items()}
                end = Checkpoint(task.steps, result.cpu_seconds / len(held))
                segments.add(task, Segment(0, outputs, end), resumable=False)

    @cached_property
    def _cells(self) -> list[_Cell]:
        cells = []
        for number in range(self._replications):
            for index, (name, model) in enumerate(self._models.items()):
                for equation in (each for each in model.equations if each.names):
                    row = equation.index
                    key = f"variant-{index + 1}-data-{number + 1}-equation-{row + 1}"
                    label = f"data set {number + 1}, {name}"
                    label += f", {equation.name}" if len(model.equations) > 1 else ""
                    task = ReplicationTask(
                        self.config, model.config, number, row, key, label, sweep_cost(equation)
                    )
                    columns = [self._columns[n] for n in model.coefficient_names[model.slices[row]]]
                    cells.append(_Cell(task, (index, number, columns)))
        return cells

    def _true_values(self) -> Floats:
        """By variant and coefficient: NaN if the variant lacks it, and 0 if the truth does."""
        truth = self._truth
        pairs = zip(truth.beta, np.sqrt(truth.theta), strict=True)
        known = dict(zip(truth.coefficient_names, pairs, strict=True))
        values = np.full((len(self._models), len(self._columns), len(PARAMETERS)), np.nan)
        for index, model in enumerate(self._models.values()):
            for name in model.coefficient_names:
                values[index, self._columns[name]] = known.get(name, 0.0)
        return values


def _checked(model: Model) -> Model:
    config = model.config
    if not model.coefficient_names:
        raise config.error("model", "A study measures coefficients, and there are none. Add one.")
    if config.mcmc.target_ess:
        raise config.error(
            "mcmc.target_ess", "All fits of a study have one length. Set mcmc.draws instead."
        )
    return model
