import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tvpshrink
from tests.predict.cases import (
    KNOWN,
    SHORT,
    SIGMA2,
    known_predictive,
    monthly,
    score,
    with_intercept,
)

DRAWS = 10_000
RAW = {"predictors": ["x"], "standardize": False}


def fit(model, prior=None, *, data=None, output=None, draws=40, **keys):
    config = {"data": keys, "model": model, "prior": prior, "mcmc": SHORT | {"draws": draws}}
    data = monthly() if data is None else data
    return tvpshrink.fit(config, output, data=data, jobs=1, quiet=True)


def assert_normal(draws, mean, sd):
    """Draws of the state are independent here, since every variance is known."""
    assert stats.kstest(draws, stats.norm(mean, sd).cdf).pvalue > 1e-4


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return fit(RAW, KNOWN, output=tmp_path_factory.mktemp("fit") / "run.h5", draws=DRAWS // 2)


def test_the_latest_rows_forecast_as_far_as_the_horizon_in_the_units_of_the_response():
    data, response = monthly(), {"column": "y", "multiply": 100, "demean": True, "scale": True}
    model = RAW | {"response": response, "horizon": 3}
    forecast = tvpshrink.forecast(fit(model, KNOWN, draws=DRAWS // 2))
    assert forecast.dates == ("2003-05", "2003-06", "2003-07")
    known = 100 * data.y.to_numpy()[3:]
    centre, scale = known.mean(), known.std(ddof=1)
    for step in range(3):
        law = known_predictive(
            (known - centre) / scale, with_intercept(data.x), 37 + step, range(37)
        )
        assert_normal(forecast.draws[:, step, 0], centre + scale * law.mean(), scale * law.std())


def test_future_predictors_give_the_closed_form_with_drifting_coefficients(run):
    data, coming = monthly(), np.r_[np.zeros(19), 4.0]
    forecast = tvpshrink.forecast(run, future=pd.DataFrame({"x": coming}))
    x = with_intercept(np.r_[data.x, coming])
    for step in (0, 19):
        law = known_predictive(data.y.to_numpy(), x, 40 + step, range(40))
        assert_normal(forecast.draws[:, step, 0], law.mean(), law.std())


def test_a_var_with_fixed_parameters_has_the_textbook_forecast_at_every_step():
    rows = {
        "y": {"intercept": 0.5, "y_l1": 0.6, "z_l1": 0.3, "y_l2": -0.2, "z_l2": 0},
        "z": {"intercept": -1, "y_l1": 0, "z_l1": 0.7, "y_l2": 0.1, "z_l2": 0, "y": 0.8},
    }
    model = {"type": "var", "response": ["y", "z"], "lags": 2, "errors": "constant"}
    forecast = tvpshrink.forecast(fit(model | {"restrictions": rows}, {"sigma2": SIGMA2}))
    loadings = np.array([[1, 0], [0.8, 1]])
    reduced = loadings @ [list(row.values())[:5] for row in rows.values()]
    companion, impact = np.vstack([reduced[:, 1:], np.eye(2, 4)]), np.eye(4, 2) @ loadings
    mean, cov = monthly()[["y", "z"]].to_numpy()[:-3:-1].ravel(), np.zeros((4, 4))
    assert len(forecast.dates) == 8
    for step in range(8):
        mean = companion @ mean + np.r_[reduced[:, 0], 0, 0]
        cov = companion @ cov @ companion.T + SIGMA2 * impact @ impact.T
        for weights in np.array([[1, 0], [0, 1], [1, -1]]):
            sd = np.sqrt(weights @ cov[:2, :2] @ weights)
            assert_normal(forecast.draws[:, step] @ weights, weights @ mean[:2], sd)


def test_the_volatility_of_a_cholesky_model_returns_to_its_stationary_law():
    model = {"type": "cholesky", "response": ["y", "z"]}
    result = fit(model, {"sv": {"mu": 3, "phi": 0.6, "sigma2": 0.64}})
    far = tvpshrink.forecast(result, 30).draws[:, -1, 0]
    log_variance, shock = np.random.default_rng(1).normal(size=(2, 100_000))
    assert stats.ks_2samp(far, np.exp((3 + log_variance) / 2) * shock).pvalue > 1e-4


def test_rows_whose_response_is_blank_are_forecast():
    data = monthly()
    data.loc[38:, "y"] = np.nan
    assert tvpshrink.forecast(fit(RAW, data=data)).dates == ("2003-03", "2003-04")


@pytest.mark.parametrize(
    "text",
    [
        "date,x\n2003-05-01,2.5\n",
        "Date; X ;note\n01.05.2003;2,5;a guess\n",
        "x\n2.5\n",
        "date,y,x\n2003-04,1,\n2003-05,,2.5\n",
    ],
)
def test_a_short_file_of_future_predictors_is_read_as_data_are(run, tmp_path, text):
    (tmp_path / "future.csv").write_text(text)
    found, expected = (
        tvpshrink.forecast(run, future=future, draws=10)
        for future in (tmp_path / "future.csv", pd.DataFrame({"x": [2.5]}))
    )
    assert found.dates == ("2003-05",)
    assert np.array_equal(found.draws, expected.draws)


@pytest.mark.parametrize("text", ["x\n1.500\n", "date,oil\n2003-05,1500.0\n2003-06,9999\n"])
def test_the_future_is_read_with_the_keys_of_the_data(tmp_path, text):
    result = fit({"predictors": ["oil"]}, decimal=",", missing=["9999"], rename={"x": "oil"})
    (tmp_path / "future.csv").write_text(text)
    found, expected = (
        tvpshrink.forecast(result, future=future, draws=10)
        for future in (tmp_path / "future.csv", pd.DataFrame({"oil": [1500]}))
    )
    assert np.array_equal(found.draws, expected.draws)


def test_no_future_is_silently_passed_over_for_the_data_past_their_end():
    result = fit({"predictors": ["x", "z"]}, end="2002-12")
    with pytest.raises(tvpshrink.InputError, match="has no dates"):
        tvpshrink.forecast(result, future=pd.DataFrame({"x": [2.5], "z": [0.5]}))
    with pytest.raises(tvpshrink.InputError, match="has no values of x, z"):
        tvpshrink.forecast(result, future=pd.DataFrame({"date": ["2003-01"], "xx": [2.5]}))
    future = pd.DataFrame({"date": ["2003-01"], "x": [2.5], "zz": [0.5], "y": [1.5]})
    lacking, unused, *_ = tvpshrink.forecast(result, future=future).warnings
    assert "lacks z" in lacking
    assert "values of y in the DataFrame are not used" in unused


def test_the_future_needs_only_the_predictors_that_the_data_do_not_reach():
    result = fit({"predictors": ["x", {"column": "z", "lags": 2}]})
    future = pd.DataFrame({"x": [1.0, 2.5, 3.0]})
    assert len(tvpshrink.forecast(result, future=future).dates) == 2
    with pytest.raises(tvpshrink.InputError, match="2003-07 needs 'z' at 2003-05"):
        tvpshrink.forecast(result, 3, future=future)


def test_the_command_prints_quantiles_of_the_draws_that_it_prints(cli, run, tmp_path):
    (tmp_path / "future.csv").write_text("x\n1.5\n-2\n")
    command = ("forecast", run.path, "--future", tmp_path / "future.csv", "--draws", 101)
    table, draws = (
        pd.read_csv(io.StringIO(cli(*command, "--format", "csv", *options).out))
        for options in (["--quantile", 0.1], ["--table", "draws"])
    )
    assert table.columns.tolist() == ["response", "date", "mean", "sd", "q10"]
    assert table.q10.tolist() == pytest.approx(draws.groupby("date").value.quantile(0.1))
    assert table["mean"].tolist() == pytest.approx(draws.groupby("date").value.mean())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "The forecast for 2003-05 needs 'x' at 2003-05"),
        (["--steps", 0], "--steps: Expected 1 to"),
        (["--draws", 10**10], "--draws: Expected 2 to"),
        (["--quantile", 95], "--quantile: Expected a probability"),
        (["--future", "absent.csv"], "absent.csv"),
    ],
)
def test_what_a_forecast_lacks_is_named(cli, run, options, message):
    outcome = cli("forecast", run.path, *options)
    assert outcome.code == 2
    assert message in " ".join(outcome.err.split())


def test_scores_are_no_fit_to_forecast_from():
    with pytest.raises(tvpshrink.InputError, match="is not a fit"):
        tvpshrink.forecast(score(monthly(), lpds={"last": 1}))


def test_explosive_paths_are_warned_of():
    model = {"type": "var", "response": ["y"], "errors": "constant"}
    forecast = tvpshrink.forecast(fit(model, KNOWN), 400, draws=2000)
    assert "extreme paths dominate" in forecast.warnings[0]
    assert np.isfinite(forecast.frame.q50[:40]).all()
