"""Student t errors with unit variance: the multiplier is InverseGamma(nu / 2, (nu - 2) / 2)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components.component import Component, Draws, TrueValues
from tvpshrink.components.parameter import Category, Parameter
from tvpshrink.components.period import Multiplier, Period
from tvpshrink.components.scaling import Scaling
from tvpshrink.config import Config
from tvpshrink.sampler import spec

NU = Parameter("nu", r"\nu", Category.ERRORS, Scaling.unitless, predicts=True, positive=True)
ERROR_MULTIPLE = Parameter("error_scale", r"\sqrt{w_t}", Category.PATHS, Scaling.unitless)
"""The factor on each period's error standard deviation, under any law of the tails."""

# For g = Gamma(nu / 2, 1) / (nu / 2), these are the values of -log g in its standard deviations,
# about sqrt(2 / nu). That has a sharp edge on the left and an exponential tail on the right, so
# the trapezoid rule runs over v, with the nodes at 3 sinh(v).
_GRID = np.arange(-1.4, 3.05, 0.15)
_NODES, _WIDTHS = 3 * np.sinh(_GRID), np.cosh(_GRID)


class StudentTails(Component):
    """Heavy tails in every period."""

    parameters = (NU, ERROR_MULTIPLE)
    is_stochastic = True
    description = "Student t tails"

    @classmethod
    def is_chosen(cls, config: Config) -> bool:
        return config.model.tails == "student"

    @classmethod
    def simulate(cls, config: Config, truth: TrueValues, generator: np.random.Generator) -> None:
        truth.errors[NU.name] = np.full(truth.log_variance.shape[1], config.simulate.nu)
        nu = np.full(truth.log_variance.shape, config.simulate.nu)
        truth.log_multiplier += _draw_log_multiplier(nu, generator)

    def prior_fields(self) -> Mapping[str, Any]:
        given = self.config.prior.nu
        nu = given if isinstance(given, float) else spec.Gamma(given.shape, given.rate)
        return {"tails": spec.StudentT(nu)}

    def advance(self, draws: Draws, period: Period, generator: np.random.Generator) -> Period:
        log_multiplier = _draw_log_multiplier(draws[NU.name], generator)
        return replace(period, log_variance=period.log_variance + log_multiplier)

    def predict(
        self, draws: Draws, period: Period, steps: int, generator: np.random.Generator
    ) -> Period:
        half = draws[NU.name] / 2
        log_g = -_NODES[:, None] / np.sqrt(half)
        log_masses = np.log(_WIDTHS)[:, None] + half * (log_g - np.expm1(log_g))
        log_masses -= np.log(np.exp(log_masses).sum(axis=0))
        return replace(period, multiplier=Multiplier(log_masses, np.log1p(-1 / half) - log_g))


def _draw_log_multiplier(nu: Floats, generator: np.random.Generator) -> Floats:
    return np.log((nu - 2) / generator.chisquare(nu))
