"""Standard streams that are closed."""

import subprocess
import sys
from pathlib import Path

import tvpshrink

DATA = Path(__file__).parents[1] / "data" / "downloads" / "clean.csv"


def run(redirections, *arguments):
    command = ["sh", "-c", f'"$@" {redirections}', "sh", sys.executable, "-m", "tvpshrink"]
    return subprocess.run([*command, *map(str, arguments)], capture_output=True, text=True)


def test_a_fit_needs_none_of_them(tmp_path):
    config, result = tmp_path / "run.yaml", tmp_path / "run.h5"
    config.write_text(f"data: {{path: '{DATA}'}}\nmcmc: {{chains: 2, burnin: 5, draws: 10}}")
    assert run("<&- >&- 2>&-", "fit", config, "-o", result, "--jobs", 2).returncode == 0
    assert len(tvpshrink.summarize(result)["parameters"])


def test_output_that_has_nowhere_to_go_is_an_error():
    done = run(">&-", "--version")
    assert done.returncode == 1
    assert done.stderr.startswith("Error: Standard output is closed")


def test_an_error_without_standard_error_keeps_its_code_and_stays_out_of_the_output():
    done = run("2>&-", "check", "absent.yaml")
    assert (done.returncode, done.stdout) == (2, "")
