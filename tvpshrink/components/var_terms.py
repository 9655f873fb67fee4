"""What the prior of a VAR needs to know of one equation's regressors."""

from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np
from numpy.typing import NDArray

from tvpshrink.arrays import Flags, Floats
from tvpshrink.sampler import spec

_PERSISTENT = 0.75  # an autocorrelation that rates and levels pass, and growth rates do not


def is_persistent(sd: Floats, sd_of_changes: Floats) -> Flags:
    """Changes have 2 (1 - autocorrelation) times the variance of the series itself."""
    return np.asarray(sd_of_changes**2 < 2 * (1 - _PERSISTENT) * sd**2)


class Role(StrEnum):
    """What a regressor is to its equation. The values name the groups of the prior."""

    INTERCEPT = auto()
    OWN_LAGS = auto()
    OTHER_LAGS = auto()
    CONTEMPORANEOUS = auto()
    EXOGENOUS = auto()


@dataclass(frozen=True, eq=False)
class VarTerms:
    """An array has an element for each regressor. Coefficients are in scaled units."""

    roles: NDArray[np.str_]
    lags: Floats
    """Of a lagged series, and 1 for any other regressor."""
    units: Floats
    """The coefficient at which a usual change in the regressor makes one in the response."""
    means: Floats
    """The prior means of the coefficients."""
    offsetting: Flags
    """The first lags of persistent series that come earlier in the order."""
    trending: Flags
    """Whether the series moves little from one period to the next, beside its whole range."""
    changes: tuple[spec.Change, ...]
    """Those between successive values of a persistent series, as yet without bounds."""
    shares_drift: bool
    """Whether the coefficients of a role share one amount of drift."""
