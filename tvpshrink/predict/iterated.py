"""The scores of a VAR several periods ahead, along simulated paths of the periods between."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tvpshrink.models import Equation, Future, Model
from tvpshrink.models.equation import Floats
from tvpshrink.predict.forecast import simulate_response
from tvpshrink.predict.mixture import Mixture, log_sum
from tvpshrink.predict.origins import steps_ahead, training_rows
from tvpshrink.predict.record import record_fit, record_forecast
from tvpshrink.predict.volatility import PARAMETERS, log_variance_ahead

PATHS = 4
"""The paths from each posterior draw. One costs far less than the draw does."""


def path_draws(sampled: Mapping[str, Floats]) -> dict[str, Floats]:
    """What simulating paths needs of a chain's draws."""
    names = ("final_state", "sqrt_theta", "final_log_variance", *PARAMETERS)
    return {name: sampled[name] for name in names if name in sampled}


def score_iterated(
    model: Model,
    equations: Sequence[Equation],
    posterior: Sequence[Mapping[str, Floats]],
    row: int,
    scored: Sequence[bool],
    generator: np.random.Generator,
) -> dict[str, Floats]:
    """The records of the forecasts for `row` as (equation, ...), NaN where not `scored`.

    The equations share the paths, so the joint density is no product of separate mixtures. Each
    response reweights the paths for those after it, which makes its score conditional on the
    earlier ones, and the sum of the scores the joint log density.
    """
    states = [{n: each.repeat(PATHS, axis=0) for n, each in draws.items()} for draws in posterior]
    size = len(states[0]["final_state"])
    known = replace(model, values=model.values[: training_rows(model, row).stop])
    future = Future(known, steps_ahead(model), size)
    for between in future.rows[:-1]:
        for equation, state in zip(equations, states, strict=True):
            simulate_response(future, equation, between, state, generator)

    log_weights, influence, records = np.full(size, -np.log(size)), None, {}
    for equation, state in zip(equations, states, strict=True):
        value = model.values[row, model.layout.position(equation.index)]
        if np.isnan(value):
            simulate_response(future, equation, row, state, generator)
            continue
        mixture = _predictive(future, equation, row, state, log_weights)
        target = _target(equation, value)
        if scored[equation.index]:
            record, influence = record_forecast(
                model.config, mixture, target, _by_draw, influence, generator
            )
            records[equation.index] = record | record_fit(model.config, mixture, PATHS)
        terms = mixture.log_terms(target.y[0])
        log_weights = terms - log_sum(terms)
        future.record(equation, row, np.full(size, value))
    blank = {name: each * np.nan for name, each in next(iter(records.values())).items()}
    return {n: np.stack([records.get(i, blank)[n] for i in range(len(states))]) for n in blank}


def _predictive(
    future: Future, equation: Equation, row: int, state: Mapping[str, Floats], log_weights: Floats
) -> Mixture:
    """The law of the response on each path, with the last step of its drift integrated out."""
    x, offset = future.regressors(equation, row)
    mean = np.vecdot(x, state["final_state"]) + offset / equation.scaling.y_scale
    drift = np.vecdot(x**2, state["sqrt_theta"] ** 2)
    return Mixture(log_weights, mean, drift, *log_variance_ahead(state, 1))


def _target(equation: Equation, value: float) -> Equation:
    """The response to be scored. Its offset differs by path, and so is part of the mixture."""
    scaled = (value - equation.scaling.y_centre) / equation.scaling.y_scale
    return replace(equation, y=np.array([scaled]), offset=np.zeros(1))


def _by_draw(influence: Floats) -> Floats:
    means: Floats = influence.reshape(-1, PATHS).mean(axis=1)
    return means
