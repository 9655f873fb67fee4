"""`prior.dynamic` through every command, as a user meets it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tvpshrink
from tvpshrink import InputError, load_config
from tvpshrink.models import load_model

NILE = Path(__file__).parents[2] / "configs" / "nile.yaml"
SHORT = {"chains": 1, "burnin": 200, "draws": 400, "seed": 1}
QUIET = {"jobs": 1, "quiet": True}


def shifting(rows=80, seed=0):
    """The slope of x falls by 3 in the 51st month, and that of z stays."""
    x, z, errors = np.random.default_rng(seed).standard_normal((3, rows))
    y = np.where(np.arange(rows) < 50, 2.0, -1.0) * (x + np.sign(x)) + z + errors / 2
    dates = pd.period_range("2000-01", periods=rows, freq="M").astype(str)
    return pd.DataFrame({"date": dates, "y": y, "x": x + np.sign(x), "z": z})


def fit(data, dynamic=True, output=None, **overrides):
    config = load_config({"prior": {"dynamic": dynamic}, "mcmc": SHORT}, overrides)
    return tvpshrink.fit(config, output, data=data, **QUIET)


def named_breaks(result, **options):
    return tvpshrink.summarize(result, **options)["movements"].dropna(subset="date")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return fit(shifting(), output=tmp_path_factory.mktemp("dynamic") / "run.h5")


def test_the_nile_breaks_once_at_the_end_of_the_1890s():
    overrides = {f"mcmc.{name}": value for name, value in SHORT.items()}
    (found,) = named_breaks(tvpshrink.fit(NILE, overrides=overrides, **QUIET)).itertuples()
    assert (found.date, found.movement) == ("1899", "by breaks")
    assert abs(found.jump + 248) < found.sd  # the difference of the two means


def test_the_summary_names_the_date_and_size_of_a_jump_and_calls_it_time_varying(run):
    (found,) = named_breaks(run, units="original").itertuples()
    assert (found.coefficient, found.date, found.latest) == ("x", "2004-03", "2004-03")
    assert abs(found.jump + 3) < 3 * found.sd < 1
    verdicts = tvpshrink.summarize(run)["verdicts"].set_index("coefficient")["verdict"]
    assert (verdicts["x"], verdicts["z"]) == ("time-varying", "constant")


def test_the_table_has_every_coefficient_and_date_or_those_asked_for(run):
    whole = tvpshrink.summarize(run, table="breaks")["breaks"]
    assert len(whole) == 3 * 80
    assert whole[whole.probability > 0.3][["coefficient", "date"]].values.tolist() == [
        ["x", "2004-03"]
    ]
    some = tvpshrink.summarize(run, table="breaks", coefficients=["x"], at=["2004"])["breaks"]
    assert some.values.tolist() == whole[80:160][48:60].values.tolist()


def test_a_path_figure_marks_the_break_in_its_panel_alone(run):
    figure = tvpshrink.plot(run, kinds=["paths"]).figures["paths"]
    marked = {
        axes.get_title("left"): line.get_xdata()[0]
        for axes in figure.axes
        for line in axes.lines
        if line.get_label() == "likely break"
    }
    assert marked == {"x": pytest.approx(2004 + 2 / 12)}


def test_one_wild_period_is_an_outlier_and_a_lasting_shift_is_a_break():
    y = np.random.default_rng(2).standard_normal(90)
    y[25] += 12
    y[60:] += 12
    result = fit(pd.DataFrame({"y": y}), **{"model.tails": "outliers"})
    assert named_breaks(result)["date"].tolist() == ["61"]
    paths = tvpshrink.summarize(result, table="paths")["paths"]
    assert abs(paths["mean"][25]) < 1


def test_only_the_named_terms_can_break():
    result = fit(shifting(), {"terms": ["intercept", "z"]})
    table = tvpshrink.summarize(result, table="breaks")["breaks"]
    assert set(table.coefficient) == {"intercept", "z"}
    assert (result.read("step_sd")[..., 1] == np.abs(result.read("sqrt_theta"))[..., 1]).all()


@pytest.mark.parametrize(
    ("terms", "expected"), [("x", [(1, 2)] * 2), ("z:x_l2", [(), (2,)]), ("y_l1", [(3,)] * 2)]
)
def test_a_term_stands_for_all_its_lags_in_every_equation(terms, expected):
    predictors = [{"column": "x", "lags": "1..2"}, {"column": "y", "lags": 1}]
    model = {"type": "multivariate", "response": ["y", "z"], "predictors": predictors}
    config = load_config({"model": model, "prior": {"dynamic": {"terms": terms}}})
    equations = load_model(config, shifting()).equations
    assert [each.prior.dynamic.columns for each in equations] == expected


@pytest.mark.parametrize(
    ("terms", "message"),
    [("xx", "No coefficient or term is called 'xx'"), ("intercept", "holds 'intercept' constant")],
)
def test_a_term_that_cannot_break_is_refused(terms, message):
    with pytest.raises(InputError, match=f"prior.dynamic.terms.*{message}"):
        fit(shifting(), {"terms": terms}, **{"model.intercept": "constant"})


def test_without_the_key_or_without_paths_the_table_says_what_it_needs():
    with pytest.raises(InputError, match=r"needs a fit with prior\.dynamic"):
        tvpshrink.summarize(fit(shifting(), False), table="breaks")
    result = fit(shifting(), **{"output.path_draws": 0})
    assert "holds no paths" in tvpshrink.summarize(result).only("movements").tables[0].notes[0]
    with pytest.raises(InputError, match=r"holds no paths.*output\.path_draws"):
        tvpshrink.summarize(result, table="breaks")


def test_a_forecast_takes_heavy_tailed_steps_and_has_no_moments():
    """With known variances, and a level that the data pin down, its law is that of one step."""
    known = {"prior.theta": 1, "prior.sigma2": 1e-6, "prior.type": "ridge", "prior.lambda2": 0.01}
    y = np.random.default_rng(3).standard_normal(20)
    forecast = tvpshrink.forecast(fit(pd.DataFrame({"y": y}), **known), steps=1)
    normals = np.random.default_rng(4).standard_normal((3, 20_000))
    steps = normals[0] * normals[1] / normals[2]
    assert stats.ks_2samp(forecast.draws.ravel() - y[-1], steps).pvalue > 1e-4
    assert forecast.frame[["mean", "sd"]].isna().all(axis=None)
    assert "has no mean or sd" in " ".join(forecast.summary().notes)


@pytest.mark.parametrize("method", ["refit", "reweight"])
def test_scores_after_a_break_beat_those_of_the_static_prior(method):
    config = {
        "mcmc": SHORT | {"burnin": 100, "draws": 200},
        "lpds": {"last": 14, "method": method},
        "variants": {"static": {}, "dynamic": {"prior": {"dynamic": True}}},
    }
    ranking = tvpshrink.summarize(tvpshrink.lpds(config, data=shifting(), **QUIET))["ranking"]
    assert ranking["model"].tolist()[0] == "dynamic"


@pytest.mark.parametrize("kind", ["var", "cholesky"])
def test_a_system_breaks_in_the_equation_that_has_the_break(kind):
    model = {"model.type": kind, "model.response": ["x", "y"]}
    result = fit(shifting(), **model)
    found = named_breaks(result)
    assert found[["equation", "date"]].values.tolist() == [["y", "2004-03"]]
    assert np.isfinite(tvpshrink.forecast(result, steps=2, draws=500).frame["q50"]).all()


def test_a_study_finds_even_drift():
    config = {
        "prior": {"dynamic": True},
        "mcmc": SHORT,
        "simulate": {"replications": 2, "theta": [0.25, 0, 0]},
    }
    (outcomes,) = tvpshrink.simulate(config, **QUIET).variants.values()
    assert (outcomes.probability[:, 0, 0] > 0.95).all()
