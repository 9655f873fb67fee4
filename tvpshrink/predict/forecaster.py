"""Score the observation that follows a fit, and by reweighting its draws some later ones."""

from dataclasses import dataclass

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components import Observation, Period
from tvpshrink.models import Equation, Model
from tvpshrink.predict.mixture import Mixture
from tvpshrink.predict.origins import steps_ahead, training_rows
from tvpshrink.predict.particles import Particles
from tvpshrink.predict.record import record_fit, record_forecast, record_reweighting
from tvpshrink.predict.score import log_score
from tvpshrink.stats import SmoothedWeights, mcse_mean

# Reweighted draws give way to a refit once they are worth less than this share of their number.
_LEAST_EFFECTIVE_SHARE = 0.2


def only_period(model: Model, equation: Equation, row: int) -> Period | None:
    """The period of `row` if a fit will forecast no other, as it does without reweighting."""
    if model.config.lpds.method == "reweight":
        return None
    return _period(model, equation, row, training_rows(model, row).stop)


def _period(model: Model, equation: Equation, row: int, known: int) -> Period:
    """A row of the sample, at a time when only the first `known` responses have been seen."""

    def earlier(lag: int) -> Observation:
        x, y = model.observation(equation, row - lag)
        return Observation(x, y if row - lag < known else np.nan)

    return Period(model.observation(equation, row).x, earlier)


@dataclass(eq=False)
class Forecaster:
    """The `particles` of a fit of `equation`.

    `influence` is that of each draw on the sum of its scores so far, by approximation.
    """

    model: Model
    equation: Equation
    particles: Particles
    influence: Floats | None = None

    def score(self, row: int, generator: np.random.Generator) -> dict[str, Floats]:
        """The record of the forecast for `row`, whose training rows the particles have seen."""
        particles, config, before = self.particles, self.model.config, self.influence
        target, weights = self.model.later(self.equation, row, row + 1), particles.weights()
        mixture = self._predict(row, weights, generator)
        record, self.influence = record_forecast(
            config, mixture, target, particles.by_ancestor, before, generator
        )
        if before is None:
            return record | record_fit(config, mixture)
        return record | record_reweighting(weights.pareto_k)

    def precision(self, row: int, generator: np.random.Generator) -> tuple[float, float]:
        """After a fit: the Monte Carlo error of the score of `row`, and the forecast's R-hat."""
        mixture = self._predict(row, self.particles.weights(), generator)
        _, influence = log_score(mixture, self.model.later(self.equation, row, row + 1))
        error = mcse_mean(influence.reshape(self.model.config.mcmc.chains, -1))
        return float(error), float(record_fit(self.model.config, mixture)["rhat"])

    def reweight(self, row: int, following: int, generator: np.random.Generator) -> bool:
        """Move from one row's origin to that of the following. False means that a refit is due."""
        start, stop = (training_rows(self.model, each).stop for each in (row, following))
        for new, y in enumerate(self.model.later(self.equation, start, stop).y, start):
            self.particles.update(_period(self.model, self.equation, new, new), y, generator)
        weights = self.particles.weights()
        share = self.particles.effective_share(weights)
        return weights.reliable and share >= _LEAST_EFFECTIVE_SHARE

    def _predict(
        self, row: int, weights: SmoothedWeights, generator: np.random.Generator
    ) -> Mixture:
        period = _period(self.model, self.equation, row, training_rows(self.model, row).stop)
        return self.particles.predict(period, steps_ahead(self.model), weights, generator)
