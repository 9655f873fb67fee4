"""Decide how long chains have to be to reach `mcmc.target_ess`."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from tvpshrink.models.equation import Floats
from tvpshrink.runs.chain import ChainTask
from tvpshrink.runs.segments import Segments
from tvpshrink.stats import MIN_DRAWS, RHAT_LIMIT, diagnose

_UNREPORTED = ("final_", "mean_", "path_")
_BLOCK_VALUES = 4_000_000
# Each round diagnoses all the draws anew, so a round too many costs more than a few draws do.
_MARGIN = 1.15
_LEAST_GROWTH, _MOST_GROWTH = 1.25, 8.0


def draws_needed(chains: Sequence[Sequence[ChainTask]], segments: Segments) -> int:
    """The draws for the next round: those the tasks have, if they meet the target or the cap.

    The answer follows from the draws alone, so an interrupted run takes the same rounds.
    """
    draws, mcmc = chains[0][0].draws, chains[0][0].mcmc
    assert mcmc.target_ess is not None
    if draws >= mcmc.max_draws:
        return draws
    shortfall, is_met = (0.0, True) if draws >= MIN_DRAWS else (math.inf, False)
    for tasks in zip(*chains, strict=True):
        for block in _reported(tasks, segments):
            diagnostics = diagnose(block)
            # A fixed parameter has NaN for both.
            ess = np.fmin.reduce(diagnostics.ess, axis=None, initial=np.inf)
            rhat = np.fmax.reduce(diagnostics.rhat, axis=None, initial=1.0)
            is_met &= bool(ess >= mcmc.target_ess and rhat < RHAT_LIMIT)
            shortfall = max(shortfall, mcmc.target_ess / ess, (rhat - 1) / (RHAT_LIMIT - 1))
    if is_met:
        return draws
    growth = min(max(_MARGIN * shortfall, _LEAST_GROWTH), _MOST_GROWTH)
    return min(math.ceil(draws * growth), mcmc.max_draws)


def _reported(tasks: Sequence[ChainTask], segments: Segments) -> Iterator[Floats]:
    """The parameters of one equation, as (chain, draw, parameter) in blocks of bounded size."""
    draws, width = tasks[0].draws, len(tasks[0].equation.names)
    size = max(_BLOCK_VALUES // (len(tasks) * draws), 1)

    def column_block(task: ChainTask, name: str, columns: slice) -> Floats:
        arrays = (each[name] for each in segments.stream(task, name) if each)
        return np.concatenate([np.c_[array][:, columns].copy() for array in arrays])[:draws]

    for name in segments.names(tasks[0]):
        if name.startswith(_UNREPORTED):
            continue
        for start in range(0, width if name in ("beta", "sqrt_theta") else 1, size):
            block = np.stack([column_block(t, name, slice(start, start + size)) for t in tasks])
            yield np.abs(block) if name == "sqrt_theta" else block
