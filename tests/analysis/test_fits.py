import io

import pandas as pd
import pytest

from tvpshrink.analysis.fits import summarize_fits
from tvpshrink.analysis.request import Request
from tvpshrink.errors import InputError
from tvpshrink.report import FORMATS, render


@pytest.fixture
def fits(made_up_fit):
    small = made_up_fit({"model.predictors": ["z"], "prior.type": "lasso"}, name="a/small.h5")
    return [small, made_up_fit(name="b/equation.h5", draws=20)]


def test_fits_are_aligned_by_coefficient(fits):
    summary = summarize_fits(fits, None, Request())
    means = summary["means_by_file"]
    assert means["coefficient"][:3].tolist() == ["intercept", "z", "x"]
    assert means["file:small"][:3].isna().tolist() == [False, False, True]
    assert means["file:equation"][1].startswith(f"{fits[1].arrays['beta'][..., 2].mean():.3f} (")
    assert summary["runs"]["prior"].tolist() == ["lasso", "double_gamma"]
    assert [warning.split(":")[0] for warning in summary.warnings] == ["equation"]


@pytest.mark.parametrize("table", [None, "verdicts", "paths"])
def test_csv_stacks_the_files(fits, table):
    frame = pd.read_csv(io.StringIO(render(summarize_fits(fits, table, Request()), "csv")))
    assert frame.iloc[:, 0].unique().tolist() == ["small", "equation"]


@pytest.mark.parametrize("format", FORMATS)
def test_unlike_and_unfinished_fits_of_one_name_are_compared(made_up_fit, format):
    empty = made_up_fit(draws=0)
    empty.complete = False
    bare = made_up_fit({"model.predictors": [], "model.intercept": False})
    summary = summarize_fits([bare, made_up_fit({"model.type": "var"}), empty], None, Request())
    assert "run.h5 (2)" in render(summary.in_detail(), format)
    assert "differ" in summary.notes[0]


def test_a_misspelt_table_gets_the_nearest_name(fits):
    with pytest.raises(InputError, match="Did you mean 'paths'"):
        summarize_fits(fits[:1], "path", Request())


def test_dates_without_a_table_by_date_are_refused(fits):
    with pytest.raises(InputError, match="--table paths"):
        summarize_fits(fits[:1], None, Request(dates=["last"]))


@pytest.mark.parametrize("options", [{"units": "raw"}, {"interval": 95}, {"steps": -1}])
def test_a_bad_option_is_named(options):
    with pytest.raises(InputError, match=f"--{next(iter(options))}"):
        Request(**options)


def test_parameters_are_chosen_by_name(fits):
    table = summarize_fits(fits, "parameters", Request(parameters=["sigma2"]))["parameters"]
    assert table[["file", "parameter"]].values.tolist() == [
        ["small", "sigma2"],
        ["equation", "sigma2"],
    ]
    with pytest.raises(InputError, match="Did you mean 'sigma2'"):
        summarize_fits(fits, None, Request(parameters=["sigma"]))


def test_a_table_by_date_warns_of_chains_that_have_not_converged(fits):
    (warning,) = summarize_fits(fits, "paths", Request()).warnings[-1:]
    assert warning.startswith("equation: The run has not converged")
    assert not summarize_fits(fits[:1], "paths", Request()).warnings


def test_an_unfinished_fit_is_judged_by_the_chains_that_it_has(made_up_fit):
    fit = made_up_fit({"mcmc.chains": 4}, chains=1)
    fit.arrays["beta"][:, :300] += 1
    assert "two halves disagree" in summarize_fits([fit], None, Request()).warnings[0]


def test_fits_side_by_side_state_their_units(fits):
    for units, words in (("original", "one unit"), ("standardized", "one standard deviation")):
        assert words in render(summarize_fits(fits, None, Request(units)), width=200)


def test_a_narrow_interval_around_a_level_of_100_can_be_read(made_up_fit):
    fit = made_up_fit()
    fit.arrays["beta"] += 100
    summary = summarize_fits([fit], "parameters", Request(parameters=["beta"]))
    row = next(line for line in render(summary).splitlines() if line.startswith("intercept"))
    expected = summary["parameters"].loc[0, ["mean", "sd", "lower", "median", "upper"]].tolist()
    assert [float(cell) for cell in row.split()[1:6]] == pytest.approx(expected, abs=0.005)
