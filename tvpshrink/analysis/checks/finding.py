"""What one check finds in one equation."""

import math
from dataclasses import dataclass
from enum import StrEnum

LEVEL = 0.01
"""How often each test fails a true model, over all its equations, lags and dates together."""


class Check(StrEnum):
    """The checks, in the order of their table."""

    SERIAL_CORRELATION = "serial_correlation"
    OVERLAP = "overlap"
    LONGER_LAGS = "longer_lags"
    OUTLIERS = "outliers"
    CHANGING_VARIANCE = "changing_variance"
    SWALLOWED_ERRORS = "swallowed_errors"


class Outcome(StrEnum):
    """A check is skipped where the model allows for the fault, or the data are too few."""

    PASSED = "passed"
    FAILED = "failed"
    SKIPPED = "skipped"


@dataclass(frozen=True)
class Finding:
    """The result of a check. `evidence` puts the statistic into words, or says why it has none.

    `lag` is that of a correlation, and `dates` are those of outliers, the largest first.
    """

    check: Check
    outcome: Outcome
    evidence: str
    statistic: float = math.nan
    p_value: float = math.nan
    lag: int = 0
    dates: tuple[str, ...] = ()

    @property
    def failed(self) -> bool:
        """Whether the data contradict the model."""
        return self.outcome is Outcome.FAILED


def failed_if(condition: object) -> Outcome:
    """The outcome of a check that was made."""
    return Outcome.FAILED if condition else Outcome.PASSED


def smallest_of(p_value: float, tests: int) -> float:
    """The p-value of the smallest among those of several tests, by Bonferroni's bound."""
    return min(float(p_value) * tests, 1.0)
