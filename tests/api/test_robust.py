"""The robust preset and its keys, as a user meets them."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.arima.model import ARIMA

import tvpshrink
from tests.evidence.designs import design
from tvpshrink import InputError
from tvpshrink.models import load_model

SHORT = {"chains": 2, "burnin": 200, "draws": 400, "seed": 1}
ROBUST = tvpshrink.load_config({"preset": "robust"})


def fit(table, preset="robust", *, mcmc=SHORT, **sections):
    config = {"preset": preset, "mcmc": mcmc, **sections}
    return tvpshrink.fit(config, data=table, jobs=1, quiet=True)


def table_of(result, name, **options):
    return tvpshrink.summarize(result, table=name, **options)[name]


def verdicts(result):
    return table_of(result, "verdicts").set_index("coefficient")


@pytest.mark.parametrize("kind", ["ar", "overlap", "pandemic"])
def test_misfit_that_the_papers_model_takes_for_drift_is_not_drift(kind):
    data = design(kind, 1)
    found = {p: verdicts(fit(data.table, p, model=data.model)) for p in ("paper", "robust")}
    assert found["paper"].p_time_varying.max() > 0.9
    assert found["robust"].p_time_varying.max() < 0.5


def test_a_drifting_intercept_is_found_beside_persistent_errors():
    data = design("ar_and_drift", 1)
    found = verdicts(fit(data.table, model=data.model)).verdict
    assert found.index[found == "time-varying"].tolist() == ["intercept"]


@pytest.mark.parametrize(("factor", "origin"), [(1e-9, 0), (1e9, 0), (1, 1e4)])
def test_no_verdict_on_a_slope_or_on_drift_depends_on_units_or_origin(factor, origin):
    table = design("break", 1, 120).table
    moved = table.assign(y=factor * table.y + origin)
    one, other = (load_model(ROBUST, each).equations[0] for each in (table, moved))
    np.testing.assert_allclose(other.y, one.y, atol=1e-9)
    first, second = (verdicts(fit(each)) for each in (table, moved))
    assert first.verdict[1:].tolist() == second.verdict[1:].tolist()
    # 800 draws, whose inefficiency factors are below 4.
    error = np.sqrt(2 * 0.25 * 4 / 800)
    np.testing.assert_allclose(first.p_time_varying, second.p_time_varying, atol=4 * error)


def test_with_a_free_start_reversed_rows_give_the_same_path():
    table = design("break", 1).table

    def gap(p0):
        ends = []
        for rows, date in ((table, "1"), (table[::-1].reset_index(drop=True), "240")):
            result = fit(rows, "paper", prior={"p0": p0})
            ends.append(table_of(result, "paths", at=[date], coefficients=["a"]).iloc[0])
        return abs(ends[0]["mean"] - ends[1]["mean"]) / ends[1]["sd"]

    assert gap("free") < 0.5 < gap(1)


def test_a_rate_that_seldom_moves_runs_and_keeps_a_floor_under_its_volatility():
    generator = np.random.default_rng(1)
    x = generator.normal(size=200)
    y = 0.25 * np.round(0.2 * x + 0.3 * generator.normal(size=200))
    y[80:120] = 0
    table = pd.DataFrame({"y": y, "x": x})
    assert (y == 0).mean() > 0.8
    with pytest.raises(InputError):
        fit(table, "paper", model={"errors": "sv"})
    result = fit(table)
    assert table_of(result, "volatility")["mean"].min() > 0.5 * 0.25 / np.sqrt(12)
    assert table_of(result, "parameters").rhat.max() < 1.1


@pytest.mark.parametrize("tails", ["outliers", "student"])
def test_the_table_and_the_summary_name_the_outliers(tails):
    table = design("clean", 1).table
    table.loc[[226, 227], "y"] += [12, -9]
    result = fit(table, model={"tails": tails, "errors": "constant"})
    found = table_of(result, "outliers")
    assert found.date[found.probability > 0.5].tolist() == ["227", "228"]
    assert any("227, 228" in note for note in tvpshrink.summarize(result).notes)


def test_normal_errors_have_no_table_of_outliers():
    with pytest.raises(InputError, match=r"model\.tails"):
        table_of(fit(design("clean", 1, 30).table, "paper"), "outliers")


def dated(table):
    return table.set_index(pd.period_range("2000-01", periods=len(table), freq="M"))


def test_nothing_depends_on_the_values_of_periods_that_are_left_out():
    table = dated(design("clean", 1, 60).table)
    spoiled = table.copy()
    spoiled.loc["2002-03":"2002-05"] *= 100
    spoiled.loc["2004-01"] = 7.0
    model = {"leave_out": ["2002-03..2002-05", "2004-01"]}
    one, other = (fit(each, model=model, mcmc=SHORT | {"draws": 20}) for each in (table, spoiled))
    assert one.model.equations[0].observed.sum() == 56
    np.testing.assert_array_equal(one.read("beta"), other.read("beta"))
    assert one.model.notes == (
        "Left out, as asked: 4 periods (2002-03, 2002-04, 2002-05, 2004-01).",
    )


def test_periods_are_left_out_by_the_date_of_their_response():
    config = tvpshrink.load_config({"model": {"horizon": 2, "leave_out": "2001"}})
    model = load_model(config, dated(design("clean", 1, 60).table))
    missing = np.array(model.target_dates())[~model.equations[0].observed]
    assert (missing[0], missing[-1], len(missing)) == ("2001-01", "2001-12", 12)


@pytest.mark.parametrize("dates", ["2002-05..2002-03", "2030", "spring"])
def test_dates_that_name_no_period_are_refused(dates):
    with pytest.raises(InputError, match=r"model\.leave_out"):
        fit(dated(design("clean", 1, 60).table), model={"leave_out": dates})


def test_constant_coefficients_agree_with_statsmodels_regression_with_ar_errors():
    table = design("ar", 2, 1000).table[["y", "a", "b"]]
    reference = ARIMA(table.y, table[["a", "b"]], order=(1, 0, 0)).fit(cov_type="oim")
    result = fit(
        table,
        "paper",
        model={"autocorrelation": True, "standardize": False},
        prior={"type": "ridge", "lambda2": 1e-4, "theta": 0, "rho": {"alpha": 1, "beta": 1}},
        mcmc=SHORT | {"draws": 2000},
    )
    ours = table_of(result, "parameters").query("parameter != 'sqrt_theta'")
    ours = pd.concat([ours.query(f"parameter == '{name}'") for name in ("beta", "rho", "sigma2")])
    # A posterior mean and a maximum differ by the order of 1 / T, which is a few tenths of an sd.
    assert (np.abs(ours["mean"] - reference.params.values) < 0.2 * ours.sd + 4 * ours.mcse).all()
    np.testing.assert_allclose(ours.sd, reference.bse, rtol=0.07)


@pytest.mark.parametrize("kind", ["multivariate", "cholesky", "var"])
def test_every_type_of_model_is_fitted_and_forecast_with_every_error_model(kind):
    model = {"type": kind, "response": ["y", "a"], "autocorrelation": True, "overlap": 2}
    if kind == "multivariate":
        model |= {"predictors": [{"column": "b", "lags": 3}], "tails": "student"}
    result = fit(design("ar", 1, 80).table, model=model, mcmc=SHORT | {"draws": 100})
    assert "no exact posterior" in tvpshrink.summarize(result).notes[0]
    assert (table_of(result, "parameters").parameter == "rho").sum() == 2
    assert np.isfinite(tvpshrink.forecast(result, 3, draws=200).draws).all()
