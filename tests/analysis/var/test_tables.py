"""The tables of a VAR's shocks, against their formulas written out for one draw at a time."""

import numpy as np
import pytest
from scipy import stats

from tvpshrink.analysis.catalogue import summarize_table
from tvpshrink.analysis.request import Request
from tvpshrink.errors import InputError
from tvpshrink.models import recombine
from tvpshrink.report import render

NAMES = ["y", "x", "z"]
VAR = {"model.type": "var", "model.lags": 2}
ROW, DATE = 6, "2002Q1"


@pytest.fixture
def fit(made_up_fit):
    return made_up_fit(VAR, path_draws=10)


def table(fit, name, **options):
    return summarize_table(fit, name, Request(**options))[name]


def systems(fit, row):
    beta, log_variance = (np.concatenate(each[:, :, row]) for each in fit.paths.values())
    return [recombine(fit.model, *draw) for draw in zip(beta, log_variance, strict=True)]


def moving_average(system, steps):
    """Psi_0 to Psi_(steps - 1), by powers of the companion matrix."""
    companion = np.vstack([system.lag_matrices(), np.eye(3, 6)])
    return np.array([np.linalg.matrix_power(companion, h)[:3, :3] for h in range(steps)])


def shares(system, horizon, identification):
    psi, cov = moving_average(system, horizon), system.covariance()
    if identification == "orthogonal":
        total = np.diag((psi @ cov @ psi.swapaxes(1, 2)).sum(axis=0))
        return ((psi @ np.linalg.cholesky(cov)) ** 2).sum(axis=0) / total[:, None]
    explained = ((psi @ cov) ** 2).sum(axis=0) / np.diag(cov)
    return explained / explained.sum(axis=1, keepdims=True)


def matrix(frame, column="mean", rows="response", columns="shock"):
    return frame.pivot(index=rows, columns=columns, values=column).loc[NAMES, NAMES].to_numpy()


@pytest.mark.parametrize("identification", ["orthogonal", "generalized"])
def test_variance_decompositions_follow_their_formula_and_add_up(fit, identification):
    options = {"dates": [DATE], "steps": 4, "identification": identification}
    frame = table(fit, "variance_decomposition", **options)
    for step in (1, 4):
        draws = [shares(system, step, identification) for system in systems(fit, ROW)]
        own = frame[frame.step == step]
        np.testing.assert_allclose(matrix(own), np.mean(draws, axis=0), atol=1e-12)
        np.testing.assert_allclose(matrix(own, "upper"), np.quantile(draws, 0.975, 0), atol=1e-12)
    np.testing.assert_allclose(frame.groupby(["response", "step"])["mean"].sum(), 1)


def test_a_share_is_the_same_whichever_others_are_shown(fit):
    whole = table(fit, "variance_decomposition").query("shock == 'x' and response == 'z'")
    part = table(fit, "variance_decomposition", shocks=["x"], equations=["z"])
    np.testing.assert_allclose(part["median"], whole["median"])


def test_connectedness_follows_diebold_and_yilmaz_draw_by_draw(fit):
    frame = table(fit, "connectedness", steps=5)
    assert frame.date.nunique() == fit.model.size
    measures = dict(list(frame[frame.date == DATE].groupby("measure")))
    draws = 100 * np.array([shares(each, 5, "generalized") for each in systems(fit, ROW)])
    own = np.diagonal(draws, axis1=1, axis2=2)
    expected = {"from": 100 - own, "to": draws.sum(axis=1) - own, "net": draws.sum(axis=1) - 100}
    expected |= {"total": 100 - own.mean(axis=1), "pairwise": draws.reshape(-1, 9)}
    assert set(measures) == set(expected)
    for name, values in expected.items():
        np.testing.assert_allclose(measures[name]["lower"], np.quantile(values, 0.025, axis=0))
    pairwise = matrix(measures["pairwise"], rows="series", columns="source")
    np.testing.assert_allclose(pairwise, draws.mean(axis=0))


def test_the_familiar_table_averages_each_draw_over_the_dates(fit):
    request = Request(dates=["2001", DATE], steps=3, identification="orthogonal")
    summary = summarize_table(fit, "connectedness_table", request)
    by_date = [[shares(each, 3, "orthogonal") for each in systems(fit, r)] for r in range(2, 7)]
    draws = 100 * np.mean(by_date, axis=0)
    totals = 100 - np.trace(draws, axis1=1, axis2=2) / 3
    wide = summary["connectedness_table"].set_index("series")
    np.testing.assert_allclose(wide.iloc[:3, :3], draws.mean(axis=0))
    np.testing.assert_allclose(wide.loc["net"][:3], draws.mean(axis=0).sum(axis=0) - 100)
    assert wide.loc["to others", "from_others"] == pytest.approx(totals.mean())
    assert summary["average"].sd[0] == pytest.approx(totals.std(ddof=1))
    assert "over 5 dates, 2001Q1 to 2002Q1" in render(summary)


