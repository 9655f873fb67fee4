"""The parameters behind simulated data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.config import Config
from tvpshrink.models.layout import Layout
from tvpshrink.models.variables import INTERCEPT, Variable
from tvpshrink.wording import counted, listed

# The level and process variance of the coefficients that are not zero unless the config says so.
_INTERCEPT = (1.5, 0.02)
_FIRST_PREDICTOR = (-0.3, 0.0)
_OWN_LAG = (0.5, 0.0)
_PREVIOUS_SERIES = (0.5, 0.002)


@dataclass(frozen=True, eq=False)
class Truth:
    """True values in the units of the data, named and dated as a fit names and dates them.

    `beta` and `theta` are (coefficient,), `paths` is (time, coefficient) and `log_variance` is
    (time, equation). `errors` holds each of the errors' parameters, as (equation,).
    """

    dates: tuple[str, ...]
    responses: tuple[str, ...]
    coefficient_names: tuple[str, ...]
    beta: Floats
    theta: Floats
    paths: Floats
    log_variance: Floats
    errors: Mapping[str, Floats]


def true_coefficients(config: Config, layout: Layout) -> tuple[Floats, Floats]:
    """beta and theta of every coefficient, as the `simulate` section gives them."""
    pairs = [pair for index in range(len(layout.regressors)) for pair in _defaults(layout, index)]
    beta, theta = np.reshape(pairs, (-1, 2)).T
    settings = config.simulate
    if settings.beta is not None:
        beta = _by_coefficient(config, "simulate.beta", settings.beta, layout)
    if settings.theta is not None:
        theta = _by_coefficient(config, "simulate.theta", settings.theta, layout)
    return beta, theta


def _defaults(layout: Layout, index: int) -> list[tuple[float, float]]:
    lags = {link.predictor: link for link in layout.feedback}
    exogenous = (
        position
        for position, predictor in enumerate(layout.predictors)
        if isinstance(predictor, Variable) and position not in lags
    )
    chosen = {next(exogenous, None): _FIRST_PREDICTOR}
    chosen |= {p: _OWN_LAG for p, link in lags.items() if (link.response, link.lag) == (index, 1)}
    if index:
        chosen[layout.position(index - 1)] = _PREVIOUS_SERIES
    if layout.variables[0].name == INTERCEPT:
        chosen[0] = _INTERCEPT
    pairs = {
        position: chosen.get(position, (0.0, 0.0)) for position in layout.regressors[index].free
    }
    return [
        (beta, theta if layout.variables[p].varying else 0.0) for p, (beta, theta) in pairs.items()
    ]


def _by_coefficient(
    config: Config, key: str, given: Sequence[float] | Mapping[str, float], layout: Layout
) -> Floats:
    labels = layout.coefficient_names
    if isinstance(given, Mapping):
        layout.check_coefficients(config, key, given)
        return np.array([value or 0.0 for value in layout.look_up(given)])
    if len(given) not in (1, len(labels)):
        raise config.error(
            key,
            f"There are {len(given)} values for {counted(len(labels), 'coefficient')} "
            f"({listed(labels)}). Give one each, or a mapping by name.",
        )
    return np.full(len(labels), given)
