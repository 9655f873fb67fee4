"""One chain of one equation as a task, in which a step is a sweep."""

from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tvpshrink.components import Parameter
from tvpshrink.components.assembly import check_declared
from tvpshrink.config import McmcConfig
from tvpshrink.models import Equation, Model
from tvpshrink.runs.engine.task import Arrays, nested, task_seed, unnested
from tvpshrink.runs.tasks.thinning import nested_thinning
from tvpshrink.sampler import Chain

# Beyond this ratio of scales, single precision could overflow or lose a coefficient.
_SINGLE_RANGE = 1e20


def start_chain(
    equation: Equation,
    mcmc: McmcConfig,
    *identity: int | str,
    burnin: int | None = None,
    start: Arrays | None = None,
) -> Chain:
    """A new chain, whose random stream comes from the seed of `mcmc` and the identity."""
    return Chain(
        equation.y,
        equation.x,
        equation.prior,
        seed=task_seed(mcmc.seed, *identity),
        burnin=mcmc.burnin if burnin is None else burnin,
        varying=equation.varying,
        method=mcmc.sampler,
        states=mcmc.states,
        start=start,
    )


def sweep_cost(equation: Equation) -> float:
    """The time of a sweep, relative to that of other equations, as fitted to timings."""
    rows, width = equation.x.shape
    return float(rows * (8 + width + width**2 / 25))


def chain_bytes(model: Model) -> int:
    """About how much memory a chain of the model's widest equation takes."""
    width = max(len(each.free) for each in model.layout.regressors) + 8
    matrices = 2 * model.size if model.config.mcmc.states == "awol" else 8
    return 8 * width * (12 * model.size + matrices * width)


def path_key(path: Parameter) -> str:
    """What a series by period is called among a task's outputs, where beta is a parameter too."""
    return f"path_{path.name}"


def path_type(equation: Equation) -> type[np.floating]:
    """Single precision, which is ample for bands, unless the data's units are extreme."""
    ratios = np.abs(equation.x).max(axis=0) / np.nanmax(np.abs(equation.y))
    is_ordinary = (ratios == 0) | ((ratios > 1 / _SINGLE_RANGE) & (ratios < _SINGLE_RANGE))
    return np.float32 if is_ordinary.all() else np.float64


@dataclass(frozen=True, eq=False)
class ChainTask:
    """`draws` draws after the burn-in. Up to `most_paths` of them keep their paths.

    The outputs are the equation's parameters, its paths under their `path_key`, and as path_draw
    the numbers of the draws that those belong to.
    """

    equation: Equation
    chain: int
    mcmc: McmcConfig
    draws: int
    most_paths: int
    label: str

    @property
    def key(self) -> str:
        return f"equation-{self.equation.index + 1}-chain-{self.chain + 1}"

    @property
    def steps(self) -> int:
        return self.sweeps_for(self.draws)

    @property
    def cost(self) -> float:
        return self.steps * sweep_cost(self.equation)

    def sweeps_for(self, draws: int) -> int:
        """The sweeps after which there are that many draws."""
        return self.mcmc.burnin + draws * self.mcmc.thin

    def draws_after(self, sweeps: int) -> int:
        """The draws that there are after that many sweeps."""
        return max(sweeps - self.mcmc.burnin, 0) // self.mcmc.thin

    def start(self, done: int, snapshot: Arrays) -> "_Sampling":
        chain = start_chain(self.equation, self.mcmc, "fit", self.equation.index, self.chain)
        if done:
            chain.restore(unnested("chain", snapshot))
        return _Sampling(self, chain)


class _Sampling:
    def __init__(self, task: ChainTask, chain: Chain) -> None:
        self._task, self._chain = task, chain
        self._kept = nested_thinning(task.draws, task.most_paths)
        self._path_type = path_type(task.equation)

    @property
    def done(self) -> int:
        return self._chain.sweeps

    def advance(self, steps: int) -> Arrays:
        task, chain = self._task, self._chain
        stop = chain.sweeps + steps
        pieces: dict[str, list[NDArray[Any]]] = defaultdict(list)
        while (count := task.draws_after(chain.sweeps)) < (last := task.draws_after(stop)):
            following = bisect_left(self._kept, count)
            wanted = [draw for draw in self._kept[following : following + 1] if draw < last]
            sampled = self._sample(count, wanted[0] + 1 if wanted else last)
            check_declared(sampled, task.equation.components.parameters)
            if wanted:
                sampled = {**sampled, "path_draw": np.array(wanted), **self._paths()}
            for name, array in sampled.items():
                pieces[name].append(array)
        chain.advance(stop - chain.sweeps)
        return {name: np.concatenate(arrays) for name, arrays in pieces.items()}

    def _paths(self) -> Arrays:
        """The present draw of each series by period, with a first axis of length one."""
        series = self._chain.series()
        declared = self._task.equation.components.paths
        check_declared(series, declared)
        # Transposed here, while it is in the cache, and not by each later copy.
        return {
            path_key(path): series[path.name][None].astype(self._path_type, order="C")
            for path in declared
        }

    def _sample(self, count: int, last: int) -> Arrays:
        """Go on from `count` draws to `last`. The last batch may have ended between two draws."""
        task, chain = self._task, self._chain
        chain.advance(max(task.mcmc.burnin - chain.sweeps, 0))
        if chain.sweeps == task.sweeps_for(count):
            return chain.sample(last - count, task.mcmc.thin)
        first = chain.sample(1, task.sweeps_for(count + 1) - chain.sweeps)
        rest = chain.sample(last - count - 1, task.mcmc.thin)
        return {name: np.concatenate([first[name], rest[name]]) for name in first}

    def snapshot(self) -> Arrays:
        rates = {move: np.array(rate) for move, rate in self._chain.acceptance().items()}
        return nested("chain", self._chain.snapshot()) | nested("acceptance", rates)
