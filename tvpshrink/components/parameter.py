"""The declaration of one unknown whose draws are kept."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from enum import IntEnum, auto

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components.scaling import Scaling


class Category(IntEnum):
    """Where a parameter is stored and shown, in the order of the summary.

    The first three make up the file's `posterior`. STATES serve verdicts and forecasts. PATHS are
    series by period, which are large, and so are kept for a thinned set of the draws.
    """

    COEFFICIENTS = auto()
    ERRORS = auto()
    HYPERPARAMETERS = auto()
    STATES = auto()
    PATHS = auto()


@dataclass(frozen=True)
class Parameter:
    """What the store, the stopping rule, tables and figures know of the draws called `name`.

    A draw is one number for the equation, or with `by_coefficient` one for each coefficient. In
    the category PATHS it has such a value for each period.
    """

    name: str
    symbol: str
    """TeX, without the dollars."""
    category: Category
    units: Callable[[Scaling, Floats], Floats]
    """The method of `Scaling` that returns its draws to original units."""
    _: KW_ONLY
    by_coefficient: bool = False
    predicts: bool = False
    """Whether its component reads it to advance or to predict."""
    judges: bool = False
    """Whether the verdict rule reads it."""
    random_sign: bool = False
    """Whether the sign is unidentified, so that the size is what is reported and diagnosed."""
    positive: bool = False
    """Whether its density ends at zero."""
    log_scale: bool = False
    """Whether it spans many orders of magnitude: its trace is of its log, and it has no density."""

    @property
    def diagnosed(self) -> bool:
        """Whether it has a row in the summary, and counts for convergence and `target_ess`."""
        return self.category not in (Category.STATES, Category.PATHS)

    def identified(self, values: Floats) -> Floats:
        """The draws without any random sign."""
        return np.abs(values) if self.random_sign else values

    @property
    def label(self) -> str:
        """The symbol of the identified draws, as Matplotlib takes it."""
        return f"$|{self.symbol}|$" if self.random_sign else f"${self.symbol}$"


def in_order(parameters: Iterable[Parameter]) -> tuple[Parameter, ...]:
    """Each parameter once, by category and then as they came."""
    return tuple(sorted(dict.fromkeys(parameters), key=lambda parameter: parameter.category))
