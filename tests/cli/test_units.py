"""A config chooses the units of every later command, and each answer states them."""

import json
import re
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import tvpshrink


@pytest.fixture
def config(tmp_path, monkeypatch):
    """The config that `init` writes for a stock whose beta is 1, on a market whose sd is 4."""
    monkeypatch.chdir(tmp_path)
    market, noise = np.random.default_rng(0).standard_normal((2, 80))
    pd.DataFrame({"y": 4 * market + noise / 4, "market": 4 * market}).to_csv("a.csv", index=False)
    short = {"mcmc.chains": 2, "mcmc.burnin": 100, "mcmc.draws": 60, "mcmc.seed": 1}
    tvpshrink.init("a.csv", "a.yaml", overrides=short)
    return "a.yaml"


def slope(outcome):
    return json.loads(outcome.out)["tables"]["verdicts"]["rows"][1]["final_mean"]


def test_the_units_that_init_chose_hold_until_an_option_names_others(cli, config):
    fitted = cli("fit", config, "-o", "a.h5", "-j1", "--format=json")
    assert slope(fitted) == pytest.approx(1, abs=0.1)
    assert slope(cli("summarize", "a.h5", "--format=json")) == slope(fitted)
    assert slope(cli("summarize", "a.h5", "--format=json", "--units=standardized")) > 3
    for units, words in (None, "one unit"), ("standardized", "one standard deviation"):
        figure = tvpshrink.plot("a.h5", kinds="paths", units=units).figures["paths"]
        assert any(words in text.get_text() for text in figure.findobj(Text))
        for table in ("verdicts", "parameters", "paths"):
            [shown] = tvpshrink.summarize("a.h5", table=table, units=units).tables
            assert words in " ".join(shown.notes)


def test_other_units_are_recorded_without_sampling_again(cli, config):
    sampled = ("--set", "output.units=standardized")
    assert slope(cli("fit", config, "-o", "a.h5", "-j1", "--format=json", *sampled)) > 3
    assert "Extending" in cli("fit", config, "-o", "a.h5", "-j1").err
    assert slope(cli("summarize", "a.h5", "--format=json")) == pytest.approx(1, abs=0.1)


def test_the_robust_preset_chooses_original_units():
    assert tvpshrink.load_config({"preset": "robust"}).output.units == "original"


def test_the_warnings_follow_the_verdicts_and_the_details_wait(cli, config, monkeypatch):
    cli("fit", config, "-o", "a.h5", "-j1")
    with monkeypatch.context() as terminal:
        terminal.setattr(sys, "stderr", sys.stdout)
        brief, full = (cli("summarize", "a.h5", *more).out for more in ((), ("--detail",)))
    assert brief.index("Verdicts") < brief.index("Warning") < brief.index("Parameters")
    for pattern in ("\nkappa2 ", "Acceptance rates"):
        assert [bool(re.search(pattern, text)) for text in (brief, full)] == [False, True]
    assert not re.search(r"e-\d\d", brief)
