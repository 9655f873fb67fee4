import numpy as np
import pytest

from tvpshrink.config import load_config
from tvpshrink.errors import InputError
from tvpshrink.models import build_model


def test_by_default_every_other_column_is_a_standardised_predictor(build, columns):
    (equation,) = build().equations
    assert equation.names == ("intercept", "x", "z", "price")
    np.testing.assert_array_equal(equation.y, columns["y"])
    np.testing.assert_array_equal(equation.x[:, 0], 1)
    np.testing.assert_allclose(equation.x[:, 1:].mean(axis=0), 0, atol=1e-12)
    np.testing.assert_allclose(equation.x[:, 1:].var(axis=0, ddof=1), 1)


def test_dummies_are_not_standardised(build, columns):
    columns["crisis"] = (np.arange(60) > 40).astype(float)
    (equation,) = build(predictors=["crisis"], seasonal_dummies=True).equations
    assert len(equation.names) == 13
    np.testing.assert_array_equal(equation.x[:, 1], columns["crisis"])
    february = equation.x[:, equation.names.index("season_Feb")]
    np.testing.assert_array_equal(np.flatnonzero(february), np.arange(1, 60, 12))


def test_without_an_intercept_predictors_are_scaled_but_not_centred(build, columns):
    (equation,) = build(predictors=["x"], intercept=False).equations
    np.testing.assert_allclose(equation.x[:, 0], columns["x"] / columns["x"].std(ddof=1))


def test_lags_reach_before_the_start_and_the_response_past_the_end(build, columns):
    model = build(
        data={"start": "2001-01", "end": "2003"},
        predictors=[{"column": "y", "lags": "0..1"}],
        horizon=3,
        standardize=False,
    )
    (equation,) = model.equations
    assert equation.names == ("intercept", "y_l0", "y_l1")
    assert (model.dates()[0], model.target_dates()[-1]) == ("2001-01", "2004-03")
    np.testing.assert_array_equal(equation.y, columns["y"][15:51])
    np.testing.assert_array_equal(equation.x[:, 2], columns["y"][11:47])
    assert not model.notes


def test_incomplete_ends_are_dropped_with_a_note(build, columns):
    columns["x"][:2] = columns["y"][-1] = np.nan
    model = build()
    assert (model.first, model.size) == (2, 57)
    assert "2 incomplete rows at the start (2000-01 to 2000-02), for lack of x" in model.notes[0]
    assert "1 incomplete row at the end (2004-12), for lack of y" in model.notes[1]


def test_a_missing_response_keeps_its_place_in_time(build, columns):
    columns["y"][20] = columns["x"][20] = np.nan
    (equation,) = build().equations
    assert np.flatnonzero(~equation.observed).tolist() == [20]
    assert np.isfinite(equation.x).all()


def test_a_missing_predictor_is_named_by_its_own_date_unless_the_period_is_unobserved(
    build, columns
):
    columns["price"][20] = np.nan
    predictors = [{"column": "price", "transform": "diff", "lags": 2}]
    with pytest.raises(InputError, match=r"'price' is missing at 2001-09.*missing_predictors"):
        build(predictors=predictors)
    model = build(predictors=predictors, missing_predictors="unobserved")
    unobserved = np.flatnonzero(~model.equations[0].observed)
    assert [model.dates()[row] for row in unobserved] == ["2001-11", "2001-12"]
    assert "2001-11, 2001-12" in model.notes[-1]


def test_a_column_used_in_two_ways_is_named_by_its_transform(build):
    predictors = ["price", {"column": "price", "transform": "log_diff", "periods": 12}]
    assert build(predictors=predictors).predictors == ("intercept", "price", "log_diff12_price")


def test_fred_md_means_the_code_in_the_file(columns, monthly):
    config = load_config({"model": {"response": {"column": "price", "transform": "fred_md"}}})
    (equation,) = build_model(config, monthly(columns, codes={"price": 5})).equations
    np.testing.assert_allclose(equation.y, np.diff(np.log(columns["price"])))
    with pytest.raises(InputError, match="no FRED-MD code"):
        build_model(config, monthly(columns))


def test_original_units_reproduce_the_fit_of_the_scaled_equation(build, columns):
    (equation,) = build(
        response={"column": "y", "demean": True, "scale": True}, restrictions={"y": {"z": 2}}
    ).equations
    beta = np.linalg.lstsq(equation.x, equation.y)[0]
    raw = np.column_stack([np.ones(60), columns["x"], columns["price"]])
    expected = np.linalg.lstsq(raw, columns["y"] - 2 * columns["z"])[0]
    np.testing.assert_allclose(equation.original_coefficients(beta), expected)
    np.testing.assert_allclose(equation.original_response(equation.y), columns["y"])


def test_the_lags_of_a_demeaned_response_are_demeaned_without_an_intercept(build):
    model = build(type="var", response=["x", "price"], demean=True, intercept=False)
    np.testing.assert_allclose(model.equations[1].x[:, :2].mean(axis=0), 0, atol=1e-12)


