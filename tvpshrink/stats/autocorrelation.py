"""The effective sample size of one parameter, from Geyer's initial monotone sequence."""

import numpy as np

from tvpshrink.stats.order import Array

# Chains that mix well need a few lags, each one dot product. Beyond about this many, one FFT of
# all lags is cheaper.
_DIRECT_LAGS = (8, 24, 64, 160)


def effective_size(chains: Array) -> float:
    """The ESS of the mean of `chains`, shaped (chain, draw), which must not be constant."""
    length = chains.shape[1]
    means = chains.mean(axis=1)
    centred = chains - means[:, None]
    variance = np.vdot(centred, centred) / chains.size
    within = variance * length / (length - 1)
    pooled = variance + means.var(ddof=1)

    last_pair = max((length - 3) // 2, 0)
    covariance = np.empty(0)
    for lags in (*_DIRECT_LAGS, length):
        covariance = _autocovariance(centred, covariance, min(lags, 2 * last_pair + 2))
        correlation = 1 - (within - covariance) / pooled
        correlation[0] = 1
        pairs = correlation[::2][: len(correlation) // 2] + correlation[1::2]
        if (pairs <= 0).any() or len(pairs) > last_pair:
            break

    stop = int(np.argmax(pairs <= 0)) if (pairs <= 0).any() else last_pair
    remainder = correlation[2 * stop] if pairs[stop] >= 0 else max(correlation[2 * stop], 0)
    time = 2 * np.minimum.accumulate(pairs[:stop]).sum() + remainder - 1
    # Antithetic chains can push the estimate to zero or below; Stan and ArviZ bound it likewise.
    return float(chains.size / max(time, 1 / np.log10(chains.size)))


def _autocovariance(centred: Array, known: Array, lags: int) -> Array:
    """Extend `known`, the first autocovariances averaged over chains, to `lags` of them."""
    if lags <= _DIRECT_LAGS[-1]:
        length = centred.shape[1]
        sums = [
            np.vecdot(centred[:, lag:], centred[:, : length - lag]).sum()
            for lag in range(len(known), lags)
        ]
        return np.concatenate([known, np.divide(sums, centred.size)])
    padded = _fast_length(centred.shape[1] + lags)
    spectrum = np.fft.rfft(centred, padded)
    power = (spectrum.real**2 + spectrum.imag**2).sum(axis=0)
    return np.fft.irfft(power, padded)[:lags] / centred.size


def _fast_length(least: int) -> int:
    """The smallest FFT length of at least `least` that is 1, 3 or 5 times a power of two."""
    return min(odd << ((least - 1) // odd).bit_length() for odd in (1, 3, 5))
