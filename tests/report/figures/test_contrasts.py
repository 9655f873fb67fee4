"""The figures of contrasts show the numbers of their tables."""

import numpy as np
import pytest

import tvpshrink


@pytest.fixture(scope="module")
def lagged(fit):
    terms = [{"column": "y", "lags": 1}, {"column": "x", "lags": "0..1"}]
    return fit("lagged", model={"response": "y", "predictors": terms})


def marked(artists, label):
    [found] = [each for each in artists if each.get_label() == label]
    return found


@pytest.mark.parametrize("kind", ["lag_sums", "long_run", "combinations"])
def test_a_contrast_by_date_has_the_chosen_band_and_its_probabilities(panels, lagged, kind):
    chosen = {"combinations": "x_l0 - 1"} if kind == "combinations" else {"coefficients": "x"}
    rows = tvpshrink.summarize(lagged, table=kind, interval=0.68, **chosen)[kind]
    [axes] = panels(kind, lagged, bands=0.68, **chosen)
    np.testing.assert_allclose(marked(axes.lines, "median").get_ydata(), rows["median"])
    edges = marked(axes.collections, "68% band").get_paths()[0].vertices[:, 1]
    np.testing.assert_allclose(np.unique(edges), np.unique(rows[["lower", "upper"]]))
    assert f"{rows['p_positive'].iloc[-1]:.2f} at last" in axes.texts[0].get_text()


@pytest.mark.parametrize("kind", ["averages", "changes"])
def test_each_span_has_a_bar_and_a_probability(panels, lagged, kind):
    options = {"coefficients": "intercept", "at": ["2001..2003", "2005", "last"]}
    rows = tvpshrink.summarize(lagged, table=kind, **options)[kind]
    [axes] = panels(kind, lagged, **options)
    bars = np.array(marked(axes.collections, "95% band").get_segments())
    np.testing.assert_allclose(bars[..., 0], rows[["lower", "upper"]])
    shares = map("{:.2f}, {:.2f}".format, rows["p_negative"], rows["p_positive"])
    assert [text.get_text() for text in axes.texts] == list(shares)


def test_the_commands_take_a_formula(cli, lagged, tmp_path):
    formula = ("--combination", "sum(x) - 1")
    assert "P(> 0)" in cli("summarize", lagged, *formula, "--at", "last").out
    figure = ("-k", "changes", "--band", 0.9, "-o", tmp_path / "a.png")
    assert cli("plot", lagged, *formula, *figure).code == 0
