"""The verdict on an intercept in original units, which is not the intercept that was sampled.

If the response and the predictors were centred at c_y and c_j, and divided by s_y and s_j, it is

    alpha_t = c_y + s_y (beta_0t - sum_j beta_jt c_j / s_j),

a random walk whose steps have the variance s_y^2 (theta_0 + sum_j theta_j c_j^2 / s_j^2).
"""

from collections.abc import Mapping

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components.random_walk import BETA, FINAL_STATE, SQRT_THETA
from tvpshrink.models import Equation
from tvpshrink.models.verdicts import drifting_draws
from tvpshrink.stats.verdict import LEVEL_BAR, step_sizes


def has_centred_intercept(equation: Equation) -> bool:
    """Whether the sampled intercept means something else than the one in original units."""
    scaling = equation.scaling
    return scaling.intercept is not None and bool(scaling.x_centre.any() or scaling.y_centre)


class OriginalIntercept:
    """Gathers the draws of alpha / s_y from blocks of coefficients, and then judges them."""

    def __init__(self, equation: Equation) -> None:
        scaling = equation.scaling
        assert scaling.intercept is not None
        self._equation, self._position = equation, scaling.intercept
        self._weights = -scaling.x_centre / scaling.x_scale
        self._weights[self._position] = 1
        self._level: Floats = np.array(scaling.y_centre / scaling.y_scale)
        self._theta: Floats = np.array(0.0)

    def add(self, draws: Mapping[str, Floats], columns: slice) -> None:
        """Take in what the verdict rule reads of some coefficients."""
        weights = self._weights[columns]
        midpoint = (draws[BETA.name] @ weights + draws[FINAL_STATE.name] @ weights) / 2
        # A slope that counts as constant does not make the intercept drift, however far 0 lies
        # from its predictor's mean.
        counts = drifting_draws(self._equation, draws, columns)
        counts |= np.arange(columns.start, columns.stop) == self._position
        self._level = self._level + midpoint
        self._theta = self._theta + (counts * step_sizes(draws) ** 2) @ weights**2

    def probabilities(self, errors: Mapping[str, Floats]) -> Floats:
        """Those of time-varying, constant and zero, given what the rule reads of the errors."""
        steps = {**errors, SQRT_THETA.name: np.sqrt(self._theta)[..., None]}
        column = slice(self._position, self._position + 1)
        drifts = drifting_draws(self._equation, steps, column)[..., 0]
        # How well alpha is known depends on the slopes as well as on the errors, so its squared t
        # statistic takes the posterior's own variance.
        levels = self._level[~drifts]
        constant = np.count_nonzero(levels**2 > LEVEL_BAR * levels.var()) if levels.size else 0
        counts = drifts.size - levels.size, constant, levels.size - constant
        return np.array([count / drifts.size for count in counts])
