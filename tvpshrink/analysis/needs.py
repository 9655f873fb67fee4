"""What a model must have for a table to exist."""

from collections.abc import Callable
from typing import NamedTuple

from tvpshrink.models import Model


class Need(NamedTuple):
    """A test of the model, and its description in "The table needs ..."."""

    is_met: Callable[[Model], bool]
    description: str


ANY_MODEL = Need(lambda model: True, "a model")
SEVERAL_RESPONSES = Need(lambda model: len(model.responses) > 1, "several responses")
CHOLESKY_ERRORS = Need(lambda model: model.triangular, "several responses with Cholesky errors")
LAGGED_RESPONSES = Need(lambda model: model.has_lags, "lags of a response among the predictors")
SEVERAL_LAGGED_RESPONSES = Need(
    lambda model: model.has_lags and len(model.responses) > 1, "several responses and their lags"
)
