"""One univariate regression as the sampler sees it, and the way back to the user's units."""

from dataclasses import dataclass

import numpy as np

from tvpshrink.arrays import Flags, Floats
from tvpshrink.components import Components, Parameter, Scaling
from tvpshrink.sampler import spec


@dataclass(frozen=True, eq=False)
class Equation:
    """y_t = x_t beta_t + e_t on some `rows` of a model's sample, in scaled units.

    `y` is NaN where unobserved. Where a regressor is unknown, `complete` is false, the row of `x`
    is zero and `y` is NaN. `offset` is what fixed coefficients add to the response, in its units.
    `components` are the parts of its model, and `prior` is what they tell the sampler.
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
    components: Components

    @property
    def observed(self) -> Flags:
        """The periods that enter the likelihood."""
        return ~np.isnan(self.y)

    @property
    def drift_bar(self) -> float:
        """The sum of squares, in error variances, from which a drift counts as time-varying."""
        return self.components.parts[0].config.model.drift_bar

    def width(self, parameter: Parameter) -> int:
        """How many numbers a draw of the parameter has; in each period, if it is a path."""
        return len(self.names) if parameter.by_coefficient else 1

    def scaled_response(self, response: Floats, offset: Floats) -> Floats:
        """Values of the response as the sampler sees them."""
        return (response - offset - self.scaling.y_centre) / self.scaling.y_scale

    def original_response(self, y: Floats, offset: Floats | float | None = None) -> Floats:
        """Values of the response in its own units; without `offset`, time is the last axis."""
        shift = self.offset if offset is None else offset
        return y * self.scaling.y_scale + self.scaling.y_centre + shift

    def original_coefficients(self, beta: Floats) -> Floats:
        """Coefficients (last axis) on the unscaled regressors; the intercept takes the centres."""
        return self.scaling.coefficients(beta)

    def centre_shift(self, original: Floats) -> Floats:
        """The constant that centring adds to the equation, given slopes in original units."""
        return self.scaling.centre_shift(original)

    def original_sqrt_theta(self, sqrt_theta: Floats) -> Floats:
        """Step sizes (last axis) in original units; the intercept's is that at mean predictors."""
        return self.scaling.changes(sqrt_theta)

    def original_log_variance(self, log_variance: Floats) -> Floats:
        """The log error variance in the response's own units."""
        return self.scaling.log_variance(log_variance)
