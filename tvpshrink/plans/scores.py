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

from tvpshrink.config import Config
from tvpshrink.data import Table
from tvpshrink.models import Model
from tvpshrink.plans.plan import Plan
from tvpshrink.predict.approximations import APPROXIMATIONS
from tvpshrink.predict.comparable import positions
from tvpshrink.predict.contest import build_contest
from tvpshrink.predict.iterated import PATHS
from tvpshrink.predict.origins import blocks, caveats, is_iterated, steps_ahead
from tvpshrink.predict.score import COMPONENTS, LEVELS
from tvpshrink.runs import Segments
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
_RECORD_BYTES = 8 * (len(_RECORD) + len(LEVELS) + 2 * len(APPROXIMATIONS) * (1 + COMPONENTS))
# The numbers for each draw while an outlier's volatility is integrated out.
_QUADRATURE_VALUES = 1000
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
        self.contest = build_contest(config, table)
        super().__init__(config, self.contest.table)

    @cached_property
    def tasks(self) -> list[_Task]:
        return list(self._places)

    @property
    def file_bytes(self) -> int:
        return len(self.contest.models) * self.contest.observed.size * _RECORD_BYTES

    @property
    def task_bytes(self) -> int:
        return max(map(_memory, self.contest.models.values()))

    @property
    def summary_bytes(self) -> int:
        return self.contest.observed.size * _RECORD_BYTES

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
        self._write_totals(file, forecasts)

    @cached_property
    def _places(self) -> dict[_Task, _Place]:
        places: dict[_Task, _Place] = {}
        for variant, (name, model) in enumerate(self.contest.models.items()):
            lay_out = self._whole_systems if is_iterated(model) else self._single_equations
            # A copy has no cached equations, which would travel to a worker at every turn.
            places.update(lay_out(variant, name, replace(model)))
        return places

    def _single_equations(
        self, variant: int, name: str, model: Model
    ) -> Iterator[tuple[_Task, _Place]]:
        contest, dates = self.contest, model.target_dates()
        for column, response in enumerate(contest.responses):
            times = np.flatnonzero(~np.isnan(contest.observed[:, column]))
            index, rows = contest.equation(name, column), contest.rows(name, column)
            subject = f" of {response}" * (len(contest.responses) > 1)
            subject += f" under {name}" * bool(self.config.variants)
            for number, block in enumerate(blocks(len(rows), model.config.lpds), 1):
                key = f"variant-{variant + 1}-equation-{column + 1}-block-{number}"
                label = f"scores {span([dates[row] for row in rows[block]])}{subject}"
                task = ScoreTask(name, model, index, tuple(rows[block]), key, label)
                yield task, _Place(variant, times[block], np.array([column]))

    def _whole_systems(
        self, variant: int, name: str, model: Model
    ) -> Iterator[tuple[_Task, _Place]]:
        contest, dates = self.contest, model.target_dates()
        rows, subject = contest.rows(name), f" under {name}" * bool(self.config.variants)
        columns = np.array(positions(model.responses, contest.responses))
        scored = tuple(map(tuple, (~np.isnan(contest.observed[:, columns])).tolist()))
        for number, block in enumerate(blocks(len(rows), model.config.lpds), 1):
            key = f"variant-{variant + 1}-block-{number}"
            label = f"scores {span([dates[row] for row in rows[block]])}{subject}"
            task = IteratedTask(name, model, tuple(rows[block]), scored[block], key, label)
            yield task, _Place(variant, np.arange(len(rows))[block], columns)

    def _create_forecasts(self, file: h5py.File) -> h5py.Group:
        contest, first = self.contest, next(iter(self.contest.models.values()))
        group = create_group(
            file,
            "forecasts",
            variant=list(contest.models),
            time=contest.timeline.labels,
            equation=contest.responses,
            level=LEVELS,
            approximation=APPROXIMATIONS,
            component=COMPONENTS,
        )
        group.attrs.update(
            frequency=contest.timeline.frequency.value,
            steps_ahead=steps_ahead(first),
            scaling=first.config.lpds.scaling,
            caveats=json.dumps(
                {n: caveats(model, contest.first_row(n)) for n, model in contest.models.items()}
            ),
        )
        write_variable(group, "tick", ["time"], contest.timeline.ticks)
        write_variable(group, "observed", ["time", "equation"], contest.observed)
        for name, axes in _RECORD.items():
            create_variable(group, name, ["variant", "time", "equation", *axes])
        return group

    def _write_totals(self, file: h5py.File, forecasts: h5py.Group) -> None:
        scored = ~np.isnan(self.contest.observed)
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
        axes = {"variant": list(self.contest.models)} if self.config.variants else {}
        axes["time"] = list(self.contest.timeline.labels)
        group = create_group(file, "scores", **axes)
        for name, values in totals.items():
            write_variable(group, name, list(axes), values if self.config.variants else values[0])


def _memory(model: Model) -> int:
    config, width = model.config, max(len(row.free) for row in model.layout.rows)
    kept = _COVARIANCE_COPIES * width * (width + 2) if config.lpds.method == "reweight" else 0
    draws = config.mcmc.chains * refit_draws(config)
    if is_iterated(model):
        kept = len(model.responses) * (_PATH_COPIES * (width + 2) + steps_ahead(model))
        draws *= PATHS
    return chain_bytes(model) + 8 * draws * (kept + _QUADRATURE_VALUES)
