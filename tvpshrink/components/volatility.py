"""Stochastic volatility: h_t = mu + phi (h_t-1 - mu) + N(0, sigma2), from its stationary law."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components.component import Draws, TrueValues
from tvpshrink.components.error_scale import FINAL_LOG_VARIANCE, ErrorScale
from tvpshrink.components.parameter import Category, Parameter
from tvpshrink.components.scaling import Scaling
from tvpshrink.config import Config
from tvpshrink.sampler import spec

LEVEL = Parameter("sv_mu", r"\mu", Category.ERRORS, Scaling.log_variance, predicts=True)
PERSISTENCE = Parameter("sv_phi", r"\phi", Category.ERRORS, Scaling.unitless, predicts=True)
SHOCK_VARIANCE = Parameter(
    "sv_sigma2", r"\sigma_\eta^2", Category.ERRORS, Scaling.unitless, predicts=True, positive=True
)


class StochasticVolatility(ErrorScale):
    """The log variance is an AR(1)."""

    name = "sv"
    description = "stochastic volatility"
    parameters = (LEVEL, PERSISTENCE, SHOCK_VARIANCE)
    is_stochastic = True

    @classmethod
    def simulate(cls, config: Config, truth: TrueValues, generator: np.random.Generator) -> None:
        given, (periods, equations) = config.simulate.sv, truth.log_variance.shape
        mu, phi, sigma2 = (np.full(equations, each) for each in (given.mu, given.phi, given.sigma2))
        truth.errors |= {LEVEL.name: mu, PERSISTENCE.name: phi, SHOCK_VARIANCE.name: sigma2}
        deviations = np.sqrt(sigma2) * generator.standard_normal((periods, equations))
        deviations[0] /= np.sqrt(1 - phi**2)
        for period in range(1, periods):
            deviations[period] += phi * deviations[period - 1]
        truth.log_variance += mu + deviations

    def prior_fields(self) -> Mapping[str, Any]:
        return {"errors": spec.StochasticVolatility(**self.config.prior.sv.model_dump())}

    def log_variance_ahead(self, draws: Draws, steps: int) -> tuple[Floats, Floats]:
        mu, phi, sigma2 = draws[LEVEL.name], draws[PERSISTENCE.name], draws[SHOCK_VARIANCE.name]
        # The closed form of this sum would be 0 / 0 as phi nears 1.
        shocks = sum(phi ** (2 * step) for step in range(steps))
        return mu + phi**steps * (draws[FINAL_LOG_VARIANCE.name] - mu), np.sqrt(sigma2 * shocks)
