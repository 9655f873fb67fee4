"""Priors that mean the same whatever the response's units and origin, and the sample's length.

Under `model.scale_free` the response is centred, and measured in standard deviations of its errors.
"""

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


def drift_factor(design: Design) -> float:
    """The factor on the prior variance of every sqrt theta.

    The least theta that T periods can detect falls as 1 / T^2. And a path that follows noise
    adds to a forecast's variance in proportion to its sqrt theta, so many coefficients share the
    sum of those that a few would have. A VAR's `prior.drift_scale` shares it out in its own way.
    """
    share = _REFERENCE_COEFFICIENTS / max(design.varying.sum(), _REFERENCE_COEFFICIENTS)
    if design.var_terms and design.var_terms.shares_drift:
        share = 1.0
    return float((share * _REFERENCE_PERIODS / len(design.y)) ** 2)


def drift_groups(law: Any, design: Design) -> tuple[spec.Group, ...]:
    """One group, with the `drift_factor`."""
    count = len(design.varying)
    return (spec.Group(law, tuple(range(count)), factors=(drift_factor(design),) * count),)
