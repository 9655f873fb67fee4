"""A new error parameter in one file: `model.errors: trend`, with h_t = h_T + slope (t - T)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from tvpshrink.components import Category, ErrorScale, Parameter, Scaling, register
from tvpshrink.components.error_scale import FINAL_LOG_VARIANCE
from tvpshrink.sampler.components.prototype import PythonStep
from tvpshrink.sampler.core.order import Quantity
from tvpshrink.sampler.registry import ErrorSteps

SLOPE = Parameter("trend_slope", r"\gamma", Category.ERRORS, Scaling.unitless, predicts=True)
TRUE_SLOPE = 0.05


@dataclass(frozen=True)
class TrendLaw:
    """h_T and the slope have flat priors."""


class TrendStep(PythonStep):
    needs = Quantity.FIT
    updates = Quantity.ERROR_SCALE | Quantity.ERROR_VARIANCE

    def __init__(self, state):
        super().__init__(state)
        self.slope = self.scalar(SLOPE.name, 0.0)

    def update(self):
        """A short random-walk step for the slope with h_T integrated out, and then h_T."""
        squares = self.squared_residuals()
        times, observed = np.arange(1 - len(squares), 1), ~np.isnan(squares)

        def total(slope):
            return np.nansum(squares * np.exp(-slope * times))

        def log_posterior(slope):
            return -(slope * times[observed].sum() + observed.sum() * np.log(total(slope))) / 2

        present, proposal = self.slope[0], self.rng.normal(self.slope[0], 0.003)
        if np.log(self.rng.random()) < log_posterior(proposal) - log_posterior(present):
            self.slope[0] = proposal
        final = np.log(total(self.slope[0]) / self.rng.chisquare(observed.sum()))
        self.set_h(final + self.slope[0] * times)


class Trend(ErrorScale):
    name = "trend"
    description = "a trend in the error variance"
    parameters = (SLOPE,)
    is_stochastic = False
    steps: ClassVar = {TrendLaw: lambda state, prior, method: ErrorSteps([TrendStep(state)])}

    @classmethod
    def simulate(cls, config, truth, generator):
        periods, equations = truth.log_variance.shape
        truth.errors[SLOPE.name] = np.full(equations, TRUE_SLOPE)
        truth.log_variance += TRUE_SLOPE * np.arange(1 - periods, 1)[:, None]

    def prior_fields(self):
        return {"errors": TrendLaw()}

    def log_variance_ahead(self, draws, steps):
        mean = draws[FINAL_LOG_VARIANCE.name] + steps * draws[SLOPE.name]
        return mean, np.zeros_like(mean)


register(Trend)
