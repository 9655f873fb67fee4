"""The chains of one fit to a training window, run one after the other and resumable anywhere."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tvpshrink.config import Config
from tvpshrink.models import Equation
from tvpshrink.models.equation import Floats
from tvpshrink.predict.particles import filtered_draws
from tvpshrink.sampler import Chain

Arrays = dict[str, np.ndarray]

_ENOUGH_DRAWS = 500
# Bounds the covariance matrices that one call of the sampler returns.
_BATCH_VALUES = 1_000_000


def draws_per_fit(config: Config) -> int:
    """The draws that each chain keeps in each fit."""
    draws = config.mcmc.draws
    return config.lpds.draws or max(draws // 10, min(draws, _ENOUGH_DRAWS))


def burnin(config: Config, *, warm: bool) -> int:
    """The sweeps that each chain discards in each fit."""
    cold, given = config.mcmc.burnin, config.lpds.warm_burnin
    return cold if not warm else cold // 10 if given is None else given


def child(seed: np.random.SeedSequence, *key: int) -> np.random.SeedSequence:
    """The stream with this key under `seed`, whichever others have been made."""
    return np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, *key))


class Refit:
    """Chains on the rows of `equation`, each from its entry of `starts` if there are any.

    `along` is passed to `filtered_draws`. `ends` gathers the chains' last states.
    """

    def __init__(
        self,
        config: Config,
        equation: Equation,
        seed: np.random.SeedSequence,
        starts: list[Arrays],
        along: Floats | None,
    ) -> None:
        self._mcmc, self._equation, self._seed = config.mcmc, equation, seed
        self._starts, self._along = starts, along
        self._burnin = burnin(config, warm=bool(starts))
        self._length = self._burnin + draws_per_fit(config) * config.mcmc.thin
        self._batches: list[Arrays] = []
        self.ends: list[Arrays] = []
        self._chain = self._next_chain()

    @property
    def done(self) -> bool:
        """Whether every chain has all its draws."""
        return len(self.ends) == self._mcmc.chains

    def advance(self, sweeps: int) -> None:
        """Run up to about this many sweeps."""
        chain, thin = self._chain, self._mcmc.thin
        if chain.sweeps < self._burnin:
            chain.advance(min(sweeps, self._burnin - chain.sweeps))
            return
        most = _BATCH_VALUES // (1 + len(self._equation.names) ** 2)
        draws = max(min(sweeps // thin, most, (self._length - chain.sweeps) // thin), 1)
        self._batches.append(filtered_draws(chain.sample(draws, thin, filtered=True), self._along))
        if chain.sweeps == self._length:
            self.ends.append(chain.snapshot())
            if not self.done:
                self._chain = self._next_chain()

    def draws(self) -> Arrays:
        """The draws so far, chain after chain."""
        if len(batches := self._batches) > 1:
            joined = {name: np.concatenate([b[name] for b in batches]) for name in batches[0]}
            self._batches = [joined]
        return self._batches[0] if self._batches else {}

    def state(self) -> dict[str, Any]:
        """What `restore` needs, as nested dictionaries of arrays."""
        return {
            "chain": self._chain.snapshot(),
            "draws": self.draws(),
            "ends": by_number(self.ends),
        }

    def restore(self, state: Mapping[str, Any]) -> None:
        """Continue from the `state` of a refit with the same arguments."""
        self.ends = in_order(state.get("ends", {}))
        self._batches = [state["draws"]] if state.get("draws") else []
        self._chain = self._next_chain()
        self._chain.restore(state["chain"])

    def _next_chain(self) -> Chain:
        equation, number = self._equation, len(self.ends)
        return Chain(
            equation.y,
            equation.x,
            equation.prior,
            seed=child(self._seed, number),
            burnin=self._burnin,
            varying=equation.varying,
            method=self._mcmc.sampler,
            states=self._mcmc.states,
            start=self._starts[number] if self._starts else None,
        )


def by_number(states: list[Arrays]) -> dict[str, Arrays]:
    """The states of some chains as a mapping, which a checkpoint can hold."""
    return {str(number): state for number, state in enumerate(states)}


def in_order(states: Mapping[str, Arrays]) -> list[Arrays]:
    """The inverse of `by_number`."""
    return [states[str(number)] for number in range(len(states))]
