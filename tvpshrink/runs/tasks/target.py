"""Decide how long the chains of one equation have to be, in a fit that stops by itself.

`mcmc.target_ess` asks for an ESS and an R-hat of every reported parameter. `mcmc.draws: auto` asks
for a margin over the limits of the summary, and for enough draws in the tails, where bands end.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components import Parameter
from tvpshrink.components.error_scale import LOG_VARIANCE_PATH
from tvpshrink.components.random_walk import BETA, BETA_PATH
from tvpshrink.config import McmcConfig
from tvpshrink.runs.engine.segments import Segments
from tvpshrink.runs.tasks.chain import ChainTask, path_key
from tvpshrink.runs.tasks.thinning import nested_thinning
from tvpshrink.stats import ESS_FLOOR, MIN_DRAWS, RHAT_LIMIT, diagnose, ess_tail

AUTO_ESS, AUTO_RHAT = 500, 1.008
"""What `draws: auto` asks of each parameter. Its tails and those of the paths need `ESS_FLOOR`."""

# The first round, over all chains and in each. A shorter run seldom passes, except by luck.
_FIRST_DRAWS, _FIRST_CHAIN_DRAWS = 2000, 250
# The paths are judged at so many dates, from the first to the last.
_PATH_DATES = 5
_BLOCK_VALUES = 2_000_000
_MARGIN = 1.1
# The worst of many noisy diagnostics overstates what is lacking, and judging costs far less than
# sampling. So the steps are short.
_LEAST_GROWTH, _MOST_GROWTH = 1.2, 2.0

_Column = tuple[Parameter, int]
"""One number of a draw: a parameter, and the position of its coefficient or else 0."""


def first_draws(mcmc: McmcConfig, most_paths: int) -> int:
    """The length of a chain in the first round, which keeps as many paths as a fixed run would."""
    if mcmc.draws != "auto":
        return mcmc.draws
    paths = min(most_paths, mcmc.fixed_draws)
    return min(max(_FIRST_DRAWS // mcmc.chains, _FIRST_CHAIN_DRAWS, paths), mcmc.max_draws)


def draws_needed(chains: Sequence[ChainTask], segments: Segments) -> int:
    """The draws for the next round: those the chains have, if they meet the target or the cap.

    The answer follows from the draws alone, so an interrupted run takes the same rounds.
    """
    draws, mcmc = chains[0].draws, chains[0].mcmc
    if not mcmc.stops_by_itself or draws >= mcmc.max_draws:
        return draws
    factor = 1.0 if draws >= MIN_DRAWS else _MOST_GROWTH
    wishes = (_auto_growths if mcmc.draws == "auto" else _target_growths)(chains, segments)
    while factor < _MOST_GROWTH and (wish := next(wishes, None)) is not None:
        factor = max(factor, wish)
    return min(math.ceil(draws * factor), mcmc.max_draws)


def growth(ess: float, rhat: float, target: int, rhat_limit: float = RHAT_LIMIT) -> float:
    """The factor by which one parameter asks to lengthen its chains. A fixed one has NaN."""
    factors = []
    if ess < target:
        factors.append(_MARGIN * target / ess)
    if rhat >= rhat_limit:
        # R-hat - 1 falls as 1 / draws, but one that stands out is partly bad luck, which passes.
        factors.append(math.sqrt((rhat - 1) / (rhat_limit - 1)))
    return min(max(*factors, _LEAST_GROWTH), _MOST_GROWTH) if factors else 1.0


def _target_growths(chains: Sequence[ChainTask], segments: Segments) -> Iterator[float]:
    for found in map(diagnose, _reported(chains, segments)):
        yield growth(float(found.ess), float(found.rhat), chains[0].mcmc.target_ess or 0)


def _auto_growths(chains: Sequence[ChainTask], segments: Segments) -> Iterator[float]:
    target, has_converged = max(chains[0].mcmc.target_ess or 0, AUTO_ESS), True
    # Draws that fit into one block stay for the tails, and more are read again.
    is_small = len(_columns(chains)) <= _block_size(chains)
    held = list(_reported(chains, segments)) if is_small else []
    first = chain(held or _reported(chains, segments), _intercept(chains, segments))
    for found in map(diagnose, first):
        yield (factor := growth(float(found.ess), float(found.rhat), target, AUTO_RHAT))
        has_converged &= factor == 1
    if has_converged:
        for draws in chain(held or _reported(chains, segments), _kept_paths(chains, segments)):
            yield growth(float(ess_tail(draws)), math.nan, ESS_FLOOR)


def _intercept(chains: Sequence[ChainTask], segments: Segments) -> Iterator[Floats]:
    """In original units it takes up the centres of the regressors, and so mixes differently."""
    scaling, draws = chains[0].equation.scaling, chains[0].draws

    def original(task: ChainTask) -> Floats:
        pieces = filter(None, segments.stream(task, BETA.name))
        values = (scaling.coefficients(each[BETA.name]) for each in pieces)
        return np.concatenate([each[:, scaling.intercept].copy() for each in values])[:draws]

    if scaling.intercept is not None:
        yield np.array([original(task) for task in chains])


def _kept_paths(chains: Sequence[ChainTask], segments: Segments) -> Iterator[Floats]:
    """Each coefficient and the log variance at a few dates, as (chain, draw of the paths)."""
    kept = nested_thinning(chains[0].draws, chains[0].most_paths)
    # A longer chain keeps no more paths, so it cannot help if the settings allow for too few.
    if len(chains) * len(kept) < 2 * ESS_FLOOR:
        return
    dates = np.unique(np.linspace(0, len(chains[0].equation.y) - 1, _PATH_DATES).astype(int))
    keys = [path_key(BETA_PATH), path_key(LOG_VARIANCE_PATH)]

    def at_dates(task: ChainTask) -> Floats:
        pieces = []
        for outputs in filter(None, segments.stream(task, "path_draw", *keys)):
            columns = np.dstack([outputs[key][:, dates] for key in keys])
            pieces.append(columns[np.isin(outputs["path_draw"], kept)])
        return np.concatenate(pieces)

    held = [at_dates(task) for task in chains]
    # A fit that is being extended no longer has all the paths of its earlier rounds.
    if all(len(each) == len(kept) for each in held):
        values = np.array(held, float)
        for date, column in np.ndindex(values.shape[2:]):
            yield values[:, :, date, column]


def _reported(chains: Sequence[ChainTask], segments: Segments) -> Iterator[Floats]:
    """Each parameter as (chain, draw), which holds until the next block is read."""
    columns, size = _columns(chains), _block_size(chains)
    block = np.empty((min(size, len(columns)), len(chains), chains[0].draws))
    for start in range(0, len(columns), size):
        chosen = columns[start : start + size]
        for number, task in enumerate(chains):
            _fill(block[:, number], chosen, task, segments)
        for (parameter, _), values in zip(chosen, block, strict=False):
            yield np.abs(values, out=values) if parameter.random_sign else values


def _columns(chains: Sequence[ChainTask]) -> list[_Column]:
    equation = chains[0].equation
    return [
        (parameter, place)
        for parameter in equation.components.diagnosed
        for place in range(equation.width(parameter))
    ]


def _block_size(chains: Sequence[ChainTask]) -> int:
    """The columns that are read at a time."""
    return max(_BLOCK_VALUES // (len(chains) * chains[0].draws), 1)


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
