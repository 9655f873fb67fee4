"""A fitted equation as a regression with known variances: the posterior's, plugged in."""

from dataclasses import dataclass

import numpy as np

from tvpshrink.analysis.checks.filter import Regression
from tvpshrink.analysis.draws import EquationDraws
from tvpshrink.arrays import Flags, Floats
from tvpshrink.components import Draws, Multiplier, Observation, Parameter, Period
from tvpshrink.components.dynamic import step_parameter
from tvpshrink.components.error_scale import MEAN_LOG_VARIANCE
from tvpshrink.components.random_walk import BETA, FINAL_STATE, SQRT_THETA
from tvpshrink.models import Equation
from tvpshrink.models.transforms import shifted
from tvpshrink.models.variables import INTERCEPT

_MOST_DRAWS = 1000
# A coefficient that the data say nothing about keeps the enormous tails of its prior.
_CLIPPED_ABOVE = 0.95
# The filter loses as many digits as one variance outweighs another.
_WIDEST_RATIO = 1e6


@dataclass(frozen=True, eq=False)
class PlugIn:
    """A `regression` whose errors are independent if the model is right, and have one variance.

    `multiplier` is the law of the model's factor on that variance, with a column for each period.
    `usual_theta` leaves out the breaks of a dynamic prior, which the regression's includes.
    """

    regression: Regression
    multiplier: Multiplier
    is_intercept: Flags
    usual_theta: Floats


def plug_in(source: EquationDraws) -> PlugIn:
    """It reads no paths, so the checks are the same whatever the file kept of them."""
    equation = source.equation
    earlier = _EarlierRows(equation)
    period = _every_period(source, earlier)
    x, y = period.x, np.where(earlier.lacking, np.nan, equation.y - period.offset)

    first, last = _some_draws(source, BETA), _some_draws(source, FINAL_STATE)
    theta = _mean_square(_some_draws(source, step_parameter(equation.components.parameters)))
    squares = (x[equation.observed] ** 2).mean(axis=0)
    sigma2 = np.exp(np.median(source.scalar(MEAN_LOG_VARIANCE)))
    sigma2 = max(sigma2, squares @ theta / _WIDEST_RATIO)

    # The start has room for any value that the path takes, from either end of the sample. It has
    # as much as an estimate from a few rows, even if the fit has shrunk the coefficient to zero.
    one_row = np.divide(sigma2, squares, out=np.zeros_like(squares), where=squares > 0)
    room = _mean_square(first) + _mean_square(last) + len(y) * theta + one_row / 10
    is_intercept = np.array(equation.names, str) == INTERCEPT
    room[is_intercept] += np.nanmean(equation.y**2)
    regression = Regression(
        y=y,
        x=x,
        variance=np.full(len(y), sigma2),
        used=~np.isnan(y),
        theta=theta,
        start_mean=np.median((first + last) / 2, axis=0),
        start_variance=np.minimum(room, _WIDEST_RATIO * one_row),
    )
    usual = np.minimum(theta, _mean_square(_some_draws(source, SQRT_THETA)))
    return PlugIn(regression, period.multiplier, is_intercept, usual)


class _EarlierRows:
    """The rows some lag before all rows. `lacking` marks those for which one was unobserved."""

    def __init__(self, equation: Equation) -> None:
        self._equation, self.lacking = equation, np.zeros(len(equation.y), bool)

    def __call__(self, lag: int) -> Observation:
        x, y = shifted(self._equation.x.T, -lag).T, shifted(self._equation.y, -lag)
        self.lacking |= np.isnan(y)
        return Observation(np.nan_to_num(x), np.nan_to_num(y))


def _every_period(source: EquationDraws, earlier: _EarlierRows) -> Period:
    """What the components make of each row. The rows take the place of the posterior's draws."""
    equation, draws = source.equation, Draws()
    for parameter in equation.components.predicting:
        median = np.median(_some_draws(source, parameter), axis=0)
        repeated = np.tile(median, (len(equation.y), 1))
        draws[parameter.name] = repeated if parameter.by_coefficient else repeated[:, 0]
    rows = Period(equation.x, earlier)
    return equation.components.predict(draws, rows, 1, np.random.default_rng(0))


def _some_draws(source: EquationDraws, parameter: Parameter) -> Floats:
    """Evenly spaced draws of all chains, as (draw, coefficient) or (draw, 1)."""
    parts = []
    for columns in source.blocks() if parameter.by_coefficient else [slice(1)]:
        block = source.block(parameter, columns)
        step = max(block.shape[0] * block.shape[1] // _MOST_DRAWS, 1)
        parts.append(np.concatenate(block[:, ::step]))
    return np.hstack(parts)


def _mean_square(draws: Floats) -> Floats:
    squares = np.sort(draws**2, axis=0)
    mean: Floats = np.minimum(squares, squares[int(_CLIPPED_ABOVE * len(squares))]).mean(axis=0)
    return mean
