"""The commands and snippets of the manual run as they are written, on shorter chains."""

import os
import re
import shlex
import subprocess
import sys

import pytest

import tvpshrink
from tests.docs.pages import blocks
from tvpshrink.models import load_model

PROMPTED = re.compile(r"^\$ ((?:.*\\\n)*.*\n)", re.MULTILINE)
SHORT = {"mcmc.burnin": 50, "mcmc.draws": 50, "mcmc.target_ess": None, "lpds.last": 4}
SET_SHORT = " ".join(f"--set {key}={value or 'null'}" for key, value in SHORT.items())

# The environment of the tests stands in for .venv, and `make test` runs one test and not itself.
PRELUDE = f"""
tvpshrink() {{
    case $1 in fit | lpds) set -- "$@" {SET_SHORT};; esac
    {shlex.quote(sys.executable)} -m tvpshrink "$@"
}}
make() {{
    case $1 in test) ARGS='-n 0 tests/cli/test_fit.py';; *) ARGS='{SET_SHORT}';; esac
    command make "$@" VENV= READY= PYTHON={shlex.quote(sys.executable)} ARGS="$ARGS"
}}
"""


def as_shell(language, title, text):
    """What a reader does with a block: save it under its title, or type its commands."""
    if title:
        return f"cat > {title} <<'END'\n{text}END\n"
    return {"sh": text, "console": "".join(PROMPTED.findall(text))}.get(language, "")


def follow(page):
    script = PRELUDE + "".join(as_shell(*block) for block in blocks(page))
    environment = {name: value for name, value in os.environ.items() if "MAKE" not in name}
    done = subprocess.run(["sh", "-ec", script], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def shortened(run):
    return lambda *given, overrides=(), **more: run(
        *given, overrides=dict(overrides) | SHORT, **more
    )


def test_the_readme_leads_to_a_summary_and_a_report(clone):
    printed = follow("README.md")
    assert "public_spending" in printed
    assert " passed" in printed
    assert r"\begin{tabular}" in printed
    assert (clone / "figures/report.html").is_file()


@pytest.mark.slow
def test_the_tutorial_leads_from_downloads_to_a_report(clone):
    printed = follow("docs/tutorial.md")
    assert "The sample has 200 periods, 1959Q4 to 2009Q3." in printed
    assert "Forecast for 2009Q4 to 2010Q3" in printed
    assert "growth_l0" in (clone / "results/okun/report/report.html").read_text(encoding="utf-8")


def test_the_python_page_runs_from_top_to_bottom(clone, monkeypatch, capsys):
    for verb in ("fit", "lpds"):
        monkeypatch.setattr(tvpshrink, verb, shortened(getattr(tvpshrink, verb)))
    names = {}
    for language, _, text in blocks("docs/python.md"):
        assert language == "python"
        exec(text, names)
    assert names["beta"].shape == (4, 50, 3)
    assert "Did you mean 'draws'?" in capsys.readouterr().out


def test_the_config_for_shrinktvp_users_has_the_prior_of_that_package(clone):
    follow("docs/shrinktvp.md")
    benchmarked = load_model(tvpshrink.load_config("tests/cases/sim3_speed.yaml"))
    with tvpshrink.open_result("run.h5") as result:
        assert result.model.equations[0].prior == benchmarked.equations[0].prior
