"""Each table equals a hand calculation from the draws and the raw data."""

import numpy as np
import pytest

from tvpshrink.analysis.contrasts.terms import is_stable
from tvpshrink.analysis.dated import bands as bands_module
from tvpshrink.analysis.fits import summarize_fits
from tvpshrink.analysis.request import Request
from tvpshrink.errors import InputError
from tvpshrink.report import FORMATS, render

DISTRIBUTED = {
    "model.response": {"column": "y", "scale": True},
    "model.predictors": [
        {"column": "y", "lags": "1..2"},
        {"column": "x", "lags": "0..1"},
        {"column": "z", "name": "Mkt-RF"},
    ],
}
COLUMNS = ["mean", "sd", "lower", "median", "upper", "p_positive", "p_negative", "p_defined"]


@pytest.fixture
def fit(made_up_fit):
    return made_up_fit(DISTRIBUTED)


@pytest.fixture
def slopes(fit, macro):
    """Each slope's (draw, date) in original units."""
    y, x, z = (macro[name] for name in "yxz")
    raw = {"y_l1": y.shift(1), "y_l2": y.shift(2), "x_l0": x, "x_l1": x.shift(1), "Mkt-RF": z}
    paths = fit.paths["beta"].reshape(120, 22, 6)
    return {
        name: paths[..., j] * y[2:].std() / column[2:].std()
        for j, (name, column) in enumerate(raw.items(), 1)
    }


def table(fit, name, **options):
    summary = summarize_fits([fit], name, Request(**options))
    return summary[summary.names[0]]


def assert_describes(rows, draws):
    """`draws` has a column for each row."""
    for row, column in zip(rows[COLUMNS].to_numpy(), draws.T, strict=True):
        kept = column[np.isfinite(column)]
        ends = np.quantile(kept, [0.025, 0.5, 0.975])
        shares = np.mean(kept > 0), np.mean(kept < 0), len(kept) / len(column)
        np.testing.assert_allclose(row, [kept.mean(), kept.std(ddof=1), *ends, *shares])


def test_lags_are_summed_in_original_units(fit, slopes):
    assert table(fit, "lag_sums")["term"].unique().tolist() == ["y", "x"]
    assert_describes(table(fit, "lag_sums", coefficients=["x"]), slopes["x_l0"] + slopes["x_l1"])


def test_the_long_run_effect_rests_on_the_stable_draws(fit, slopes):
    first, second = slopes["y_l1"], slopes["y_l2"]
    stable = (first + second < 1) & (second - first < 1) & (abs(second) < 1)
    assert 0.9 < stable.mean() < 1
    effect = np.where(stable, (slopes["x_l0"] + slopes["x_l1"]) / (1 - first - second), np.nan)
    rows = table(fit, "long_run")
    assert rows["term"].unique().tolist() == ["intercept", "x", "Mkt-RF"]
    assert_describes(rows.query("term == 'x'"), effect)
    assert_describes(table(fit, None, combinations=["long_run(x)"]), effect)


def test_a_long_run_effect_is_where_the_equation_settles(made_up_fit):
    terms = [{"column": "y", "lags": 1, "multiply": 2}, {"column": "x", "lags": "0..1"}]
    model = {"predictors": terms, "standardize": False, "restrictions": {"y": {"x_l1": 0.5}}}
    fit = made_up_fit({"model": {**model, "response": "y", "horizon": 1}})
    fit.paths["beta"][:] = [0, 0.3, 0.7]
    y = [0, 0, 0]
    for _ in range(200):
        y.append(0.3 * 2 * y[-2] + 0.7 + 0.5)
    assert table(fit, "long_run", coefficients=["x"])["median"][0] == pytest.approx(y[-1])


def test_stability_is_that_of_the_roots():
    phi = np.random.default_rng(0).normal(0, 0.45, (4, 300))
    expected = [abs(np.roots([1, *-each])).max() < 1 for each in phi.T]
    assert 0.2 < np.mean(expected) < 0.8
    assert is_stable(phi).tolist() == expected


