"""Scores against closed forms, and what they may and may not depend on."""

import numpy as np
import pytest
import xarray as xr
from scipy import stats

import tvpshrink
from tests.predict.cases import (
    KNOWN,
    SIGMA2,
    known_covariance,
    known_predictive,
    monthly,
    score,
    with_intercept,
)

METHODS = ["refit", "reweight"]
RAW = {"predictors": ["x"], "standardize": False}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("horizon", [0, 1, 4])
def test_with_known_variances_every_figure_is_that_of_the_closed_form(method, horizon):
    data = monthly()
    data.loc[[10, 35], "y"] = np.nan
    settings = {"last": 7, "method": method}
    result = score(data, model=RAW | {"horizon": horizon}, prior=KNOWN, lpds=settings)
    y, x = data.y.to_numpy()[horizon:], with_intercept(data.x[: 40 - horizon])
    rows = np.flatnonzero(~np.isnan(y))[-7:]
    assert result.timeline.labels == tuple(data.date[rows + horizon].str[:7])
    for time, row in enumerate(rows):
        law = known_predictive(y, x, row, range(row + 1 - max(horizon, 1)))
        z = (y[row] - law.mean()) / law.std()
        expected = {
            "lpds": law.logpdf(y[row]),
            "mcse": 0,
            "mean": law.mean(),
            "sd": law.std(),
            "pit": law.cdf(y[row]),
            "quantiles": law.ppf(result.levels),
            "crps": law.std() * (z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z))
            - law.std() / np.sqrt(np.pi),
        }
        for name, value in expected.items():
            assert result.read(name)[0, time, 0] == pytest.approx(value, abs=1e-7), name


def test_a_rolling_window_is_scaled_by_its_own_rows_and_scored_in_the_units_of_the_data():
    data = monthly()
    model = {"response": {"column": "y", "demean": True, "scale": True}, "predictors": ["x"]}
    result = score(data, model=model, prior=KNOWN, lpds={"last": 3, "window": 20})
    for time, row in enumerate(range(37, 40)):
        window = data[["y", "x"]][row - 20 : row]
        scaled = (data[["y", "x"]] - window.mean()) / window.std()
        y, x = scaled.y.to_numpy(), with_intercept(scaled.x)
        law = known_predictive(y, x, row, range(row - 20, row))
        own = stats.norm(window.y.mean() + window.y.std() * law.mean(), window.y.std() * law.std())
        assert result.total()[0, time] == pytest.approx(own.logpdf(data.y[row]))
        assert result.read("quantiles")[0, time, 0] == pytest.approx(own.ppf(result.levels))


@pytest.mark.parametrize("approximation", ["naive", "kernel"])
def test_the_other_approximations_scatter_around_the_closed_form(approximation):
    settings = {"last": 4, "approximation": approximation, "draws": 2000}
    result = score(monthly(), model=RAW, prior=KNOWN, lpds=settings)
    exact = result.read("approximation_lpds")[0, :, 0, 0]
    assert (result.total("mcse") > 1e-3).all()
    assert (np.abs(result.total() - exact) < 4.5 * result.total("mcse")).all()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "model",
    [
        {"type": "cholesky"},
        {"type": "var"},
        {"type": "multivariate", "predictors": ["x"], "covariance": "cholesky"},
        {"type": "multivariate", "predictors": ["x"], "covariance": "diagonal"},
    ],
    ids=lambda model: f"{model['type']}-{model.get('covariance')}",
)
def test_rows_score_as_the_triangular_regressions_that_they_are(model, method):
    data = monthly()
    model = model | {"response": ["y", "z"], "errors": "constant", "standardize": False}
    result = score(data, model=model, prior=KNOWN, lpds={"last": 5, "method": method})
    series = data[["y", "z"]].to_numpy()
    shared = {
        "cholesky": np.empty((40, 0)),
        "var": with_intercept(*series[:-1].T),
        "multivariate": with_intercept(data.x),
    }[model["type"]]
    series, earlier = series[-len(shared) :], model.get("covariance") != "diagonal"

    def log_density(index, rows):
        cov = known_covariance(np.column_stack([shared, series[:, : index * earlier]])[:rows])
        return stats.multivariate_normal(cov=cov).logpdf(series[:rows, index])

    expected = [log_density(i, len(series)) - log_density(i, len(series) - 5) for i in range(2)]
    assert result.read("lpds")[0].sum(axis=0) == pytest.approx(expected)
    assert result.total("cumulative")[0, -1] == pytest.approx(sum(expected))


def test_with_fixed_parameters_the_summed_score_is_the_dense_multivariate_normal_density():
    data = monthly()
    model = {
        "type": "cholesky",
        "response": ["y", "x", "z"],
        "errors": "constant",
        "restrictions": {"x": {"y": 0.4}, "z": {"y": -0.3, "x": 0.2}},
    }
    result = score(data, model=model, prior={"sigma2": SIGMA2}, lpds={"last": 4})
    loadings = np.linalg.inv(np.eye(3) - [[0, 0, 0], [0.4, 0, 0], [-0.3, 0.2, 0]])
    law = stats.multivariate_normal(cov=SIGMA2 * loadings @ loadings.T)
    assert result.total()[0] == pytest.approx(law.logpdf(data[["y", "x", "z"]][-4:]))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("errors", ["constant", "sv"])