@pytest.mark.parametrize("settings", [{}, {"model.demean": True, "model.intercept": False}])
def test_history_is_the_difference_that_each_shock_makes_along_the_actual_paths(
    made_up_fit, macro, settings
):
    data = macro.assign(x=macro.x / 20, z=macro.z * 10)
    fit = made_up_fit(VAR | settings, data=data, chains=1, path_draws=1)
    model, frame = fit.model, table(fit, "historical_decomposition")
    x, y = np.split(model.values, [len(model.predictors)], axis=1)
    beta = np.split(fit.paths["beta"][0, 0], [part.stop for part in model.slices[:-1]], axis=1)

    def replayed(kept):
        """The series, had the errors of all equations but the `kept` been zero."""
        values = model.values.copy()
        for row in range(model.size):
            for link in model.layout.feedback:
                if row >= link.lag:
                    values[row, link.predictor] = values[row - link.lag, x.shape[1] + link.response]
            for i, each in enumerate(model.equations):
                error = (each.y[row] - each.x[row] @ beta[i][row]) * (NAMES[i] == kept)
                scaled, offset = model.regressors(i, values[row : row + 1], each.scaling)
                response = each.original_response(scaled @ beta[i][row] + error, offset)
                values[row, x.shape[1] + i] = response[0]
        return values[:, x.shape[1] :]

    parts = {name: rows["mean"].to_numpy().reshape(-1, 3) for name, rows in frame.groupby("shock")}
    np.testing.assert_allclose(parts["baseline"], baseline := replayed(None), rtol=1e-8)
    for name in NAMES:
        np.testing.assert_allclose(parts[name], replayed(name) - baseline, rtol=1e-6, atol=1e-8)
    np.testing.assert_allclose(sum(parts.values()), y)
    np.testing.assert_allclose(frame.query("shock == 'x'").observed, y.ravel())


def test_history_at_the_last_date_still_follows_every_date_before(fit):
    whole = table(fit, "historical_decomposition").query("date == '2005Q4' and shock == 'z'")
    last = table(fit, "historical_decomposition", dates=["last"], shocks=["z"])
    np.testing.assert_allclose(last["median"], whole["median"])


def test_cumulative_generalised_responses_to_one_shock_are_summed_before_their_bands(fit):
    options = {"cumulative": True, "identification": "generalized", "shocks": ["x"], "steps": 3}
    frame = table(fit, "impulse_responses", dates=[DATE], unit_shocks=True, **options)
    draws = [
        moving_average(each, 4).cumsum(axis=0) @ each.covariance()[1] / each.covariance()[1, 1]
        for each in systems(fit, ROW)
    ]
    assert set(frame.shock) == {"x"}
    np.testing.assert_allclose(frame["lower"], np.quantile(draws, 0.025, axis=0).T.ravel())


def test_a_difference_pairs_the_dates_within_each_draw(fit):
    frame = table(fit, "response_difference", dates=["last", DATE], steps=2)
    before, after = (
        np.array([each.impulse_responses(2).T.ravel() for each in systems(fit, row)])
        for row in (ROW, -1)
    )
    np.testing.assert_allclose(frame.sd, (after - before).std(axis=0, ddof=1))
    np.testing.assert_allclose(frame.probability, (after > before).mean(axis=0))
    assert frame.loc[0, ["earlier_date", "date"]].tolist() == [DATE, "2005Q4"]


def pair_of_draws(made_up_fit, slopes):
    """Two series with unit errors and no dynamics. Each draw has one of the `slopes` of x on y."""
    settings = {"model.type": "var", "model.response": ["y", "x"]}
    fit = made_up_fit(settings, chains=1, path_draws=200)
    fit.paths["beta"][:], fit.paths["log_variance"][:] = 0, 0
    fit.paths["beta"][0, :, :, -1] = np.resize(slopes, 200)[:, None]
    return fit


