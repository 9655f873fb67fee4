"""One chain of one equation as a task, in which a step is a sweep."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tvpshrink.components import Parameter
from tvpshrink.components.assembly import check_declared
from tvpshrink.config import McmcConfig
from tvpshrink.models import Equation, Model
from tvpshrink.runs.engine.task import Arrays, nested, packed, task_seed, unpacked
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
            chain.restore(unpacked(snapshot["chain"], like=chain.snapshot()))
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
        count, last = task.draws_after(chain.sweeps), task.draws_after(stop)
        outputs = self._draws(count, last) if count < last else {}
        chain.advance(stop - chain.sweeps)
        return outputs

    def _draws(self, count: int, last: int) -> Arrays:
        """Go on from `count` draws to `last`, and keep the paths of some."""
        chain, components = self._chain, self._task.equation.components
        kept = self._kept[bisect_left(self._kept, count) : bisect_left(self._kept, last)]
        paths: dict[str, NDArray[Any]] = {}
        places = iter(range(len(kept)))

        def keep_paths() -> None:
            place = next(places)
            for name, values in chain.series().items():
                if not place:
                    paths[name] = np.empty((len(kept), *values.shape), self._path_type)
                # Transposed here, while it is in the cache, and not by each later copy.
                paths[name][place] = values

        sampled = self._sample(count, last, kept, keep_paths)
        check_declared(sampled, components.parameters)
        if not kept:
            return sampled
        check_declared(paths, components.paths)
        by_key = {path_key(path): paths[path.name] for path in components.paths}
        return {**sampled, "path_draw": np.array(kept), **by_key}

    def _sample(self, count: int, last: int, kept: list[int], visit: Callable[[], None]) -> Arrays:
        """The batch before this one may have ended between two draws."""
        task, chain = self._task, self._chain

        def sample(start: int, stop: int, thin: int) -> Arrays:
            pauses = [draw - start for draw in kept if start <= draw < stop]
            return chain.sample(stop - start, thin, pauses=pauses, visit=visit)

        chain.advance(max(task.mcmc.burnin - chain.sweeps, 0))
        if chain.sweeps == task.sweeps_for(count):
            return sample(count, last, task.mcmc.thin)
        first = sample(count, count + 1, task.sweeps_for(count + 1) - chain.sweeps)
        rest = sample(count + 1, last, task.mcmc.thin)
        return {name: np.concatenate([first[name], rest[name]]) for name in first}

    def snapshot(self) -> Arrays:
        rates = {move: np.array(rate) for move, rate in self._chain.acceptance().items()}
        return {"chain": packed(self._chain.snapshot())} | nested("acceptance", rates)
