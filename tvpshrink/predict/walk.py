"""Score one equation from origin to origin, in steps small enough to save between them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tvpshrink.models import Equation, Model
from tvpshrink.predict.approximations import APPROXIMATIONS, approximations
from tvpshrink.predict.origins import steps_ahead, trained, training_rows
from tvpshrink.predict.particles import Particles
from tvpshrink.predict.refit import Arrays, Refit, by_number, child, draws_per_fit, in_order
from tvpshrink.predict.score import components, describe, log_score
from tvpshrink.stats import mcse_mean

LEAST_EFFECTIVE_SHARE = 0.2
"""Reweighted draws give way to a refit once they are worth less than this share of their number."""

MOST_GROWTH = 0.1
"""Reweighting cannot forget rows, so a rolling window is refitted once it has grown this much."""

_FIT, _SCORE, _CARRY = range(3)


class Walk:
    """The scores of equation `index` in `rows`. `position` counts those that are done."""

    def __init__(
        self, model: Model, index: int, rows: Sequence[int], seed: np.random.SeedSequence
    ) -> None:
        self._model, self._index, self._rows, self._seed = model, index, rows, seed
        self._settings, self._chains = model.config.lpds, model.config.mcmc.chains
        self._starts: list[Arrays] = []
        self.position = 0
        self._begin_fit(0)

    @property
    def done(self) -> bool:
        """Whether every row has its score."""
        return self.position == len(self._rows)

    def advance(self, sweeps: int) -> Arrays | None:
        """Run up to about this many sweeps, or else score the next row and return its record."""
        if self._particles is None:
            self._refit.advance(sweeps)
            if self._refit.done:
                self._particles = Particles.fresh(self._refit.draws())
                self._starts = self._refit.ends if self._settings.warm_start else []
            return None
        record = self._score(self._particles)
        self.position += 1
        if not (self.done or self._carry_on(self._particles)):
            self._begin_fit(self.position)
        return record

    def state(self) -> dict[str, Any]:
        """What `restore` needs, as nested dictionaries of arrays."""
        state = {
            "positions": np.array([self._fitted, self.position]),
            "starts": by_number(self._starts),
        }
        if self._particles is None:
            return state | {"refit": self._refit.state()}
        return state | {"particles": self._particles.draws, "influence": self._influence}

    def restore(self, state: Mapping[str, Any]) -> None:
        """Continue, bit for bit, from the `state` of a walk with the same arguments."""
        fitted, self.position = state["positions"].tolist()
        self._starts = in_order(state.get("starts", {}))
        self._begin_fit(fitted)
        if "refit" in state:
            self._refit.restore(state["refit"])
        else:
            self._particles = Particles({n: each.copy() for n, each in state["particles"].items()})
            self._influence = state["influence"]

    @property
    def _reweights(self) -> bool:
        return self._settings.method == "reweight"

    def _begin_fit(self, position: int) -> None:
        config, row = self._model.config, self._rows[position]
        self._fitted = position
        self._equation = trained(self._model, self._index, row)
        along = None if self._reweights else self._target(row).x[0]
        seed = child(self._seed, row, _FIT)
        self._refit = Refit(config, self._equation, seed, self._starts, along)
        self._particles: Particles | None = None
        self._influence = np.zeros((self._chains, draws_per_fit(config), len(APPROXIMATIONS)))

    def _carry_on(self, particles: Particles) -> bool:
        """Take in the rows that the next origin knows, and say whether the draws still serve."""
        before, row = self._rows[self.position - 1 : self.position + 1]
        start, stop = (training_rows(self._model, each).stop for each in (before, row))
        window, length = self._settings.window, stop - self._equation.rows.start
        if not self._reweights or (window != "expanding" and length > (1 + MOST_GROWTH) * window):
            return False
        news, generator = self._model.later(self._equation, start, stop), self._stream(row, _CARRY)
        for x, y in zip(news.x, news.y, strict=True):
            particles.absorb(x, y, generator)
        weights = particles.weights()
        return weights.reliable and particles.effective_share(weights) >= LEAST_EFFECTIVE_SHARE

    def _score(self, particles: Particles) -> Arrays:
        row, weights = self._rows[self.position], particles.weights()
        target, chosen = self._target(row), self._settings.approximation
        x = target.x[0] if self._reweights else np.ones(1)
        kalman = particles.predict(x, steps_ahead(self._model), weights)
        mixtures = approximations(kalman, self._stream(row, _SCORE))
        scores, influences = zip(*(log_score(m, target) for m in mixtures.values()), strict=True)
        influence = np.stack([particles.by_ancestor(each) for each in influences], axis=-1)
        errors, added = self._errors(influence.reshape(self._influence.shape))
        place = APPROXIMATIONS.index(chosen)
        return {
            "lpds": np.array(scores[place]),
            "mcse": errors[place],
            "added_variance": added[place],
            **describe(mixtures[chosen], target),
            "refitted": np.array(float(self._fitted == self.position)),
            "pareto_k": np.array(weights.pareto_k if weights.pareto_k > -np.inf else np.nan),
            "approximation_lpds": np.array(scores),
            "approximation_added_variance": added,
            **components(mixtures, target),
        }

    def _errors(self, influence: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The Monte Carlo error of a score, and what it adds to the variance of their sum.

        Scores from the same draws have correlated errors, so their influences are summed first.
        """
        before, self._influence = self._influence, self._influence + influence
        return mcse_mean(influence), mcse_mean(self._influence) ** 2 - mcse_mean(before) ** 2

    def _target(self, row: int) -> Equation:
        return self._model.later(self._equation, row, row + 1)

    def _stream(self, row: int, purpose: int) -> np.random.Generator:
        return np.random.default_rng(child(self._seed, row, purpose))
