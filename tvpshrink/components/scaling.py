"""How an equation's data were standardised, and the ways back to the user's units."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tvpshrink.arrays import Floats


@dataclass(frozen=True, eq=False)
class Scaling:
    """What was subtracted from the response and each regressor, and what they were divided by.

    `intercept` is the position of the regressor that absorbs the centres, if there is one. Each
    method that takes `values` returns them in original units, and can be a parameter's `units`.
    """

    y_centre: float
    y_scale: float
    x_centre: Floats
    x_scale: Floats
    intercept: int | None

    def unitless(self, values: Floats) -> Floats:
        """For a parameter that has no units, or that has a meaning only as it was sampled."""
        return values

    def variance(self, values: Floats) -> Floats:
        """For a variance of the response."""
        return values * self.y_scale**2

    def log_variance(self, values: Floats) -> Floats:
        """For the log of a variance of the response."""
        return values + 2 * float(np.log(self.y_scale))

    def changes(self, values: Floats) -> Floats:
        """For changes in the coefficients (last axis); the intercept's is at mean predictors."""
        return values * (self.y_scale / self.x_scale)

    def coefficients(self, values: Floats) -> Floats:
        """For the coefficients (last axis). The intercept takes up the centres."""
        original = self.changes(values)
        if self.intercept is not None:
            original[..., self.intercept] += self.centre_shift(original)
        return original

    def centre_shift(self, slopes: Floats) -> Floats:
        """The constant that centring adds to the equation, given slopes in original units."""
        return self.y_centre - slopes @ self.x_centre

    def of_regressors(self, columns: slice) -> Self:
        """The scaling of some regressors. It has no intercept, since that depends on them all."""
        return replace(
            self, x_centre=self.x_centre[columns], x_scale=self.x_scale[columns], intercept=None
        )
