"""Read a fit's draws in pieces of bounded size."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from tvpshrink.arrays import Floats
from tvpshrink.components import Parameter, Scaling
from tvpshrink.components.error_scale import FINAL_LOG_VARIANCE, LOG_VARIANCE_PATH
from tvpshrink.components.random_walk import BETA_PATH, FINAL_STATE
from tvpshrink.config import Config
from tvpshrink.errors import InputError
from tvpshrink.models import Equation, Model
from tvpshrink.wording import listed

BLOCK_VALUES = 2_000_000
"""The numbers in one working array. A handful of such arrays are alive at once."""

# Draws are stored column by column, so they cost no more to read in small blocks.
_COLUMN_VALUES = 250_000
_MOST_FINAL_DRAWS = 2000


class Fit(Protocol):
    """What the tables need of a fit."""

    path: Path
    config: Config
    chains: int
    draws: int  # of the shortest equation
    equation_draws: Sequence[int]
    path_draws: int  # over all chains
    complete: bool
    progress: str
    cpu_seconds: float
    names: Sequence[str]

    @property
    def model(self) -> Model:
        """The equations that were fitted."""

    def read(self, name: str, columns: slice) -> Floats:
        """(chain, draw, column), where columns are coefficients or, for scalars, equations."""

    def read_equation(self, equation: int, name: str, columns: slice) -> Floats:
        """All the draws of one equation, as (chain, draw, its coefficient or a single column)."""

    def read_paths(self, name: str, rows: slice, columns: slice) -> Floats:
        """A series by period as (chain, path draw, time, column)."""

    def acceptance(self, equation: int) -> Mapping[str, Floats]:
        """Each move's rate by chain."""


@dataclass(frozen=True, eq=False)
class EquationDraws:
    """All the draws of one equation. Coefficients are read in blocks, as (chain, draw, column)."""

    result: Fit
    equation: Equation

    def blocks(self) -> list[slice]:
        """Slices that cover the equation's coefficients; an empty one if it has none."""
        draws = self.result.chains * self.result.equation_draws[self.equation.index]
        size = max(_COLUMN_VALUES // draws, 1)
        count = len(self.equation.names)
        return [slice(start, min(start + size, count)) for start in range(0, max(count, 1), size)]

    def scalar(self, parameter: Parameter, *, original: bool = False) -> Floats:
        """A parameter that the equation has one of, as (chain, draw)."""
        draws = self.block(parameter, slice(1))[..., 0]
        return parameter.units(self.equation.scaling, draws) if original else draws

    def block(self, parameter: Parameter, columns: slice) -> Floats:
        """A parameter of some coefficients, as sampled."""
        return self.result.read_equation(self.equation.index, parameter.name, columns)

    def in_original_units(self, parameter: Parameter, block: Floats, columns: slice) -> Floats:
        """A block with the standardising undone."""
        scaling, intercept = self.equation.scaling, self.equation.scaling.intercept
        original = parameter.units(scaling.of_regressors(columns), block)
        if intercept is None or parameter.units is not Scaling.coefficients:
            return original
        if columns.start <= intercept < columns.stop:
            # The intercept takes up the centre of every regressor, in this block or not.
            weights = scaling.changes(scaling.x_centre)
            centres = sum(self.block(parameter, each) @ weights[each] for each in self.blocks())
            original[..., intercept - columns.start] += scaling.y_centre - centres
        return original


@dataclass(frozen=True, eq=False)
class PathDraws:
    """`count` draws of the paths.

    `read(rows, equation)` gives beta as (draw, date, coefficient) and the log variance as
    (draw, date, equation), for one equation or, with None, for all.
    """

    count: int
    read: Callable[[slice, int | None], tuple[Floats, Floats]]


def check_declared(result: Fit) -> None:
    """Refuse a file with draws that its model does not have, since no check would see them."""
    declared = {parameter.name for parameter in result.model.parameters}
    if unknown := [name for name in result.names if name not in declared]:
        raise InputError(
            f"{result.path} holds draws of {listed(unknown)}, which no part of its model declares, "
            "so they cannot be summarised or checked. Open it with the version that wrote it, or "
            "fit again."
        )


def acceptance_rates(result: Fit, equation: Equation) -> dict[str, Floats]:
    """The rate of each move in each chain that made it."""
    rates = {
        move: each[~np.isnan(each)] for move, each in result.acceptance(equation.index).items()
    }
    return {move: each for move, each in rates.items() if each.size}


def progress_warnings(result: Fit) -> list[str]:
    """How far an unfinished run got: this one, or a later one on the same output."""
    return [result.progress] if result.progress else []


def stored_paths(result: Fit) -> PathDraws:
    """The paths that the file keeps."""

    def read(rows: slice, equation: int | None) -> tuple[Floats, Floats]:
        coefficients, equations = _columns(result.model, equation)
        beta = result.read_paths(BETA_PATH.name, rows, coefficients)
        log_variance = result.read_paths(LOG_VARIANCE_PATH.name, rows, equations)
        return _pooled(beta), _pooled(log_variance)

    return PathDraws(result.path_draws, read)


def final_draws(result: Fit) -> PathDraws:
    """Evenly spaced draws at the last date, which every file keeps."""
    total = result.chains * result.draws
    kept = np.arange(0, total, math.ceil(total / _MOST_FINAL_DRAWS))

    def read(rows: slice, equation: int | None) -> tuple[Floats, Floats]:
        coefficients, equations = _columns(result.model, equation)
        beta = chosen_draws(result, FINAL_STATE.name, coefficients, kept)
        log_variance = chosen_draws(result, FINAL_LOG_VARIANCE.name, equations, kept)
        return beta[:, None], log_variance[:, None]

    return PathDraws(len(kept), read)


def chosen_draws(result: Fit, name: str, columns: slice, kept: NDArray[np.intp]) -> Floats:
    """Some draws, numbered through all chains, as (draw, column)."""
    size = max(_COLUMN_VALUES // (result.chains * result.draws), 1)
    values = np.empty((len(kept), columns.stop - columns.start))
    for start in range(columns.start, columns.stop, size):
        block = result.read(name, slice(start, min(start + size, columns.stop)))
        values[:, start - columns.start :][:, :size] = _pooled(block)[kept]
    return values


def _columns(model: Model, equation: int | None) -> tuple[slice, slice]:
    """The coefficients and the equations that make up one equation, or all."""
    if equation is None:
        return slice(0, len(model.coefficient_names)), slice(0, len(model.responses))
    return model.slices[equation], slice(equation, equation + 1)


def _pooled(draws: Floats) -> Floats:
    """Chains laid end to end, in double precision."""
    return draws.reshape(draws.shape[0] * draws.shape[1], *draws.shape[2:]).astype(
        float, copy=False
    )
