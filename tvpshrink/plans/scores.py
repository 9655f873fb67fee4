"""Predictive scores as a run: a task for each variant, equation and block of origins.

A VAR that is iterated has one task for all its equations.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import h5py
import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.config import Config
from tvpshrink.data import Table
from tvpshrink.models import Model
from tvpshrink.plans.plan import Plan
from tvpshrink.predict.approximations import APPROXIMATIONS
from tvpshrink.predict.comparison import build_comparison
from tvpshrink.predict.iterated import PATHS_PER_DRAW
from tvpshrink.predict.origins import blocks, is_iterated, steps_ahead
from tvpshrink.predict.score import EXAMPLE_NORMALS, LEVELS
from tvpshrink.predict.targets import positions
from tvpshrink.runs import Segments
from tvpshrink.runs.tasks.allocation import MOST_MULTIPLE, is_adaptive
from tvpshrink.runs.tasks.chain import chain_bytes
from tvpshrink.runs.tasks.iterated import IteratedTask
from tvpshrink.runs.tasks.refit import refit_draws
from tvpshrink.runs.tasks.score import ScoreTask
from tvpshrink.store.netcdf import create_group, create_variable, write_variable
from tvpshrink.store.scores import ScoreResult
from tvpshrink.wording import span

# What a task records of each forecast, and the axes that follow variant, time and equation.
_RECORD = {
    **dict.fromkeys(("lpds", "mcse", "added_variance", "mean", "sd", "pit", "crps"), ()),
    **dict.fromkeys(("refitted", "rhat", "pareto_k"), ()),
    "quantiles": ("level",),
    **dict.fromkeys(("approximation_lpds", "approximation_added_variance"), ("approximation",)),
    **dict.fromkeys(("component_mean", "component_sd"), ("approximation", "component")),
}
_RECORD_BYTES = 8 * (len(_RECORD) + len(LEVELS) + 2 * len(APPROXIMATIONS) * (1 + EXAMPLE_NORMALS))
# The numbers for each draw while its volatility is integrated out, and its quantiles are found.
_QUADRATURE_VALUES = 100
# A draw's covariance matrix is held by the refit, the particles, their update and a checkpoint.
_COVARIANCE_COPIES = 6
# Each path holds an equation's coefficients and step sizes, and so do its draws and a checkpoint.
_PATH_COPIES = 4

_Task = ScoreTask | IteratedTask


class _Place(NamedTuple):
    """Where a task's records go in the file."""

    variant: int
    times: np.typing.NDArray[np.intp]
    columns: np.typing.NDArray[np.intp]


