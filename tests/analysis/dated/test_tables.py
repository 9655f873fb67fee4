import numpy as np
import pytest

from tvpshrink.analysis.catalogue import available_tables, summarize_table
from tvpshrink.analysis.dated import bands as bands_module
from tvpshrink.analysis.request import Request
from tvpshrink.errors import InputError
from tvpshrink.report import render

SHOCK_TABLES = {
    *("impulse_responses", "response_difference", "variance_decomposition"),
    *("historical_decomposition", "connectedness_table"),
}
ORIGINAL = Request(units="original")
SCALED = {"model.response": {"column": "y", "demean": True, "scale": True}}
CHOLESKY = {"model.type": "cholesky"}


def dated_table(fit, name, request=None):
    return summarize_table(fit, name, request or Request()).tables[0]


def test_bands_are_the_quantiles_of_the_paths(made_up_fit):
    fit = made_up_fit()
    frame = dated_table(fit, "paths", Request(interval=0.5, coefficients=["z"])).frame
    expected = np.quantile(fit.paths["beta"][..., 2], [0.25, 0.5, 0.75], axis=(0, 1))
    np.testing.assert_allclose(frame[["lower", "median", "upper"]], expected.T)
    assert frame["date"].tolist() == list(fit.model.dates())


def test_original_paths_times_raw_data_are_the_fitted_values(made_up_fit, macro):
    fit = made_up_fit(SCALED)
    paths, fitted, residuals = (
        dated_table(fit, name, ORIGINAL).frame for name in ("paths", "fitted", "residuals")
    )
    raw = np.column_stack([np.ones(24), macro[["x", "z"]]])
    by_hand = (raw * paths["mean"].to_numpy().reshape(24, 3)).sum(axis=1)
    np.testing.assert_allclose(fitted["mean"], by_hand)
    np.testing.assert_allclose(fitted["observed"], macro["y"])
    np.testing.assert_allclose(residuals["lower"], macro["y"] - fitted["upper"])


def test_volatility_is_a_standard_deviation_in_the_units_asked_for(made_up_fit):
    fit = made_up_fit(SCALED)
    expected = np.exp(fit.paths["log_variance"] / 2).mean(axis=(0, 1))[:, 0]
    scale = fit.model.equations[0].scaling.y_scale
    np.testing.assert_allclose(dated_table(fit, "volatility").frame["mean"], expected)
    original = dated_table(fit, "volatility", ORIGINAL).frame["mean"]
    np.testing.assert_allclose(original, scale * expected)


def test_a_missing_response_has_a_fitted_value_and_no_residual(made_up_fit, macro):
    macro.loc[6, "y"] = np.nan
    fit = made_up_fit({"model.horizon": 1})
    assert dated_table(fit, "fitted").frame["mean"].notna().all()
    residuals = dated_table(fit, "residuals").frame
    missing = residuals[residuals["median"].isna()]
    assert missing[["date", "target_date"]].to_numpy().tolist() == [["2001Q2", "2001Q3"]]


@pytest.mark.parametrize("block", [50, 5000, 10**7])
def test_joint_tables_equal_dense_algebra_draw_by_draw(made_up_fit, monkeypatch, block):
    monkeypatch.setattr(bands_module, "BLOCK_VALUES", block)
    fit, rows = made_up_fit(CHOLESKY, path_draws=10), [0, 4, 5, 6, 7]
    b = np.zeros((20, 5, 3, 3))
    b[..., *np.tril_indices(3, -1)] = fit.paths["beta"].reshape(20, 24, 3)[:, rows]
    a = np.linalg.inv(np.eye(3) - b)
    variances = np.exp(fit.paths["log_variance"].reshape(20, 24, 1, 3)[:, rows])
    covariance = (a * variances) @ a.swapaxes(-1, -2)
    sd = np.sqrt(np.diagonal(covariance, axis1=-2, axis2=-1))
    weights = np.linalg.inv(covariance).sum(axis=-1)
    expected = {
        "contemporaneous": b[..., *np.tril_indices(3, -1)],
        "covariance": covariance[..., *np.tril_indices(3)],
        "correlation": (covariance / sd[..., None] / sd[..., None, :])[
            ..., *np.tril_indices(3, -1)
        ],
        "volatility": sd,
        "weights": weights / weights.sum(axis=-1, keepdims=True),
    }
    for name, values in expected.items():
        frame = dated_table(fit, name, Request(dates=["2001", "first"])).frame
        np.testing.assert_allclose(frame["upper"], np.quantile(values, 0.975, axis=0).ravel())
        np.testing.assert_allclose(frame["sd"], values.std(axis=0, ddof=1).ravel())


