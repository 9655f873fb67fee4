"""Dynamic shrinkage: beta_jt = beta_j,t-1 + N(0, theta_j psi_jt), with psi_jt ~ F(2a, 2c)."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from tvpshrink.components.component import Component, Draws, TrueValues
from tvpshrink.components.parameter import Category, Parameter
from tvpshrink.components.period import Period
from tvpshrink.components.random_walk import SQRT_THETA
from tvpshrink.components.scaling import Scaling
from tvpshrink.config import Config
from tvpshrink.config.dynamic import dynamic_prior
from tvpshrink.sampler import spec

STEP_SD = Parameter(
    "step_sd",
    r"\sqrt{\theta\bar\psi}",
    Category.STATES,
    Scaling.changes,
    by_coefficient=True,
    judges=True,
)
"""The sqrt(theta_j) of a static random walk that drifts as much."""


def step_parameter(parameters: Collection[Parameter]) -> Parameter:
    """The one among an equation's whose size says how far a coefficient drifts."""
    return STEP_SD if STEP_SD in parameters else SQRT_THETA


class DynamicShrinkage(Component):
    """Each psi_jt is independent of all others, so a future one is drawn from its prior."""

    parameters = (STEP_SD,)
    is_stochastic = True
    description = "dynamic shrinkage"

    @classmethod
    def is_chosen(cls, config: Config) -> bool:
        return config.prior.dynamic is not False

    @classmethod
    def simulate(cls, config: Config, truth: TrueValues, generator: np.random.Generator) -> None:
        """Nothing: a prior has no part in the truth, so that studies compare priors on one."""

    @property
    def tail_index(self) -> float:
        return 2 * self._law.c if self._law.columns else math.inf

    def prior_fields(self) -> Mapping[str, Any]:
        return {"dynamic": self._law}

    def advance(self, draws: Draws, period: Period, generator: np.random.Generator) -> Period:
        return self.predict(draws, period, 1, generator)

    def predict(
        self, draws: Draws, period: Period, steps: int, generator: np.random.Generator
    ) -> Period:
        law, step_sd = self._law, period.step_sd.copy()
        shape = len(step_sd), len(law.columns)
        psi = sum(generator.f(2 * law.a, 2 * law.c, shape) for _ in range(steps))
        step_sd[:, law.columns] *= np.sqrt(psi / steps)
        return replace(period, step_sd=step_sd)

    @cached_property
    def _law(self) -> spec.Dynamic:
        prior = dynamic_prior(self.config.prior.dynamic)
        assert prior is not None
        return spec.Dynamic(prior.a_psi, prior.c_psi, self.design.dynamic)
