"""Tail probabilities for the checks of a model.

SciPy has them all, but importing it would add a quarter to the time of a small fit.
"""

import math
from functools import cache

import numpy as np

from tvpshrink.arrays import Floats

_NODES = 64
_erfc = np.vectorize(math.erfc, otypes=[float])


def normal_tail(z: Floats | float) -> Floats:
    """P(Z > z) for a standard normal Z."""
    tail: Floats = _erfc(z / math.sqrt(2)) / 2
    return tail


def student_tails(t: Floats, degrees: float) -> Floats:
    """P(|T| > t) for t >= 0 and Student's T with nu `degrees` of freedom.

    With tan(angle) = sqrt(nu) / t, it is the integral of sin^(nu - 1) from 0 to the angle, over the
    integral to pi / 2, which is known. Gauss-Legendre quadrature gives the first.
    """
    angle, integral = np.arctan2(math.sqrt(degrees), t), np.zeros(t.shape)
    for node, weight in zip(*_quadrature(), strict=True):
        integral += weight * np.sin(angle * (1 + node) / 2) ** (degrees - 1)
    ratio = math.exp(math.lgamma((degrees + 1) / 2) - math.lgamma(degrees / 2))
    tails: Floats = integral * angle * ratio / math.sqrt(math.pi)
    return tails


@cache
def _quadrature() -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(_NODES)


def kolmogorov_tail(x: float) -> float:
    """P(max |B| > x) for a Brownian bridge B, which is 2 sum_k (-1)^(k-1) exp(-2 k^2 x^2)."""
    if x < 0.2:  # the series converges slowly, and is 1 to twelve digits
        return 1.0
    return 2 * sum((-1) ** (k - 1) * math.exp(-2 * (k * x) ** 2) for k in range(1, 25))
