"""Centres and scales, learned from the rows that an equation is trained on."""

import numpy as np

from tvpshrink.config import Term
from tvpshrink.models.equation import Floats, Scaling
from tvpshrink.models.layout import Layout
from tvpshrink.models.variables import INTERCEPT, Calendar, Variable

# Differences of an evenly spaced series vary by rounding alone, by about this much.
_ROUNDING = 1e-10


def is_constant(values: Floats) -> bool:
    """Whether finite values are all the same, up to rounding. No values count as constant."""
    return not values.size or bool(np.ptp(values) <= _ROUNDING * np.abs(values).max())


def learn_scaling(layout: Layout, index: int, values: Floats, *, standardize: bool) -> Scaling:
    """The scaling of equation `index`, from `values` of all the variables in some rows."""
    free = layout.rows[index].free
    regressors = [layout.variables[position] for position in free]
    intercept = 0 if regressors[:1] == [Calendar(INTERCEPT)] else None
    centres, scales = np.zeros(len(free)), np.ones(len(free))
    for place, position in enumerate(free):
        column = _known(values[:, position])
        if position >= len(layout.predictors):
            term = layout.responses[position - len(layout.predictors)].term
            centres[place], scales[place] = _of_response(term, column)
        elif standardize and not ((column == 0) | (column == 1)).all():
            # Centring an equation that has no intercept would put one back.
            centres[place] = column.mean() if intercept is not None else 0.0
            scales[place] = _spread(column)
        variable = layout.variables[position]
        if isinstance(variable, Variable) and variable.term.demean and column.size:
            # The lags of a demeaned response are demeaned too, so that it needs no intercept.
            centres[place] = column.mean()
    response = _known(values[:, layout.position(index)])
    centre, scale = _of_response(layout.responses[index].term, response)
    return Scaling(centre, scale, centres, scales, intercept)


def _known(values: Floats) -> Floats:
    return values[~np.isnan(values)]


def _spread(values: Floats) -> float:
    return 1.0 if is_constant(values) else float(values.std(ddof=1)) or 1.0


def _of_response(term: Term, values: Floats) -> tuple[float, float]:
    centre = float(values.mean()) if term.demean and values.size else 0.0
    return centre, _spread(values) if term.scale else 1.0