class ScorePlan(Plan):
    """Every variant of a config, scored on the same observations."""

    kind = "scores"
    result = ScoreResult
    sections = ("data", "model", "prior", "mcmc", "lpds", "variants")

    def __init__(self, config: Config, table: Table | None) -> None:
        assert table is not None
        self.comparison = build_comparison(config, table)
        super().__init__(config, self.comparison.table)
        self._has_names = bool(config.variants) or len(self.comparison.names) > 1

    @property
    def models(self) -> list[Model]:
        return list(self.comparison.models.values())

    @cached_property
    def tasks(self) -> list[_Task]:
        return list(self._places)

    @property
    def file_bytes(self) -> int:
        return len(self.comparison.names) * self.comparison.observed.size * _RECORD_BYTES

    @property
    def task_bytes(self) -> int:
        return max(map(_memory, self.comparison.models.values()))

    @property
    def summary_bytes(self) -> int:
        return self.comparison.observed.size * _RECORD_BYTES

    def write_groups(self, file: h5py.File, segments: Segments) -> None:
        forecasts = self._create_forecasts(file)
        for variant, placed in groupby(self._places.items(), lambda pair: pair[1].variant):
            # Gathered first, since HDF5 is slow at scattered writes.
            arrays = {name: np.full(forecasts[name].shape[1:], np.nan) for name in _RECORD}
            for task, (_, times, columns) in placed:
                for name, values in segments.read(task).items():
                    shape = (len(values), len(columns), *arrays[name].shape[2:])
                    arrays[name][times[: len(values), None], columns] = values.reshape(shape)
            for name, values in arrays.items():
                forecasts[name][variant] = values
        for name, arrays in self._least_squares.items():
            for variable, values in arrays.items():
                forecasts[variable][self.comparison.names.index(name)] = values
        self._write_totals(file, forecasts)

    @cached_property
    def _least_squares(self) -> dict[str, dict[str, Floats]]:
        """The records of the benchmarks that have a closed form, and so need no task."""
        comparison = self.comparison
        return {
            name: rule.records(comparison.periods - rule.model.first_target, comparison.observed)
            for name, rule in comparison.least_squares.items()
        }

    @cached_property
    def _places(self) -> dict[_Task, _Place]:
        places: dict[_Task, _Place] = {}
        for name, model in self.comparison.models.items():
            variant = self.comparison.names.index(name)
            lay_out = self._whole_systems if is_iterated(model) else self._single_equations
            # A copy has no cached equations, which would travel to a worker at every turn.
            places.update(lay_out(variant, name, replace(model)))
        return places

    def _single_equations(
        self, variant: int, name: str, model: Model
    ) -> Iterator[tuple[_Task, _Place]]:
        comparison, dates = self.comparison, model.target_dates()
        for column, response in enumerate(comparison.responses):
            times = np.flatnonzero(~np.isnan(comparison.observed[:, column]))
            index, rows = comparison.equation(name, column), comparison.rows(name, column)
            subject = f" of {response}" if len(comparison.responses) > 1 else ""
            subject += f" under {name}" if self._has_names else ""
            for number, block in enumerate(blocks(len(rows), model.config.lpds), 1):
                key = f"variant-{variant + 1}-equation-{column + 1}-block-{number}"
                label = f"scores {span([dates[row] for row in rows[block]])}{subject}"
                task = ScoreTask(name, model, index, tuple(rows[block]), key, label)
                yield task, _Place(variant, times[block], np.array([column]))

    def _whole_systems(
        self, variant: int, name: str, model: Model
    ) -> Iterator[tuple[_Task, _Place]]:
        comparison, dates = self.comparison, model.target_dates()
        rows, subject = comparison.rows(name), f" under {name}" if self._has_names else ""
        columns = np.array(positions(model.responses, comparison.responses))
        scored = tuple(map(tuple, (~np.isnan(comparison.observed[:, columns])).tolist()))
        for number, block in enumerate(blocks(len(rows), model.config.lpds), 1):
            key = f"variant-{variant + 1}-block-{number}"
            label = f"scores {span([dates[row] for row in rows[block]])}{subject}"
            task = IteratedTask(name, model, tuple(rows[block]), scored[block], key, label)
            yield task, _Place(variant, np.arange(len(rows))[block], columns)

    def _create_forecasts(self, file: h5py.File) -> h5py.Group:
        comparison, first = self.comparison, next(iter(self.comparison.models.values()))
        group = create_group(
            file,
            "forecasts",
            variant=comparison.names,
            time=comparison.timeline.labels,
            equation=comparison.responses,
            level=LEVELS,
            approximation=APPROXIMATIONS,
            component=EXAMPLE_NORMALS,
        )
        group.attrs.update(
            frequency=comparison.timeline.frequency.value,
            steps_ahead=steps_ahead(first),
            scaling=first.config.lpds.scaling,
            caveats=json.dumps({name: comparison.caveats(name) for name in comparison.names}),
        )
        write_variable(group, "tick", ["time"], comparison.timeline.ticks)
        write_variable(group, "observed", ["time", "equation"], comparison.observed)
        for name, axes in _RECORD.items():
            create_variable(group, name, ["variant", "time", "equation", *axes])
        return group

    def _write_totals(self, file: h5py.File, forecasts: h5py.Group) -> None:
        scored = ~np.isnan(self.comparison.observed)
        lpds = forecasts["lpds"][...].sum(axis=-1, where=scored)
        added = forecasts["added_variance"][...].sum(axis=-1, where=scored)
        # The equations of an iterated VAR share their paths, which only added_variance allows for.
        is_fresh = forecasts["refitted"][...] == 1
        single = np.where(is_fresh, forecasts["added_variance"], forecasts["mcse"][...] ** 2)
        totals = {
            "lpds": lpds,
            "mcse": np.sqrt(np.maximum(single.sum(axis=-1, where=scored), 0)),
            "cumulative": lpds.cumsum(axis=-1),
            "cumulative_mcse": np.sqrt(np.maximum(added.cumsum(axis=-1), 0)),
        }
        axes = {"variant": self.comparison.names} if self._has_names else {}
        axes["time"] = list(self.comparison.timeline.labels)
        group = create_group(file, "scores", **axes)
        for name, values in totals.items():
            write_variable(group, name, list(axes), values if self._has_names else values[0])


def _memory(model: Model) -> int:
    config, width = model.config, max(len(each.free) for each in model.layout.regressors)
    kept = (
        _COVARIANCE_COPIES * width * (width + 2) if config.lpds.method == "reweight" else 2 * width
    )
    draws = config.mcmc.chains * refit_draws(config)
    if is_iterated(model):
        kept = len(model.responses) * (_PATH_COPIES * (width + 2) + steps_ahead(model))
        draws *= PATHS_PER_DRAW
    elif is_adaptive(config):
        draws *= MOST_MULTIPLE
    return chain_bytes(model) + 8 * draws * (kept + _QUADRATURE_VALUES)
