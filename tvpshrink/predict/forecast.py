"""Draws of the responses past the sample."""

from collections.abc import Mapping, Sequence

import numpy as np

from tvpshrink.data import Table
from tvpshrink.models import Equation, Future, Model
from tvpshrink.models.equation import Floats
from tvpshrink.predict.volatility import next_log_variance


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
    size = len(states[0]["final_state"])
    future = Future(model, steps, size, predictors)
    responses = np.empty((size, steps, len(states)))
    for step, row in enumerate(future.rows):
        for equation, state in zip(model.equations, states, strict=True):
            response = simulate_response(future, equation, row, state, generator)
            responses[:, step, equation.index] = response
    return responses


def simulate_response(
    future: Future,
    equation: Equation,
    row: int,
    state: dict[str, Floats],
    generator: np.random.Generator,
) -> Floats:
    """Move the equation's draws in `state` on to `row`, and draw and record its response there."""
    x, offset = future.regressors(equation, row)
    state["final_state"] = generator.normal(state["final_state"], abs(state["sqrt_theta"]))
    state["final_log_variance"] = next_log_variance(state, generator)
    sd = np.exp(state["final_log_variance"] / 2)
    scaled = generator.normal(np.vecdot(x, state["final_state"]), sd)
    response = equation.original_response(scaled, offset)
    future.record(equation, row, response)
    return response