def test_a_formula_follows_the_rules_of_arithmetic(fit, slopes):
    rows = table(fit, None, combinations=["-(sum(x) + 2*y_l1)/4-Mkt-RF-1e-1"])
    total = slopes["x_l0"] + slopes["x_l1"] + 2 * slopes["y_l1"]
    assert_describes(rows, -total / 4 - slopes["Mkt-RF"] - 0.1)


@pytest.mark.parametrize("block", [2000, 10**6])
def test_averages_and_changes_are_taken_draw_by_draw(fit, slopes, block, monkeypatch):
    monkeypatch.setattr(bands_module, "BLOCK_VALUES", block)
    path, chosen = slopes["x_l1"], {"coefficients": ["x_l1"]}
    early, late = path[:, 2:6].mean(axis=1), path[:, 10:18].mean(axis=1)
    rows = table(fit, "averages", dates=["2001", "2003..2004"], **chosen)
    assert rows[["start", "end"]].to_numpy().tolist()[1] == ["2003Q1", "2004Q4"]
    assert_describes(rows, np.column_stack([early, late]))
    assert_describes(table(fit, "averages", **chosen), path.mean(axis=1, keepdims=True))

    rows = table(fit, "changes", dates=["2003..2004", "2001", "last"], **chosen)
    assert rows["to"].tolist() == ["2001Q1..2001Q4", "2005Q4"]
    assert_describes(rows, np.column_stack([early - late, path[:, -1] - early]))
    total = slopes["x_l0"] + slopes["x_l1"]
    assert_describes(table(fit, "changes", combinations=["sum(x)"]), total[:, -1:] - total[:, :1])


def test_a_formula_is_applied_to_each_equation_or_joins_them(made_up_fit):
    fit = made_up_fit({"model.type": "var", "model.standardize": False})
    assert table(fit, None, combinations=["y + x_l1"])["equation"].unique().tolist() == ["x", "z"]
    beta = dict(zip(fit.model.coefficient_names, fit.paths["beta"].T, strict=True))
    difference = (beta["z:y"] - beta["x:y"]).reshape(fit.model.size, -1).T
    assert_describes(table(fit, None, combinations=["z:y - x:y"]), difference)


def test_another_transform_of_the_response_is_not_passed_over_in_silence(made_up_fit):
    response = {"column": "y", "transform": "diff", "name": "change"}
    fit = made_up_fit({"model": {"response": response, "predictors": [{"column": "y", "lags": 1}]}})
    assert "hold y fixed" in summarize_fits([fit], "long_run", Request()).warnings[0]


@pytest.mark.parametrize("format", FORMATS)
def test_a_formula_that_never_has_a_value_is_still_printed(fit, format):
    summary = summarize_fits([fit], "averages", Request(combinations=["x_l0 / 0"]))
    assert summary["averages"]["p_defined"].tolist() == [0]
    assert "x" in render(summary, format)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        (None, {"combinations": ["x_l2"]}, "no coefficient 'x_l2'. Did you mean"),
        (None, {"combinations": ["x + 1"]}, r"write sum\(x\)"),
        (None, {"combinations": ["sum(w)"]}, "no term 'w'"),
        (None, {"combinations": ["long_run(y)"]}, "own lags have no long_run"),
        (None, {"combinations": ["2 x_l0"]}, "no formula"),
        (None, {"combinations": ["x_l0 (x_l1)"]}, "no formula"),
        (None, {"combinations": ["exp(x_l0)"]}, "not understood"),
        (None, {"combinations": [""]}, "no formula"),
        ("combinations", {}, "Say what to combine"),
        ("paths", {"combinations": ["x_l0"]}, "applies to the tables"),
        ("changes", {"dates": ["2001"]}, "needs two dates"),
        ("lag_sums", {"coefficients": ["Mkt-RF"]}, "needs a term with several lags"),
    ],
)
def test_a_question_that_cannot_be_answered_is_explained(fit, name, options, message):
    with pytest.raises(InputError, match=message):
        table(fit, name, **options)
