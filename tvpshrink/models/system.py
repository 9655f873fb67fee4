"""The equations of a model put back together, for any number of draws and dates at once."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tvpshrink.arrays import Floats


class Feedback(NamedTuple):
    """A predictor that is `factor` times a response, `lag` periods earlier."""

    predictor: int
    response: int
    lag: int
    factor: float


@dataclass(frozen=True, eq=False)
class System:
    """y = B y + C x + e with e ~ N(0, diag(variances)), in original units.

    `contemporaneous` is B, (..., r, r) and strictly lower triangular; `coefficients` is C,
    (..., r, k); `variances` is (..., r). Every result keeps the leading axes.
    """

    contemporaneous: Floats
    coefficients: Floats
    variances: Floats
    feedback: tuple[Feedback, ...] = ()

    def loadings(self) -> Floats:
        """A = (I - B)^-1: the effect of a unit error in each equation (column) on each series."""
        size = self.variances.shape[-1]
        loadings = np.zeros(self.contemporaneous.shape)
        for row in range(size):
            earlier = self.contemporaneous[..., row : row + 1, :row] @ loadings[..., :row, :row]
            loadings[..., row, :row] = earlier[..., 0, :]
            loadings[..., row, row] = 1.0
        return loadings

    def impact(self) -> Floats:
        """A D^(1/2), the lower Cholesky factor of the covariance."""
        return self.loadings() * np.sqrt(self.variances)[..., None, :]

    def covariance(self) -> Floats:
        """The covariance of the series given the predictors, (..., r, r)."""
        impact = self.impact()
        return impact @ impact.swapaxes(-1, -2)

    def generalized_impact(self) -> Floats:
        """S_ij / sqrt(S_jj): the impact of each series' shock, had that series come first.

        These are the shocks of Pesaran and Shin (1998), which are correlated with each other.
        """
        covariance = self.covariance()
        variances = np.diagonal(covariance, axis1=-2, axis2=-1)[..., None, :]
        return covariance / np.sqrt(variances)

    def volatilities(self) -> Floats:
        """The standard deviation of each series given the predictors, (..., r)."""
        volatilities: Floats = np.linalg.norm(self.impact(), axis=-1)
        return volatilities

    def correlation(self) -> Floats:
        """The correlation of the series given the predictors, (..., r, r)."""
        impact = self.impact()
        impact /= np.linalg.norm(impact, axis=-1, keepdims=True)
        return impact @ impact.swapaxes(-1, -2)

    def minimum_variance_weights(self) -> Floats:
        """The weights, summing to 1, of the portfolio with the least variance, (..., r)."""
        # The precision is (I - B)' D^-1 (I - B), so nothing needs inverting.
        scaled = (1 - self.contemporaneous.sum(axis=-1)) / self.variances
        weights = scaled - (scaled[..., None, :] @ self.contemporaneous)[..., 0, :]
        normalised: Floats = weights / weights.sum(axis=-1, keepdims=True)
        return normalised

    def reduced_form(self) -> Floats:
        """A C: the whole effect of each predictor on each series, (..., r, k)."""
        return self.loadings() @ self.coefficients

    def lag_matrices(self) -> Floats:
        """The reduced form's matrices for lags 1 to p, side by side, (..., r, r p)."""
        size = self.variances.shape[-1]
        order = max((link.lag for link in self.feedback), default=1)
        reduced = self.reduced_form()
        lags = np.zeros((*reduced.shape[:-1], size * order))
        for link in self.feedback:
            column = (link.lag - 1) * size + link.response
            lags[..., column] += link.factor * reduced[..., link.predictor]
        return lags

    def largest_root(self) -> Floats:
        """The largest modulus among the companion matrix's eigenvalues; above 1 is explosive."""
        lags = self.lag_matrices()
        size, width = lags.shape[-2:]
        shift = np.broadcast_to(
            np.eye(width - size, width), (*lags.shape[:-2], width - size, width)
        )
        roots = np.linalg.eigvals(np.concatenate([lags, shift], axis=-2))
        largest: Floats = np.abs(roots).max(axis=-1)
        return largest

    def impulse_responses(self, steps: int, *, unit: bool = False) -> Floats:
        """Responses to each equation's shock, (..., steps + 1, response, shock).

        A shock is one standard deviation, or with `unit` one unit of its own series. The
        coefficients stay at their present values over the `steps`.
        """
        return self.responses_to(self.loadings() if unit else self.impact(), steps)

    def responses_to(self, impact: Floats, steps: int) -> Floats:
        """Psi_h `impact` for h = 0 to `steps`, (..., steps + 1, response, shock).

        Psi_0 = I and Psi_h = sum_l Phi_l Psi_(h-l). Each column of `impact` is what one shock
        does to the series at once.
        """
        *leading, size, shocks = impact.shape
        lags = self.lags_oldest_first()
        # With the steps stacked, the last p of them are one block, and a step is one product.
        stacked = np.empty((*leading, (steps + 1) * size, shocks))
        stacked[..., :size, :] = impact
        for start in range(size, (steps + 1) * size, size):
            width = min(start, lags.shape[-1])
            recent = stacked[..., start - width : start, :]
            np.matmul(lags[..., -width:], recent, out=stacked[..., start : start + size, :])
        return stacked.reshape(*leading, steps + 1, size, shocks)

    def lags_oldest_first(self) -> Floats:
        """The reduced form's matrices for lags p down to 1, side by side, (..., r, r p)."""
        lags = self.lag_matrices()
        by_lag = lags.reshape(*lags.shape[:-1], -1, lags.shape[-2])
        return by_lag[..., ::-1, :].reshape(lags.shape)

    def take(self, index: slice | NDArray[np.intp]) -> Self:
        """The systems at some places on the first axis."""
        parts = (self.contemporaneous[index], self.coefficients[index], self.variances[index])
        return type(self)(*parts, self.feedback)
