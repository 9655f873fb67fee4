"""Tables and draws carry names and dates that join the user's own frame."""

import numpy as np
import pandas as pd
import pytest

import tvpshrink

MCMC = {"chains": 2, "burnin": 5, "draws": 10, "seed": 1}
INDEXES = {
    "quarter starts": pd.date_range("2000", periods=16, freq="QS"),
    "quarter ends": pd.date_range("2000", periods=16, freq="QE"),
    "last trading days": pd.date_range("2000", periods=16, freq="BME"),
    "periods": pd.period_range("2000", periods=16, freq="M"),
    "half-years": pd.date_range("2000", periods=16, freq="6MS"),
    "years": pd.Index([*range(1990, 2006)], name="year"),
    "weeks": pd.date_range("2020-01-03", periods=16, freq="7D"),
    "closing times": pd.date_range("2020-01-06 16:00", periods=16, freq="B", tz="US/Eastern"),
    "rows": pd.RangeIndex(16),
}


def fitted(index, **config):
    values = np.random.default_rng(0).standard_normal((len(index), 2)) * [3, 20] + [10, 100]
    frame = pd.DataFrame(values, index, ["y", "x"])
    return frame, tvpshrink.fit({"mcmc": MCMC, **config}, data=frame, jobs=1, quiet=True)


@pytest.mark.parametrize("name", INDEXES)
def test_a_table_joins_the_frame_that_was_fitted_row_for_row(name):
    frame, run = fitted(INDEXES[name], model={"predictors": [{"column": "x", "lags": 2}]})
    joined = frame.join(tvpshrink.summarize(run, table="fitted").dated(like=frame))
    np.testing.assert_allclose(joined["observed"], [np.nan, np.nan, *frame["y"][2:]])
    assert run.labelled_paths(like=frame).loc[0, 0].index.equals(frame.index[2:])


def test_dates_are_first_days_by_default_and_a_forecast_follows_the_frame():
    frame, run = fitted(INDEXES["quarter ends"], model={"horizon": 1})
    table = tvpshrink.summarize(run, table="fitted").dated()
    assert table.index.equals(INDEXES["quarter starts"][:-1])
    assert table["target_date"].tolist() == INDEXES["quarter starts"][1:].tolist()
    assert tvpshrink.forecast(run).dated(like=frame).index[0] == pd.Timestamp("2004-03-31")
    with pytest.raises(tvpshrink.InputError, match="verdicts has no dates"):
        tvpshrink.summarize(run).dated()


def test_a_pivot_puts_period_2_before_period_10():
    _, run = fitted(INDEXES["rows"])
    table = tvpshrink.summarize(run, table="paths").dated()
    assert table.pivot(columns="coefficient", values="median").index.tolist() == [*range(1, 17)]


def test_draws_in_original_units_give_the_same_regression_line():
    response = {"column": "y", "scale": True, "demean": True}
    frame, run = fitted(
        INDEXES["periods"], model={"response": response}, output={"units": "original"}
    )
    standardised = (frame - frame.mean()) / frame.std()
    sampled, paths = run.read_paths("beta")[1, 3], run.labelled_paths(like=frame).loc[1, 3]
    line = frame["y"].mean() + frame["y"].std() * (
        sampled[:, 0] + sampled[:, 1] * standardised["x"]
    )
    np.testing.assert_allclose(paths["intercept"] + paths["x"] * frame["x"], line)

    alone = run.read_paths("beta", slice(2, 4), slice(1), units="original")
    np.testing.assert_allclose(alone[1, 3, :, 0], paths["intercept"][2:4])
    variances = run.read("sigma2") * frame["y"].var()
    np.testing.assert_allclose(run.read("sigma2", units="original"), variances)
    steps = run.labelled("sqrt_theta", "x", units="standardized").to_xarray()["x"]
    np.testing.assert_allclose(
        steps.transpose("chain", "draw"), abs(run.read("sqrt_theta")[..., 1])
    )


def test_each_equation_has_its_own_units():
    frame, run = fitted(INDEXES["periods"], model={"type": "var"})
    slope = run.labelled("beta", ["x:y_l1"], units="original")["x:y_l1"]
    column = run.model.coefficient_names.index("x:y_l1")
    np.testing.assert_allclose(slope, run.read("beta")[..., column].ravel() / frame["y"][:-1].std())
    with pytest.raises(tvpshrink.InputError, match="Did you mean 'sqrt_theta'"):
        run.labelled("sqrt_teta")


@pytest.mark.parametrize("name", ["quarter starts", "weeks"])
def test_an_axis_of_dates_places_a_real_date_where_its_period_is_drawn(name):
    frame, run = fitted(INDEXES[name])
    axes = tvpshrink.plot(run, kinds="paths").figures["paths"].axes[0]
    drawn, date = axes.lines[0].get_xydata()[:, 0], frame.index[5]
    np.testing.assert_allclose(axes.plot(frame["x"])[0].get_xydata()[:, 0], drawn)
    for form in (date, str(date.date()), date.to_period("D"), date.to_datetime64(), drawn[5]):
        assert axes.axvspan(form, form).get_x() == pytest.approx(drawn[5], abs=1e-9)
