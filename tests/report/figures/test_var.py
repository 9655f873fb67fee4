"""The figures of a VAR show the numbers of its tables, and say what they take as given."""

import numpy as np
import pandas as pd
import pytest

import tvpshrink


def median(axes):
    return next(line for line in axes.lines if line.get_label() == "median").get_ydata()


@pytest.mark.parametrize(
    ("kind", "options", "note"),
    [
        ("impulse_responses", {"cumulative": True, "at": "2005Q1"}, "shock to x, 2005Q1"),
        ("impulse_responses", {"signs": "x: +x -z"}, "shock to x, 2009Q4"),
        ("variance_decomposition", {"identification": "generalized"}, "shock to x, 2009Q4"),
        ("response_difference", {"at": ["2008Q1", "2002Q1"]}, "shock to x, 2008Q1 less 2002Q1"),
    ],
)
def test_one_shock_is_drawn_as_in_its_table_with_its_date(panels, var, kind, options, note):
    options |= {"shocks": "x", "equations": "z", "steps": 3}
    [axes] = panels(kind, var, **options)
    np.testing.assert_allclose(
        median(axes), tvpshrink.summarize(var, table=kind, **options)[kind]["median"]
    )
    assert axes.texts[0].get_text() == note


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("connectedness", {"measures": "total", "steps": 4}),
        ("historical_decomposition", {"shocks": "x", "equations": "z"}),
    ],
)
def test_a_band_over_time_is_that_of_its_table(panels, var, kind, options):
    table = tvpshrink.summarize(var, table=kind, at="2004..last", **options)[kind]
    [axes] = panels(kind, var, start="2004", **options)
    np.testing.assert_allclose(median(axes), table["median"])


def test_stacked_shocks_reach_the_sum_of_their_positive_medians(panels, var):
    kind, options = "historical_decomposition", {"equations": "z"}
    table = tvpshrink.summarize(var, table=kind, **options)[kind].query("shock != 'baseline'")
    [axes] = panels(kind, var, **options)
    top = max(area.get_paths()[0].vertices[:, 1].max() for area in axes.collections)
    assert top == pytest.approx(table["median"].clip(lower=0).groupby(table.date).sum().max())


def test_an_arrow_runs_from_the_giver_and_the_report_has_the_table(panels, var, tmp_path):
    table = tvpshrink.summarize(var, table="connectedness_table", measures="net_pairwise")
    flows = table["average"].query("mean > 0")
    [axes] = panels("network", var)
    places = {text.get_text().split()[0]: text.xy for text in axes.texts}
    ends = np.array([arrow._posA_posB for arrow in axes.patches])
    expected = [
        [places[f.source], places[f.series]] for f in flows.sort_values("mean").itertuples()
    ]
    np.testing.assert_allclose(ends, expected)
    tvpshrink.plot(var, output=tmp_path / "report.html", kinds="network")
    assert table.tables[0].notes[0] in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_scenario_says_so_on_its_page(var, regression):
    def heading(run, **options):
        return tvpshrink.plot(run, kinds="forecast", **options).figures["forecast"].get_suptitle()

    assert "scenario" not in heading(var)
    assert "A scenario, given z (2010Q1 to 2010Q2)." in heading(var, scenario={"z": [3, 4]})
    future = pd.DataFrame({"x": [3.0], "z": [2.5]})
    assert "A scenario, given the supplied values of x, z." in heading(regression, future=future)


def test_levels_carry_on_from_the_column_of_the_data(fit, panels):
    response = {"column": "y", "transform": "diff", "name": "change"}
    run = fit("change", model={"type": "var", "response": [response]})
    [axes] = panels("forecast_levels", run)
    with tvpshrink.open_result(run) as result:
        last = result.table["y"][-1]
    expected = [last, *tvpshrink.forecast(run).in_levels().frame.q50]
    np.testing.assert_allclose(median(axes), expected)
    assert axes.get_title("left") == "y"


def test_a_figure_that_signs_leave_undefined_is_refused_by_name(var):
    with pytest.raises(
        tvpshrink.InputError, match=r"network.*Connectedness needs a shock for each"
    ):
        tvpshrink.plot(var, kinds="network", signs="up: +x")
