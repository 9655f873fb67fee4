import numpy as np
import pytest
from scipy import stats

import tvpshrink
from tests.predict.cases import KNOWN, monthly, score


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("scores") / "own.h5"
    score(monthly(), path, prior=KNOWN, lpds={"last": 15, "benchmarks": ["ar2", "mean"]}).close()
    return path


def losses(summary, model):
    rows = summary["forecasts"].query("model == @model").set_index("date")
    return rows.assign(rmse=(rows["mean"] - rows["observed"]) ** 2, lpds=-rows["lpds"])


def test_benchmarks_are_ranked_under_their_own_names(path):
    summary = tvpshrink.summarize(path)
    assert summary["accuracy"]["model"].tolist() == ["own", "ar2", "mean"]
    assert set(summary["ranking"]["model"]) == {"own", "ar2", "mean"}


@pytest.mark.parametrize(("chosen", "rival"), [(None, "ar2"), ("mean", "mean")])
def test_ratios_and_tests_follow_from_the_forecasts_by_date(path, chosen, rival):
    summary = tvpshrink.summarize(path, rival=chosen)
    row, accuracy = summary["relative"].iloc[0], summary["accuracy"].set_index("model")
    assert (row["model"], row["rival"], len(summary["relative"])) == ("own", rival, 2)
    for name in ("rmse", "crps"):
        assert row[f"{name}_ratio"] == pytest.approx(accuracy[name]["own"] / accuracy[name][rival])
    assert row["lpds_difference"] == pytest.approx(accuracy.lpds["own"] - accuracy.lpds[rival])
    for name in ("rmse", "crps", "lpds"):
        test = stats.ttest_rel(losses(summary, "own")[name], losses(summary, rival)[name])
        assert (row[f"{name}_dm_statistic"], row[f"{name}_p_value"]) == pytest.approx(tuple(test))


def test_subperiods_are_thirds_unless_they_are_chosen(path):
    summary = tvpshrink.summarize(path)
    thirds = summary["subperiods"].query("model == 'own'")
    assert thirds["observations"].tolist() == [5, 5, 5]
    assert thirds["lpds"].sum() == pytest.approx(summary["accuracy"]["lpds"][0])
    chosen = tvpshrink.summarize(path, at=["..2002-06", "2003"])["subperiods"]
    row = chosen.query("model == 'own'").iloc[1]
    own, rival = (losses(summary, name).loc["2003":, "rmse"] for name in ("own", "ar2"))
    assert (row["start"], row["end"], row["observations"]) == ("2003-01", "2003-04", 4)
    assert row["rmse_ratio"] == pytest.approx(np.sqrt(own.sum() / rival.sum()))


def test_the_command_prints_them_and_refuses_an_unknown_rival(path, cli):
    printed = cli("summarize", path, "--rival", "mean", "--at", "2003").out
    assert "Relative to mean" in printed
    assert "2003-01 to 2003-04:" in printed
    refused = cli("summarize", path, "--rival", "ar3")
    assert (refused.code, "Did you mean 'ar2'?" in refused.err) == (2, True)


def test_the_benchmarks_of_a_system_say_that_they_know_less():
    result = score(monthly(), model={"type": "var"}, lpds={"last": 1, "benchmarks": "mean"})
    assert "mean: Each series is forecast alone" in tvpshrink.summarize(result).warnings[0]


def test_the_figure_ends_at_the_squared_error_saved_and_the_report_holds_the_tables(path, tmp_path):
    summary = tvpshrink.summarize(path)
    (figure,) = tvpshrink.plot(path, kinds=["relative"], rival="mean").figures.values()
    saved = losses(summary, "mean")["rmse"].sum() - losses(summary, "own")["rmse"].sum()
    assert figure.axes[0].lines[0].get_ydata()[-1] == pytest.approx(saved)
    tvpshrink.plot(path, kinds=["relative", "components"], output=tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Relative to ar2" in report
    assert "Accuracy by subperiod" in report
