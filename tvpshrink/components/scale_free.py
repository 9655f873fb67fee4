"""Priors that mean the same whatever the response's units and origin, and the sample's length.

Under `model.scale_free` the response is centred, and measured in standard deviations of its errors.
"""

from dataclasses import replace
from typing import Any

from tvpshrink.components.component import Design
from tvpshrink.sampler import spec

# The keys of the prior of theta hold as they stand for a regression of this size.
_REFERENCE_PERIODS, _REFERENCE_COEFFICIENTS = 200, 5
_INTERCEPT_SPREADS = 10  # its prior sd, in those of the response: as good as flat


def level_groups(law: Any, design: Design) -> tuple[spec.Group, ...]:
    """Zero is no special value for a centred response's intercept, so that is not shrunk."""
    others = tuple(j for j in range(len(design.varying)) if j != design.intercept)
    if design.intercept is None:
        return (spec.Group(law, others),)
    wide = spec.Ridge(2 / (_INTERCEPT_SPREADS**2 * design.variance))
    return spec.Group(law, others), spec.Group(wide, (design.intercept,), "intercept")


def drift_groups(law: Any, design: Design, *, thins: bool) -> tuple[spec.Group, ...]:
    """One group, with a factor on the prior variance of each sqrt theta.

    The least theta that T periods can detect falls as 1 / T^2, and so does every factor. A path
    that follows noise adds to a forecast's variance in proportion to its sqrt theta. So with a
    `_share` below 1, the slopes' drifts are that much smaller, and all are that much rarer: the
    mean of theta falls by the share, and if it `thins` so does the fixed `a` of a double gamma.
    """
    count, share = len(design.varying), _share(design)
    length = (_REFERENCE_PERIODS / len(design.y)) ** 2
    factors = tuple(length * share ** (1 if j == design.intercept else 3) for j in range(count))
    if thins and isinstance(law.a, float):
        law = replace(law, a=share * law.a)
    return (spec.Group(law, tuple(range(count)), factors=factors),)


def _share(design: Design) -> float:
    """Many coefficients share the drift that a few would have."""
    if design.var_terms and design.var_terms.shares_drift:
        return 1.0  # `prior.drift_scale` shares it out in its own way
    return _REFERENCE_COEFFICIENTS / max(int(design.varying.sum()), _REFERENCE_COEFFICIENTS)
