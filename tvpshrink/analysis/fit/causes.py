"""Why the chains of an equation mix badly, where that can be told, and what then helps."""

import math
from collections.abc import Collection

import numpy as np

from tvpshrink.analysis.draws import EquationDraws, Fit
from tvpshrink.components.error_scale import MEAN_LOG_VARIANCE
from tvpshrink.components.least_squares import central_spread
from tvpshrink.components.random_walk import SQRT_THETA
from tvpshrink.config import Config
from tvpshrink.models import Equation
from tvpshrink.sampler import spec
from tvpshrink.wording import listed

# The prior sds between the errors' log variance and the prior mean of sv_mu. From the first there
# may be a second mode, with sv_phi at 1. From the second there is little else.
_FAR, _TOO_FAR = 3, 6
# A drift rivals the errors if a period's step adds this share of their variance, in so many draws.
_RIVAL_VARIANCE, _RIVAL_DRAWS = 0.1, 0.02
# With fewer draws in all, the prior for VARs needs a longer run, and no other setting.
_AMPLE_DRAWS = 20_000


def scale_warnings(result: Fit, failing: Collection[str]) -> list[str]:
    """Name the responses that are too large or too small for the prior of their volatility."""
    names = [
        equation.name
        for equation in result.model.equations
        if _distance_from_prior(equation) > (_FAR if equation.name in failing else _TOO_FAR)
    ]
    if not names:
        return []
    return [
        f"The values of {listed(names)} are far too large or too small for the prior of the "
        "volatility, which distorts the fit and can keep its chains apart. Rescale them: set "
        "model.scale_free: true, or use multiply in the response's term."
    ]


def var_advice(result: Fit, failing: Collection[str]) -> list[str]:
    """The cause and the remedy for the `failing` equations of a VAR, as far as they are known."""
    config = result.config
    if config.model.type != "var" or config.prior.theta is not None or not failing:
        return []
    if config.prior.drift_scale and result.chains * result.draws < _AMPLE_DRAWS:
        return []
    equations = (each for each in result.model.equations if each.name in failing)
    rivals = [name for each in equations if (name := _rival_drift(EquationDraws(result, each)))]
    if not rivals:
        return [] if config.prior.drift_scale else [_var_remedy(config)]
    cause = (
        f"The cause is that the drift of {listed(rivals)} can stand in for a persistent lag and "
        "for the error, and the chains pass slowly between those explanations."
    )
    return [cause, _var_remedy(config)]


def _var_remedy(config: Config) -> str:
    prior = config.prior
    if prior.drift_scale is None:
        unless = " and leave prior.drift_scale to it" if config.preset == "robust" else ""
        return f"Set preset: robust{unless}, which has a prior made for VARs."
    if prior.type in ("horseshoe", "triple_gamma", "inverse_gamma"):
        return "Set prior.type: double_gamma, whose tails give less weight to so large a drift."
    return f"Lower prior.drift_scale to {prior.drift_scale / 2:g}."


def _distance_from_prior(equation: Equation) -> float:
    errors = equation.prior.errors
    if not isinstance(errors, spec.StochasticVolatility) or errors.mu is not None:
        return 0.0
    changes = np.diff(equation.y[equation.observed])
    sd = float(central_spread(changes) or np.abs(changes).max())
    return abs(2 * math.log(sd) - errors.b_mu) / math.sqrt(errors.B_mu)


def _rival_drift(draws: EquationDraws) -> str | None:
    """The coefficient whose drift most often rivals the errors, if any does."""
    equation = draws.equation
    bar = _RIVAL_VARIANCE * np.exp(draws.scalar(MEAN_LOG_VARIANCE))[..., None]
    squares = np.mean(equation.x[equation.observed] ** 2, axis=0)
    shares = []
    for block in draws.blocks():
        theta = draws.result.read_equation(equation.index, SQRT_THETA.name, block) ** 2
        shares += (theta * squares[block] > bar).mean(axis=(0, 1)).tolist()
    if max(shares, default=0) < _RIVAL_DRAWS:
        return None
    return f"{equation.name}:{equation.names[int(np.argmax(shares))]}"
