"""The scores of a VAR several periods ahead, along simulated paths of the periods between."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components import Draws
from tvpshrink.components.random_walk import FINAL_STATE
from tvpshrink.models import Equation, Future, Model
from tvpshrink.predict.forecast import future_period, simulate_response
from tvpshrink.predict.mixture import Mixture, log_sum
from tvpshrink.predict.origins import steps_ahead, training_rows
from tvpshrink.predict.record import record_fit, record_forecast

PATHS_PER_DRAW = 4
"""A simulated path costs far less than the posterior draw that it starts from."""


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
    states = [
        {n: each.repeat(PATHS_PER_DRAW, axis=0) for n, each in draws.items()} for draws in posterior
    ]
    size = len(states[0][FINAL_STATE.name])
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
        mixture = _predictive(future, equation, row, state, log_weights, generator)
        target = _target(equation, value)
        if scored[equation.index]:
            record, influence = record_forecast(
                model.config, mixture, target, _by_draw, influence, generator
            )
            records[equation.index] = record | record_fit(model.config, mixture, PATHS_PER_DRAW)
        terms = mixture.log_terms(target.y[0])
        log_weights = terms - log_sum(terms)
        future.record(equation, row, np.full(size, value), is_given=True)
    blank = {name: each * np.nan for name, each in next(iter(records.values())).items()}
    return {n: np.stack([records.get(i, blank)[n] for i in range(len(states))]) for n in blank}


def _predictive(
    future: Future,
    equation: Equation,
    row: int,
    draws: Draws,
    log_weights: Floats,
    generator: np.random.Generator,
) -> Mixture:
    """The law of the response on each path, with the last step of its drift integrated out."""
    period, offset = future_period(future, equation, row)
    period = equation.components.predict(draws, period, 1, generator)
    fitted = np.vecdot(period.x, draws[FINAL_STATE.name]) + offset / equation.scaling.y_scale
    return Mixture.of(period, log_weights, fitted, np.vecdot(period.x**2, period.step_sd**2))


def _target(equation: Equation, value: float) -> Equation:
    """The response to be scored. Its offset differs by path, and so is part of the mixture."""
    scaled = (value - equation.scaling.y_centre) / equation.scaling.y_scale
    return replace(equation, y=np.array([scaled]), offset=np.zeros(1))


def _by_draw(influence: Floats) -> Floats:
    means: Floats = influence.reshape(-1, PATHS_PER_DRAW).mean(axis=1)
    return means
