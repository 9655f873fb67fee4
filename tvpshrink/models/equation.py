"""One univariate regression as the sampler sees it, and the way back to the user's units."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tvpshrink.sampler import spec

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Scaling:
    """What was subtracted from the response and each regressor, and what they were divided by.

    `intercept` is the position of the regressor that absorbs the centres, if there is one.
    """

    y_centre: float
    y_scale: float
    x_centre: Floats
    x_scale: Floats
    intercept: int | None


@dataclass(frozen=True, eq=False)
class Equation:
    """y_t = x_t beta_t + e_t on some `rows` of a model's sample, in scaled units.

    `y` is NaN where unobserved. Where a regressor is unknown, `complete` is false, the row of `x`
    is zero and `y` is NaN. `offset` is what fixed coefficients add to the response, in its units.
    """

    name: str
    index: int
    rows: range
    y: Floats
    x: Floats
    names: tuple[str, ...]
    varying: Flags
    complete: Flags
    offset: Floats
    scaling: Scaling
    prior: spec.Prior

    @property
    def observed(self) -> Flags:
        """The periods that enter the likelihood."""
        return ~np.isnan(self.y)

    def original_response(self, y: Floats, offset: Floats | float | None = None) -> Floats:
        """Values of the response in its own units; without `offset`, time is the last axis."""
        shift = self.offset if offset is None else offset
        return y * self.scaling.y_scale + self.scaling.y_centre + shift

    def original_coefficients(self, beta: Floats) -> Floats:
        """Coefficients (last axis) on the unscaled regressors; the intercept takes the centres."""
        original = self.original_sqrt_theta(beta)
        if self.scaling.intercept is not None:
            original[..., self.scaling.intercept] += self.centre_shift(original)
        return original

    def centre_shift(self, original: Floats) -> Floats:
        """The constant that centring adds to the equation, given slopes in original units."""
        return self.scaling.y_centre - original @ self.scaling.x_centre

    def original_sqrt_theta(self, sqrt_theta: Floats) -> Floats:
        """Step sizes (last axis) in original units; the intercept's is that at mean predictors."""
        return sqrt_theta * (self.scaling.y_scale / self.scaling.x_scale)

    def original_log_variance(self, log_variance: Floats) -> Floats:
        """The log error variance in the response's own units."""
        return log_variance + 2 * float(np.log(self.scaling.y_scale))
