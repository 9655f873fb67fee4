"""The role, scale and prior mean of each regressor of a VAR, from the rows that are fitted."""

import numpy as np
from numpy.typing import NDArray

from tvpshrink.arrays import Flags, Floats
from tvpshrink.components import Scaling
from tvpshrink.components.least_squares import central_spread
from tvpshrink.components.var_terms import Role, VarTerms, is_persistent
from tvpshrink.config import Config, suggest
from tvpshrink.models.layout import Layout
from tvpshrink.sampler import spec
from tvpshrink.wording import listed

# A series' sd over its usual change. Rates stay below 10, and log levels of output are above 50.
_TRENDING = 20


def var_terms(
    config: Config, layout: Layout, index: int, values: Floats, scaling: Scaling
) -> VarTerms | None:
    """Those of equation `index`, or None unless the model is a VAR with some key of that prior."""
    prior = config.prior
    keys = (prior.own_lag, prior.by_role, prior.lag_decay, prior.minnesota_scale, prior.drift_scale)
    if config.model.type != "var" or not any(keys):
        return None
    of_levels, of_changes = _series_spreads(layout, values)
    persistent = is_persistent(of_levels, of_changes)
    # The error of the better predictor, the mean or the last value, is within 16% of an AR(1)'s.
    changes = np.minimum(of_levels, of_changes)
    centres = _own_lag_means(config, layout, persistent)
    free, shared = np.array(layout.regressors[index].free, dtype=np.intp), len(layout.predictors)

    # For every variable: the response that it is a value of, or -1, and how much earlier.
    series, lags = np.full(len(layout.variables), -1), np.zeros(len(layout.variables))
    series[shared:] = np.arange(len(layout.responses))
    multiples = np.ones(len(layout.variables))
    for link in layout.feedback:
        series[link.predictor], lags[link.predictor] = link.response, link.lag
        multiples[link.predictor] = link.factor
    series, lags, multiples = series[free], lags[free], multiples[free]
    is_intercept = np.arange(len(free)) == scaling.intercept
    roles = np.select(
        [is_intercept, series < 0, lags == 0, series == index],
        [Role.INTERCEPT, Role.EXOGENOUS, Role.CONTEMPORANEOUS, Role.OWN_LAGS],
        Role.OTHER_LAGS,
    )

    # An exogenous regressor's usual change is taken to be its unit, after any standardising.
    sizes = np.where(series < 0, scaling.x_scale, changes[series] * np.abs(multiples))
    to_scaled = scaling.x_scale / scaling.y_scale
    means = np.zeros(len(free))
    for place in np.flatnonzero((series == index) & (lags == 1))[:1]:
        means[place] = centres[index] / multiples[place] * to_scaled[place]
        # Centring moves the intercept, by the regressor's mean less the response's.
        gap = scaling.x_centre[place] / multiples[place] - scaling.y_centre
        means[is_intercept] = centres[index] * gap / scaling.y_scale
    units = np.where(is_intercept, 1.0, changes[index] / sizes * to_scaled)
    offsetting = (lags == 1) & np.isin(series, series[roles == Role.CONTEMPORANEOUS])
    of_persistent = (series >= 0) & persistent[series]
    return VarTerms(
        roles,
        np.maximum(lags, 1),
        units,
        means,
        offsetting=offsetting & of_persistent,
        trending=of_persistent & (of_levels > _TRENDING * of_changes)[series],
        changes=_successive(np.where(of_persistent, series, -1), lags, scaling.x_scale / multiples),
        shares_drift=prior.drift_scale is not None,
    )


def _successive(series: NDArray[np.intp], lags: Floats, scales: Floats) -> tuple[spec.Change, ...]:
    """The pairs of regressors that are one series, bar those marked -1, a period apart."""
    places = {key: place for place, key in enumerate(zip(series, lags, strict=True)) if key[0] >= 0}
    return tuple(
        spec.Change(newer, older, float(scales[older] / scales[newer]))
        for (each, lag), newer in places.items()
        if (older := places.get((each, lag + 1))) is not None
    )


def own_past(layout: Layout, index: int, scaling: Scaling) -> Flags:
    """Which regressors of an equation are its intercept or its response's lags."""
    free = layout.regressors[index].free
    own = [link.predictor for link in layout.feedback if link.response == index]
    is_own: Flags = np.isin(free, own) | (np.arange(len(free)) == scaling.intercept)
    return is_own


def own_lag_notes(config: Config, layout: Layout, values: Floats) -> list[str]:
    """Say what `prior.own_lag: auto` chose."""
    if config.model.type != "var" or config.prior.own_lag != "auto":
        return []
    pairs = zip(layout.responses, is_persistent(*_series_spreads(layout, values)), strict=True)
    if not (names := [response.name for response, persistent in pairs if persistent]):
        return []
    return [f"The own first lag is centred at 1 for the persistent series: {listed(names)}."]


def _series_spreads(layout: Layout, values: Floats) -> tuple[Floats, Floats]:
    """The standard deviation of each series, and that of its changes."""
    first = {link.response: link.predictor for link in reversed(layout.feedback) if link.lag == 1}
    now = values[:, len(layout.predictors) :]
    before = values[:, [first[index] for index in range(len(layout.responses))]]
    return _spreads(now), _spreads(now - before)


def _spreads(series: Floats) -> Floats:
    """A positive standard deviation for each column, which outliers and NaNs do not spoil."""
    spreads = central_spread(series)
    for column in np.flatnonzero(~(spreads > 0)):
        known = series[~np.isnan(series[:, column]), column]
        spreads[column] = (known.size and (central_spread(known) or known.std())) or 1.0
    return spreads


def _own_lag_means(config: Config, layout: Layout, persistent: Flags) -> Floats:
    given, names = config.prior.own_lag, [response.name for response in layout.responses]
    if not isinstance(given, dict):
        return persistent.astype(float) if given == "auto" else np.full(len(names), given)
    for name in given:
        if name not in names:
            message = f"No response is called {name!r}. {suggest(name, names)}"
            raise config.error("prior.own_lag", message)
    return np.array([given.get(name, 0.0) for name in names])
