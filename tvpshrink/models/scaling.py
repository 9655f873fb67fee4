"""Centres and scales, learned from the rows that an equation is trained on."""

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components import Scaling
from tvpshrink.models.layout import Layout
from tvpshrink.models.variables import Calendar, Regressor, Variable

# Differences of an evenly spaced series vary by rounding alone, by about this much.
_ROUNDING = 1e-10


def is_constant(values: Floats) -> bool:
    """Whether finite values are all the same, up to rounding. No values count as constant."""
    return not values.size or bool(np.ptp(values) <= _ROUNDING * np.abs(values).max())


def learn_scaling(layout: Layout, index: int, values: Floats, *, standardize: bool) -> Scaling:
    """The scaling of equation `index`, from `values` of all the variables in some rows."""
    free, fixed = layout.regressors[index].free, layout.regressors[index].fixed
    regressors = [layout.variables[position] for position in free]
    has_intercept = any(isinstance(r, Calendar) and r.season is None for r in regressors)
    centres, scales = np.zeros(len(free)), np.ones(len(free))
    for place, position in enumerate(free):
        column = _known(values[:, position])
        centres[place] = _own_centre(regressors[place], column)
        if position >= len(layout.predictors):
            scales[place] = _own_scale(layout.responses[position - len(layout.predictors)], column)
        elif standardize and not ((column == 0) | (column == 1)).all():
            scales[place] = _spread(column)
            # Centring an equation that has no intercept would put one back.
            if has_intercept:
                centres[place] = column.mean()
    response, known = layout.responses[index], _known(values[:, layout.position(index)])
    # A fixed coefficient acts on its regressor as a free one does: after demeaning.
    centre = _own_centre(response, known) - sum(
        coefficient * _own_centre(layout.variables[position], _known(values[:, position]))
        for position, coefficient in fixed.items()
    )
    return Scaling(
        centre, _own_scale(response, known), centres, scales, 0 if has_intercept else None
    )


def _known(values: Floats) -> Floats:
    return values[~np.isnan(values)]


def _spread(values: Floats) -> float:
    return 1.0 if is_constant(values) else float(values.std(ddof=1)) or 1.0


def _own_centre(variable: Regressor, values: Floats) -> float:
    """The mean of a demeaned response, and of its lags, so that they need no intercept."""
    is_demeaned = isinstance(variable, Variable) and variable.term.demean
    return float(values.mean()) if is_demeaned and values.size else 0.0


def _own_scale(response: Variable, values: Floats) -> float:
    return _spread(values) if response.term.scale else 1.0