def test_a_fixed_coefficient_on_a_demeaned_series_leaves_no_mean_behind(build):
    restrictions = {"price": {"price_l1": 1, "x": 0.5}}
    model = build(
        type="var", response=["x", "price"], demean=True, intercept=False, restrictions=restrictions
    )
    assert model.equations[1].y.mean() == pytest.approx(0, abs=1e-10)


def test_the_intercept_and_the_seasonal_dummies_can_be_constant(build):
    (equation,) = build(predictors=["x"], intercept="constant", seasonal_dummies=True).equations
    assert equation.varying.tolist() == [False] + [True] * 12
    assert equation.x[:, 1].mean() == pytest.approx(0, abs=1e-12)
    (equation,) = build(predictors=["x"], seasonal_dummies="constant").equations
    assert equation.varying.tolist() == [True, True] + [False] * 11


def test_more_regressors_than_rows_are_allowed(build):
    model = build(predictors=[{"column": name, "lags": "0..24"} for name in ("x", "z")])
    assert model.equations[0].x.shape == (36, 51)


def test_a_model_is_rebuilt_from_its_own_config_and_table(build):
    model = build(type="var", response=["y", "z"], exogenous=["x"], lags=2)
    again = build_model(load_config(model.config.dump()), model.table)
    assert model.table.names == ("y", "x", "z")
    np.testing.assert_array_equal(again.equations[1].x, model.equations[1].x)


def test_cholesky_rows_take_the_earlier_returns_as_they_are(build, columns):
    columns["x"] = np.exp(columns["x"] / 100)
    model = build(type="cholesky", response=["price", "x"], returns="log")
    assert [equation.names for equation in model.equations] == [(), ("price",)]
    assert model.coefficient_names == ("x:price",)
    returns = 100 * np.diff(np.log(columns["price"]))
    np.testing.assert_allclose(model.equations[0].y, returns)
    np.testing.assert_array_equal(model.equations[1].x[:, 0], model.equations[0].y)


def test_a_var_has_lags_then_exogenous_terms_then_the_earlier_responses(build):
    model = build(type="var", response=["y", "z"], lags=2, exogenous=["x"])
    assert model.equations[1].names == ("intercept", "y_l1", "z_l1", "y_l2", "z_l2", "x", "y")


def test_restrictions_remove_a_regressor_or_move_it_into_the_offset(build, columns):
    model = build(
        type="multivariate",
        response=["y", "z"],
        predictors=["x", {"column": "price", "varying": False}],
        restrictions={"y": {"x": 0}, "z": {"x": 0.5}},
    )
    first, second = model.equations
    assert first.names == second.names == ("intercept", "price")
    assert first.varying.tolist() == [True, False]
    np.testing.assert_array_equal(first.y, columns["y"])
    np.testing.assert_allclose(second.y, columns["z"] - 0.5 * columns["x"])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"predictors": ["prize"]}, "no column 'prize'.*Did you mean 'price'"),
        ({"predictors": ["flat"]}, "'flat' is constant"),
        ({"predictors": [{"column": "trend", "transform": "diff"}]}, "'trend' is constant"),
        ({"response": "flat", "predictors": []}, "'flat' does not vary"),
        ({"predictors": [{"column": "z", "transform": "log"}]}, "'z' is -.* at 2000-.*logarithm"),
        ({"predictors": [{"column": "trend", "transform": "pct_change"}]}, "is 0 at 2000-01"),
        ({"predictors": [{"column": "x", "multiply": 1e200}]}, "'x' is beyond"),
        ({"predictors": [{"column": "x", "lags": 58}]}, "Too few rows.*'x_l58'"),
        ({"predictors": ["x"], "horizon": 500}, "Too few rows"),
        ({"predictors": ["x", "x"]}, "Two variables are called 'x'"),
        ({"predictors": [{"column": "x", "name": "intercept"}]}, "called 'intercept'"),
        ({"predictors": ["x", "y"]}, "'y' is an exact linear function of intercept, y"),
        ({"predictors": [{"column": "x", "lags": "0..5000"}]}, "limit is 2,000"),
        ({"data": {"start": "2003", "end": "2002"}}, "No row lies from 2003"),
        ({"restrictions": {"why": {"x": 0}}}, "No response is called 'why'"),
        ({"restrictions": {"y": {"w": 0}}}, "no regressor 'w'"),
    ],
)
def test_a_bad_design_is_refused_with_its_cause(build, columns, settings, message):
    columns |= {"flat": np.full(60, 3.0), "trend": 0.1 * np.arange(60)}
    with pytest.raises(InputError, match=message):
        build(**settings)


def test_a_bad_value_outside_the_sample_does_no_harm(build, columns):
    columns["price"][3] = -1
    model = build(data={"start": "2001"}, predictors=[{"column": "price", "transform": "log"}])
    assert model.size == 48
