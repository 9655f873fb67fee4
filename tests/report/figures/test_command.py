"""`tvpshrink plot` as a user runs it."""

import csv
import io
import pickle
import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import tvpshrink
from tvpshrink.cli.plot import _KIND_HELP
from tvpshrink.report.figures.kinds import kinds_for

KINDS = {each: kinds_for(each) for each in ("fit", "scores", "study", "prior")}
NAMES = ["<b>", "$x_1$", "50% & up", "=1+1"]
QUICK = ("--pages", 1, "--height", 2)
FIXED = {"theta": 0.01, "sigma2": 1, "p0": 1, "a_tau": 1, "lambda2": 2}
UNUSUAL = {
    "everything fixed": ({"prior": FIXED}, {"shrinkage", "errors"}),
    "nothing drifts": ({"prior": {"theta": 0}}, set()),
    "no paths": ({"output": {"path_draws": 0}}, {"paths", "fitted"}),
    "no regressors": (
        {"model": {"predictors": [], "intercept": False}},
        {"verdicts", "paths", "fitted", "densities", "shrinkage"},
    ),
    "one draw": (
        {"mcmc": {"chains": 1, "burnin": 0, "draws": 1, "seed": 1}},
        {"traces", "autocorrelations", "shrinkage", "errors"},
    ),
}
USUAL = {"verdicts", "paths", "fitted", "traces", "autocorrelations", "densities", "shrinkage"}
USUAL |= {"errors", "data"}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)

    def values(self, tag, attribute):
        return [attributes[attribute] for name, attributes in self.tags if name == tag]


def shown_texts(figure):
    """What each text reads as, once Matplotlib has decided whether it is mathematics."""
    figure.draw_without_rendering()
    texts = [text._preprocess_math(text.get_text()) for text in figure.findobj(Text)]
    return [text for text, is_math in texts if not is_math]


@pytest.fixture(scope="module")
def awkward(fit):
    return fit("<i>$1$", NAMES, model={"type": "var", "tails": "outliers"})


def test_a_folder_gets_the_figures_and_then_a_report_that_needs_nothing(cli, regression, tmp_path):
    outcome = cli("plot", regression, "-o", tmp_path / "new", *QUICK)
    written = [Path(name) for name in outcome.out.splitlines()]
    assert {path.stem for path in written[:-1]} == USUAL | {"forecast"}
    assert set(written) == set((tmp_path / "new").iterdir())
    assert "--kind traces alone draws them all" in outcome.err

    page = Page(written[-1])
    assert page.values("section", "id") == [
        *("verdicts", "paths", "diagnostics", "posterior", "data", "config")
    ]
    sources = [value for _, each in page.tags for name, value in each.items() if name == "src"]
    assert [source[:22] for source in sources] == ["data:image/png;base64,"] * len(written[:-1])
    assert all(link.startswith("#") for link in page.values("a", "href"))
    assert any("not converged" in text for text in page.texts)
    with tvpshrink.open_result(regression) as result:
        assert result.config.to_yaml() in page.texts


@pytest.mark.parametrize(
    ("kind", "sections"),
    [
        ("scores", ["ranking", "accuracy", "calibration", "diagnostics", "data", "config"]),
        ("study", ["verdicts", "accuracy", "config"]),
    ],
)
def test_scores_and_studies_have_a_report_too(cli, request, tmp_path, kind, sections):
    report = tmp_path / "page.html"
    assert cli("plot", request.getfixturevalue(kind), "-o", report, *QUICK).code == 0
    assert list(tmp_path.iterdir()) == [report]
    assert Page(report).values("section", "id") == sections
    # These scores have no rival to be relative to.
    assert len(Page(report).values("img", "alt")) == len(set(KINDS[kind]) - {"relative"})


def test_one_equation_has_no_section_on_a_system(cli, fit, var, tmp_path):
    lagged = fit("lagged", model={"predictors": [{"column": "y", "lags": 1}]})
    for run, section in (lagged, "dynamics"), (var, "system"):
        cli("plot", run, "-k", "impulse_responses", "-o", tmp_path / "page.html", *QUICK)
        assert {"dynamics", "system"} & {*Page(tmp_path / "page.html").values("section", "id")} == {
            section
        }


