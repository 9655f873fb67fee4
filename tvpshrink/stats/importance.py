"""Pareto smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry 2024)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tvpshrink.arrays import Floats

_SHORTEST_TAIL = 5
_LOG_TINY = math.log(np.finfo(float).tiny)


@dataclass(frozen=True)
class SmoothedWeights:
    """Log weights that sum to one, and the Pareto shape k of the largest raw ratios.

    k is -inf when the ratios are all equal, and inf when too few are left to fit a tail.
    """

    log_weights: Floats
    pareto_k: float

    @property
    def ess(self) -> float:
        """The number of equally weighted draws that the weighted draws are worth."""
        return float(1 / np.exp(2 * self.log_weights).sum())

    @property
    def reliable(self) -> bool:
        """Whether k is small enough for this number of draws."""
        return self.pareto_k < min(0.7, 1 - 1 / math.log10(max(len(self.log_weights), 2)))


def psis(log_ratios: ArrayLike, relative_efficiency: float = 1.0) -> SmoothedWeights:
    """Replace the largest ratios by the quantiles of a generalised Pareto fit to them.

    `relative_efficiency` is the ESS of the draws over their number.
    """
    log_weights = np.array(log_ratios, dtype=float).ravel()
    log_weights -= log_weights.max()
    shape = _smooth_tail(log_weights, relative_efficiency) if log_weights.any() else -math.inf
    return SmoothedWeights(log_weights - np.logaddexp.reduce(log_weights), shape)


def _smooth_tail(log_weights: Floats, relative_efficiency: float) -> float:
    """Smooth log weights whose maximum is 0 in place, and return the tail's shape."""
    size = len(log_weights)
    length = math.ceil(min(size / 5, 3 * math.sqrt(size / relative_efficiency)))
    largest = np.argsort(log_weights)[-length - 1 :]
    log_cutoff = max(log_weights[largest[0]], _LOG_TINY)
    excess = np.exp(log_weights[largest]) - np.exp(log_cutoff)
    tail, excess = largest[excess > 0], excess[excess > 0]
    if len(tail) < _SHORTEST_TAIL:
        return math.inf

    shape, scale = _fit_pareto(excess)
    if not math.isfinite(shape):
        return math.inf
    exponential = -np.log1p(-np.arange(0.5, len(tail)) / len(tail))
    with np.errstate(over="ignore"):
        smoothed = scale * (np.expm1(shape * exponential) / shape if shape else exponential)
    log_weights[tail] = np.minimum(np.log(smoothed + np.exp(log_cutoff)), 0)
    return shape


def _fit_pareto(excess: Floats) -> tuple[float, float]:
    """Zhang and Stephens's (2009) shape and scale for ascending positive values."""
    size = len(excess)
    points = 30 + math.isqrt(size)
    quartile = excess[int(size / 4 + 0.5) - 1]
    with np.errstate(all="ignore"):
        rates = 1 / excess[-1] + (1 - np.sqrt(points / np.arange(0.5, points))) / (3 * quartile)
        shapes = np.log1p(-np.outer(rates, excess)).mean(axis=1)
        profile = size * (np.log(-rates / shapes) - shapes - 1)
        rate = rates @ np.exp(profile - np.logaddexp.reduce(profile))
        shape = np.log1p(-rate * excess).mean()
    # A prior worth ten values at 1/2 steadies the shape of a short tail.
    return float((size * shape + 5) / (size + 10)), float(-shape / rate)
