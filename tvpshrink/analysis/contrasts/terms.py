"""The sum of a term's lags and its long-run effect, from an equation's coefficients.

In y_t = sum_l phi_l y_(t-l) + sum_l b_l x_(t-l) + ..., a lasting rise of one unit in x moves y by

    sum_l b_l / (1 - sum_l phi_l)

in the end, if the lags of y are stable and the coefficients and all other regressors stay put.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tvpshrink.arrays import Flags, Floats
from tvpshrink.models import Equation, Model
from tvpshrink.models.variables import INTERCEPT, Regressor, Variable


@dataclass(frozen=True, eq=False)
class Terms:
    """The regressors of one equation, grouped by term.

    Methods take the estimated coefficients in original units on the last axis, and add those that
    `model.restrictions` fixes.
    """

    model: Model
    equation: Equation

    @cached_property
    def lags(self) -> dict[str, list[int]]:
        """The positions among the model's variables of each term's lags, by the term's name."""
        layout, lags = self.model.layout, dict[str, list[int]]()
        for position in sorted(layout.regressors[self.equation.index].used):
            lags.setdefault(_term_name(layout.variables[position]), []).append(position)
        return lags

    @cached_property
    def with_several_lags(self) -> list[str]:
        """The terms that have something to sum."""
        return [name for name, positions in self.lags.items() if len(positions) > 1]

    @cached_property
    def with_long_run(self) -> list[str]:
        """The intercept and the terms, but not the response's own lags or seasonal dummies."""
        variables = self.model.layout.variables
        return [
            name
            for name, (first, *_) in self.lags.items()
            if first not in self._own_lags
            and (name == INTERCEPT or isinstance(variables[first], Variable))
        ]

    @cached_property
    def hidden_feedback(self) -> list[str]:
        """The terms that are made from the response's column, but are not its own lags."""
        layout = self.model.layout
        column = layout.responses[self.equation.index].series.column
        return [
            name
            for name in self.with_long_run
            if isinstance(variable := layout.variables[self.lags[name][0]], Variable)
            and variable.series.column == column
        ]

    def term_of(self, coefficient: str) -> str:
        """The name of the term that a coefficient belongs to."""
        free = self.model.layout.regressors[self.equation.index].free
        return _term_name(self.model.layout.variables[free[self.equation.names.index(coefficient)]])

    def lag_sum(self, name: str, beta: Floats) -> Floats:
        """The sum of a term's coefficients."""
        total: Floats = np.sum([self._at(position, beta) for position in self.lags[name]], axis=0)
        return total

    def long_run(self, name: str, beta: Floats) -> Floats:
        """A term's long-run effect, which is NaN where the response would not settle."""
        order = max((lag for lag, _ in self._own_lags.values()), default=0)
        phi = np.zeros((order, *beta.shape[:-1]))
        for position, (lag, factor) in self._own_lags.items():
            phi[lag - 1] += factor * self._at(position, beta)
        with np.errstate(divide="ignore", invalid="ignore"):
            effect = self.lag_sum(name, beta) / (1 - phi.sum(axis=0))
        return np.where(is_stable(phi), effect, np.nan)

    @cached_property
    def _own_lags(self) -> dict[int, tuple[int, float]]:
        """The lag and the factor of each regressor that is the response's past, by position."""
        layout, index = self.model.layout, self.equation.index
        return {
            link.predictor: (link.lag, link.factor)
            for link in layout.feedback
            if link.response == index and link.predictor in layout.regressors[index].used
        }

    def _at(self, position: int, beta: Floats) -> Floats:
        regressors = self.model.layout.regressors[self.equation.index]
        if position in regressors.fixed:
            return np.full(beta.shape[:-1], regressors.fixed[position])
        return beta[..., regressors.free.index(position)]


def is_stable(phi: Floats) -> Flags:
    """Whether autoregressions, with their lags on the first axis, are stationary.

    They are if every partial autocorrelation is below 1 in size. Running the Durbin-Levinson
    recursion backwards gives those far sooner than eigenvalues would.
    """
    stable = np.ones(phi.shape[1:], bool)
    while len(phi):
        stable &= np.abs(phi[-1]) < 1
        partial = np.where(stable, phi[-1], 0)
        phi = (phi[:-1] + partial * phi[:-1][::-1]) / (1 - partial**2)
    return stable


def _term_name(variable: Regressor) -> str:
    """A regressor's name without its lag."""
    if isinstance(variable, Variable):
        return variable.name.removesuffix(f"_l{-variable.shift}")
    return variable.name
