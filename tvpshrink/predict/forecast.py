"""Draws of the responses past the sample."""

from collections.abc import Mapping, Sequence

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components import Draws, Period
from tvpshrink.components.random_walk import FINAL_STATE
from tvpshrink.data import Table
from tvpshrink.models import Equation, Future, Model


def simulate_responses(
    model: Model,
    posterior: Sequence[Mapping[str, Floats]],
    steps: int,
    predictors: Table | None,
    generator: np.random.Generator,
) -> Floats:
    """One path for each posterior draw, as (draw, step, equation) in the responses' own units.

    `posterior` has each equation's draws. Coefficients and volatilities go on drifting, and each
    response drawn is what later equations and periods read.
    """
    states = [dict(draws) for draws in posterior]
    size = len(states[0][FINAL_STATE.name])
    future = Future(model, steps, size, predictors)
    responses = np.empty((size, steps, len(states)))
    for step, row in enumerate(future.rows):
        for equation, state in zip(model.equations, states, strict=True):
            response = simulate_response(future, equation, row, state, generator)
            responses[:, step, equation.index] = response
    return responses


def simulate_response(
    future: Future, equation: Equation, row: int, draws: Draws, generator: np.random.Generator
) -> Floats:
    """Move the equation's `draws` on to `row`, and draw and record its response there."""
    period, offset = future_period(future, equation, row)
    shocks = generator.standard_normal(draws[FINAL_STATE.name].shape)
    period = equation.components.advance(draws, period, generator)
    beta = draws[FINAL_STATE.name] = draws[FINAL_STATE.name] + period.step_sd * shocks
    mean = np.vecdot(period.x, beta) + period.offset
    scaled = generator.normal(mean, np.exp(period.log_variance / 2))
    response = equation.original_response(scaled, offset)
    future.record(equation, row, response)
    return response


def future_period(future: Future, equation: Equation, row: int) -> tuple[Period, Floats]:
    """A row along the simulated paths, and what fixed coefficients add to its response."""
    x, offset = future.regressors(equation, row)
    return Period(x, lambda lag: future.observation(equation, row - lag)), offset
