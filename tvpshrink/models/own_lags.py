"""Whether an equation has the response's own past among its regressors."""

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.models.layout import Layout
from tvpshrink.models.variables import Variable

_SAME_SERIES = 0.999  # a correlation from which two columns are taken for one


def has_own_lags(layout: Layout, index: int, y: Floats, x: Floats, lag: int) -> bool:
    """A regressor comes from the response's column, or the data file holds its `lag` ready-made."""
    column = layout.responses[index].series.column
    regressors = (layout.variables[position] for position in layout.regressors[index].free)
    if any(isinstance(each, Variable) and each.series.column == column for each in regressors):
        return True
    earlier = y[: max(len(y) - lag, 0)]
    both = ~np.isnan(earlier + y[lag:])
    if not both.any():
        return False
    earlier, later = earlier[both] - earlier[both].mean(), x[lag:][both]
    later -= later.mean(axis=0)
    norms = np.linalg.norm(earlier) * np.linalg.norm(later, axis=0)
    return bool((np.abs(earlier @ later) > _SAME_SERIES * norms).any())