@pytest.mark.parametrize(
    ("ending", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_one_figure_is_the_same_file_each_time(cli, regression, tmp_path, ending, start):
    files = [tmp_path / f"{name}.{ending}" for name in "ab"]
    cli("plot", regression, "-k", "errors", "-o", files[0])
    with matplotlib.rc_context({"text.usetex": True, "lines.linewidth": 9}):
        cli("plot", regression, "-k", "errors", "-o", files[1])
    assert files[0].read_bytes() == files[1].read_bytes()
    assert files[0].read_bytes().startswith(start)


@pytest.mark.parametrize("kind", [k for k in KINDS["fit"] if k != "autocorrelations"])
def test_awkward_names_stay_text_in_a_figure(awkward, kind):
    options = {"equations": ["$x_1$"], "coefficients": ["<b>"]}
    options = {"equations": NAMES[:2]} if kind in ("shrinkage", "errors") else options
    if kind in ("lag_sums", "long_run", "combinations"):
        options = {"equations": ["$x_1$"], "combinations": ["2 * <b>"]}
    [figure] = tvpshrink.plot(awkward, kinds=kind, **options).figures.values()
    # Workers get each page by pickle.
    assert any("$x_1$" in text for text in shown_texts(pickle.loads(pickle.dumps(figure))))


def test_awkward_names_stay_text_in_the_report_and_in_svg(cli, awkward, regression, tmp_path):
    options = ("-k", "verdicts", "--format", "svg", "--label", "<u>", "--label", "$$")
    assert cli("plot", awkward, regression, "-o", tmp_path, *options).code == 0
    page = Page(tmp_path / "report.html")
    assert not {"b", "i", "u"} & {tag for tag, _ in page.tags}
    assert {*NAMES, "<u>", "$$"} <= set(page.texts)
    tags = {each.tag.split("}")[-1] for each in ElementTree.parse(tmp_path / "verdicts.svg").iter()}
    assert "path" in tags
    assert not {"b", "u"} & tags


def test_awkward_names_stay_text_in_latex_and_csv(cli, awkward):
    latex = cli("summarize", awkward, "--format", "latex").out
    for name in (r"\textless{}b\textgreater{}", r"\$x\_1\$", r"50\% \& up", "=1+1"):
        assert f"\n{name} & " in latex
    rows = csv.DictReader(io.StringIO(cli("summarize", awkward, "--format", "csv").out))
    assert {row["equation"] for row in rows} == {*NAMES[:3], "'=1+1"}


@pytest.mark.parametrize("name", UNUSUAL)
def test_unusual_settings_only_leave_out_what_cannot_be_drawn(fit, name):
    config, absent = UNUSUAL[name]
    gallery = tvpshrink.plot(fit(name, ["y", "x"], **config), pages=1, height=2)
    assert set(gallery.figures) - {"forecast"} == USUAL - absent
    assert any("holds no paths" in text for text in gallery.warnings) == (name == "no paths")
    for figure in gallery.figures.values():
        figure.set_layout_engine("none")
        assert "nan" not in " ".join(shown_texts(figure))


@pytest.mark.parametrize("verb", ["fit", "lpds"])
def test_a_run_with_nothing_finished_gets_a_report_that_says_so(cli, tmp_path, verb):
    config = {"mcmc": {"chains": 1, "burnin": 5, "draws": 10, "seed": 1}, "lpds": {"last": 2}}
    data = pd.DataFrame(np.random.default_rng(0).standard_normal((20, 2)), columns=["y", "x"])
    config, run = {**config, "model": {"type": "cholesky"}}, tmp_path / "run.h5"
    getattr(tvpshrink, verb)(config, run, data=data, shard="1/2", jobs=1, quiet=True)
    with tvpshrink.open_result(run) as result:
        progress = result.progress
    assert cli("plot", run, "-o", tmp_path).out == f"{tmp_path / 'report.html'}\n"
    assert any(progress in text for text in Page(tmp_path / "report.html").texts)
    assert "nothing to draw yet" in cli("plot", run, "-o", tmp_path, "-k", "data").err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-k", "path"], "Did you mean 'paths'?"),
        (["-k", "prior_draws"], "without a file"),
        (["-k", "paths", "-k", "correlation"], "does not have several responses"),
        (["-k", "forecast", "--steps", 5], "--kind forecast: "),
        (["--coefficient", "w"], "--coefficient: The model has no 'w'"),
        (["--parameter", "a_x"], "Did you mean 'a_xi'?"),
        (["--start", 2030], "--start: 2030 is after the data"),
        (["--start", 2005, "--end", 2002], "Swap them"),
        (["--label", "a", "--label", "b"], "a different label for each of: plain"),
        (["--variant", "a"], "--variant does not apply to a fit"),
        (["--format", "jpg"], "--format: There is no 'jpg'"),
        (["--width", "nan"], "--width: Expected"),
        (["--band", 68], "--band: Expected a probability"),
        (["--pages", 0], "--pages: Expected"),
    ],
)
def test_bad_options_are_named_before_anything_is_written(
    cli, regression, tmp_path, options, message
):
    outcome = cli("plot", regression, "-o", tmp_path / "figures", *options)
    assert (outcome.code, list(tmp_path.iterdir())) == (2, [])
    assert message in outcome.err


def test_an_output_that_cannot_hold_the_figures_is_refused(cli, regression, scores, tmp_path):
    assert "Name one --kind" in cli("plot", regression, "-o", tmp_path / "all.png").err
    assert "ends in one of" in cli("plot", regression, "-o", tmp_path / "paths.jpg").err
    assert "Cannot write" in cli("plot", regression, "-o", regression / "below", "-k", "errors").err
    assert "on its own" in cli("plot", regression, scores, "-o", tmp_path).err


def test_the_help_and_the_manual_name_every_kind():
    manual = (Path(tvpshrink.__file__).parents[1] / "docs/figures.md").read_text(encoding="utf-8")
    kinds = {name for each in KINDS.values() for name in each}
    assert kinds <= set(re.findall(r"\w+", _KIND_HELP))
    assert kinds <= set(re.findall(r"`(\w+)`", manual))


def test_further_pages_of_an_earlier_call_go_and_other_files_stay(cli, regression, tmp_path):
    others = {"paths-2020.png", "paths-2.pdf", "data.png", "data-2.png", "errors-2.png"}
    for name in {"paths.png", "paths-2.png", "paths-3.png", *others}:
        (tmp_path / name).touch()
    assert cli("plot", regression, "-o", tmp_path, "-k", "paths", "-k", "errors").code == 0
    written = {"paths.png", "errors.png", "report.html"}
    assert {path.name for path in tmp_path.iterdir()} == written | others
