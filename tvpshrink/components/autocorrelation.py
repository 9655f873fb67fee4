"""Serially correlated errors: y_t - rho y_(t-L) = (x_t - rho x_(t-L))' beta_t + u_t.

With constant coefficients this is the regression with AR(1) errors. L is 1, or else the overlap, so
that the earlier error is one that a forecaster knows. Past a gap of k lags, rho^k takes the place
of rho and the variance of u_t grows by (1 - rho^(2 k)) / (1 - rho^2).
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components.component import Component, Draws, TrueValues
from tvpshrink.components.parameter import Category, Parameter
from tvpshrink.components.period import Period
from tvpshrink.components.scaling import Scaling
from tvpshrink.config import Config
from tvpshrink.sampler import spec

RHO = Parameter("rho", r"\rho", Category.ERRORS, Scaling.unitless, predicts=True, judges=True)

# The usual prior leans to high persistence, which would otherwise pass for drift in short samples.
# A lag of the response and rho can swap their values, with nearly the same likelihood. Beside such
# a lag the prior has the standard deviation 0.2, which leaves the persistence to the lag.
_WIDE, _BESIDE_OWN_LAGS = spec.Beta(2.0, 1.0), spec.Beta(12.0, 12.0)
_LONGEST_GAP = 1000  # lags, after which an error counts as forgotten


class Autocorrelation(Component):
    """It has no state of its own, since the last error follows from the data and beta_t."""

    parameters = (RHO,)
    is_stochastic = False
    description = "autocorrelated errors"

    @classmethod
    def is_chosen(cls, config: Config) -> bool:
        return config.model.autocorrelation

    @classmethod
    def simulate(cls, config: Config, truth: TrueValues, generator: np.random.Generator) -> None:
        truth.persistence = config.simulate.rho
        truth.errors[RHO.name] = np.full(truth.log_variance.shape[1], config.simulate.rho)

    def prior_fields(self) -> Mapping[str, Any]:
        given = self.config.prior.rho
        rho: float | spec.Beta
        if given is None:
            rho = _BESIDE_OWN_LAGS if self.design.has_own_lags else _WIDE
        else:
            rho = given if isinstance(given, float) else spec.Beta(given.alpha, given.beta)
        return {"autocorrelation": spec.Autocorrelation(rho, self.design.overlap)}

    def advance(self, draws: Draws, period: Period, generator: np.random.Generator) -> Period:
        return period

    def predict(
        self, draws: Draws, period: Period, steps: int, generator: np.random.Generator
    ) -> Period:
        return period

    def whiten(self, draws: Draws, period: Period) -> Period:
        rho = draws[RHO.name]
        for gap in range(1, _LONGEST_GAP):
            x, y = period.earlier(gap * self.design.overlap)
            if not np.isnan(y).any():
                break
        else:
            return replace(period, log_variance=period.log_variance - np.log1p(-(rho**2)))
        carried = rho**gap
        return replace(
            period,
            x=period.x - carried[:, None] * x,
            offset=period.offset + carried * y,
            log_variance=period.log_variance + np.log((1 - carried**2) / (1 - rho**2)),
        )

    def noise_factor(self, draws: Mapping[str, Floats], columns: slice) -> Floats:
        """Differencing leaves 1 - 2 rho r + rho^2 of a regressor whose own autocorrelation is r.

        For the intercept r = 1, and the factor gives the errors' long-run standard deviation.
        """
        x, lag = self.design.x[:, columns], self.design.overlap
        later, earlier = x[lag:], x[: max(len(x) - lag, 0)]
        both = ~np.isnan(self.design.y[lag:] + self.design.y[: len(earlier)])
        cross = 2 * (later * earlier)[both].sum(axis=0)
        squares = (later**2 + earlier**2)[both].sum(axis=0)
        r = np.divide(cross, squares, out=np.zeros_like(cross), where=squares > 0)
        rho = draws[RHO.name][..., None]
        factor: Floats = (1 - 2 * rho * r + rho**2) ** -0.5
        return factor
