"""Centres and scales, learned from the rows that an equation is trained on."""

from dataclasses import replace

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components import Scaling
from tvpshrink.components.least_squares import central_spread, residuals
from tvpshrink.models.layout import Layout
from tvpshrink.models.variables import Calendar, Regressor, Variable

# Differences of an evenly spaced series vary by rounding alone, by about this much.
_ROUNDING = 1e-10
# Regressors whose moments are taken at once. All at once doubled the memory of a 200-series VAR,
# since each equation's scratch arrays were too large for the holes that the last had left.
_BLOCK = 64


def is_constant(values: Floats) -> bool:
    """Whether finite values are all the same, up to rounding. No values count as constant."""
    return not values.size or bool(np.ptp(values) <= _ROUNDING * np.abs(values).max())


def learn_scaling(layout: Layout, index: int, values: Floats, *, standardize: bool) -> Scaling:
    """The scaling of equation `index`, from `values` of all the variables in some rows."""
    free, fixed = layout.regressors[index].free, layout.regressors[index].fixed
    regressors = [layout.variables[position] for position in free]
    has_intercept = any(isinstance(r, Calendar) and r.season is None for r in regressors)
    centres, scales = np.zeros(len(free)), np.ones(len(free))
    moments = np.empty((3, len(free)))
    for start in range(0, len(free), _BLOCK):
        moments[:, start : start + _BLOCK] = _moments(values.T[free[start : start + _BLOCK]])
    means, spreads, are_dummies = moments.tolist()
    for place, (position, regressor) in enumerate(zip(free, regressors, strict=True)):
        if isinstance(regressor, Variable) and regressor.term.demean:
            centres[place] = means[place]
        if position >= len(layout.predictors):
            if layout.responses[position - len(layout.predictors)].term.scale:
                scales[place] = spreads[place]
        elif standardize and not are_dummies[place]:
            scales[place] = spreads[place]
            # Centring an equation that has no intercept would put one back.
            if has_intercept:
                centres[place] = means[place]
    response, known = layout.responses[index], _known(values[:, layout.position(index)])
    # A fixed coefficient acts on its regressor as a free one does: after demeaning.
    centre = _own_centre(response, known) - sum(
        coefficient * _own_centre(layout.variables[position], _known(values[:, position]))
        for position, coefficient in fixed.items()
    )
    return Scaling(
        centre, _own_scale(response, known), centres, scales, 0 if has_intercept else None
    )


def _moments(series: Floats) -> Floats:
    """For each row of `series`, bar its NaNs: the mean, `_spread`, and 1 if it is all 0 or 1.

    Rows without NaNs are taken at once, since a large VAR has 100,000 over its equations.
    """
    moments = np.empty((3, len(series)))
    is_whole = ~np.isnan(series).any(axis=1) & (series.shape[1] > 1)
    if len(whole := np.ascontiguousarray(series[is_whole])):
        low, high, sds = whole.min(axis=1), whole.max(axis=1), whole.std(axis=1, ddof=1)
        varies = (high - low > _ROUNDING * np.maximum(-low, high)) & (sds != 0)
        are_dummies = ((whole == 0) | (whole == 1)).all(axis=1)
        moments[:, is_whole] = whole.mean(axis=1), np.where(varies, sds, 1.0), are_dummies
    for row in np.flatnonzero(~is_whole):
        known = _known(series[row])
        mean = known.mean() if known.size else 0.0
        moments[:, row] = mean, _spread(known), ((known == 0) | (known == 1)).all()
    return moments


def with_responses_standardised(
    scaling: Scaling, layout: Layout, index: int, values: Floats
) -> Scaling:
    """Standardise the regressors that are earlier responses of the same period too."""
    centres, scales = scaling.x_centre.copy(), scaling.x_scale.copy()
    for place, position in enumerate(layout.regressors[index].free):
        if position >= len(layout.predictors) and (column := _known(values[:, position])).size:
            scales[place] = _spread(column)
            if scaling.intercept is not None:
                centres[place] = column.mean()
    return replace(scaling, x_centre=centres, x_scale=scales)


def in_error_units(scaling: Scaling, y: Floats, x: Floats) -> Scaling:
    """Centre the response if there is an intercept, and divide it by the sd of its errors.

    `y` and `x` are as `scaling` leaves them. That sd is the least squares residuals', without their
    outliers. Where there is none to be had, the response's own stands in.
    """
    known = _known(y)
    if is_constant(known):
        return scaling
    centre = 0.0 if scaling.intercept is None else float(known.mean())
    spread, errors = _spread(known), residuals(y - centre, x)
    if errors is not None:
        central = central_spread(_known(errors)) / np.sqrt(1 - x.shape[1] / len(known))
        spread = float(central) if central > _ROUNDING * spread else spread
    return replace(
        scaling,
        y_centre=scaling.y_centre + scaling.y_scale * centre,
        y_scale=scaling.y_scale * spread,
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
