"""Fit the amount of drift, and the persistence of the errors, again by maximum likelihood.

A fit that has taken some fault for drift hides that fault even from its one-step errors. So the
checks do not take its process variances as they are, but multiply them by one factor for the
intercept and one for all the slopes.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tvpshrink.analysis.checks.filter import Regression, deviance
from tvpshrink.arrays import Flags, Floats

_FACTORS = (0.0, *(4.0**power for power in range(-3, 6)))
_RHOS = (-0.95, *(tenths / 10 for tenths in range(-9, 10)), 0.95, 0.98)
# A step that gains less deviance than this is not worth another pass of the filter.
_LEAST_GAIN = 0.1


class Estimate(NamedTuple):
    """The factors on the process variances, and the persistence of AR(1) errors."""

    intercept: float = 1.0
    slopes: float = 1.0
    rho: float = 0.0


NO_DRIFT = Estimate(0.0, 0.0)


class Refit:
    """The likelihood of a regression on a grid of estimates."""

    def __init__(self, regression: Regression, is_intercept: Flags) -> None:
        self._regression, self._is_intercept = regression, is_intercept
        self._deviances: dict[tuple[bytes, float], float] = {}

    def at(self, estimate: Estimate) -> Regression:
        """The regression that an estimate stands for."""
        regression = replace(self._regression, theta=self._theta(estimate))
        return regression.quasi_differenced(estimate.rho) if estimate.rho else regression

    def deviance(self, estimate: Estimate) -> float:
        """-2 log likelihood, less a constant."""
        # Without an intercept, or without slopes, several estimates stand for one regression.
        key = self._theta(estimate).tobytes(), estimate.rho
        if key not in self._deviances:
            self._deviances[key] = deviance(self.at(estimate))
        return self._deviances[key]

    def with_white_errors(self, *starts: Estimate) -> Estimate:
        """The best factors that are found from the fit's own, or from some other starts."""
        grids = {"intercept": _FACTORS, "slopes": _FACTORS}
        white = [start._replace(rho=0.0) for start in (Estimate(), NO_DRIFT, *starts)]
        return self._descend(min(white, key=self.deviance), grids)

    def with_ar_errors(self, white: Estimate) -> Estimate:
        """The best factors and persistence, given the best factors under white errors.

        Persistent errors and a drifting intercept are rival explanations, with a peak each.
        """
        grids = {"rho": _RHOS, "intercept": _FACTORS, "slopes": _FACTORS}
        peaks = (self._descend(start, grids) for start in (white, white._replace(intercept=0.0)))
        return min(peaks, key=self.deviance)

    def _theta(self, estimate: Estimate) -> Floats:
        factors = np.where(self._is_intercept, estimate.intercept, estimate.slopes)
        return self._regression.theta * factors

    def _descend(self, point: Estimate, grids: dict[str, tuple[float, ...]]) -> Estimate:
        """Walk along each grid in turn, until no step lowers the deviance."""
        while True:
            start = point
            for name, grid in grids.items():
                place = grid.index(getattr(point, name))
                for onward in (grid[place + 1 :], grid[:place][::-1]):
                    for value in onward:
                        trial = point._replace(**{name: value})
                        if not self.deviance(trial) < self.deviance(point) - _LEAST_GAIN:
                            break
                        point = trial
            if point == start:
                return point
