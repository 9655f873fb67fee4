"""One fit at work: it scores the next observation, and with reweighting some after that."""

from dataclasses import dataclass

import numpy as np

from tvpshrink.models import Equation, Model
from tvpshrink.models.equation import Floats
from tvpshrink.predict.origins import steps_ahead, training_rows
from tvpshrink.predict.particles import Particles
from tvpshrink.predict.record import record_fit, record_forecast, record_reweighting

# Reweighted draws give way to a refit once they are worth less than this share of their number.
_LEAST_EFFECTIVE_SHARE = 0.2


def reduction(model: Model, equation: Equation, row: int) -> Floats | None:
    """The regressors of `row`, if the fit will forecast no other: see `filtered_draws`."""
    if model.config.lpds.method == "reweight":
        return None
    x: Floats = model.later(equation, row, row + 1).x[0]
    return x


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
        x = target.x[0] if config.lpds.method == "reweight" else np.ones(1)
        mixture = particles.predict(x, steps_ahead(self.model), weights)
        record, self.influence = record_forecast(
            config, mixture, target, particles.by_ancestor, before, generator
        )
        if before is None:
            return record | record_fit(config, mixture)
        return record | record_reweighting(weights.pareto_k)

    def carry(self, row: int, following: int, generator: np.random.Generator) -> bool:
        """Move from one row's origin to that of the following, or say that a refit is due."""
        start, stop = (training_rows(self.model, each).stop for each in (row, following))
        news = self.model.later(self.equation, start, stop)
        for x, y in zip(news.x, news.y, strict=True):
            self.particles.absorb(x, y, generator)
        weights = self.particles.weights()
        share = self.particles.effective_share(weights)
        return weights.reliable and share >= _LEAST_EFFECTIVE_SHARE
