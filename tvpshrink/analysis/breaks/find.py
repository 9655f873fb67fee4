"""The rule of stats/breaks.py, applied to the paths that a file keeps."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tvpshrink.analysis.draws import BLOCK_VALUES, EquationDraws, Fit
from tvpshrink.analysis.request import Request
from tvpshrink.arrays import Floats
from tvpshrink.components.random_walk import BETA_PATH
from tvpshrink.models import Equation, Model
from tvpshrink.models.verdicts import counted_rows, error_sds
from tvpshrink.stats import quantiles
from tvpshrink.stats.breaks import Break, break_sizes, likely_breaks, manner


@dataclass(frozen=True, eq=False)
class Movement:
    """How one coefficient moved. `probabilities` are those of a break in each row of the sample."""

    equation: str
    coefficient: str
    probabilities: Floats
    breaks: list[Break]
    manner: str


def may_break(model: Model) -> bool:
    """Whether any coefficient has dynamic shrinkage."""
    return any(dynamic_columns(equation) for equation in model.equations)


def dynamic_columns(equation: Equation) -> tuple[int, ...]:
    """The positions of the coefficients that have it."""
    return equation.prior.dynamic.columns if equation.prior.dynamic else ()


def find_movements(result: Fit, request: Request) -> list[Movement]:
    """Those of each such coefficient that was asked for. The file must hold paths."""
    equations = request.chosen_equations(result.model)
    return [each for equation in equations for each in _equation(result, equation, request)]


def _equation(result: Fit, equation: Equation, request: Request) -> Iterator[Movement]:
    """An intercept is judged as it was sampled, so that it does not repeat the slopes' breaks."""
    source, judging = EquationDraws(result, equation), equation.components.judging
    errors = {each.name: source.scalar(each) for each in judging if not each.by_coefficient}
    squares = equation.x**2 * counted_rows(equation)[:, None]
    units = np.ones(len(equation.names))
    units = equation.scaling.changes(units) if request.original else units
    columns = [j for j in request.chosen_columns(equation) if j in dynamic_columns(equation)]
    for j, paths in _paths(result, equation, columns):
        error_sd = float(np.median(error_sds(equation, errors, slice(j, j + 1))))
        sizes = units[j] * break_sizes(paths, squares[:, j] / error_sd**2)
        breaks = likely_breaks(sizes)
        moved = manner(quantiles(paths, [0.5])[0], breaks)
        yield Movement(equation.name, equation.names[j], (sizes != 0).mean(axis=0), breaks, moved)


def _paths(result: Fit, equation: Equation, columns: list[int]) -> Iterator[tuple[int, Floats]]:
    """Each column with its paths as (draw, period), read a block of neighbours at a time."""
    size = max(BLOCK_VALUES // (result.path_draws * result.model.size), 1)
    offset = result.model.slices[equation.index].start
    while columns:
        near = [j for j in columns if j < columns[0] + size]
        stored = slice(offset + near[0], offset + near[-1] + 1)
        block = result.read_paths(BETA_PATH.name, slice(None), stored)
        for j in near:
            yield j, block[..., j - near[0]].reshape(result.path_draws, -1).copy()
        columns = columns[len(near) :]
