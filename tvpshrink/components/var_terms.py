"""What the prior of a VAR needs to know of one equation's regressors."""

from dataclasses import dataclass
from enum import StrEnum, auto

import numpy as np
from numpy.typing import NDArray

from tvpshrink.arrays import Flags, Floats


class Role(StrEnum):
    """What a regressor is to its equation. The values name the groups of the prior."""

    INTERCEPT = auto()
    OWN_LAGS = auto()
    OTHER_LAGS = auto()
    CONTEMPORANEOUS = auto()
    EXOGENOUS = auto()


@dataclass(frozen=True, eq=False)
class VarTerms:
    """Each array has an element for each regressor. Coefficients are in scaled units."""

    roles: NDArray[np.str_]
    lags: Floats
    """Of a lagged series, and 1 for any other regressor."""
    units: Floats
    """The coefficient at which a usual change in the regressor makes one in the response."""
    means: Floats
    """The prior means of the coefficients."""
    offsetting: Flags
    """The first lags of persistent series that come earlier in the order."""
