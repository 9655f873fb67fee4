"""Outlier states: with a small probability, an error is 4, 8, ... or 256 times its usual size.

A period is wild if one of its predictors lies far outside their usual range. A linear model cannot
be trusted there, and a drifting slope could bend to fit it, so wild periods have a probability of
an outlier of their own. `spec.Outliers` has the sizes and their shares.

Only known values make a period wild. If simulated ones did, one outlier on a forecast's path would
bring a larger one through the lags, and so on for ever.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from tvpshrink.arrays import Flags, Floats
from tvpshrink.components.component import Component, Draws, TrueValues
from tvpshrink.components.least_squares import usual_spread
from tvpshrink.components.parameter import Category, Parameter
from tvpshrink.components.period import Multiplier, Period
from tvpshrink.components.scaling import Scaling
from tvpshrink.components.student import ERROR_MULTIPLE
from tvpshrink.config import Config
from tvpshrink.config.errors import ProbabilityPrior
from tvpshrink.sampler import spec

PROBABILITY = Parameter(
    "p_outlier", "p", Category.ERRORS, Scaling.unitless, predicts=True, positive=True
)
WILD_PROBABILITY = replace(PROBABILITY, name="p_wild_outlier", symbol=r"p_\mathrm{wild}")

_WILD = 5.0  # central spreads from the median; a normal predictor gets there once in a million
# The same for a change in a persistent series of a VAR, whose level may stay within its range. The
# interest rates of 1980 stay below this, and output and employment in 2020 pass it.
_WILD_CHANGE = 10.0
_LOG_MULTIPLIERS = 2 * np.log([1.0, *spec.Outliers.SIZES])


class OutlierStates(Component):
    """Normal errors in most periods, and a few huge ones."""

    parameters = (PROBABILITY, WILD_PROBABILITY, ERROR_MULTIPLE)
    is_stochastic = True
    description = "outlier states"

    @classmethod
    def is_chosen(cls, config: Config) -> bool:
        return config.model.tails == "outliers"

    @classmethod
    def simulate(cls, config: Config, truth: TrueValues, generator: np.random.Generator) -> None:
        """No simulated period counts as wild."""
        p, shape = config.simulate.p_outlier, truth.log_variance.shape
        truth.errors[PROBABILITY.name] = np.full(shape[1], p)
        probabilities = [1 - p, *(p * share for share in spec.Outliers.SHARES[0])]
        truth.log_multiplier += generator.choice(_LOG_MULTIPLIERS, shape, p=probabilities)

    @cached_property
    def law(self) -> spec.Outliers:
        """A dummy is never wild, and a rare shock only beside the other shocks."""
        x, prior = self.design.x[~np.isnan(self.design.y)], self.config.prior
        centre, spread = np.median(x, axis=0), usual_spread(x)
        reach = np.where(spread > 0, _WILD * spread, np.inf)
        return spec.Outliers(
            _beta(prior.p_outlier),
            _beta(prior.p_wild_outlier),
            low=tuple(centre - reach),
            high=tuple(centre + reach),
            lag=self.design.overlap if self.config.model.autocorrelation else 0,
            changes=_bounded(terms.changes, x) if (terms := self.design.var_terms) else (),
        )

    def prior_fields(self) -> Mapping[str, Any]:
        return {"tails": self.law}

    def advance(self, draws: Draws, period: Period, generator: np.random.Generator) -> Period:
        edges = self._probabilities(draws, period).cumsum(axis=0)[:-1]
        states = (edges < generator.random(edges.shape[1])).sum(axis=0)
        return replace(period, log_variance=period.log_variance + _LOG_MULTIPLIERS[states])

    def predict(
        self, draws: Draws, period: Period, steps: int, generator: np.random.Generator
    ) -> Period:
        log_probabilities = np.log(self._probabilities(draws, period))
        return replace(period, multiplier=Multiplier(log_probabilities, _LOG_MULTIPLIERS[:, None]))

    def telling_rows(self) -> Flags:
        """A wild period would count for many, though its error may be an outlier."""
        return ~self.law.wild_rows(self.design.x, ~np.isnan(self.design.y))

    def _probabilities(self, draws: Draws, period: Period) -> Floats:
        """Of no outlier and of each size, as (state, draw)."""

        def is_outside(x: Floats, lag: int) -> Flags:
            return self.law.is_outside(np.where(period.is_simulated(lag), np.nan, x))

        is_wild = is_outside(period.x, 0)
        if self.law.lag:
            x, y = period.earlier(self.law.lag)
            is_wild = is_wild | (is_outside(x, self.law.lag) & ~np.isnan(y))
        p = np.where(is_wild, draws[WILD_PROBABILITY.name], draws[PROBABILITY.name])
        usual, wild = np.array(spec.Outliers.SHARES)[:, :, None]
        states = np.vstack([1 - p, p * np.where(is_wild, wild, usual)])
        return np.asarray(np.maximum(states, np.finfo(float).tiny))  # so that each has a log


def _bounded(changes: tuple[spec.Change, ...], x: Floats) -> tuple[spec.Change, ...]:
    values = np.reshape([change.of(x) for change in changes], (len(changes), len(x))).T
    centres, reaches = np.median(values, axis=0), _WILD_CHANGE * usual_spread(values)
    return tuple(
        replace(change, low=centre - reach, high=centre + reach)
        for change, centre, reach in zip(changes, centres, reaches, strict=True)
        if reach > 0
    )


def _beta(given: float | ProbabilityPrior) -> float | spec.Beta:
    return given if isinstance(given, float) else spec.Beta(given.alpha, given.beta)
