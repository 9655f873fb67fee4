"""Forecasts that are given some responses, against the conditional normal in closed form."""

import io

import numpy as np
import pandas as pd
import pytest

import tvpshrink
from tests.api.test_forecast import assert_normal, fit
from tests.predict.cases import KNOWN, SIGMA2, monthly
from tvpshrink.predict import scenario

ROWS = {
    "y": {"intercept": 0.5, "y_l1": 0.6, "z_l1": 0.3, "y_l2": -0.2, "z_l2": 0},
    "z": {"intercept": -1, "y_l1": 0, "z_l1": 0.7, "y_l2": 0.1, "z_l2": 0, "y": 0.8},
}
FIXED = {"type": "var", "response": ["y", "z"], "lags": 2, "errors": "constant"}
FIXED |= {"restrictions": ROWS}
STEPS = 5


@pytest.fixture(scope="module")
def fixed(tmp_path_factory):
    return fit(FIXED, {"sigma2": SIGMA2}, output=tmp_path_factory.mktemp("fit") / "fixed.h5")


def joint_law(past):
    """The mean and covariance of the next periods, stacked by period, from the dense system."""
    size = 2 * (2 + STEPS)
    system, constant = np.eye(size), np.r_[past.ravel(), np.zeros(2 * STEPS)]
    for entry in range(4, size):
        row, now = ROWS["yz"[entry % 2]], entry - entry % 2
        constant[entry] = row["intercept"]
        system[entry, now - 4 : now] -= [row[name] for name in ("y_l2", "z_l2", "y_l1", "z_l1")]
        system[entry, now] -= row.get("y", 0)
    inverse = np.linalg.inv(system)[4:]
    return inverse @ constant, SIGMA2 * inverse[:, 4:] @ inverse[:, 4:].T


def assert_conditional_normal(draws, past, given):
    mean, cov = joint_law(past)
    known, values = list(given), np.array([*given.values()])
    gain = np.linalg.solve(cov[np.ix_(known, known)], cov[known]).T
    mean, cov = mean + gain @ (values - mean[known]), cov - gain @ cov[known]
    draws = draws.reshape(len(draws), -1)
    assert (draws[:, known] == values).all()
    free = np.delete(np.eye(2 * STEPS), known, axis=0)
    for weights in (*free, free.sum(axis=0), free[0] - free[-1]):
        assert_normal(draws @ weights, weights @ mean, np.sqrt(weights @ cov @ weights))


def test_a_scenario_is_conditioned_on_all_its_periods_at_once(fixed, monkeypatch):
    monkeypatch.setattr(scenario, "_BATCH_VALUES", 400_000)
    forecast = tvpshrink.forecast(fixed, STEPS, scenario={"z": [1, None, 4], "y": [None, 2]})
    past = monthly()[["y", "z"]].to_numpy()[-2:]
    assert_conditional_normal(forecast.draws, past, {1: 1.0, 2: 2.0, 5: 4.0})
    assert forecast.conditions.effective_draws == pytest.approx(len(forecast.draws))
    assert forecast.frame.query("response == 'z'").sd.tolist()[0:3:2] == [0, 0]


def test_periods_of_a_scenario_past_the_steps_still_count(fixed):
    short, long = (tvpshrink.forecast(fixed, n, scenario={"z": [None, None, 4]}) for n in (1, 3))
    assert short.draws.shape[1] == 1
    assert short.draws.mean(axis=0)[0] == pytest.approx(long.draws.mean(axis=0)[0])


def test_a_scenario_is_evidence_on_the_coefficients(monkeypatch):
    monkeypatch.setattr(scenario, "_BATCH_VALUES", 20_000)
    result = fit({"predictors": []}, KNOWN | {"theta": 0.2}, draws=2500)
    given = [np.nan, 3.0, np.nan, 2.0, 4.0]
    forecast = tvpshrink.forecast(result, 6, scenario={"y": given}, draws=5000)
    y = np.r_[monthly().y, given, np.nan]
    times = np.arange(1, 47)
    cov = 2 + 0.2 * (KNOWN["p0"] + np.minimum.outer(times, times)) + SIGMA2 * np.eye(46)
    seen = ~np.isnan(y)
    gain = np.linalg.solve(cov[np.ix_(seen, seen)], cov[seen]).T
    mean, sd = gain @ y[seen], np.sqrt(np.diag(cov - gain @ cov[seen]).clip(0))
    error = 4.5 / np.sqrt(forecast.summary().facts["effective_draws"])
    for step in (0, 2, 5):
        standard = (forecast.draws[:, step, 0] - mean[40 + step]) / sd[40 + step]
        assert (standard.mean(), standard.std()) == pytest.approx((0, 1), abs=error)


def test_a_long_scenario_does_not_rest_on_the_few_paths_that_happen_to_follow_it():
    result = fit({"predictors": []}, KNOWN | {"theta": 1.0})
    zigzag = monthly().y.iloc[-1] + np.tile([1.0, -1.0], 5)
    forecast = tvpshrink.forecast(result, scenario={"y": zigzag}, draws=2000)
    assert forecast.conditions.effective_draws > 30