def test_one_series_is_paired_with_every_other(made_up_fit):
    request = Request(equations=["x"], dates=["last"])
    frame = dated_table(made_up_fit(CHOLESKY), "correlation", request).frame
    assert frame[["series", "other"]].to_numpy().tolist() == [["x", "y"], ["x", "z"]]


def test_impulse_responses_follow_the_coefficients_of_their_date(made_up_fit):
    fit = made_up_fit({"model.type": "var", "model.standardize": False})
    beta, position = fit.paths["beta"], fit.model.coefficient_names.index
    beta[:] = 0
    beta[:, :, 3, position("y:y_l1")], beta[:, :, 3, position("x:y")] = 0.5, 2
    request = Request(dates=["2001Q1"], steps=3, unit_shocks=True)
    frame = dated_table(fit, "impulse_responses", request).frame
    assert frame.query("shock == 'y' and response == 'x'")["mean"].tolist() == [2, 1, 0.5, 0.25]
    assert not frame.query("shock == 'x' and response == 'y'")["mean"].any()
    assert dated_table(fit, "explosive").frame["mean"][2:5].tolist() == [0, 0.5, 0]


@pytest.mark.parametrize(
    "settings",
    [
        {"model.predictors": [], "model.intercept": False},
        {"model.type": "multivariate", "model.response": ["y", "x"]},
        {"model.type": "var", "model.lags": 2},
        CHOLESKY,
    ],
)
@pytest.mark.parametrize("path_draws", [0, 1])
def test_every_table_works_with_one_path_or_none(made_up_fit, settings, path_draws):
    fit = made_up_fit(settings, chains=1, draws=8, path_draws=path_draws)
    for name in (
        set(available_tables(fit.model)) - SHOCK_TABLES - {"combinations", "averages", "changes"}
    ):
        summary = summarize_table(fit, name, ORIGINAL)
        assert "output.path_draws" in summary.warnings[0]
        assert "median" in render(summary)
        assert summary[name]["date"].nunique() in (0, fit.model.size if path_draws else 1)


def test_without_paths_only_the_last_date_is_known(made_up_fit):
    fit = made_up_fit(path_draws=0)
    frame = dated_table(fit, "paths", Request(dates=["2005Q4"])).frame
    np.testing.assert_allclose(frame["mean"], fit.arrays["final_state"].mean(axis=(0, 1)))
    with pytest.raises(InputError, match="holds no paths"):
        dated_table(fit, "paths", Request(dates=["2003Q1"]))


@pytest.mark.parametrize(
    ("dates", "rows"),
    [(["2000Q3..2001Q1"], [2, 3, 4]), (["..2000Q2", "last"], [0, 1, 23]), (["2005Q3.."], [22, 23])],
)
def test_dates_may_be_ranges(made_up_fit, dates, rows):
    assert Request(dates=dates).chosen_rows(made_up_fit().model).tolist() == rows


@pytest.mark.parametrize("date", ["1990", "2030Q1", "2003..2001", "soon"])
def test_a_date_outside_the_sample_is_refused(made_up_fit, date):
    with pytest.raises(InputError, match="--at"):
        dated_table(made_up_fit(), "paths", Request(dates=[date]))


def test_a_table_that_the_model_lacks_is_refused_with_those_it_has(made_up_fit):
    with pytest.raises(InputError, match=r"several responses.*paths, volatility"):
        dated_table(made_up_fit(), "weights")
