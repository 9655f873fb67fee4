"""The prior of a VAR: any shrinkage prior, arranged as Litterman (1986) and Chan (2021) do.

With s_i the size of a usual change in series i, the level of lag l of series j in equation i is

    beta ~ N(mean, w (s_i / s_j)^2 v / l^decay).

The mean is 0 but for the own first lag, w is known for each role, and v has the law of
`prior.type`, whose hyperparameters are learned for each role.
"""

from typing import Any

import numpy as np

from tvpshrink.arrays import Flags, Floats
from tvpshrink.components.component import Design
from tvpshrink.components.var_terms import Role, VarTerms, is_persistent
from tvpshrink.config import Config
from tvpshrink.config.prior import SharedPrior
from tvpshrink.sampler import spec

# w. Other series matter half as much as a series' own past, as is usual in the Minnesota prior.
# Within the period, two similar series may move one for one.
_WEIGHTS = {Role.OTHER_LAGS: 0.25, Role.CONTEMPORANEOUS: 4.0}
# Up to so many first lags share a sum of thetas. More share a sum of their square roots, since each
# path that follows noise adds to a forecast's variance in proportion to that root.
_FEW = 4
# A drift on a trend fits the data as one of the intercept does, and hardly changes the coefficient.
# This factor leaves such movements to the intercept.
_TREND_DRIFT = 0.01


def level_prior(law: Any, terms: VarTerms, settings: SharedPrior) -> Any:
    """The prior of beta, from one law or from groups."""
    factors = terms.lags**-settings.lag_decay
    if settings.minnesota_scale:
        weights = np.array([_WEIGHTS.get(role, 1.0) for role in terms.roles.tolist()])
        # What a persistent series adds is its change, so its lag undoes its contemporaneous term.
        weights[terms.offsetting] = _WEIGHTS[Role.CONTEMPORANEOUS]
        factors *= weights * terms.units**2
    return _arranged(law, terms, factors, by_role=settings.by_role)


def drift_prior(law: Any, terms: VarTerms, settings: SharedPrior, varying: Flags) -> Any:
    """The prior of theta. Under `drift_scale`, a role's coefficients share one amount of drift."""
    factors = terms.lags**-settings.lag_decay
    if settings.drift_scale is not None:
        for role in Role:
            members = (terms.roles == role) & varying
            if count := factors[members].sum():
                factors[members] *= settings.drift_scale**2 / count * min(_FEW / count, 1)
        factors[terms.trending] *= _TREND_DRIFT
    return _arranged(law, terms, factors, by_role=settings.by_role)


def has_rival_lag(config: Config, design: Design) -> bool:
    """Whether this is a persistent series of a VAR, whose prior lets a drift stand in for a lag."""
    if config.model.type != "var" or config.prior.drift_scale is not None:
        return False
    changes = np.diff(design.y[~np.isnan(design.y)])
    return bool(is_persistent(np.sqrt(design.variance), changes.std()))


def _arranged(law: Any, terms: VarTerms, factors: Floats, *, by_role: bool) -> Any:
    """Multiply in the factors, and split by role. A group that has a name already is kept whole."""
    if not by_role and (factors == 1).all():
        return law
    arranged = []
    for group in spec.groups(law, len(factors)):
        columns = np.array(group.columns, dtype=np.intp)
        product = factors[columns] * (group.factors or 1.0)
        is_split = by_role and not group.name
        names = terms.roles[columns] if is_split else np.full(len(columns), group.name)
        for name in dict.fromkeys(names.tolist()):
            members, own = (tuple(each[names == name].tolist()) for each in (columns, product))
            arranged.append(spec.Group(group.prior, members, name, own))
    return tuple(arranged)
