"""Known values make a coming period wild, and simulated ones do not."""

import numpy as np
import pandas as pd
import pytest

from tvpshrink.config import load_config
from tvpshrink.models import load_model
from tvpshrink.predict.forecast import simulate_responses
from tvpshrink.predict.scenario import simulate_scenario

PATHS, STEPS, FAR = 200, 4, 1000.0
VAR = {"type": "var", "response": ["y"], "lags": 2}
LAGGED = {"response": "y", "predictors": [{"column": "y", "lags": 1}]}
DIFFERENCED = {"response": "y", "predictors": [{"column": "y", "transform": "diff", "lags": 1}]}


def wild_steps(settings, *, last=0.0, intercept=0.0, given=None):
    """The steps with outliers, in a model that has one in every wild period and in no other."""
    y = np.append(np.random.default_rng(0).standard_normal(100), last)
    settings = settings | {"errors": "constant", "tails": "outliers"}
    model = load_model(load_config({"model": settings}), pd.DataFrame({"y": y}))
    zeros = np.zeros((PATHS, model.equations[0].x.shape[1]))
    draws = {"final_state": zeros.copy(), "sqrt_theta": zeros, "p_wild_outlier": np.ones(PATHS)}
    draws |= dict.fromkeys(["final_log_variance", "p_outlier", "rho"], np.zeros(PATHS))
    draws["final_state"][:, 0] = intercept
    generator = np.random.default_rng(1)
    if given is None:
        paths = simulate_responses(model, [draws], STEPS, None, generator)
    else:
        paths, _ = simulate_scenario(model, [draws], STEPS, None, np.c_[given], generator)
    return np.flatnonzero(paths[..., 0].std(axis=0) > 3).tolist()


@pytest.mark.parametrize("settings", [VAR, LAGGED | {"autocorrelation": True}, DIFFERENCED])
def test_a_simulated_value_makes_no_period_wild(settings):
    assert wild_steps(settings, intercept=FAR) == []


@pytest.mark.parametrize("settings", [VAR, LAGGED | {"autocorrelation": True}])
def test_a_value_in_the_data_makes_wild_the_periods_that_read_it_and_no_later_ones(settings):
    assert wild_steps(settings, last=FAR) == [0, 1]


@pytest.mark.parametrize("given", [[FAR], [FAR, np.nan, np.nan, 0.0]])
def test_so_does_a_value_of_a_scenario(given):
    assert wild_steps(VAR, given=given) == [1, 2]
