"""The figures of fits show the numbers that the tables hold."""

import numpy as np
import pandas as pd
import pytest

import tvpshrink

SHORT = {"chains": 1, "burnin": 100, "draws": 100, "seed": 1}


def line(axes, label):
    [found] = [each for each in axes.lines if each.get_label() == label]
    return found.get_xydata().T


def titles(panels):
    return [axes.get_title("left") for axes in panels]


def edges(axes, label):
    [shade] = [each for each in axes.collections if each.get_label() == label]
    corners = pd.DataFrame(shade.get_paths()[0].vertices).groupby(0)[1]
    return corners.min(), corners.max()


@pytest.mark.parametrize("units", ["standardized", "original"])
@pytest.mark.parametrize("interval", [0.5, 0.95])
def test_a_path_has_the_median_and_bands_of_its_table(panels, regression, units, interval):
    options = {"coefficients": "intercept", "units": units}
    table = tvpshrink.summarize(regression, table="paths", interval=interval, **options)["paths"]
    [axes] = panels("paths", regression, **options)
    np.testing.assert_allclose(line(axes, "median"), [2000 + np.arange(39) / 4, table["median"]])
    np.testing.assert_allclose(edges(axes, f"{interval:.0%} band"), table[["lower", "upper"]].T)


def test_fitted_values_stand_at_the_dates_of_the_response(panels, regression):
    table = tvpshrink.summarize(regression, table="fitted", units="original")["fitted"]
    [axes] = panels("fitted", regression)
    dates = 2000.25 + np.arange(39) / 4
    np.testing.assert_allclose(line(axes, "observed"), [dates, table["observed"]])
    np.testing.assert_allclose(line(axes, "median")[1], table["median"])


def test_the_volatility_is_that_of_the_errors(panels, var):
    name = "error_volatility"
    table = tvpshrink.summarize(var, table=name, equations="x", units="original")[name]
    [axes] = panels("volatility", var, equations="x")
    np.testing.assert_allclose(line(axes, "median")[1], table["median"])


def test_a_fan_opens_from_the_last_observation(panels, var):
    [axes] = panels("forecast", var, equations="z", steps=3)
    frame = tvpshrink.forecast(var, 3).frame.query("response == 'z'")
    dates, medians = line(axes, "median")
    np.testing.assert_allclose(dates, [2009.75, 2010, 2010.25, 2010.5])
    np.testing.assert_allclose(medians, [line(axes, "observed")[1, -1], *frame["q50"]])


@pytest.mark.parametrize("kind", ["contemporaneous", "correlation"])
def test_a_heat_map_holds_the_medians_of_its_date(panels, var, kind):
    medians = tvpshrink.summarize(var, table=kind, at="2004Q4")[kind]["median"]
    axes = panels(kind, var, at="2004")[0]
    written = {text.get_position(): text.get_text().replace("\u2212", "-") for text in axes.texts}
    assert written == dict(
        zip([(0, 0), (0, 1), (1, 1)], map("{:z.2f}".format, medians), strict=True)
    )
    assert [label.get_text() for label in axes.get_yticklabels()] == ["x", "z"]
    assert titles([axes]) == ["2004Q4"]


def test_impulse_responses_of_two_dates_are_overlaid(panels, var):
    options = {"equations": "z", "at": ["2002Q1", "2008Q1"], "steps": 4}
    table = tvpshrink.summarize(var, table="impulse_responses", **options)["impulse_responses"]
    axes = panels("impulse_responses", var, **options)[1]
    assert axes.texts[0].get_text() == "shock to x"
    for date, rows in table.query("shock == 'x'").groupby("date"):
        np.testing.assert_allclose(line(axes, date), rows[["step", "median"]].T)


def test_the_bars_are_the_probabilities_of_the_verdicts(panels, regression):
    table = tvpshrink.summarize(regression)["verdicts"]
    [axes] = panels("verdicts", regression)
    widths = [[bar.get_width() for bar in bars] for bars in axes.containers]
    np.testing.assert_allclose(widths, table[["p_time_varying", "p_constant", "p_zero"]].T)


def test_a_large_system_has_a_map_of_its_verdicts(panels, fit):
    path = fit("large", "abcdefghijk", model={"type": "cholesky"}, mcmc=SHORT)
    table = tvpshrink.summarize(path)["verdicts"]
    [axes] = panels("verdicts", path)
    mesh, *legend = axes.collections
    verdicts = {tuple(each.get_facecolor()[0]): each.get_label() for each in legend}
    assert [verdicts[tuple(c)] for c in mesh.get_array()[np.tril_indices(10)]] == [
        *table["verdict"]
    ]


def test_the_boxes_of_a_span_its_5_and_95_percent_quantiles(panels, var):
    table = tvpshrink.summarize(var, interval=0.9)["parameters"].query("parameter == 'a_xi'")
    [axes] = panels("shrinkage", var, parameters="a_xi")
    ends = np.reshape([each.get_xdata() for each in axes.lines], (3, -1))
    np.testing.assert_allclose([ends.min(axis=1), ends.max(axis=1)], table[["lower", "upper"]].T)


def test_the_slowest_parameter_is_traced_first(panels, regression):
    least = tvpshrink.summarize(regression)["parameters"]["ess"].min()
    assert (
        panels("traces", regression, pages=1)[0]
        .texts[0]
        .get_text()
        .startswith(f"ESS {int(least)},")
    )


