"""A predictive distribution as a mixture of normals, with one term for each posterior draw."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

from tvpshrink.arrays import Floats
from tvpshrink.components import Multiplier, Period

# The trapezoid rule converges geometrically on smooth integrands, and unlike Gauss-Hermite nodes
# its grid stays dense in the far tail, where the variance that explains an outlier lies.
_USUAL_NODES = np.arange(-6, 6.1, 0.5)
_OUTLIER_NODES = np.arange(-6, 38, 0.25)
# The usual grid leaves out a mass of 1e-9, which matters only beside a density this small.
_LOG_OUTLIER_DENSITY = math.log(1e-4)
# The quadrature takes its nodes in parts of about so many values, which stay in the cache.
_PART_VALUES = 50_000

_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2
_MOST_ITERATIONS = 100


def log_normal_density(error: Floats, variance: Floats) -> Floats:
    """The log density of N(0, variance) at `error`."""
    return -0.5 * (np.log(2 * math.pi * variance) + error**2 / variance)


def log_sum(logs: Floats) -> Floats:
    """The log of the sum of exponentials over the first axis."""
    peak = logs.max(axis=0)
    total: Floats = peak + np.log(np.exp(logs - peak).sum(axis=0))
    return total


def resample(log_weights: Floats, offset: float) -> np.typing.NDArray[np.intp]:
    """As many indices as weights, by systematic resampling with an `offset` from 0 to 1."""
    size = len(log_weights)
    edges = np.cumsum(np.exp(log_weights[:-1]))
    return np.searchsorted(edges, (np.arange(size) + offset) / size)


@dataclass(frozen=True, eq=False)
class Normals:
    """An equally weighted mixture of normal distributions."""

    mean: Floats
    variance: Floats

    def quantiles(self, levels: Sequence[float]) -> Floats:
        """Newton's method on the distribution function, falling back on bisection."""
        wanted, sd = np.asarray(levels), np.sqrt(self.variance)
        own = self.mean + ndtri(wanted)[:, None] * sd
        low, high = own.min(axis=1), own.max(axis=1)
        guess: Floats = np.median(own, axis=1)
        for _ in range(_MOST_ITERATIONS):
            z = (guess[:, None] - self.mean) / sd
            excess = ndtr(z).mean(axis=1) - wanted
            if np.abs(excess).max() < 1e-7:
                break
            low, high = np.where(excess < 0, guess, low), np.where(excess < 0, high, guess)
            with np.errstate(all="ignore"):
                newton = guess - excess / (_standard_density(z) / sd).mean(axis=1)
            guess = np.where((low <= newton) & (newton <= high), newton, (low + high) / 2)
        return guess

    def crps(self, observed: float) -> float:
        """E|X - y| - E|X - X'| / 2, pairing each normal with one far away in the chains."""
        shift = len(self.mean) // 2
        miss = _mean_size(self.mean - observed, self.variance)
        spread = _mean_size(
            self.mean - np.roll(self.mean, shift), self.variance + np.roll(self.variance, shift)
        )
        return miss - spread / 2


@dataclass(frozen=True, eq=False)
class Mixture:
    """A weighted sum of N(mean, state_variance + w exp(h)), with h and w integrated out.

    h ~ N(log_variance, log_variance_sd^2), and w follows `multiplier`. Every array has one value
    for each draw, and the weights sum to one.
    """

    log_weights: Floats
    mean: Floats
    state_variance: Floats
    log_variance: Floats
    log_variance_sd: Floats
    multiplier: Multiplier = field(default_factory=Multiplier)

    @classmethod
    def of(
        cls, period: Period, log_weights: Floats, fitted: Floats, state_variance: Floats
    ) -> Self:
        """The law of a period's response, if x' beta is N(fitted, state_variance) in each draw."""
        errors = period.log_variance, period.log_variance_sd, period.multiplier
        return cls(log_weights, fitted + period.offset, state_variance, *errors)

    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation."""
        weights = np.exp(self.log_weights)
        mean = float(weights @ self.mean)
        noise = np.exp(self.log_variance + self.log_variance_sd**2 / 2) * self.multiplier.mean()
        return mean, math.sqrt(weights @ ((self.mean - mean) ** 2 + self.state_variance + noise))

    def log_terms(self, observed: float) -> Floats:
        """The log of each draw's weight times its density."""
        terms = self._log_terms(observed, _USUAL_NODES)
        if log_sum(terms) + math.log(self.moments()[1]) < _LOG_OUTLIER_DENSITY:
            return self._log_terms(observed, _OUTLIER_NODES)
        return terms

    def probability_below(self, observed: float) -> float:
        """The distribution function."""
        below = np.zeros(len(self.mean))
        for log_probability, log_masses, variances in self._quadrature(_USUAL_NODES):
            given_w = np.exp(log_masses) @ ndtr((observed - self.mean) / np.sqrt(variances))
            below += np.exp(log_probability) * given_w
        return min(float(below @ np.exp(self.log_weights)), 1.0)

    def normals(self) -> Normals:
        """Nearly the same distribution, with the weights, h and w spread evenly over the draws."""
        kept = resample(self.log_weights, 0.5)
        shocks = ndtri(np.arange(0.5, len(kept)) * _GOLDEN_RATIO % 1)
        log_variance = self.log_variance[kept] + self.log_variance_sd[kept] * shocks
        noise = np.exp(log_variance + self.multiplier.spread_over(kept))
        return Normals(self.mean[kept], self.state_variance[kept] + noise)

    def _log_terms(self, observed: float, nodes: Floats) -> Floats:
        total: Floats = np.full(len(self.mean), -np.inf)
        for log_probability, log_masses, variances in self._quadrature(nodes):
            densities = log_normal_density(observed - self.mean, variances)
            term = log_probability + log_sum(log_masses[:, None] + densities)
            with np.errstate(invalid="ignore"):  # `log_score` reports a draw that is not a number
                total = np.logaddexp(total, term)
        return self.log_weights + total

    def _quadrature(self, nodes: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
        """For each value of w in turn: its log probability, and each part of the rule for h.

        That is the log mass of each standard normal node, and the variances as (node, draw).
        """
        if not self.log_variance_sd.any():
            nodes = np.zeros(1)
        log_masses = -(nodes**2) / 2
        log_masses = log_masses - log_sum(log_masses)
        # Each part spans the whole range, so that none has only variances that overflow.
        count = min(math.ceil(len(nodes) * len(self.mean) / _PART_VALUES), max(len(nodes) // 8, 1))
        parts, law = [slice(first, None, count) for first in range(count)], self.multiplier
        for log_probability, log_w in zip(law.log_probabilities, law.log_values, strict=True):
            for part in parts:
                shocks = nodes[part, None] * self.log_variance_sd
                with np.errstate(over="ignore"):
                    noise = np.exp(self.log_variance + log_w + shocks)
                yield log_probability, log_masses[part], self.state_variance + noise


def _standard_density(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)


def _mean_size(mean: Floats, variance: Floats) -> float:
    """E|X| for an equally weighted mixture of normals."""
    sd = np.sqrt(variance)
    z = mean / sd
    return float(np.mean(sd * (2 * _standard_density(z) + z * (2 * ndtr(z) - 1))))
