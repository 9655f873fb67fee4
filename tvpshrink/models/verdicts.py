"""The verdict rule, for an equation whose errors may be serially correlated, or outliers."""

from collections.abc import Mapping

from tvpshrink.arrays import Flags, Floats
from tvpshrink.models.equation import Equation
from tvpshrink.stats import verdict


def verdict_probabilities(
    equation: Equation, draws: Mapping[str, Floats], columns: slice = slice(None)
) -> Floats:
    """Those of time-varying, constant and zero for some coefficients, as (coefficient, 3).

    `draws` holds the parameters that `judge`, of which those by coefficient have just `columns`.
    """
    return verdict.verdict_probabilities(*_arguments(equation, draws, columns), equation.drift_bar)


def drifting_draws(equation: Equation, draws: Mapping[str, Floats], columns: slice) -> Flags:
    """Whether each draw of each of these coefficients counts as time-varying."""
    return verdict.drifting_draws(*_arguments(equation, draws, columns), equation.drift_bar)


def error_sds(equation: Equation, draws: Mapping[str, Floats], columns: slice) -> Floats:
    """What the rule measures each draw of these coefficients against."""
    return verdict.error_sds(_arguments(equation, draws, columns)[0])


def counted_rows(equation: Equation) -> Flags:
    """The rows in which the rule sums squares."""
    return equation.observed & equation.components.telling_rows()


def _arguments(
    equation: Equation, draws: Mapping[str, Floats], columns: slice
) -> tuple[Mapping[str, Floats], Floats, Flags, slice]:
    noise = {verdict.NOISE_FACTOR: equation.components.noise_factor(draws, columns)}
    return {**draws, **noise}, equation.x, counted_rows(equation), columns
