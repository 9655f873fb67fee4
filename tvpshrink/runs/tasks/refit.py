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
    `ends` gathers the last states, to start the next fit. Each chain keeps `draws`, or else
    `refit_draws`, and once all are finished they can be lengthened by another round.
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
        draws: int | None = None,
    ) -> None:
        self._mcmc, self._equation, self._identity = config.mcmc, equation, identity
        self._starts, self._keep, self._filtered = starts, keep, filtered
        self._burnin = _burnin(config, warm=bool(starts))
        # The steps that each chain had taken when this round began, and has when it ends.
        self._begin, self._length = 0, self._burnin + (draws or refit_draws(config))
        self._earlier: Arrays = {}
        self._batches: list[Arrays] = []
        self._chain: Chain | None = None
        self.ends: Arrays = {}
        self.done = 0

    @property
    def is_finished(self) -> bool:
        """Whether every chain has all its draws."""
        return self.done == self._mcmc.chains * self._length

    @property
    def chain_draws(self) -> int:
        """The draws that each chain has at the end of this round."""
        return self._length - self._burnin

    def lengthen(self, draws: int) -> None:
        """Let the finished chains go on, until each has so many draws."""
        self._earlier, self._batches = self.draws(), []
        self._begin, self._length = self._length, self._burnin + draws

    def advance(self, steps: int) -> None:
        """Take at least one of the `refit_steps`, and at most this many."""
        number, position = self._place()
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
        """The draws of the finished chains, chain after chain."""
        chains, latest = self._mcmc.chains, self._latest()
        if not self._earlier:
            return latest
        rounds = {name: (self._earlier[name], values) for name, values in latest.items()}
        return {
            name: np.concatenate(
                [np.split(part, chains)[n] for n in range(chains) for part in pair]
            )
            for name, pair in rounds.items()
        }

    def snapshot(self) -> Arrays:
        """All that `restore` needs."""
        return {
            "done": np.array(self.done),
            "round": np.array([self._begin, self._length]),
            **nested("chain", self._chain.snapshot() if self._chain else {}),
            **nested("earlier", self._earlier),
            **nested("draws", self._latest()),
            **nested("ends", self.ends),
        }

    def restore(self, snapshot: Arrays) -> None:
        """Continue from the snapshot of a refit with the same arguments."""
        self.done, self.ends = int(snapshot["done"]), unnested("ends", snapshot)
        self._begin, self._length = snapshot["round"].tolist()
        self._earlier = unnested("earlier", snapshot)
        if draws := unnested("draws", snapshot):
            self._batches = [draws]
        if state := unnested("chain", snapshot):
            self._chain = self._start(self._place()[0])
            self._chain.restore(state)

    def _place(self) -> tuple[int, int]:
        """The chain whose turn it is, and the steps that it has taken."""
        in_round = self.done - self._mcmc.chains * self._begin
        number, position = divmod(in_round, self._length - self._begin)
        return number, self._begin + position

    def _latest(self) -> Arrays:
        """The draws of this round so far."""
        batches = self._batches
        names = batches[0] if batches else ()
        return {name: np.concatenate([batch[name] for batch in batches]) for name in names}

    def _start(self, number: int) -> Chain:
        start, identity = unnested(str(number), self._starts) or None, (*self._identity, number)
        chain = start_chain(self._equation, self._mcmc, *identity, burnin=self._burnin, start=start)
        if self._begin:
            chain.restore(unnested(str(number), self.ends))
        return chain


def _burnin(config: Config, *, warm: bool) -> int:
    if not warm:
        return config.mcmc.burnin
    return config.mcmc.burnin // 10 if config.lpds.warm_burnin is None else config.lpds.warm_burnin
