"""Draws of the responses past the sample."""

from collections.abc import Mapping, Sequence

import numpy as np

from tvpshrink.arrays import Flags, Floats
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
    known: Floats | None = None,
    is_given: Flags | None = None,
) -> Floats:
    """One path for each posterior draw, as (draw, step, equation) in the responses' own units.

    `posterior` has each equation's draws. Coefficients and volatilities go on drifting, and each
    response drawn is what later equations and periods read. `known` has the first steps of
    each path, if `posterior` has already been moved through them. `is_given`, as (step, equation),
    marks those of them that a scenario sets.
    """
    states = [dict(draws) for draws in posterior]
    size = len(states[0][FINAL_STATE.name])
    future = Future(model, steps, size, predictors)
    responses = np.empty((size, steps, len(states)))
    for step, row in enumerate(future.rows):
        for equation, state in zip(model.equations, states, strict=True):
            if known is not None and step < known.shape[1]:
                response = known[:, step, equation.index]
                is_set = is_given is not None and bool(is_given[step, equation.index])
                future.record(equation, row, response, is_given=is_set)
            else:
                response = simulate_response(future, equation, row, state, generator)
            responses[:, step, equation.index] = response
    return responses


def simulate_response(
    future: Future, equation: Equation, row: int, draws: Draws, generator: np.random.Generator
) -> Floats:
    """Move the equation's `draws` on to `row`, and draw and record its response there."""
    period, offset = advance_period(future, equation, row, draws, generator)
    response = equation.original_response(generator.normal(*response_law(period, draws)), offset)
    future.record(equation, row, response)
    return response


def advance_period(
    future: Future, equation: Equation, row: int, draws: Draws, generator: np.random.Generator
) -> tuple[Period, Floats]:
    """Move `draws`, coefficients included, on to `row`. Gives its period and its fixed offset."""
    period, offset = future_period(future, equation, row)
    shocks = generator.standard_normal(draws[FINAL_STATE.name].shape)
    period = equation.components.advance(draws, period, generator)
    draws[FINAL_STATE.name] = draws[FINAL_STATE.name] + period.step_sd * shocks
    return period, offset


def response_law(period: Period, draws: Draws) -> tuple[Floats, Floats]:
    """The mean and sd of the scaled response, in a period that `draws` have been moved on to."""
    mean = np.vecdot(period.x, draws[FINAL_STATE.name]) + period.offset
    return mean, np.exp(period.log_variance / 2)


def future_period(future: Future, equation: Equation, row: int) -> tuple[Period, Floats]:
    """A row along the simulated paths, and what fixed coefficients add to its response."""
    x, offset = future.regressors(equation, row)
    period = Period(
        x,
        lambda lag: future.observation(equation, row - lag),
        is_simulated=lambda lag: future.is_simulated(equation, row - lag),
    )
    return period, offset
