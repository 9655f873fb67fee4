"""Read a fit's draws in pieces of bounded size."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from tvpshrink.config import Config
from tvpshrink.models import Equation, Model
from tvpshrink.stats.order import Array

BLOCK_VALUES = 2_000_000
"""The numbers in one working array. A handful of such arrays are alive at once."""

# Draws are stored column by column, so they cost no more to read in small blocks.
_COLUMN_VALUES = 250_000
_MOST_FINAL_DRAWS = 2000
_BY_COEFFICIENT = ("beta", "sqrt_theta", "final_state")
_OF_ERRORS = ("sigma2", "sv_mu", "sv_phi", "sv_sigma2")
HYPERPARAMETERS = ("a_xi", "a_tau", "c_xi", "c_tau", "kappa2", "lambda2")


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

    def read(self, name: str, columns: slice) -> Array:
        """(chain, draw, column), where columns are coefficients or, for scalars, equations."""

    def read_equation(self, equation: int, name: str, columns: slice) -> Array:
        """All the draws of one equation, as (chain, draw, its coefficient or a single column)."""

    def read_paths(self, name: str, rows: slice, columns: slice) -> Array:
        """beta or log_variance as (chain, path draw, time, column)."""

    def acceptance(self, equation: int) -> Mapping[str, Array]:
        """Each move's rate by chain."""


@dataclass(frozen=True, eq=False)
class CoefficientDraws:
    """The draws of one equation's coefficients, shaped (chain, draw, coefficient)."""

    result: Fit
    equation: Equation

    def blocks(self) -> list[slice]:
        """Slices that cover the equation's coefficients; an empty one if it has none."""
        draws = self.result.chains * self.result.equation_draws[self.equation.index]
        size = max(_COLUMN_VALUES // draws, 1)
        count = len(self.equation.names)
        return [slice(start, min(start + size, count)) for start in range(0, max(count, 1), size)]

    def read(self, columns: slice) -> dict[str, Array]:
        """What the verdict rule needs of a block, as sampled."""
        draws = {name: self._read(name, columns) for name in _BY_COEFFICIENT}
        draws["mean_log_variance"] = _scalar(self.result, "mean_log_variance", self.equation)
        return draws

    def in_original_units(self, draws: Mapping[str, Array], columns: slice) -> dict[str, Array]:
        """A block as `read` gave it, with the standardising undone."""
        scaling = self.equation.scaling
        factors = self.equation.original_sqrt_theta(np.ones(len(self.equation.names)))
        original = {name: draws[name] * factors[columns] for name in _BY_COEFFICIENT}
        if scaling.intercept is not None and columns.start <= scaling.intercept < columns.stop:
            # The intercept takes up the centre of every regressor, in this block or not.
            weights = factors * scaling.x_centre
            for name in ("beta", "final_state"):
                centres = sum(self._read(name, block) @ weights[block] for block in self.blocks())
                original[name][..., scaling.intercept - columns.start] += scaling.y_centre - centres
        return original

    def _read(self, name: str, columns: slice) -> Array:
        return self.result.read_equation(self.equation.index, name, columns)


@dataclass(frozen=True, eq=False)
class PathDraws:
    """`count` draws of the paths.

    `read(rows, equation)` gives beta as (draw, date, coefficient) and the log variance as
    (draw, date, equation), for one equation or, with None, for all.
    """

    count: int
    read: Callable[[slice, int | None], tuple[Array, Array]]


def scalar_draws(result: Fit, equation: Equation, *, original: bool) -> Iterator[tuple[str, Array]]:
    """An equation's error parameters and learned hyperparameters in turn, as (chain, draw)."""
    for name in (*_OF_ERRORS, *HYPERPARAMETERS):
        if name not in result.names:
            continue
        draws = _scalar(result, name, equation)
        if original and name == "sigma2":
            draws = draws * equation.scaling.y_scale**2
        if original and name == "sv_mu":
            draws = equation.original_log_variance(draws)
        # An equation without regressors has no hyperparameters, though its neighbours do.
        if name in _OF_ERRORS or not np.isnan(draws).all():
            yield name, draws


def acceptance_rates(result: Fit, equation: Equation) -> dict[str, Array]:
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

    def read(rows: slice, equation: int | None) -> tuple[Array, Array]:
        coefficients, equations = _columns(result.model, equation)
        beta = result.read_paths("beta", rows, coefficients)
        return _pooled(beta), _pooled(result.read_paths("log_variance", rows, equations))

    return PathDraws(result.path_draws, read)


def final_draws(result: Fit) -> PathDraws:
    """Evenly spaced draws at the last date, which every file keeps."""
    total = result.chains * result.draws
    kept = np.arange(0, total, -(-total // _MOST_FINAL_DRAWS))

    def read(rows: slice, equation: int | None) -> tuple[Array, Array]:
        coefficients, equations = _columns(result.model, equation)
        beta = chosen_draws(result, "final_state", coefficients, kept)
        return beta[:, None], chosen_draws(result, "final_log_variance", equations, kept)[:, None]

    return PathDraws(len(kept), read)


def chosen_draws(result: Fit, name: str, columns: slice, kept: NDArray[np.intp]) -> Array:
    """Some draws, numbered through all chains, as (draw, column)."""
    size = max(_COLUMN_VALUES // (result.chains * result.draws), 1)
    values = np.empty((len(kept), columns.stop - columns.start))
    for start in range(columns.start, columns.stop, size):
        block = result.read(name, slice(start, min(start + size, columns.stop)))
        values[:, start - columns.start :][:, :size] = _pooled(block)[kept]
    return values


def _scalar(result: Fit, name: str, equation: Equation) -> Array:
    return result.read_equation(equation.index, name, slice(1))[..., 0]


def _columns(model: Model, equation: int | None) -> tuple[slice, slice]:
    """The coefficients and the equations that make up one equation, or all."""
    if equation is None:
        return slice(0, len(model.coefficient_names)), slice(0, len(model.responses))
    return model.slices[equation], slice(equation, equation + 1)


def _pooled(draws: Array) -> Array:
    """Chains laid end to end, in double precision."""
    return draws.reshape(draws.shape[0] * draws.shape[1], *draws.shape[2:]).astype(
        float, copy=False
    )
