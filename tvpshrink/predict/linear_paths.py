"""Paths that are linear in independent normal errors, conditioned on some of their entries."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tvpshrink.arrays import Floats

Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class LinearPaths:
    """y_k = intercepts_k + slopes_k' (the entries just before k) + sds_k z_k, with z ~ N(0, I).

    Each draw has a law of its own. `intercepts` and `sds` are (draw, entry). `slopes[k]` is
    (draw, width), for as many of the entries before k as y_k depends on.
    """

    intercepts: Floats
    slopes: list[Floats]
    sds: Floats

    def values(self, errors: Floats | float) -> Floats:
        """y for given z, as (draw, entry)."""
        values = self.intercepts + self.sds * errors
        for entry, slopes in enumerate(self.slopes):
            values[:, entry] += np.vecdot(slopes, values[:, entry - slopes.shape[1] : entry])
        return values

    def log_density(self, entries: Indices, given: Floats) -> Floats:
        """That of the `given` values of some entries in each draw, up to a shared constant."""
        _, root = self._factors(entries)
        gap = _whitened(root, given - self.values(0.0)[:, entries])
        log_determinant = np.log(np.abs(np.diagonal(root, axis1=1, axis2=2))).sum(axis=1)
        density: Floats = -log_determinant - np.vecdot(gap, gap) / 2
        return density

    def draw_given(self, entries: Indices, given: Floats, generator: np.random.Generator) -> Floats:
        """A path of each draw that has the `given` values (Waggoner and Zha 1999).

        Free errors z become z + G' (G G')^-1 (given - y(z)), where G is dy / dz at the entries.
        """
        basis, root = self._factors(entries)
        errors = generator.standard_normal(self.sds.shape)
        gap = _whitened(root, given - self.values(errors)[:, entries])
        values = self.values(errors + np.vecdot(basis, gap[:, None, :]))
        # They differ by rounding alone.
        values[:, entries] = given
        return values

    def _factors(self, entries: Indices) -> tuple[Floats, Floats]:
        """Q and R in G' = Q R. Forming G G' would square the condition of an explosive draw."""
        effects = np.zeros((*self.sds.shape, len(entries)))
        effects[:, entries, np.arange(len(entries))] = 1.0
        # Backwards, each entry hands its effect on the given ones to those that it depends on.
        for entry, slopes in reversed(list(enumerate(self.slopes))):
            earlier = slice(entry - slopes.shape[1], entry)
            effects[:, earlier] += slopes[..., None] * effects[:, entry, None]
        return np.linalg.qr(effects * self.sds[..., None])


def _whitened(root: Floats, gap: Floats) -> Floats:
    """The x in R' x = gap. Unlike NumPy's solver, it lets one draw overflow and the rest go on."""
    solved = np.empty_like(gap)
    for place in range(gap.shape[1]):
        known = np.vecdot(root[:, :place, place], solved[:, :place])
        solved[:, place] = (gap[:, place] - known) / root[:, place, place]
    return solved
