import numpy as np
import pytest

from tvpshrink.data import Frequency, Table, Timeline
from tvpshrink.errors import InputError
from tvpshrink.models import Future, forecastable_steps

GROWTH = {"column": "price", "transform": "log_diff", "multiply": 100}
DESIGNS = {
    "var": {"type": "var", "response": [GROWTH, "y"], "lags": 3, "seasonal_dummies": True},
    "other transforms": {
        "response": GROWTH | {"periods": 3, "scale": True},
        "horizon": 3,
        "predictors": [GROWTH | {"lags": "0..2"}, "price", {"column": "price", "transform": 7}],
    },
    "exogenous": {
        "type": "multivariate",
        "response": ["y", "z"],
        "predictors": [{"column": "x", "transform": "diff", "lags": "0..1"}],
        "covariance": "cholesky",
        "restrictions": {"z": {"y": 2}},
    },
}


@pytest.mark.parametrize("design", DESIGNS)
def test_recording_what_happened_gives_the_regressors_of_the_longer_sample(build, design):
    whole = build(**DESIGNS[design])
    model = build(**DESIGNS[design], data={"end": "2003-12"})
    future = Future(model, 8, 2)
    assert future.timeline.labels == whole.target_dates(model.size, model.size + 8)
    for row in future.rows:
        for equation in model.equations:
            actual = whole.later(equation, row, row + 1)
            x, offset = future.regressors(equation, row)
            np.testing.assert_allclose(x[0], actual.x[0], atol=1e-9)
            np.testing.assert_allclose(offset[0], actual.offset[0])
            future.record(equation, row, actual.original_response(actual.y) + np.array([0, 1]))
    assert not np.allclose(x[0], x[1]) or offset[0] != offset[1]


def test_the_latest_rows_serve_as_far_as_the_horizon(build):
    model = build(predictors=["x"], horizon=4)
    assert forecastable_steps(model, 12) == 4
    with pytest.raises(InputError, match="forecast for 2005-05 needs 'x' at 2005-01"):
        Future(model, 5, 1).regressors(model.equations[0], model.size + 4)


def test_future_predictors_are_matched_by_date_or_else_follow_the_data(build, monthly):
    model = build(predictors=["x"], standardize=False)
    dated = monthly({"x": [np.nan, 7, 8]}, first=59)
    undated = Table(Timeline.numbered(2), {"x": np.array([7.0, 8.0])})
    for table in (dated, undated):
        assert forecastable_steps(model, 12, table) == 2
        x, _ = Future(model, 2, 1, table).regressors(model.equations[0], model.size + 1)
        assert x.tolist() == [[1, 8]]


def test_future_predictors_of_another_frequency_are_refused(build):
    table = Table(Timeline(Frequency.QUARTERLY, np.array([420])), {"x": np.array([1.0])})
    with pytest.raises(InputError, match="quarterly, but the data are monthly"):
        Future(build(), 1, 1, table)


def test_a_future_value_without_a_logarithm_is_named(build, monthly):
    model = build(predictors=[GROWTH])
    future = Future(model, 1, 1, monthly({"price": [-1]}, first=60))
    with pytest.raises(InputError, match=r"undefined.*'price'"):
        future.regressors(model.equations[0], model.size)
