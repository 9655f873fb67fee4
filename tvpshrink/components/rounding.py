"""A floor under the error variance, for responses that are rounded or often do not move.

If many errors can be exactly zero, the likelihood grows without bound as their variance falls. A
value rounded to a step s has an unknown error with the variance s^2 / 12, and so that is added to
every squared error. This is the expected log likelihood of the unrounded value, and no exact one.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from tvpshrink.components.component import Component, Draws, TrueValues
from tvpshrink.components.period import Period
from tvpshrink.config import Config

# Fewer equal values than these two are chance, and do no harm.
_LEAST_TIES, _LEAST_SHARE = 5, 0.02
# The step is this quantile of the other values' distance from the commonest one, or of the moves
# between periods if that is less: a rate may rest far from all its other values. The least distance
# would be of no use for returns, which are often zero but otherwise hardly rounded.
_STEP_QUANTILE = 0.05


class Rounding(Component):
    """It changes nothing for a response whose values seldom repeat."""

    parameters = ()
    is_stochastic = False

    @classmethod
    def is_chosen(cls, config: Config) -> bool:
        return config.model.frozen == "rounded"

    @classmethod
    def simulate(cls, config: Config, truth: TrueValues, generator: np.random.Generator) -> None:
        """Simulated responses are not rounded."""

    @cached_property
    def variance(self) -> float:
        """s^2 / 12, in scaled units."""
        y = self.design.y[~np.isnan(self.design.y)]
        # Differences of rounded numbers are equal only up to their last bits.
        grid = np.round((y - y.min()) / np.ptp(y), 9)
        values, counts = np.unique(grid, return_counts=True)
        if counts.max() < max(_LEAST_TIES, _LEAST_SHARE * len(y)):
            return 0.0
        distances = np.abs(grid - values[counts.argmax()]), np.abs(np.diff(grid))
        step = np.ptp(y) * min(np.quantile(each[each > 0], _STEP_QUANTILE) for each in distances)
        return float(step**2 / 12)

    @property
    def description(self) -> str:
        return "a rounded response (allowed for approximately)" if self.variance else ""

    def prior_fields(self) -> Mapping[str, Any]:
        return {"rounding_variance": self.variance}

    def advance(self, draws: Draws, period: Period, generator: np.random.Generator) -> Period:
        return replace(period, rounding_variance=self.variance)

    def predict(
        self, draws: Draws, period: Period, steps: int, generator: np.random.Generator
    ) -> Period:
        return period