def test_a_ragged_end_is_filled_from_what_is_already_out():
    data = monthly()
    data.loc[38:, "y"] = np.nan
    forecast = tvpshrink.forecast(fit(FIXED, {"sigma2": SIGMA2}, data=data), STEPS)
    values = data[["y", "z"]].to_numpy()
    assert forecast.dates[0] == "2003-03"
    assert_conditional_normal(forecast.draws, values[36:38], {1: values[38, 1], 3: values[39, 1]})
    assert forecast.summary().title.startswith("Forecast")
    assert "Given what the data already hold of z (2003-03 to 2003-04)." in forecast.summary().notes


def test_rows_past_the_end_of_the_sample_that_was_asked_for_are_held_back():
    forecast = tvpshrink.forecast(fit(FIXED, {"sigma2": SIGMA2}, end="2002-12"), 2, draws=50)
    assert (forecast.frame.sd > 0.3).all()


def test_a_predictor_under_another_transform_cannot_be_conditioned_through():
    data = monthly().assign(y=lambda frame: frame.y + 100)
    data.loc[38:, "z"] = np.nan
    exogenous = [{"column": "y", "transform": "log_diff", "lags": 1, "name": "change"}]
    result = fit({"type": "var", "response": ["y", "z"], "exogenous": exogenous}, data=data)
    assert "ragged end is not used, since change_l1" in tvpshrink.forecast(result, 2).warnings[0]
    with pytest.raises(tvpshrink.InputError, match="change_l1 would read a simulated response"):
        tvpshrink.forecast(result, scenario={"z": [1, 1]})


def test_a_scenario_that_few_draws_explain_is_warned_of():
    forecast = tvpshrink.forecast(fit({"predictors": []}), scenario={"y": 40}, draws=500)
    assert "Few draws explain" in forecast.warnings[0]


@pytest.mark.parametrize(
    "text", ["date,z\n2003-05,1\n2003-06,\n2003-07,4\n", "t,z\n1,1\n2,\n3,4\n"]
)
def test_the_command_reads_a_scenario_by_date_or_in_order(cli, fixed, tmp_path, text):
    (path := tmp_path / "scenario.csv").write_text(text)
    command = ("forecast", fixed.path, "--scenario", path, "--draws", 300)
    table = pd.read_csv(io.StringIO(cli(*command, "--format", "csv").out))
    expected = tvpshrink.forecast(fixed, scenario={"z": [1, None, 4]}, draws=300).frame
    np.testing.assert_allclose(table["mean"], expected["mean"])
    assert cli(*command).out.startswith("Scenario for 2003-05 to 2003-12")


def test_a_missing_value_in_a_single_column_leaves_its_period_free(fixed, tmp_path):
    (tmp_path / "scenario.csv").write_text("z\n1\nNA\n4\n")
    read, expected = (
        tvpshrink.forecast(fixed, scenario=each, draws=300).frame
        for each in (tmp_path / "scenario.csv", {"z": [1, None, 4]})
    )
    np.testing.assert_allclose(read["mean"], expected["mean"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("z,yy\n1,2\n", "No response is called 'yy'. Did you mean 'y'?"),
        ("date,z\n2003-04,1\n", "has a value for 2003-04, and the forecast can only run from"),
        ("y,z\n,\n1,2\n", "no dates and a row without numbers"),
        ("z\n1e200\n", "has a value beyond"),
    ],
)
def test_a_scenario_that_could_be_misread_is_refused(cli, fixed, tmp_path, text, message):
    (tmp_path / "scenario.csv").write_text(text)
    outcome = cli("forecast", fixed.path, "--scenario", tmp_path / "scenario.csv")
    assert outcome.code == 2
    assert message in " ".join(outcome.err.split())


@pytest.mark.parametrize("given", [{}, {"z": [None]}, {"z": ["high"]}])
def test_a_scenario_without_numbers_is_refused(fixed, given):
    with pytest.raises(tvpshrink.InputError, match="The scenario"):
        tvpshrink.forecast(fixed, scenario=given)


@pytest.mark.parametrize(
    ("term", "transform"),
    [
        ({"transform": "log_diff", "multiply": 400}, lambda y: 400 * np.log(y).diff()),
        ({"transform": "pct_change", "periods": 3}, lambda y: y / y.shift(3) - 1),
        ({"transform": 6}, lambda y: np.log(y).diff().diff()),
        ({"transform": "log", "demean": True}, np.log),
    ],
)
@pytest.mark.parametrize("horizon", [0, 2])
def test_levels_transform_back_into_the_forecast(term, transform, horizon):
    data = monthly().assign(y=lambda frame: 100 + frame.y.cumsum())
    model = {"response": {"column": "y", "name": "growth", **term}, "predictors": []}
    forecast = tvpshrink.forecast(fit(model | {"horizon": horizon}, data=data), 5, draws=3)
    levels = forecast.in_levels()
    assert (levels.responses, levels.dates) == (("y",), forecast.dates)
    for path, level in zip(forecast.draws[..., 0], levels.draws[..., 0], strict=True):
        np.testing.assert_allclose(transform(pd.Series([*data.y, *level]))[-5:], path, atol=1e-9)
