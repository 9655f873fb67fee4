"""What a component puts into a period reaches scores and forecasts."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.predict.cases import monthly
from tvpshrink import load_config
from tvpshrink.components import Components, Multiplier, Shrinkage
from tvpshrink.models import Future, load_model
from tvpshrink.predict.forecast import simulate_response
from tvpshrink.predict.forecaster import Forecaster, only_period
from tvpshrink.predict.particles import Particles, filtered_draws

RHO, MEAN = np.array([0.8, -0.3] * 4), np.array([0.5, -0.2])
COV, THETA = np.array([[1.0, 0.3], [0.3, 0.5]]), np.array([0.04, 0.01])


class Lagged(Shrinkage):
    """y_t - rho y_t-1 = (x_t - rho x_t-1)' beta_t + u_t, where u_t has variance 1 or 9."""

    def laws(self, settings):
        raise NotImplementedError

    def declared(self):
        return ()

    def whiten(self, draws, period):
        x, y = period.earlier(1)
        return replace(period, x=period.x - RHO[:, None] * x, offset=period.offset + RHO * y)

    def predict(self, draws, period, steps, generator):
        states = Multiplier(np.log([[0.9], [0.1]]), np.log([[1.0], [9.0]]))
        return replace(period, multiplier=states)


def lagged_model(**lpds):
    model = {"predictors": [{"column": "y", "lags": 1}], "standardize": False}
    config = load_config({"model": model, "mcmc": {"chains": 1}, "lpds": lpds})
    model = load_model(config, monthly())
    equation = model.train(0, 0, 30)
    components = Components((*equation.components.parts, Lagged(config, None)))
    return model, replace(equation, components=components)


def forecaster_of(model, equation, row):
    sampled = {parameter.name: np.zeros(len(RHO)) for parameter in equation.components.parameters}
    for name, value in {
        "filtered_mean": MEAN,
        "filtered_cov": COV,
        "sqrt_theta": THETA**0.5,
    }.items():
        sampled[name] = np.array([value] * len(RHO))
    draws = filtered_draws(equation.components, only_period(model, equation, row), sampled)
    return Forecaster(model, equation, Particles.fresh(equation.components, draws))


def differenced(model, rows):
    """Each draw's regressors, (draw, row, d), and responses, (draw, row)."""
    whole, rows = model.equations[0], np.array(rows)
    x = whole.x[rows] - RHO[:, None, None] * whole.x[rows - 1]
    return x, whole.y[rows] - RHO[:, None] * whole.y[rows - 1]


def density(x, y, noise):
    times = np.arange(1, len(y) + 1)
    cov = x @ COV @ x.T + np.minimum.outer(times, times) * (x * THETA @ x.T) + np.diag(noise)
    return stats.multivariate_normal(x @ MEAN, cov).pdf(y)


@pytest.mark.parametrize(("method", "row"), [("refit", 30), ("reweight", 30), ("reweight", 32)])
def test_a_score_has_each_draws_regressors_and_sums_over_the_multiplier(method, row):
    model, equation = lagged_model(method=method)
    forecaster, generator = forecaster_of(model, equation, 30), np.random.default_rng(1)
    if row > 30:
        forecaster.reweight(30, row, generator)
    seen, joint, past = [1.0] * (row - 30), 0.0, 0.0
    for x, y in zip(*differenced(model, range(30, row + 1)), strict=True):
        joint += 0.9 * density(x, y, [*seen, 1]) + 0.1 * density(x, y, [*seen, 9])
        past += density(x[:-1], y[:-1], seen) if seen else 1
    assert forecaster.score(row, generator)["lpds"] == pytest.approx(np.log(joint / past))


def test_a_response_that_is_unknown_at_the_origin_is_hidden_from_the_components():
    model, equation = lagged_model(steps_ahead=2)
    period = only_period(model, equation, 31)
    assert np.isnan(period.earlier(1).y)
    assert period.earlier(2).y == equation.y[29]
    assert np.isnan(period.earlier(32).y)


def test_a_forecast_reads_earlier_rows_from_the_sample_and_then_from_its_own_paths():
    model, equation = lagged_model()
    size, whole = len(RHO), model.equations[0]
    draws = {
        "final_state": np.tile(MEAN, (size, 1)),
        "sqrt_theta": np.zeros((size, 2)),
        "final_log_variance": np.full(size, -200.0),
    }
    future, last = Future(model, 3, size), whole.y[-1]
    error = last - whole.x[-1] @ MEAN
    for row in future.rows:
        found = simulate_response(future, equation, row, draws, np.random.default_rng(1))
        error = RHO * error
        last = MEAN[0] + MEAN[1] * last + error
        assert found == pytest.approx(last)
