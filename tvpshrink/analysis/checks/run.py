"""Make every check of one equation."""

from dataclasses import replace

import numpy as np

from tvpshrink.analysis.checks.correlation import Correlations
from tvpshrink.analysis.checks.filter import used_errors
from tvpshrink.analysis.checks.finding import LEVEL, Check, Finding, Outcome
from tvpshrink.analysis.checks.outliers import WILD, outliers, surprises, with_breaks
from tvpshrink.analysis.checks.plug_in import PlugIn, plug_in
from tvpshrink.analysis.checks.refit import Refit
from tvpshrink.analysis.checks.variance import (
    FEWEST_ERRORS,
    changing_variance,
    local_variance,
    swallowed_errors,
)
from tvpshrink.analysis.draws import EquationDraws, Fit
from tvpshrink.components.registry import has_volatility
from tvpshrink.models import Equation, Model
from tvpshrink.stats import MIN_DRAWS


def check_equation(result: Fit, equation: Equation) -> list[Finding]:
    """A finding for each `Check`, in their order."""
    if result.draws < MIN_DRAWS:
        return _all_skipped("there are too few draws")
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            return _check(result.model, equation, plug_in(EquationDraws(result, equation)))
    except (np.linalg.LinAlgError, FloatingPointError):
        return _all_skipped("the fit leaves no errors that can be measured")


def _check(model: Model, equation: Equation, fitted: PlugIn) -> list[Finding]:
    """Outliers come first and the variance next, since either can pass for a correlation."""
    if fitted.regression.used.sum() < FEWEST_ERRORS:
        return _all_skipped("there are too few observations")
    level, is_volatile = LEVEL / len(model.responses), has_volatility(model.config)
    periods = model.layout.responses[equation.index].term.periods
    overlap, lag = max(model.horizon, periods), model.config.model.overlap_of(periods)

    sizes = surprises(fitted)
    tame = fitted.regression.without(sizes > WILD)
    tame = replace(with_breaks(tame) if model.config.prior.dynamic else tame, overlap=lag)
    weighted = replace(tame, variance=tame.variance * local_variance(used_errors(tame)))
    correlations = Correlations(Refit(weighted, fitted.is_intercept), lag, level)

    variance = Finding(Check.CHANGING_VARIANCE, Outcome.SKIPPED, "the model allows for it")
    if not is_volatile:
        whitened = Refit(tame, fitted.is_intercept).at(correlations.best)
        variance = changing_variance(used_errors(whitened), max(overlap, lag), level)
    is_var = model.type == "var"
    return [
        correlations.serial_correlation_in_var() if is_var else correlations.serial_correlation(),
        correlations.overlap(overlap),
        correlations.longer_lags(),
        outliers(fitted, sizes, model.target_dates(), level, is_local=is_volatile),
        variance,
        swallowed_errors(replace(fitted.regression, theta=fitted.usual_theta)),
    ]


def _all_skipped(reason: str) -> list[Finding]:
    return [Finding(check, Outcome.SKIPPED, reason) for check in Check]