def test_changing_or_dropping_later_rows_leaves_earlier_scores_exactly_as_they_were(method, errors):
    model = {"response": {"column": "y", "scale": True}, "errors": errors}
    data, settings = monthly(), {"start": "2002-09", "method": method}
    changed = data.copy()
    changed.loc[37:, ["y", "x", "z"]] *= 10
    whole, other, shorter = (
        score(each, model=model, lpds=settings).total()[0] for each in (data, changed, data[:37])
    )
    assert whole[:5].tolist() == other[:5].tolist() == shorter.tolist()
    assert (whole[5:] != other[5:]).all()


@pytest.mark.parametrize("method", METHODS)
def test_a_forecast_knows_no_response_from_within_its_horizon(method):
    data, model = monthly(), {"horizon": 3}
    changed = data.copy()
    changed.loc[37:38, "y"] += 5

    def last_score(each, **settings):
        return score(each, model=model, lpds={"last": 4, "method": method, **settings}).total()[
            0, -1
        ]

    assert last_score(data) == last_score(changed)
    assert last_score(data, steps_ahead=1) != last_score(changed, steps_ahead=1)
    assert last_score(data, scaling="full_sample") != last_score(changed, scaling="full_sample")


def test_reweighting_refits_after_an_outlier_and_before_a_rolling_window_grows_too_long():
    data, settings = monthly(80), {"last": 12, "method": "reweight"}
    rolling = score(data, prior=KNOWN, lpds=settings | {"window": 40})
    assert np.flatnonzero(rolling.read("refitted")).tolist() == [0, 5, 10]
    data.loc[69, "y"] += 12
    refitted = score(data, lpds=settings | {"draws": 300}).read("refitted")[0, :, 0]
    assert refitted[2] == 1
    assert refitted.sum() < 6


@pytest.mark.parametrize("window", ["expanding", 40])
def test_reweighted_scores_do_not_depend_on_when_the_weights_call_for_a_refit(window, monkeypatch):
    def run():
        settings = {"last": 12, "method": "reweight", "window": window}
        return score(monthly(80), prior=KNOWN, lpds=settings)

    seldom = run()
    monkeypatch.setattr("tvpshrink.predict.forecaster._LEAST_EFFECTIVE_SHARE", 2)
    always = run()
    assert always.read("refitted").all()
    assert seldom.read("refitted").sum() <= 3
    assert always.total() == pytest.approx(seldom.total(), abs=1e-9)


def test_reweighting_renews_the_scaling_once_the_sample_has_grown_by_a_tenth():
    variants = {"exact": {}, "fast": {"lpds": {"method": "reweight"}}}
    result = score(monthly(64), prior=KNOWN, lpds={"last": 14}, variants=variants)
    assert np.flatnonzero(result.read("refitted")[1]).tolist() == [0, 6, 12]
    assert np.flatnonzero(np.isclose(*result.total(), rtol=0, atol=1e-9)).tolist() == [0, 6, 12]


def test_scores_are_the_same_for_two_jobs_and_for_shards(tmp_path):
    data = monthly()
    sections = {
        "model": {"errors": "sv"},
        "lpds": {"last": 6},
        "mcmc": {"thin": 2},
        "variants": {"exact": {}, "fast": {"lpds": {"method": "reweight"}}},
    }
    for share in ("2/2", "1/2"):
        score(data, tmp_path / "shards.h5", shard=share, **sections)
    first, *others = (
        score(data, **sections),
        score(data, jobs=2, **sections),
        tvpshrink.merge(tmp_path / "shards.h5"),
    )
    for other in others:
        for name in ("lpds", "added_variance", "component_mean"):
            assert np.array_equal(first.read(name), other.read(name))


def test_xarray_opens_the_file_with_scores_by_time(tmp_path):
    result = score(monthly(), tmp_path / "scores.h5", lpds={"last": 3})
    with xr.open_datatree(tmp_path / "scores.h5") as tree:
        assert tree["scores/lpds"].dims == tree["scores/mcse"].dims == ("time",)
        assert tree["scores/lpds"].sel(time="2003-04") == result.total()[0, -1]
        assert tree["forecasts/quantiles"].sel(level=0.5).shape == (1, 3, 1)


def test_rows_that_were_left_out_of_the_file_are_named(cli, tmp_path):
    (tmp_path / "data.csv").write_text(monthly().to_csv(index=False) + "Total,1,2,3")
    config = tmp_path / "run.yaml"
    config.write_text("data: {path: data.csv}\nlpds: {last: 1}\nmcmc: {burnin: 9, draws: 9}")
    outcome = cli("lpds", config, "-o", tmp_path / "scores.h5", "--jobs", 1)
    assert "Left out line 42 ('Total')" in outcome.err
