"""One equation of one data set of a Monte Carlo study as a task, in which a step is a sweep."""

from dataclasses import dataclass

import numpy as np

from tvpshrink.components.dynamic import step_parameter
from tvpshrink.components.random_walk import BETA, SQRT_THETA
from tvpshrink.config import Config
from tvpshrink.models import Equation, Simulation, build_model, simulate_data
from tvpshrink.models.verdicts import verdict_probabilities
from tvpshrink.runs.engine.task import Arrays, nested, task_seed, unnested
from tvpshrink.runs.tasks.chain import ChainTask
from tvpshrink.stats import diagnose

STUDIED = (BETA, SQRT_THETA)
"""The parameters whose estimates a study compares with the truth."""


def draw_data_set(config: Config, number: int = 0) -> Simulation:
    """A data set that depends on the config's truth, its seed and this number alone."""
    seed = config.mcmc.seed if config.simulate.seed is None else config.simulate.seed
    return simulate_data(config, task_seed(seed, "data", number))


@dataclass(frozen=True, eq=False)
class ReplicationTask:
    """Draws data set `number` from `truth`, and runs the chains of `variant` on it in turn.

    The last step has the only outputs, with a row for each of the equation's coefficients. `mean`,
    `variance`, `ess` and `rhat` have a column for beta and one for |sqrt theta|, in the units of
    the data. `probability` has one for each verdict.
    """

    truth: Config
    variant: Config
    number: int
    equation: int
    key: str
    label: str
    sweep_cost: float

    @property
    def steps(self) -> int:
        mcmc = self.variant.mcmc
        return mcmc.chains * (mcmc.burnin + mcmc.fixed_draws * mcmc.thin)

    @property
    def cost(self) -> float:
        return self.steps * self.sweep_cost

    def start(self, done: int, snapshot: Arrays) -> "_Fitting":
        table, mcmc = draw_data_set(self.truth, self.number).table, self.variant.mcmc
        equation = build_model(self.variant, table).equations[self.equation]
        # Chains are numbered through all data sets, which gives each a random stream of its own.
        numbers = range(self.number * mcmc.chains, (self.number + 1) * mcmc.chains)
        chains = [ChainTask(equation, n, mcmc, mcmc.fixed_draws, 0, self.label) for n in numbers]
        return _Fitting(chains, done, snapshot)


class _Fitting:
    def __init__(self, chains: list[ChainTask], done: int, snapshot: Arrays) -> None:
        self._chains = chains
        self._number, sweeps = divmod(done, chains[0].steps)
        self._work = chains[self._number].start(sweeps, unnested("current", snapshot))
        self._pieces: list[Arrays] = [draws] if (draws := unnested("draws", snapshot)) else []

    @property
    def done(self) -> int:
        return self._number * self._chains[0].steps + self._work.done

    def advance(self, steps: int) -> Arrays:
        chain = self._chains[self._number]
        if draws := self._work.advance(min(steps, chain.steps - self._work.done)):
            needed = (*STUDIED, *chain.equation.components.judging)
            self._pieces.append({each.name: draws[each.name] for each in needed})
        if self._work.done < chain.steps:
            return {}
        if chain is not self._chains[-1]:
            self._number += 1
            self._work = self._chains[self._number].start(0, {})
            return {}
        draws, self._pieces = self._draws(), []
        return _measure(chain.equation, draws, len(self._chains))

    def snapshot(self) -> Arrays:
        return nested("current", self._work.snapshot()) | nested("draws", self._draws())

    def _draws(self) -> Arrays:
        """Those of all chains so far, end to end."""
        names = self._pieces[0] if self._pieces else ()
        return {name: np.concatenate([piece[name] for piece in self._pieces]) for name in names}


def _measure(equation: Equation, draws: Arrays, chains: int) -> Arrays:
    # Under dynamic shrinkage it is not sqrt theta that estimates the true steps' sd.
    estimates = BETA, step_parameter(equation.components.parameters)
    original = [
        each.identified(each.units(equation.scaling, draws[each.name])) for each in estimates
    ]
    studied = np.stack(original, axis=-1)
    diagnostics = diagnose(studied.reshape(chains, -1, *studied.shape[1:]))
    return {
        "mean": diagnostics.mean,
        "variance": studied.var(axis=0),
        "ess": diagnostics.ess,
        "rhat": diagnostics.rhat,
        "probability": verdict_probabilities(equation, draws),
    }
