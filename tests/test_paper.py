"""The targets of configs/paper."""

import os
import shlex
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tvpshrink import load_config
from tvpshrink.models import load_model

ROOT = Path(__file__).parents[1]
CONFIGS = ROOT / "configs" / "paper"


def make(folder, *arguments):
    """Make with this Python and no set-up, whatever flags the Make that runs the tests has."""
    variables = (f"PAPER={folder}", "READY=", "VENV=", f"PYTHON={sys.executable}")
    return subprocess.run(
        ["make", *variables, *arguments],
        cwd=ROOT,
        env={**os.environ, "MAKEFLAGS": "", "MAKELEVEL": "0"},
        capture_output=True,
        text=True,
        check=False,
    )


def values(option, words):
    return [value for name, value in pairwise(words) if name == option]


def write_levels(path, dates, names):
    steps = np.random.default_rng(1).normal(0, 0.01, (len(dates), len(names)))
    pd.DataFrame(np.exp(steps.cumsum(axis=0)), dates.rename("date"), names).to_csv(path)
    return path


@pytest.fixture(scope="module")
def supplied(tmp_path_factory):
    """Random files with the columns and dates of the paper's, as variables for Make."""
    folder = tmp_path_factory.mktemp("my data")
    series = [term.column for term in load_config(CONFIGS / "euro_inflation.yaml").model.predictors]
    stocks = [term.column for term in load_config(CONFIGS / "dax.yaml").model.response]
    months = pd.period_range("1993-01", "2010-11", freq="M")
    days = pd.bdate_range("2001-09-03", "2011-08-31")
    return {
        "ECB_DATA": write_levels(folder / "panel.csv", months, series),
        "DAX_DATA": write_levels(folder / "dax.csv", days, stocks),
    }


@pytest.mark.parametrize("is_supplied", [False, True])
def test_every_run_has_a_model_and_a_folder_named_after_its_data(
    tmp_path, monkeypatch, supplied, is_supplied
):
    monkeypatch.chdir(ROOT)
    variables = [f"{name}={path}" for name, path in supplied.items() if is_supplied]
    planned = make(tmp_path, "--dry-run", "paper-inflation", "paper-cholesky", *variables)
    folders = set()
    for words in map(shlex.split, planned.stdout.replace("\\\n", "").splitlines()):
        if words[3:4] in (["fit"], ["lpds"]):
            config = load_config(words[4], values("--set", words))
            for name in values("--variant", words):
                config = config.variant(name)
            folder = Path(values("-o", words)[0]).parent.name
            folders.add((folder, load_model(config).equations[-1].x.shape[1]))
    if is_supplied:
        assert folders == {("euro_inflation", 37), ("dax", 28), ("dax", 9)}
    else:
        assert folders == {("us_inflation", 14), ("currencies", 28), ("currencies", 9)}


@pytest.mark.parametrize("market", ["currencies", "dax"])
def test_row_10_alone_is_row_10_of_the_system(supplied, market):
    overrides = {"data.path": supplied["DAX_DATA"]} if market == "dax" else None
    system, row = (
        load_model(load_config(CONFIGS / f"{market}{suffix}.yaml", overrides))
        for suffix in ("", "_row10")
    )
    np.testing.assert_array_equal(row.equations[0].y, system.equations[9].y)
    np.testing.assert_array_equal(row.equations[0].x, system.equations[9].x)
    assert row.equations[0].prior == system.equations[9].prior


def test_other_data_make_a_run_stale_even_if_their_file_is_older(tmp_path, supplied):
    other = tmp_path / "other.csv"
    other.write_text(supplied["ECB_DATA"].read_text() + "\n")
    os.utime(other, (0, 0))
    fit = str(tmp_path / "euro_inflation" / "lasso.h5")
    used = f"ECB_DATA={supplied['ECB_DATA']}"
    assert make(tmp_path, fit, used, "QUICK=yes", "JOBS=1").returncode == 0
    assert make(tmp_path, "--question", fit, used).returncode == 0
    assert make(tmp_path, "--question", fit, f"ECB_DATA={other}").returncode == 1


def test_a_missing_data_file_is_named_before_anything_runs(tmp_path):
    outcome = make(tmp_path, "paper", "DAX_DATA=absent.csv")
    assert (outcome.returncode, outcome.stdout) == (2, "")
    assert "Cannot read absent.csv" in outcome.stderr


@pytest.mark.slow
def test_the_quick_replication_runs_in_parallel_and_leaves_nothing_to_do(tmp_path):
    outcome = make(tmp_path, "-j2", "paper-quick", "JOBS=1")
    assert outcome.returncode == 0, outcome.stderr
    assert make(tmp_path, "--question", "paper", "QUICK=yes").returncode == 0
