"""Statistics of Monte Carlo draws: arrays in, arrays out."""

from tvpshrink.stats.diagnostics import (
    ESS_FLOOR,
    MIN_DRAWS,
    RHAT_LIMIT,
    Diagnostics,
    diagnose,
    ess_mean,
    ess_tail,
    mcse_mean,
)
from tvpshrink.stats.importance import SmoothedWeights, psis
from tvpshrink.stats.order import quantiles

__all__ = [
    "ESS_FLOOR",
    "MIN_DRAWS",
    "RHAT_LIMIT",
    "Diagnostics",
    "SmoothedWeights",
    "diagnose",
    "ess_mean",
    "ess_tail",
    "mcse_mean",
    "psis",
    "quantiles",
]
