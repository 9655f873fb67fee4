"""Posterior draws that predict, and that can take in new observations without a refit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from tvpshrink.models.equation import Floats
from tvpshrink.predict.mixture import Mixture, log_normal_density, resample
from tvpshrink.predict.volatility import PARAMETERS, log_variance_ahead, next_log_variance
from tvpshrink.stats import SmoothedWeights, psis

_RESAMPLE_BELOW = 0.5


def filtered_draws(sampled: Mapping[str, Floats], along: Floats | None) -> dict[str, Floats]:
    """What prediction needs of a chain's draws.

    With `along`, the state is reduced to the one combination x beta, whose regressor is then 1. A
    draw takes a few numbers in place of a covariance matrix, but can predict nothing else.
    """
    mean, cov, theta = sampled["filtered_mean"], sampled["filtered_cov"], sampled["sqrt_theta"] ** 2
    if along is not None:
        # Not matrix products, whose rounding would depend on how many draws come at once.
        mean, theta = np.vecdot(mean, along)[:, None], np.vecdot(theta, along**2)[:, None]
        cov = np.vecdot(np.vecdot(cov, along), along)[:, None, None]
    errors = {n: sampled[n] for n in ("final_log_variance", *PARAMETERS) if n in sampled}
    return {"mean": mean, "cov": cov, "theta": theta, **errors}


@dataclass(eq=False)
class Particles:
    """Draws of the variances, each with the normal law of the final coefficients that it implies.

    `draws` holds what `filtered_draws` gives, each draw's `log_ratio` of importance, and as
    `ancestor` the position in the chains of the draw that it is, or is a copy of.
    """

    draws: dict[str, np.ndarray]

    @classmethod
    def fresh(cls, draws: Mapping[str, Floats]) -> Self:
        """Equally weighted draws, straight from the chains."""
        size = len(draws["mean"])
        return cls({**draws, "log_ratio": np.zeros(size), "ancestor": np.arange(size)})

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

    def predict(self, x: Floats, steps: int, weights: SmoothedWeights) -> Mixture:
        """The distribution of a response with regressors `x`, `steps` periods on."""
        draws = self.draws
        variance = np.maximum(draws["cov"] @ x @ x, 0) + steps * (draws["theta"] @ x**2)
        noise = log_variance_ahead(draws, steps)
        return Mixture(weights.log_weights, draws["mean"] @ x, variance, *noise)

    def absorb(self, x: Floats, y: float, generator: np.random.Generator) -> None:
        """Move one period on: a Kalman step for each draw, whose likelihood joins its weight."""
        if "sv_mu" in self.draws:
            self._resample(generator)
        draws, diagonal = self.draws, np.arange(len(x))
        draws["final_log_variance"] = next_log_variance(draws, generator)
        draws["cov"][:, diagonal, diagonal] += draws["theta"]
        if math.isnan(y):
            return
        covariance = draws["cov"] @ x
        variance = np.maximum(covariance @ x, 0) + np.exp(draws["final_log_variance"])
        error, gain = y - draws["mean"] @ x, covariance / variance[:, None]
        draws["log_ratio"] += log_normal_density(error, variance)
        draws["mean"] += gain * error[:, None]
        draws["cov"] -= gain[:, :, None] * covariance[:, None, :]

    def _resample(self, generator: np.random.Generator) -> None:
        """Copies of a draw go on with volatilities of their own, so the fit lasts longer."""
        weights, size = self.weights(), len(self.draws["mean"])
        if weights.ess < _RESAMPLE_BELOW * size:
            kept = resample(weights.log_weights, generator.random())
            self.draws = {name: values[kept] for name, values in self.draws.items()}
            self.draws["log_ratio"] = np.zeros(size)