def test_signs_weight_each_draw_by_the_share_of_rotations_that_it_allows(made_up_fit):
    """y moves by cos a and x by b cos a + sin a. Both rise if -atan(b) < a < pi / 2."""
    slopes = np.array([-3.0, 3.0])
    frame = table(
        pair_of_draws(made_up_fit, slopes), "impulse_responses", signs=["up: +y +x"], dates=[DATE]
    ).query("step == 0")
    arcs = np.pi / 2 + np.arctan(slopes)
    # The integral of x's response over an arc is b + sqrt(1 + b^2).
    expected = (slopes + np.hypot(1, slopes)).sum() / arcs.sum()
    assert frame["mean"].iloc[1] == pytest.approx(expected, abs=4.5 * frame.sd.iloc[1] / 2000**0.5)
    assert frame.accepted.iloc[0] == pytest.approx(arcs.mean() / np.pi, abs=4.5 * 0.5 / 4000**0.5)
    assert (frame.lower > 0).all()


def test_signs_hold_at_every_step_and_their_shocks_share_the_variance(fit):
    signs = ["a: +y @0..1", "a: -x", "b: +x, +z", "c: -z @1"]
    options = {"signs": signs, "dates": [DATE], "steps": 2, "interval": 0.999999}
    frame = table(fit, "impulse_responses", **options).set_index(["shock", "response", "step"])
    assert (frame.lower[[("a", "y", 0), ("a", "y", 1), ("b", "x", 0), ("b", "z", 0)]] > 0).all()
    assert (frame.upper[[("a", "x", 0), ("c", "z", 1)]] < 0).all()
    frame = table(fit, "variance_decomposition", **options)
    np.testing.assert_allclose(frame.groupby(["response", "step"])["mean"].sum(), 1)


def test_a_lone_sign_leaves_a_uniform_rotation(made_up_fit):
    """The share of a uniform direction in one of two series is Beta(1/2, 1/2)."""
    options = {"signs": ["up: +y"], "dates": [DATE], "steps": 1, "interval": 0.5}
    frame = table(pair_of_draws(made_up_fit, [2.0]), "variance_decomposition", **options)
    levels = stats.beta(0.5, 0.5).cdf(frame[["lower", "median", "upper"]])
    np.testing.assert_allclose(levels, [[0.25, 0.5, 0.75]] * 2, atol=4.5 * 0.5 / 2000**0.5)


def test_signs_that_nothing_meets_are_explained_and_a_date_without_any_is_blank(made_up_fit):
    fit = pair_of_draws(made_up_fit, [0.0])
    request = Request(signs=["lasting: +y @0..1"], dates=["2001Q4..2002Q1"], rotations=3)
    with pytest.raises(InputError, match="None of 1,200 rotations gave these signs"):
        summarize_table(fit, "impulse_responses", request)
    fit.paths["beta"][:, :, ROW + 1, 1] = 0.5
    summary = summarize_table(fit, "impulse_responses", request)
    assert summary["impulse_responses"].groupby("date")["mean"].count().tolist() == [0, 42]
    assert "Fewer than 100 rotations gave the signs at 2001Q4," in summary.warnings[-1]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("impulse_responses", {"shocks": ["w"]}, "--shock: The model has no 'w'"),
        ("impulse_responses", {"identification": "svar"}, "Expected orthogonal or generalized"),
        ("impulse_responses", {"signs": ["+y"]}, "Cannot read '\\+y'"),
        ("impulse_responses", {"signs": ["a: +yy"]}, "Did you mean 'y'"),
        ("impulse_responses", {"signs": ["a: +y @0..2", "a: -y @2"]}, "both raise and lower"),
        ("impulse_responses", {"signs": ["a: +y @3..1"]}, "Expected rising steps"),
        ("impulse_responses", {"signs": [f"{n}: +y" for n in "abcd"]}, "There are 4 shocks"),
        ("impulse_responses", {"signs": ["a: +y"], "rotations": 0}, "--rotations: Expected 1"),
        ("response_difference", {"dates": ["2002"]}, "exactly two dates"),
        ("variance_decomposition", {"steps": 0}, "1 step or more"),
        ("historical_decomposition", {"signs": ["a: +y"]}, "needs orthogonal shocks"),
        ("connectedness", {"signs": ["a: +y"]}, "a shock for each series"),
        ("connectedness", {"measures": ["totl"]}, "Did you mean 'total'"),
    ],
)
def test_options_that_make_no_sense_are_refused(fit, name, options, message):
    with pytest.raises(InputError, match=message):
        table(fit, name, **options)


@pytest.mark.parametrize("name", ["historical_decomposition", "response_difference"])
def test_tables_of_several_dates_need_paths(made_up_fit, name):
    with pytest.raises(InputError, match="holds no paths"):
        table(made_up_fit(VAR, path_draws=0), name)
