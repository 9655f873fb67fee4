"""Which shocks account for a VAR's forecast errors, and for its history."""

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.models.system import System


def explained_variances(system: System, impact: Floats, horizon: int) -> Floats:
    """sum (Psi_h impact)_ij^2 over h < H, for H = 1 to `horizon`: (..., H, response, shock).

    This is what shock j adds to the variance of the error in forecasting series i, H steps ahead.
    """
    return np.cumsum(system.responses_to(impact, horizon - 1) ** 2, axis=-3)


def spillovers(system: System, impact: Floats, horizon: int) -> Floats:
    """d_ij: the percentage of series i's forecast error variance that is due to shock j.

    Each row of the (..., r, r) result is scaled to sum to 100. Orthogonal shocks do so anyway, and
    for generalised ones this is the rule of Diebold and Yilmaz (2012).
    """
    responses = system.responses_to(impact, horizon - 1)
    explained = np.einsum("...hij,...hij->...ij", responses, responses)
    shares: Floats = 100 * explained / explained.sum(axis=-1, keepdims=True)
    return shares


def connectedness(shares: Floats) -> dict[str, Floats]:
    """Diebold and Yilmaz's measures, from the `spillovers` d.

        from_i = sum_(j != i) d_ij,    to_j = sum_(i != j) d_ij,    net = to - from,
        total = mean(from),            pairwise = d,                net_pairwise = d - d'

    Each has the leading axes of `shares`, and then none, one or two that run over the series.
    """
    between = shares * (1 - np.eye(shares.shape[-1]))
    received, given = between.sum(axis=-1), between.sum(axis=-2)
    return {
        "total": received.mean(axis=-1),
        "to": given,
        "from": received,
        "net": given - received,
        "pairwise": shares,
        "net_pairwise": shares - shares.swapaxes(-1, -2),
    }


class ShockHistory:
    """What each equation's errors so far have added to each series, one date after another.

        c_t = sum_l Phi_lt c_(t-l) + A_t diag(e_t),    c_t = 0 before the sample

    Each date has its own coefficients, so the sum over the shocks is the whole difference between
    y_t and the path that the series would have taken without any shock.
    """

    def __init__(self, draws: int, series: int, order: int) -> None:
        self._recent = np.zeros((draws, series * order, series))

    def advance(self, system: System, errors: Floats) -> Floats:
        """c_t as (draw, response, shock), from the next date's system and errors (draw, r)."""
        carried = system.lags_oldest_first() @ self._recent
        contributions = carried + system.loadings() * errors[:, None, :]
        self._recent = np.concatenate([self._recent[:, errors.shape[1] :], contributions], axis=1)
        return contributions
