"""What the laws of the log error variance h_t have in common."""

from abc import abstractmethod
from dataclasses import replace
from typing import ClassVar

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components.component import Component, Draws
from tvpshrink.components.parameter import Category, Parameter
from tvpshrink.components.period import Period
from tvpshrink.components.scaling import Scaling
from tvpshrink.config import Config

FINAL_LOG_VARIANCE = Parameter(
    "final_log_variance", "h_T", Category.STATES, Scaling.log_variance, predicts=True
)
MEAN_LOG_VARIANCE = Parameter(
    "mean_log_variance", r"\bar h", Category.STATES, Scaling.log_variance, judges=True
)
LOG_VARIANCE_PATH = Parameter("log_variance", "h_t", Category.PATHS, Scaling.log_variance)


class ErrorScale(Component):
    """A value of `model.errors`. It advances and predicts by its `log_variance_ahead`."""

    name: ClassVar[str]
    """What the config calls it."""

    @abstractmethod
    def log_variance_ahead(self, draws: Draws, steps: int) -> tuple[Floats, Floats]:
        """Each draw's mean and standard deviation of h, `steps` periods after its final one."""

    @classmethod
    def is_chosen(cls, config: Config) -> bool:
        return config.model.errors == cls.name

    def declared(self) -> tuple[Parameter, ...]:
        """Its own parameters, and h_t itself."""
        return (*self.parameters, FINAL_LOG_VARIANCE, MEAN_LOG_VARIANCE, LOG_VARIANCE_PATH)

    def advance(self, draws: Draws, period: Period, generator: np.random.Generator) -> Period:
        log_variance = generator.normal(*self.log_variance_ahead(draws, 1))
        draws[FINAL_LOG_VARIANCE.name] = log_variance
        return replace(period, log_variance=period.log_variance + log_variance)

    def predict(
        self, draws: Draws, period: Period, steps: int, generator: np.random.Generator
    ) -> Period:
        mean, sd = self.log_variance_ahead(draws, steps)
        return replace(period, log_variance=period.log_variance + mean, log_variance_sd=sd)
