"""Posterior draws that predict, and that can take in new observations without a refit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components import Components, Draws, Period
from tvpshrink.components.random_walk import FINAL_STATE
from tvpshrink.predict.mixture import Mixture, log_normal_density, resample
from tvpshrink.stats import SmoothedWeights, psis

_RESAMPLE_BELOW = 0.5


def filtered_draws(
    components: Components, only: Period | None, sampled: Mapping[str, Floats]
) -> Draws:
    """What prediction needs of a chain's draws, with the normal law of beta_T in place of beta_T.

    If they are to predict `only` one period, the law is that of its x' beta_T. A draw then takes
    two numbers in place of a covariance matrix.
    """
    sampled = dict(sampled)
    mean, cov = sampled.pop("filtered_mean"), sampled.pop("filtered_cov")
    draws = components.for_prediction(sampled)
    del draws[FINAL_STATE.name]
    if only is None:
        return draws | {"filtered_mean": mean, "filtered_cov": cov}
    # Not matrix products, whose rounding would depend on how many draws come at once.
    x = components.whiten(draws, only).x
    variance = np.vecdot(np.vecdot(cov, x[..., None, :]), x)
    return draws | {"fitted_mean": np.vecdot(mean, x), "fitted_variance": variance}


@dataclass(eq=False)
class Particles:
    """Draws of the variances, each with the normal law of the final coefficients that it implies.

    `draws` holds what `filtered_draws` gives, each draw's `log_ratio` of importance, and as
    `ancestor` the position in the chains of the draw that it is, or is a copy of.
    """

    components: Components
    draws: dict[str, np.ndarray]

    @classmethod
    def fresh(cls, components: Components, draws: Mapping[str, Floats]) -> Self:
        """Equally weighted draws, straight from the chains."""
        size = len(next(iter(draws.values())))
        return cls(components, {**draws, "log_ratio": np.zeros(size), "ancestor": np.arange(size)})

    def weights(self) -> SmoothedWeights:
        """The Pareto smoothed importance weights."""
        return psis(self.draws["log_ratio"])

    def by_ancestor(self, values: Floats) -> Floats:
        """Values of the particles, summed for each draw of the chains."""
        return np.bincount(self.draws["ancestor"], values, len(values)).astype(float)

    def effective_share(self, weights: SmoothedWeights) -> float:
        """The share of the chains' draws that the particles are still worth."""
        shares = self.by_ancestor(np.exp(weights.log_weights))
        return float(1 / (shares @ shares) / len(shares))

    def predict(
        self, period: Period, steps: int, weights: SmoothedWeights, generator: np.random.Generator
    ) -> Mixture:
        """The distribution of the response in a period that lies `steps` ahead."""
        draws = self.draws
        period = self.components.predict(draws, period, steps, generator)
        x, theta = period.x, period.step_sd**2
        if "fitted_mean" in draws:
            mean, variance = draws["fitted_mean"], draws["fitted_variance"]
            drift = np.vecdot(theta, x**2)
        else:
            mean = _times(draws["filtered_mean"], x)
            variance = _times(_times(draws["filtered_cov"], x), x)
            drift = _times(theta, x**2)
        return Mixture.of(
            period, weights.log_weights, mean, np.maximum(variance, 0) + steps * drift
        )

    def update(self, period: Period, y: float, generator: np.random.Generator) -> None:
        """Move one period on: a Kalman step for each draw, whose likelihood joins its weight."""
        if self.components.is_stochastic:
            self._resample(generator)
        period = self.components.advance(self.draws, period, generator)
        x, mean, cov = period.x, self.draws["filtered_mean"], self.draws["filtered_cov"]
        diagonal = np.arange(mean.shape[1])
        cov[:, diagonal, diagonal] += period.step_sd**2
        if math.isnan(y):
            return
        covariance = _times(cov, x)
        noise = period.variance_inflation * np.exp(period.log_variance)
        variance = np.maximum(_times(covariance, x), 0) + noise
        error, gain = y - period.offset - _times(mean, x), covariance / variance[:, None]
        self.draws["log_ratio"] += log_normal_density(error, variance)
        # What a tempered likelihood, or that of a rounded response, has beyond a normal density.
        excess = (1 - 1 / period.variance_inflation) * period.log_variance
        self.draws["log_ratio"] += (excess - period.rounding_variance / noise) / 2
        mean += gain * error[:, None]
        cov -= gain[:, :, None] * covariance[:, None, :]

    def _resample(self, generator: np.random.Generator) -> None:
        """Copies of a draw go on with states of their own, so the fit lasts longer."""
        weights, size = self.weights(), len(self.draws["ancestor"])
        if weights.ess < _RESAMPLE_BELOW * size:
            kept = resample(weights.log_weights, generator.random())
            self.draws = {name: values[kept] for name, values in self.draws.items()}
            self.draws["log_ratio"] = np.zeros(size)


def _times(arrays: Floats, x: Floats) -> Floats:
    """Each draw's vector or matrix times regressors that are shared, (d,), or its own."""
    if x.ndim == 1:
        return arrays @ x
    product: Floats = np.einsum("n...j,nj->n...", arrays, x)
    return product
