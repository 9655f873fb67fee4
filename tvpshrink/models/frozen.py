"""Stretches in which a series does not move, which drive a stochastic volatility to zero."""

import numpy as np

from tvpshrink.models.equation import Flags, Floats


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
        end = min(stop + (values[known[start]] == 0), len(known))
        joins = bool(runs) and start - runs[-1][1] < shortest
        runs.append((runs.pop()[0] if joins else start, end))
    return [range(int(known[start]), int(known[end - 1]) + 1) for start, end in runs]


def is_frozen(values: Floats, shortest: int) -> Flags:
    """Whether each value lies in a frozen stretch."""
    flags = np.zeros(len(values), bool)
    for stretch in frozen_stretches(values, shortest):
        flags[stretch.start : stretch.stop] = True
    return flags
