"""The one-step errors of a regression whose variances are known."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from tvpshrink.arrays import Flags, Floats

# Shorter blocks spend their time in Python, and longer ones in the Cholesky factor.
_BLOCK_ROWS = 64


@dataclass(frozen=True, eq=False)
class Regression:
    """y_t = x_t' beta_t + N(0, variance_t),    beta_t = beta_t-1 + N(0, diag(theta)).

    beta_0 ~ N(start_mean, diag(start_variance)). The filter learns from the rows that are `used`,
    and predicts the others too. `y` is NaN where it is unobserved. Errors that are fewer than
    `overlap` periods apart may be correlated, so a row is predicted from every overlap-th one only.
    At each row of `breaks` the coefficients start anew.
    """

    y: Floats
    x: Floats
    variance: Floats
    used: Flags
    theta: Floats
    start_mean: Floats
    start_variance: Floats
    overlap: int = 1
    breaks: tuple[int, ...] = ()

    def without(self, rows: Flags) -> Self:
        """The same regression, which does not learn from some rows."""
        return replace(self, used=self.used & ~rows)

    def of_rows(self, rows: slice) -> Self:
        """The regression on evenly spaced rows, which may run backwards in time."""
        y, x, variance, used = self.y[rows], self.x[rows], self.variance[rows], self.used[rows]
        return replace(
            self, y=y, x=x, variance=variance, used=used, theta=abs(rows.step) * self.theta
        )

    def quasi_differenced(self, rho: float) -> Self:
        """y_t - rho y_t-L on x_t - rho x_t-L for L = `overlap`, which whitens AR(1) errors.

        A row without a used one L periods before it stays, with the variance of that AR(1).
        """
        weights, lag = np.zeros(len(self.y)), self.overlap
        weights[lag:] = rho * self.used[:-lag]
        y = self.y - weights * np.roll(np.where(self.used, self.y, 0), lag)
        x = self.x - weights[:, None] * np.roll(self.x, lag, axis=0)
        variance = np.where(weights == 0, self.variance / (1 - rho**2), self.variance)
        return replace(self, y=y, x=x, variance=variance)


class OneStepErrors(NamedTuple):
    """y_t less its mean given the used rows before t, over its standard deviation `sd`."""

    standardized: Floats
    sd: Floats


def one_step_errors(regression: Regression) -> OneStepErrors:
    """Those of each subsample without overlap or break, put back in the order of time."""
    errors, sd = np.empty((2, len(regression.y)))
    for start, stop in pairwise([0, *regression.breaks, len(errors)]):
        for first in range(start, start + regression.overlap):
            rows = slice(first, stop, regression.overlap)
            errors[rows], sd[rows] = _filter(regression.of_rows(rows))
    return OneStepErrors(errors, sd)


def used_errors(regression: Regression) -> Floats:
    """The standardized one-step errors, with NaN in the rows that are not used."""
    return np.where(regression.used, one_step_errors(regression).standardized, np.nan)


def _filter(regression: Regression) -> OneStepErrors:
    """The Kalman filter, a block of rows at a time, so that its work is done by BLAS.

    Let beta ~ N(m, P) just before a block with rows i = 1, 2, ... Then

        c_i = Cov(beta_k, y_i) = (P + i diag(theta)) x_i    for every k >= i
        Cov(y_k, y_i) = x_k' c_i + [k = i] variance_i = (L L')_ki,    L lower triangular

    and L^-1 (y - X m) are the standardized one-step errors, with L_ii as their sd.
    """
    theta, size = regression.theta, len(regression.y)
    mean, covariance = regression.start_mean, np.diag(regression.start_variance)
    errors, sd = np.empty(size), np.empty(size)
    for start in range(0, size, _BLOCK_ROWS):
        block = slice(start, start + _BLOCK_ROWS)
        x, variance, used = regression.x[block], regression.variance[block], regression.used[block]
        cross = x @ covariance + np.arange(1, len(x) + 1)[:, None] * x * theta
        surprise = regression.y[block] - x @ mean

        # Only the lower triangle is right, and only that is read.
        root = np.linalg.cholesky(x[used] @ cross[used].T + np.diag(variance[used]))
        solved = np.linalg.solve(root, np.column_stack([surprise[used], cross[used]]))
        innovations, gains = solved[:, 0], solved[:, 1:]
        errors[block][used], sd[block][used] = innovations, root.diagonal()

        if not used.all():
            # The covariance of each other row with each innovation that comes before it.
            other, is_earlier = ~used, np.flatnonzero(used) < np.flatnonzero(~used)[:, None]
            loadings = x[other] @ gains.T * is_earlier
            total = (x[other] * cross[other]).sum(axis=1) + variance[other]
            sd[block][other] = np.sqrt(total - (loadings**2).sum(axis=1))
            errors[block][other] = (surprise[other] - loadings @ innovations) / sd[block][other]

        mean = mean + gains.T @ innovations
        covariance = covariance + np.diag(len(x) * theta) - gains.T @ gains
    return OneStepErrors(errors, sd)


def deviance(regression: Regression) -> float:
    """-2 log likelihood of the used rows, less a constant, at the best scale of all variances.

    With an overlap it is the mean of the subsamples', which are far from independent.
    """
    errors, sd = (each[regression.used] for each in one_step_errors(regression))
    total = len(errors) * np.log(np.mean(errors**2)) + 2 * np.log(sd).sum()
    return float(total) / regression.overlap
