"""One period past the fitted rows, as the normal regression that the components make of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from tvpshrink.arrays import Flags, Floats

# Multiples of this irrational number, modulo 1, fill the unit interval evenly.
_SILVER_RATIO = math.sqrt(2) - 1


class Observation(NamedTuple):
    """A row in scaled units. `y` is NaN if it is unobserved, or not known when predicting.

    A row of the data has `x` (d,) and one `y`. A simulated row has `x` (draw, d) and `y` (draw,).
    """

    x: Floats
    y: Floats | float


@dataclass(frozen=True, eq=False)
class Multiplier:
    """A random factor w on the error variance: a few states, or the nodes of a quadrature.

    Both fields are (node, draw), or (node, 1) if all draws share them. The probabilities of a
    draw sum to one. The default is w = 1.
    """

    log_probabilities: Floats = field(default_factory=lambda: np.zeros((1, 1)))
    log_values: Floats = field(default_factory=lambda: np.zeros((1, 1)))

    def mean(self) -> Floats:
        """E w for each draw."""
        mean: Floats = np.exp(self.log_probabilities + self.log_values).sum(axis=0)
        return mean

    def spread_over(self, kept: np.typing.NDArray[np.intp]) -> Floats:
        """A log w for each draw of a resample of all the draws. Together they follow its law."""
        shape = (len(self.log_values), len(kept))
        edges = np.broadcast_to(np.exp(self.log_probabilities).cumsum(axis=0), shape)[:-1, kept]
        levels = np.arange(0.5, len(kept)) * _SILVER_RATIO % 1
        values: Floats = np.broadcast_to(self.log_values, shape)[(edges < levels).sum(axis=0), kept]
        return values


@dataclass(frozen=True, eq=False)
class Period:
    """The law of one response in scaled units, for each posterior draw.

        y = offset + x' beta + e,    e ~ N(0, w exp(h)),    h ~ N(log_variance, log_variance_sd^2)

    w follows `multiplier`. In each period on the way here, coefficient j takes a normal step with
    the standard deviation `step_sd[:, j]`; if that changes on the way, this is its root mean
    square. `earlier(lag)` is the row that lies `lag` periods back, and `is_simulated(lag)` marks
    those of its regressors that were drawn along the path. A lag of 0 marks this period's.

    A period starts as a row of regressors, and each component adds its share: it adds to `offset`
    and `log_variance`, and multiplies `step_sd`. Then `x` is (d,) or (draw, d), `step_sd` is
    (draw, d), and the other arrays are (draw,).

    The last two fields do not change this law, but how a fit weighs the response once it is seen.
    `spec.Prior` defines them.
    """

    x: Floats
    earlier: Callable[[int], Observation]
    is_simulated: Callable[[int], Flags | bool] = field(default=lambda _: False, kw_only=True)
    offset: Floats = field(default_factory=lambda: np.zeros(1))
    step_sd: Floats = field(default_factory=lambda: np.ones(1))
    log_variance: Floats = field(default_factory=lambda: np.zeros(1))
    log_variance_sd: Floats = field(default_factory=lambda: np.zeros(1))
    multiplier: Multiplier = field(default_factory=Multiplier)
    variance_inflation: float = 1.0
    rounding_variance: float = 0.0
