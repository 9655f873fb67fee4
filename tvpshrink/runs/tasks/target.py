"""Decide how long the chains of one equation have to be to reach `mcmc.target_ess`."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components import Parameter
from tvpshrink.runs.engine.segments import Segments
from tvpshrink.runs.tasks.chain import ChainTask
from tvpshrink.stats import MIN_DRAWS, RHAT_LIMIT, diagnose

_BLOCK_VALUES = 2_000_000
_MARGIN = 1.1
# The worst of many noisy diagnostics overstates what is lacking, and judging costs far less than
# sampling. So the steps are short.
_LEAST_GROWTH, _MOST_GROWTH = 1.2, 2.0

_Column = tuple[Parameter, int]
"""One number of a draw: a parameter, and the position of its coefficient or else 0."""


def draws_needed(chains: Sequence[ChainTask], segments: Segments) -> int:
    """The draws for the next round: those the chains have, if they meet the target or the cap.

    The answer follows from the draws alone, so an interrupted run takes the same rounds.
    """
    draws, mcmc = chains[0].draws, chains[0].mcmc
    if mcmc.target_ess is None or draws >= mcmc.max_draws:
        return draws
    factor = 1.0 if draws >= MIN_DRAWS else _MOST_GROWTH
    parameters = _reported(chains, segments)
    while factor < _MOST_GROWTH and (parameter := next(parameters, None)) is not None:
        found = diagnose(parameter)
        factor = max(factor, growth(float(found.ess), float(found.rhat), mcmc.target_ess))
    return min(math.ceil(draws * factor), mcmc.max_draws)


def growth(ess: float, rhat: float, target: int) -> float:
    """The factor by which one parameter asks to lengthen its chains. A fixed one has NaN."""
    factors = []
    if ess < target:
        factors.append(_MARGIN * target / ess)
    if rhat >= RHAT_LIMIT:
        # R-hat - 1 falls as 1 / draws, but one that stands out is partly bad luck, which passes.
        factors.append(math.sqrt((rhat - 1) / (RHAT_LIMIT - 1)))
    return min(max(*factors, _LEAST_GROWTH), _MOST_GROWTH) if factors else 1.0


def _reported(chains: Sequence[ChainTask], segments: Segments) -> Iterator[Floats]:
    """Each parameter as (chain, draw), which holds until the next. They are read in blocks."""
    draws, equation = chains[0].draws, chains[0].equation
    columns = [
        (parameter, place)
        for parameter in equation.components.diagnosed
        for place in range(equation.width(parameter))
    ]
    size = max(min(_BLOCK_VALUES // (len(chains) * draws), len(columns)), 1)
    block = np.empty((size, len(chains), draws))
    for start in range(0, len(columns), size):
        chosen = columns[start : start + size]
        for number, task in enumerate(chains):
            _fill(block[:, number], chosen, task, segments)
        for (parameter, _), values in zip(chosen, block, strict=False):
            yield np.abs(values, out=values) if parameter.random_sign else values


def _fill(rows: Floats, columns: Sequence[_Column], task: ChainTask, segments: Segments) -> None:
    """Give each row the first draws of its column."""
    start = 0
    for outputs in filter(None, segments.stream(task, *{each.name for each, _ in columns})):
        count = min(len(outputs[columns[0][0].name]), task.draws - start)
        for row, (parameter, place) in zip(rows, columns, strict=False):
            values = outputs[parameter.name][:count]
            row[start : start + count] = values[:, place] if values.ndim > 1 else values
        if (start := start + count) == task.draws:
            return
