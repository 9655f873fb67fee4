"""Coefficients: beta_jt = beta_j,t-1 + N(0, theta_j), from beta_j0 ~ N(beta_j, theta_j P0_j)."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tvpshrink.components.component import Component, Draws, TrueValues
from tvpshrink.components.parameter import Category, Parameter
from tvpshrink.components.period import Period
from tvpshrink.components.scaling import Scaling
from tvpshrink.config import Config
from tvpshrink.sampler import spec

BETA = Parameter(
    "beta", r"\beta", Category.COEFFICIENTS, Scaling.coefficients, by_coefficient=True, judges=True
)
SQRT_THETA = Parameter(
    "sqrt_theta",
    r"\sqrt{\theta}",
    Category.COEFFICIENTS,
    Scaling.changes,
    by_coefficient=True,
    predicts=True,
    judges=True,
    random_sign=True,
)
FINAL_STATE = Parameter(
    "final_state",
    r"\beta_T",
    Category.STATES,
    Scaling.coefficients,
    by_coefficient=True,
    predicts=True,
    judges=True,
)
BETA_PATH = Parameter("beta", r"\beta_t", Category.PATHS, Scaling.coefficients, by_coefficient=True)


class RandomWalk(Component):
    """It gives the size of a step. A forecast then draws the step, and a score integrates it."""

    parameters = (BETA, SQRT_THETA, FINAL_STATE, BETA_PATH)
    is_stochastic = False
    description = ""

    @classmethod
    def is_chosen(cls, config: Config) -> bool:
        return True

    @classmethod
    def simulate(cls, config: Config, truth: TrueValues, generator: np.random.Generator) -> None:
        truth.steps = generator.standard_normal(truth.steps.shape)
        truth.steps[0] *= np.sqrt(config.simulate.p0)

    def prior_fields(self) -> Mapping[str, Any]:
        p0 = self.config.prior.p0
        if p0 == "free":  # beta_j0 then lies as far from beta_j as the path wanders in all
            return {"p0": float(len(self.design.y))}
        return {"p0": p0 if isinstance(p0, float) else spec.InverseGamma(p0.nu, (p0.nu - 1) * p0.c)}

    def advance(self, draws: Draws, period: Period, generator: np.random.Generator) -> Period:
        return self.predict(draws, period, 1, generator)

    def predict(
        self, draws: Draws, period: Period, steps: int, generator: np.random.Generator
    ) -> Period:
        return replace(period, step_sd=period.step_sd * np.abs(draws[SQRT_THETA.name]))
