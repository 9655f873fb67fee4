"""The chains of one fit to a training window, run one after the other."""

from collections.abc import Callable

import numpy as np

from tvpshrink.config import Config
from tvpshrink.models import Equation
from tvpshrink.runs.engine.task import Arrays, nested, unnested
from tvpshrink.runs.tasks.chain import start_chain
from tvpshrink.sampler import Chain

_ENOUGH_DRAWS = 500
# After the free steps of reweighting, the runner asks for more than can be taken between saves.
_BATCH_SWEEPS = 250
# Bounds the covariance matrices that one call of the sampler returns.
_BATCH_VALUES = 500_000


def refit_draws(config: Config) -> int:
    """The draws that each chain keeps."""
    draws = config.mcmc.fixed_draws
    return config.lpds.draws or max(draws // 10, min(draws, _ENOUGH_DRAWS))


def refit_steps(config: Config, *, warm: bool) -> int:
    """The sweeps of burn-in and the draws, over all chains."""
    return config.mcmc.chains * (_burnin(config, warm=warm) + refit_draws(config))


class Refit:
    """Chains on the rows of `equation`, each from its own part of `starts` if there are any.

    `keep` reduces a batch of draws, which with `filtered` hold the law of the last coefficients.
    `ends` gathers the last states, to start the next fit.
    """

    def __init__(
        self,
        config: Config,
        equation: Equation,
        identity: tuple[int | str, ...],
        starts: Arrays,
        keep: Callable[[Arrays], Arrays],
        *,
        filtered: bool = True,
    ) -> None:
        self._mcmc, self._equation, self._identity = config.mcmc, equation, identity
        self._starts, self._keep, self._filtered = starts, keep, filtered
        self._burnin = _burnin(config, warm=bool(starts))
        self._length = self._burnin + refit_draws(config)
        self._batches: list[Arrays] = []
        self._chain: Chain | None = None
        self.ends: Arrays = {}
        self.done = 0

    @property
    def is_finished(self) -> bool:
        """Whether every chain has all its draws."""
        return self.done == self._mcmc.chains * self._length

    def advance(self, steps: int) -> None:
        """Take at least one of the `refit_steps`, and at most this many."""
        number, position = divmod(self.done, self._length)
        chain = self._chain = self._chain or self._start(number)
        if position < self._burnin:
            steps = min(steps, _BATCH_SWEEPS, self._burnin - position)
            chain.advance(steps)
        else:
            values = 1 + len(self._equation.names) ** 2
            most = max(min(_BATCH_VALUES // values, _BATCH_SWEEPS // self._mcmc.thin), 1)
            steps = min(steps, most, self._length - position)
            sampled = chain.sample(steps, self._mcmc.thin, filtered=self._filtered)
            self._batches.append(self._keep(sampled))
        self.done += steps
        if position + steps == self._length:
            self.ends, self._chain = {**self.ends, **nested(str(number), chain.snapshot())}, None

    def draws(self) -> Arrays:
        """The draws so far, chain after chain."""
        batches = self._batches
        names = batches[0] if batches else ()
        return {name: np.concatenate([batch[name] for batch in batches]) for name in names}

    def snapshot(self) -> Arrays:
        """All that `restore` needs."""
        return {
            "done": np.array(self.done),
            **nested("chain", self._chain.snapshot() if self._chain else {}),
            **nested("draws", self.draws()),
            **nested("ends", self.ends),
        }

    def restore(self, snapshot: Arrays) -> None:
        """Continue from the snapshot of a refit with the same arguments."""
        self.done, self.ends = int(snapshot["done"]), unnested("ends", snapshot)
        if draws := unnested("draws", snapshot):
            self._batches = [draws]
        if state := unnested("chain", snapshot):
            self._chain = self._start(self.done // self._length)
            self._chain.restore(state)

    def _start(self, number: int) -> Chain:
        start, identity = unnested(str(number), self._starts) or None, (*self._identity, number)
        return start_chain(self._equation, self._mcmc, *identity, burnin=self._burnin, start=start)


def _burnin(config: Config, *, warm: bool) -> int:
    if not warm:
        return config.mcmc.burnin
    return config.mcmc.burnin // 10 if config.lpds.warm_burnin is None else config.lpds.warm_burnin
