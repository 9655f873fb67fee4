"""Overlapping errors, by a tempered likelihood. This is no exact posterior.

A response that is read L periods ahead, or that is a change over L periods, shares its shocks with
its L - 1 neighbours on either side. Every L-th row makes a sample without overlap, and the mean of
those L samples' log likelihoods is the whole sample's divided by L. So the likelihood is raised to
the power 1 / L, or to a higher one if the errors prove less alike than that. Unlike a moving
average of the errors, this stays consistent when predictors respond to past errors.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components.component import Component, Draws, TrueValues
from tvpshrink.components.least_squares import residuals
from tvpshrink.components.parameter import Category, Parameter
from tvpshrink.components.period import Period
from tvpshrink.components.scaling import Scaling
from tvpshrink.config import Config

VARIANCE_INFLATION = Parameter(
    "variance_inflation", r"\omega", Category.STATES, Scaling.unitless, judges=True
)

# Residuals are less alike than errors, the more so with many persistent predictors. So this share
# of a full overlap's autocorrelation already counts as full.
_FULL_FROM = 0.6


class Overlap(Component):
    """The likelihood has the power 1 / `inflation`. Each response's own law is not changed."""

    parameters = (VARIANCE_INFLATION,)
    is_stochastic = False

    @classmethod
    def is_chosen(cls, config: Config) -> bool:
        return config.model.overlap != 1

    @classmethod
    def simulate(cls, config: Config, truth: TrueValues, generator: np.random.Generator) -> None:
        truth.overlap = config.model.overlap_of(periods=1)

    @cached_property
    def inflation(self) -> float:
        """From 1 to L, as the first rank autocorrelation of least squares residuals says."""
        length, errors = self.design.overlap, None
        if length > 1:
            errors = residuals(self.design.y, self.design.x)
        if errors is None:
            return float(length)
        known = ~np.isnan(errors)
        ranks = np.where(known, errors.argsort().argsort() - (known.sum() - 1) / 2, np.nan)
        products = ranks[1:] * ranks[:-1]
        if np.isnan(products).all():
            return float(length)
        correlation = np.nanmean(products) / np.nanmean(ranks**2)
        share = np.clip(correlation / (_FULL_FROM * (1 - 1 / length)), 0, 1)
        return float(1 + (length - 1) * share**2)

    @property
    def description(self) -> str:
        if self.design.overlap == 1:
            return ""
        return (
            f"an overlap of {self.design.overlap} periods (a tempered likelihood, so no exact "
            "posterior)"
        )

    def declared(self) -> tuple[Parameter, ...]:
        return self.parameters if self.design.overlap > 1 else ()

    def prior_fields(self) -> Mapping[str, Any]:
        return {"variance_inflation": self.inflation} if self.design.overlap > 1 else {}

    def advance(self, draws: Draws, period: Period, generator: np.random.Generator) -> Period:
        return replace(period, variance_inflation=self.inflation)

    def predict(
        self, draws: Draws, period: Period, steps: int, generator: np.random.Generator
    ) -> Period:
        return period

    def noise_factor(self, draws: Mapping[str, Floats], columns: slice) -> Floats:
        if not self.declared():
            return np.ones(1)
        return np.sqrt(draws[VARIANCE_INFLATION.name])[..., None]
