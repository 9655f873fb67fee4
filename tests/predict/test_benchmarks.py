import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import integrate, stats

import tvpshrink
from tests.predict.cases import KNOWN, monthly, score
from tvpshrink.predict.least_squares import StudentT

ALL = ["ar2", "random_walk", "mean", "local_level", "no_drift"]


def forecasts(data, benchmarks, last=3, lpds=None, **sections):
    settings = {"last": last, "benchmarks": benchmarks, **(lpds or {})}
    with score(data, lpds=settings, **{"prior": KNOWN, **sections}) as result:
        return tvpshrink.summarize(result)["forecasts"].set_index("model")


def assert_is_least_squares(found, y, own, order, ahead, first, window=None):
    """`y` on the lags of `own`, from row `first` on, in the last rows."""
    x = pd.DataFrame({"one": 1.0, **{lag: own.shift(ahead + lag) for lag in range(order)}}, y.index)
    for row, (_, forecast) in zip(y.index[-len(found) :], found.iterrows(), strict=True):
        known = slice(row - ahead - window + 1 if window else first, row - ahead)
        fit = sm.OLS(y.loc[known], x.loc[known], missing="drop").fit()
        expected = fit.get_prediction(x.loc[[row]])
        law = stats.t(fit.df_resid, expected.predicted_mean[0], expected.se_obs[0])
        assert forecast[["observed", "mean", "sd", "lpds", "pit"]].tolist() == pytest.approx(
            [y[row], law.mean(), law.std(), law.logpdf(y[row]), law.cdf(y[row])]
        )
        assert forecast[["q5", "q95"]].tolist() == pytest.approx(expected.conf_int(True, 0.1)[0])


@pytest.mark.parametrize("window", [None, 20])
def test_an_autoregression_and_the_mean_are_those_of_statsmodels(window):
    data = monthly()
    data.loc[25, "y"] = np.nan
    found = forecasts(data, ["ar4", "mean"], lpds={"window": window or "expanding"})
    assert_is_least_squares(found.loc["ar4"], data.y, data.y, 4, 1, 0, window)
    assert_is_least_squares(found.loc["mean"], data.y, data.y, 0, 1, 0, window)


def test_a_change_over_the_horizon_is_regressed_on_changes_over_one_period():
    data = monthly(50).assign(y=lambda frame: np.exp(frame.y.cumsum() / 100))
    response = {"column": "y", "transform": "log_diff", "periods": 4, "multiply": 100}
    found = forecasts(data, ["ar2", "random_walk"], model={"response": response, "horizon": 4})
    target, growth = 100 * np.log(data.y).diff(4), np.log(data.y).diff()
    assert_is_least_squares(found.loc["ar2"], target, growth, 2, 4, 4)
    walk = found.loc["random_walk"].iloc[-1]
    changes = target.diff(4)[:-4].dropna()
    law = stats.t(len(changes), target.iloc[-5], np.sqrt((changes**2).mean()))
    assert [walk["mean"], walk["lpds"]] == pytest.approx([law.mean(), law.logpdf(walk["observed"])])


def test_a_change_that_is_partly_known_is_regressed_on_its_own_lags():
    data, response = monthly(50), {"column": "y", "transform": "diff", "periods": 12}
    found = forecasts(data, ["ar2"], model={"response": response})
    assert_is_least_squares(found.loc["ar2"], data.y.diff(12), data.y.diff(12), 2, 1, 0)


@pytest.mark.parametrize(
    ("model", "steps"),
    [({"type": "var"}, 3), ({"type": "cholesky"}, 1), ({"type": "multivariate"}, 1)],
)
def test_every_type_of_model_has_every_benchmark(model, steps):
    data, model = monthly(), {"response": ["z", "y"], **model}
    found = forecasts(data, ALL, 2, {"steps_ahead": steps}, model=model, prior={})
    assert found.index.unique()[1:].tolist() == ALL
    assert len(found) == 6 * 2 * 2
    assert np.isfinite(found[["lpds", "crps", "mean"]]).all(axis=None)
    of_y = found[found["equation"] == "y"].loc["ar2"]
    assert_is_least_squares(of_y, data.y, data.y, 2, steps, int(model["type"] == "var"))


def test_the_sampled_benchmarks_are_the_variants_that_one_would_write():
    variants = {
        "local_level": {"model": {"predictors": [], "errors": "sv"}},
        "no_drift": {"prior": {"theta": 0}},
    }
    found = forecasts(monthly(), list(variants), prior={}).loc[list(variants)]
    pd.testing.assert_frame_equal(found, forecasts(monthly(), [], prior={}, variants=variants))


def test_no_benchmark_looks_ahead():
    data, model = monthly(), {"horizon": 3}
    changed = data.assign(y=data.y + 5 * (data.index > 36))
    before, after = (forecasts(each, ALL, 1, model=model) for each in (data, changed))
    assert after[["mean", "sd"]].to_numpy().tolist() == before[["mean", "sd"]].to_numpy().tolist()
    assert (after["observed"] == before["observed"] + 5).all()


def test_a_date_that_one_benchmark_lacks_a_lag_for_is_scored_for_none():
    data = monthly()
    data.loc[36, "y"] = np.nan
    dates = forecasts(data, ["ar2"]).groupby("model")["date"].agg(list)
    assert dates.tolist() == [["2002-11", "2002-12", "2003-04"]] * 2


def test_the_crps_of_a_t_is_the_integral_that_defines_it():
    law, observed = stats.t(5, 2, 3), 6.5
    below = integrate.quad(lambda y: law.cdf(y) ** 2, -np.inf, observed)[0]
    above = integrate.quad(lambda y: law.sf(y) ** 2, observed, np.inf)[0]
    assert StudentT(2, 3, 5).record(observed)["crps"] == pytest.approx(below + above)


@pytest.mark.parametrize(
    ("benchmarks", "sections", "message"),
    [
        (["ar0"], {}, "no benchmark 'ar0'. Choose from random_walk"),
        (["mean", "mean"], {}, "listed twice"),
        (["ar20"], {}, "at 2003-02, ar20 has 17 rows to learn from, and needs 24"),
        (["mean"], {"variants": {"mean": {}}}, "'mean' is also a benchmark"),
        (["mean"], {"variants": {"a": {}, "b": {"lpds": {"benchmarks": "ar1"}}}}, "once, outside"),
    ],
)
def test_a_benchmark_that_cannot_be_scored_is_refused(benchmarks, sections, message):
    with pytest.raises(tvpshrink.InputError, match=message):
        forecasts(monthly(), benchmarks, **sections)


def test_a_benchmark_that_fits_exactly_is_refused():
    with pytest.raises(tvpshrink.InputError, match="ar1 fits exactly"):
        forecasts(monthly().assign(y=np.arange(40.0)), ["ar1"])
