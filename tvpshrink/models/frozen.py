"""Periods in which a series does not move, which drive a stochastic volatility to zero."""

import numpy as np

from tvpshrink.arrays import Flags, Floats

# The pull of zeros that the default prior of the volatility withstands, and that of each other
# value. Chains on daily returns ran away from about twice these.
_PRIOR_PULL, _PULL_PER_VALUE = 4, 0.08


def frozen_stretches(values: Floats, shortest: int) -> list[range]:
    """The stretches with at least `shortest` equal values in a row, skipping missing ones.

    Two runs fewer than `shortest` values apart are one stretch, since a stray tick often
    interrupts a stale price. A run of zeros takes in the next value too: that return carries the
    move of the whole run.
    """
    known = np.flatnonzero(~np.isnan(values))
    edges = np.flatnonzero(np.diff(values[known], prepend=np.nan, append=np.nan) != 0)
    long = np.diff(edges) >= shortest
    runs: list[tuple[int, int]] = []
    for start, stop in zip(edges[:-1][long], edges[1:][long], strict=True):
        end = min(stop + 1, len(known)) if values[known[start]] == 0 else stop
        joins = bool(runs) and start - runs[-1][1] < shortest
        runs.append((runs.pop()[0] if joins else start, end))
    return [range(int(known[start]), int(known[end - 1]) + 1) for start, end in runs]


def in_frozen_stretch(values: Floats, shortest: int) -> Flags:
    """Whether each value lies in one of the `frozen_stretches`."""
    flags = np.zeros(len(values), bool)
    for stretch in frozen_stretches(values, shortest):
        flags[stretch.start : stretch.stop] = True
    return flags


def crowded_zeros(values: Floats, shortest: int) -> Flags:
    """The zeros outside frozen stretches if they are too many to bear, and otherwise none.

    The likelihood of a zero grows without bound as the log variance dips there. With the dip
    integrated out, a run of m zeros pulls the variance of its shocks up by m (m + 1) (m + 2) / 6.
    """
    zeros: Flags = (values == 0) & ~in_frozen_stretch(values, shortest)
    edges = np.flatnonzero(np.diff(zeros, prepend=False, append=False))
    runs = edges[1::2] - edges[::2]
    pull = (runs * (runs + 1.0) * (runs + 2)).sum() / 6
    is_crowded = pull > _PRIOR_PULL + _PULL_PER_VALUE * np.count_nonzero(~np.isnan(values))
    return zeros if is_crowded else np.zeros_like(zeros)
