"""Short fits to data whose faults are known. tests/evidence/checks.py measures the rates."""

import numpy as np
import pandas as pd
import pytest

import tvpshrink
from tests.evidence.designs import design
from tvpshrink.analysis.checks import Check

SHORT = {"chains": 1, "burnin": 200, "draws": 300, "seed": 1}


def fitted(table, model, output=None, **more):
    config = {"model": model, "mcmc": SHORT, "output": {"path_draws": 0}, **more}
    return tvpshrink.fit(config, output, data=table, jobs=1, quiet=True)


def summary_of(table, model, **more):
    with fitted(table, model, **more) as result:
        return tvpshrink.summarize(result)


def of_design(kind, **model):
    data = design(kind, 1)
    return summary_of(data.table, data.model | model)


def failed(summary):
    checks = summary["checks"]
    return checks[checks["outcome"] == "failed"].set_index("check")


def warning(summary, words):
    (found,) = [text for text in summary.warnings if words in text]
    return found


@pytest.mark.parametrize("kind", ["clean", "drift", "break"])
def test_white_errors_pass_whether_or_not_a_coefficient_moves(kind):
    summary = of_design(kind)
    assert summary["checks"]["check"].tolist() == list(Check)
    assert failed(summary).empty
    assert not [text for text in summary.warnings if "doubt" in text]


def test_persistent_errors_are_found_behind_the_intercept_that_tracks_them():
    summary = of_design("ar")
    assert failed(summary).loc["serial_correlation", "statistic"] == pytest.approx(0.6, abs=0.15)
    text = warning(summary, "serially correlated")
    assert "time-varying is in doubt for intercept" in text
    assert "model.autocorrelation: true, or preset: robust" in text


def test_an_overlap_is_told_once_and_not_by_its_symptoms():
    summary = of_design("overlap")
    assert {"overlap", "swallowed_errors"} <= set(failed(summary).index)
    assert "model.overlap: auto" in warning(summary, "doubt")


def test_an_overlap_that_the_config_cannot_know_of_is_found_by_its_lag():
    table = design("overlap", 1).table
    summary = summary_of(table.assign(y=table["y"].shift(-12)), {})
    assert "model.overlap: 12" in failed(summary).loc["longer_lags", "remedy"]


@pytest.mark.parametrize("errors", ["constant", "sv"])
def test_outliers_that_a_drifting_slope_has_absorbed_are_dated(errors):
    text = warning(of_design("pandemic", errors=errors), "outlier")
    assert "model.leave_out: [227" in text
    assert "model.tails: outliers" in text


@pytest.mark.parametrize("row", [0, 70, 119])
def test_one_mistyped_value_is_dated_wherever_it_lies(row):
    dates = pd.period_range("1990-01", periods=120, freq="M").astype(str)
    table = design("clean", 1, 120).table.assign(date=dates)
    table.loc[row, "y"] = 1000
    assert f"1 outlier, at {dates[row]} " in warning(summary_of(table, {"errors": "sv"}), "outlier")


def test_a_jump_in_the_level_is_no_outlier():
    data = design("clean", 1)
    table = data.table.assign(y=data.table["y"] + 10 * (data.table.index >= 120))
    assert "outliers" not in failed(summary_of(table, data.model)).index


def test_a_great_jump_asks_for_the_dynamic_prior_and_passes_under_it():
    table = design("clean", 2, 120).table
    table["y"] += 30 * (table.index >= 50)
    assert "prior.dynamic: true" in warning(summary_of(table, {}), "serially correlated")
    assert failed(summary_of(table, {}, preset="robust", prior={"dynamic": True})).empty


def test_a_changing_variance_asks_for_stochastic_volatility_and_is_mended_by_it():
    assert "model.errors: sv, or preset: robust" in warning(of_design("moderation"), "variance")
    assert failed(of_design("moderation", errors="sv")).empty


@pytest.mark.parametrize("kind", ["ar", "overlap", "pandemic", "t3", "ar_and_drift"])
def test_the_robust_preset_passes_on_the_data_that_it_models(kind):
    data = design(kind, 1)
    checks = summary_of(data.table, data.model, preset="robust")["checks"].set_index("check")
    assert "failed" not in checks["outcome"].tolist()
    assert checks["outcome"][["serial_correlation", "outliers"]].tolist() == ["passed"] * 2


def test_no_remedy_names_a_key_that_is_already_on():
    data = design("clean", 1)
    shocks = np.random.default_rng(1).standard_normal(242)
    table = data.table.assign(y=shocks[2:] + 1.6 * shocks[1:-1] + shocks[:-2])
    mistyped = data.table.assign(y=data.table["y"].mask(data.table.index == 100, 5000))
    correlated, wild = (summary_of(each, {}, preset="robust") for each in (table, mistyped))
    remedies = pd.concat([failed(correlated), failed(wild)])["remedy"].groupby("check").first()
    assert "Add more lags" in remedies["serial_correlation"]
    assert "model.leave_out: [101" in remedies["outliers"]
    assert not remedies.str.contains("preset|autocorrelation|tails").any()


def test_a_var_is_told_which_equation_needs_more_lags():
    shocks = np.random.default_rng(2).standard_normal((300, 2))
    for row in range(2, 300):
        shocks[row, 1] += 0.3 * shocks[row - 1, 1] + 0.5 * shocks[row - 2, 1]
    table = pd.DataFrame(shocks, columns=["white", "second_order"])
    summary = summary_of(table, {"type": "var", "errors": "constant"})
    assert set(failed(summary)["equation"]) == {"second_order"}
    assert "Raise model.lags to 2." in warning(summary, " in second_order: ")


def test_a_var_whose_drift_takes_over_the_errors_is_sent_to_the_preset():
    changes = np.convolve(np.random.default_rng(1).standard_normal(150), 0.5 ** np.arange(6))
    summary = summary_of(pd.DataFrame({"a": changes.cumsum()}), {"type": "var"})
    assert "Set preset: robust" in warning(summary, "swallowed the errors")


def test_the_findings_do_not_depend_on_the_paths_that_were_kept():
    data = design("pandemic", 1)
    model = data.model | {"errors": "sv"}
    bare = summary_of(data.table, model)["checks"]
    config = {"model": model, "mcmc": SHORT}
    with tvpshrink.fit(config, data=data.table, jobs=1, quiet=True) as result:
        assert result.path_draws
        pd.testing.assert_frame_equal(tvpshrink.summarize(result)["checks"], bare)


def test_too_few_observations_skip_every_check():
    checks = summary_of(design("ar", 1, 19).table, {})["checks"]
    assert set(checks["outcome"]) == {"skipped"}


def test_every_use_of_a_fit_warns_of_its_checks_and_convergence(tmp_path, cli):
    table, path = design("ar", 1).table, tmp_path / "run.h5"
    with pytest.warns(tvpshrink.FitWarning) as issued:
        fitted(table, {"predictors": []}, path).close()
    assert {each.filename for each in issued} == {__file__}
    tvpshrink.plot(path, output=tmp_path / "report.html", kinds=["traces"])
    places = [
        " ".join(str(each.message) for each in issued),
        cli("summarize", path).err,
        cli("forecast", path).err,
        (tmp_path / "report.html").read_text(encoding="utf-8"),
    ]
    for text in (" ".join(place.split()) for place in places):
        assert "The errors are serially correlated" in text
        assert "Raise mcmc.draws" in text
