"""The prior of sqrt theta, or of beta, when its hyperparameters are given."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats

from tvpshrink.arrays import Floats

# Multiples of the typical variance, as logs, over which the normal mixture is integrated.
_LOG_RATIOS = np.linspace(-45, 45, 4001)


@dataclass(frozen=True)
class MarginalPrior:
    """The triple gamma prior, which is the double gamma when `c` is infinite."""

    a: float
    kappa2: float
    c: float = math.inf

    def log_density(self, x: Floats) -> Floats:
        """The log density at points other than zero, where it may have a pole."""
        variances = np.exp(_LOG_RATIOS) * 2 / self.kappa2
        weights = self._variance.logpdf(variances) + np.log(variances * np.diff(_LOG_RATIOS)[0])
        terms = stats.norm.logpdf(x[:, None], scale=np.sqrt(variances))
        heights: Floats = special.logsumexp(terms + weights, axis=1)
        return heights

    def draw(self, shape: tuple[int, ...], generator: np.random.Generator) -> Floats:
        """Independent draws."""
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            variances = self._variance.rvs(shape, generator)
        draws: Floats = np.sqrt(variances) * generator.standard_normal(shape)
        return draws

    @property
    def _variance(self) -> Any:
        scale = 2 / (self.a * self.kappa2)
        if math.isinf(self.c):
            return stats.gamma(self.a, scale=scale)
        return stats.betaprime(self.a, self.c, scale=scale * self.c)
