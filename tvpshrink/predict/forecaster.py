"""One fit at work: it scores the next observation, and with reweighting some after that."""

from dataclasses import dataclass

import numpy as np

from tvpshrink.models import Equation, Model
from tvpshrink.models.equation import Floats
from tvpshrink.predict.approximations import APPROXIMATIONS, approximations
from tvpshrink.predict.mixture import Mixture
from tvpshrink.predict.origins import steps_ahead, training_rows
from tvpshrink.predict.particles import Particles
from tvpshrink.predict.score import components, describe, log_score
from tvpshrink.stats import diagnose, mcse_mean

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
        particles, settings = self.particles, self.model.config.lpds
        target, weights = self.model.later(self.equation, row, row + 1), particles.weights()
        x = target.x[0] if settings.method == "reweight" else np.ones(1)
        mixtures = approximations(particles.predict(x, steps_ahead(self.model), weights), generator)
        scores, influences = zip(*(log_score(m, target) for m in mixtures.values()), strict=True)
        is_fresh = self.influence is None
        errors, added = self._errors(np.column_stack([*map(particles.by_ancestor, influences)]))
        chosen = APPROXIMATIONS.index(settings.approximation)
        return {
            "lpds": np.array(scores[chosen]),
            "mcse": errors[chosen],
            "added_variance": added[chosen],
            **describe(mixtures[settings.approximation], target),
            "refitted": np.array(float(is_fresh)),
            "rhat": np.array(self._rhat(mixtures["kalman"]) if is_fresh else np.nan),
            "pareto_k": np.array(weights.pareto_k if weights.pareto_k > -np.inf else np.nan),
            "approximation_lpds": np.array(scores),
            "approximation_added_variance": added,
            **components(mixtures, target),
        }

    def carry(self, row: int, following: int, generator: np.random.Generator) -> bool:
        """Move from one row's origin to that of the following, or say that a refit is due."""
        start, stop = (training_rows(self.model, each).stop for each in (row, following))
        news = self.model.later(self.equation, start, stop)
        for x, y in zip(news.x, news.y, strict=True):
            self.particles.absorb(x, y, generator)
        weights = self.particles.weights()
        share = self.particles.effective_share(weights)
        return weights.reliable and share >= _LEAST_EFFECTIVE_SHARE

    def _rhat(self, mixture: Mixture) -> float:
        """How far the chains disagree on the components' means and variances."""
        parts = np.column_stack([mixture.mean, mixture.state_variance, mixture.log_noise])
        return float(np.fmax.reduce(diagnose(self._by_chain(parts)).rhat))

    def _by_chain(self, values: Floats) -> Floats:
        return values.reshape(self.model.config.mcmc.chains, -1, values.shape[-1])

    def _errors(self, influence: Floats) -> tuple[Floats, Floats]:
        """The Monte Carlo error of a score, and what it adds to the variance of their sum.

        Scores from the same draws have correlated errors, so their influences are summed first.
        """
        influence = self._by_chain(influence)
        errors, before = mcse_mean(influence), self.influence
        if before is None:
            self.influence = influence
            return errors, errors**2
        self.influence = before + influence
        return errors, mcse_mean(self.influence) ** 2 - mcse_mean(before) ** 2
