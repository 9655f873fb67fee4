"""The effective sample size of one parameter, from Geyer's initial monotone sequence."""

from collections.abc import Callable

import numpy as np

from tvpshrink.arrays import Floats

# A pair of lags costs one dot product, and an FFT of all lags about as much as this many.
_DIRECT_PAIRS = 24
# If the correlations of this pair still sum to more than that, the sequence will be long.
_EARLY_PAIR, _LONG_MEMORY = 3, 0.7
_FFT_VALUES = 250_000


def effective_size(chains: Floats) -> float:
    """The ESS of the mean of `chains`, shaped (chain, draw), which must not be constant."""
    length = chains.shape[1]
    means = chains.mean(axis=1)
    centred = chains - means[:, None]
    variance = np.vdot(centred, centred) / chains.size
    within = variance * length / (length - 1)
    pooled = variance + means.var(ddof=1)

    def to_correlation(products: Floats, lags: int = 1) -> Floats:
        """A sum of `lags` autocorrelations, from the sum of their lagged products."""
        correlation: Floats = lags - (lags * within - products / chains.size) / pooled
        return correlation

    last = max((length - 3) // 2, 0)
    pairs = _pair_sums(centred, last, to_correlation)
    # The correlation at lag 0 is 1 by definition, and not as estimated.
    pairs[0] += (within - variance) / pooled
    stop = int(np.argmax(pairs <= 0)) if (pairs <= 0).any() else last
    even = float(to_correlation(_lagged_products(centred, centred, 2 * stop))) if stop else 1.0
    remainder = even if pairs[stop] >= 0 else max(even, 0)
    time = 2 * np.minimum.accumulate(pairs[:stop]).sum() + remainder - 1
    # Antithetic chains can push the estimate to zero or below; Stan and ArviZ bound it likewise.
    return float(chains.size / max(time, 1 / np.log10(chains.size)))


def _pair_sums(
    centred: Floats, last: int, to_correlation: Callable[[Floats, int], Floats]
) -> Floats:
    """The correlations at lags 2k and 2k + 1 added, until one is not positive or k is `last`."""
    neighbours = centred.copy()
    neighbours[:, :-1] += centred[:, 1:]
    pairs = []
    for k in range(_DIRECT_PAIRS):
        pairs.append(to_correlation(_lagged_products(centred, neighbours, 2 * k), 2))
        if k == last or (k and pairs[k] <= 0):
            return np.array(pairs)
        if k == _EARLY_PAIR and pairs[k] > _LONG_MEMORY:
            break
    del neighbours

    # Padding by an eighth keeps that many lags from wrapping round, which nearly always suffices.
    for count in (last // 8 + 1, last + 1):
        padded = _fast_length(centred.shape[1] + 2 * count)
        squares, together = np.zeros(padded // 2 * 2 + 2), max(_FFT_VALUES // padded, 1)
        for start in range(0, len(centred), together):
            spectrum = np.fft.rfft(centred[start : start + together], padded).view(np.float64)
            squares += np.einsum("ij,ij->j", spectrum, spectrum)
        products = np.fft.irfft(squares[::2] + squares[1::2], padded)[: 2 * count]
        sums = to_correlation(products[::2] + products[1::2], 2)
        if (sums[1:] <= 0).any():
            break
    return sums


def _lagged_products(earlier: Floats, later: Floats, lag: int) -> Floats:
    total: Floats = np.vecdot(earlier[:, : earlier.shape[1] - lag], later[:, lag:]).sum()
    return total


def _fast_length(least: int) -> int:
    """The smallest FFT length of at least `least` that is a power of two times a small number."""
    return min(odd << ((least - 1) // odd).bit_length() for odd in (1, 3, 5, 9, 15, 25, 45))
