"""The test of equal expected scores of Diebold and Mariano (1995)."""

import math

import numpy as np
import scipy  # its submodules load on first use

from tvpshrink.arrays import Floats


def diebold_mariano(differences: Floats, steps: int) -> tuple[float, float]:
    """The statistic and its two-sided p-value, for forecasts `steps` periods ahead.

    Such forecasts overlap, so the variance has the autocovariances up to lag `steps` - 1. The
    correction for small samples is that of Harvey, Leybourne and Newbold (1997).
    """
    size = len(differences)
    if size <= steps or not np.ptp(differences):
        return math.nan, math.nan
    centred, lags = differences - differences.mean(), np.arange(steps)
    terms = np.array([centred[lag:] @ centred[: size - lag] for lag in lags]) * np.where(lags, 2, 1)
    # Bartlett's weights keep the sum positive where equal weights do not.
    total = terms.sum() if terms.sum() > 0 else terms @ (1 - lags / steps)
    statistic = differences.mean() * math.sqrt((size - steps) * (size + 1 - steps) / total)
    return statistic, 2 * float(scipy.special.stdtr(size - 1, -abs(statistic)))