def test_a_trace_is_the_draws_of_each_chain(panels, regression):
    [axes] = panels("traces", regression, coefficients="x", parameters="sqrt_theta")
    with tvpshrink.open_result(regression) as result:
        np.testing.assert_allclose(
            line(axes, "chain 2")[1], abs(result.read("sqrt_theta")[1, :, 1])
        )


def test_the_density_of_sqrt_theta_is_symmetric_and_fits_are_overlaid(panels, regression, lasso):
    options = {"coefficients": "x", "parameters": "sqrt_theta", "labels": ["A", "_b"]}
    [axes] = panels("densities", regression, lasso, **options)
    x, y = line(axes, "A")
    np.testing.assert_allclose([x, y], [-x[::-1], y[::-1]], atol=1e-6 * y.max())
    assert [text.get_text().strip() for text in axes.figure.legends[0].texts] == ["A", "_b"]
    assert axes.get_ylim()[1] < y.max()
    assert "near 0" in axes.texts[0].get_text()


def test_of_overlaid_bands_one_is_shaded_and_the_others_have_their_fits_dashes(
    panels, regression, lasso
):
    [axes] = panels("paths", regression, lasso, coefficients="x", bands=[0.68, 0.9])
    table = tvpshrink.summarize(lasso, table="paths", coefficients="x", interval=0.9)["paths"]
    assert [shade.get_label() for shade in axes.collections] == ["90% band"]
    dashed = [each.get_ydata() for each in axes.lines if each.is_dashed()]
    np.testing.assert_allclose(dashed, table[["lower", "upper", "median"]].T)


def test_names_are_set_in_a_font_that_tells_l1_from_11(panels, var):
    [axes] = panels("verdicts", var, equations="y", coefficients="x_l1")
    assert axes.get_yticklabels()[0].get_fontname() == "DejaVu Sans"


def test_a_tiny_scale_has_its_power_of_ten(panels, fit):
    path = fit("tiny", model={"response": {"column": "y", "multiply": 1e-7}})
    [axes] = panels("fitted", path)
    axes.figure.draw_without_rendering()
    assert axes.yaxis.get_offset_text().get_text() == r"$\times 10^{-7}$"


def test_side_by_side_each_fit_has_a_column_on_one_scale(panels, regression, lasso):
    drawn = panels("paths", regression, lasso, coefficients=["z", "x"], side_by_side=True)
    assert titles(drawn) == ["z", "z", "x", "x"]
    assert [axes.texts[0].get_text().split(":")[0] for axes in drawn] == ["plain", "lasso"] * 2
    assert drawn[0].get_ylim() == drawn[1].get_ylim() != drawn[2].get_ylim()


def test_fits_of_different_responses_keep_their_own_panels(panels, regression, fit):
    other = fit("other", model={"response": "z"})
    assert titles(panels("paths", regression, other, coefficients="x")) == ["y:x", "z:x"]


def test_a_large_model_leads_with_what_matters_and_pages_the_rest(tmp_path):
    truth = {"beta": {"x9": 2}, "theta": {"x14": 0.5}, "rows": 120, "sigma2": 0.1}
    predictors = [f"x{number}" for number in range(1, 15)]
    config = {
        "mcmc": SHORT,
        "model": {"predictors": predictors, "intercept": False},
        "simulate": truth,
    }
    simulated = tvpshrink.simulate(config, tmp_path)
    result = tvpshrink.fit(simulated.config, jobs=1, quiet=True)
    pages = tvpshrink.plot(result, kinds="paths").figures
    assert {name: len(page.axes) for name, page in pages.items()} == {"paths": 12, "paths-2": 2}
    shown = titles(axes for page in pages.values() for axes in page.axes)
    assert shown[:2] == ["x14", "x9"]
    assert sorted(shown) == sorted(predictors)


def test_the_truth_is_drawn_in_its_units_while_it_belongs_to_the_data(panels, tmp_path):
    config = {"mcmc": SHORT, "simulate": {"rows": 30}}
    simulated = tvpshrink.simulate(config, tmp_path)
    result = tvpshrink.fit(simulated.config, jobs=1, quiet=True)

    def labels(**options):
        return [each.get_label() for each in panels("paths", result, **options)[0].lines]

    [axes] = panels("paths", result, coefficients="intercept", start=11)
    np.testing.assert_allclose(line(axes, "true"), [range(11, 31), simulated.truth.paths[10:, 0]])
    assert "true" not in labels(units="standardized")
    tvpshrink.simulate({**config, "mcmc": {"seed": 2}}, tmp_path)
    assert "true" not in labels()


@pytest.mark.parametrize(
    ("index", "window", "tick"),
    [
        (pd.period_range("1950", periods=40, freq="Y"), {}, "1960"),
        (pd.period_range("2000Q1", periods=40, freq="Q"), {"start": 2003, "end": 2003}, "2003Q2"),
        (pd.period_range("2000-01", periods=12, freq="M"), {}, "2000-02"),
        ([f"{1990 + n // 2}H{n % 2 + 1}" for n in range(30)], {}, "2000"),
        (pd.date_range("2020-01-03", periods=20, freq="7D"), {"end": "2020-01"}, "2020-01-10"),
        (pd.bdate_range("2020-01-01", periods=20), {"start": "2020-01-28"}, "2020-01-28"),
        (pd.RangeIndex(30), {}, "10"),
    ],
)
def test_the_axis_names_real_dates(panels, fit, index, window, tick):
    [axes] = panels("paths", fit("dated", index=index, mcmc=SHORT), coefficients="x", **window)
    assert tick in [label.get_text() for label in axes.get_xticklabels()]
