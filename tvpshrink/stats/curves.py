"""The curves that figures show of draws: densities and autocorrelations."""

from dataclasses import dataclass

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.stats.order import quantiles

_BINS = 401
# Towards a spike, a draw's bandwidth is this share of its distance from zero.
_NARROWING = 0.3
# A small spike has this many times the draws that a smooth density would put so near to zero.
_EXCESS = 1.5
_SMALL_SPIKE, _LARGE_SPIKE = 0.03, 0.2


@dataclass(frozen=True, eq=False)
class Density:
    """Heights `y` on a grid `x`, and the share of the draws in a `spike` at zero, if any.

    The spike is what lies within a hundredth of the grid's range from zero.
    """

    x: Floats
    y: Floats
    spike: float


def density(draws: Floats, low: float, high: float) -> Density:
    """A normal kernel estimate between two ends, which keeps a spike at zero from spreading.

    One bandwidth would either smear the spike over its neighbours or leave the rest ragged.
    Draws that cannot be negative are reflected at a lower end of zero.
    """
    # In units of the range, since draws in a spike may be too small to square.
    width = high - low
    unit, edges = draws.ravel() / width, np.linspace(low / width, high / width, _BINS + 1)
    x, step = (edges[1:] + edges[:-1]) / 2, 1 / _BINS
    shares = np.histogram(unit, edges)[0] / unit.size
    is_near = np.abs(unit) < 0.01
    rest = unit[~is_near & (np.abs(unit - x.mean()) < 1)]
    bandwidths = np.full(_BINS, max(_bandwidth(rest), step))

    def smoothed(widths: Floats) -> Floats:
        kernels = np.exp(-(((x[:, None] - x) / widths) ** 2) / 2)
        if low == 0:
            kernels += np.exp(-(((x[:, None] + x) / widths) ** 2) / 2)
        heights: Floats = kernels @ (shares / widths) / np.sqrt(2 * np.pi)
        return heights

    y, spike = smoothed(bandwidths), float(is_near.mean())
    expected = y[np.abs(x) < 0.01].sum() * step
    if spike > np.clip(_EXCESS * expected, _SMALL_SPIKE, _LARGE_SPIKE):
        y = smoothed(np.clip(_NARROWING * np.abs(x), step, bandwidths))
        return Density(x * width, y / width, spike)
    return Density(x * width, y / width, 0.0)


def autocorrelations(chains: Floats, lags: int) -> Floats:
    """At lags 0 to `lags`, of (chain, draw) around their common mean: apart chains stay high."""
    centred = chains - chains.mean()
    centred /= np.abs(centred).max()
    size = 2 * chains.shape[1]
    products = np.fft.irfft((np.abs(np.fft.rfft(centred, size)) ** 2).sum(axis=0), size)
    correlations: Floats = products[: min(lags + 1, chains.shape[1])] / products[0]
    return correlations


def _bandwidth(values: Floats) -> float:
    """Silverman's rule, widened since the draws of a chain are worth fewer independent ones."""
    if values.size < 2:
        return 0.0
    lower, upper = quantiles(values, (0.25, 0.75))
    return float(1.2 * min(values.std(), (upper - lower) / 1.34) * values.size**-0.2)
