"""A fit fixes its own meaning."""

from dataclasses import replace

import numpy as np
import pytest

import tvpshrink
from tests.release.specimens import describe_equations
from tests.runs.projects import cut_short, differences, write_project
from tests.store.later_versions import break_models
from tvpshrink.models import load_model, model

TERMS = [{"column": "x", "lags": "0..1", "multiply": 2}, {"column": "z", "transform": "diff"}]
MODELS = [
    {"predictors": TERMS, "seasonal_dummies": "constant", "horizon": 1, "frozen": "unobserved"},
    {"type": "cholesky", "response": [{"column": "y", "scale": True}, "x"], "demean": True},
    {"type": "var", "response": ["y", "x"], "restrictions": {"x": {"y_l1": 0.5, "y": 0}}},
]


@pytest.mark.parametrize("settings", MODELS)
def test_a_fit_gives_its_tables_without_building_or_checking_a_model(
    tmp_path, monkeypatch, settings
):
    config = write_project(tmp_path, model=settings)
    built = load_model(tvpshrink.load_config(config))
    equations = describe_equations(built)
    path = tvpshrink.fit(config, tmp_path / "run.h5", jobs=1).path
    break_models(monkeypatch)
    stored = tvpshrink.open_result(path).model
    assert (stored.layout, stored.notes) == (built.layout, built.notes)
    np.testing.assert_equal(describe_equations(stored), equations)
    assert len(tvpshrink.summarize(path, units="original", table="fitted")["fitted"])


def test_an_unfinished_fit_opens_without_them_too(tmp_path, monkeypatch):
    cut_short(monkeypatch, write_project(tmp_path), tmp_path / "run.h5", 120)
    break_models(monkeypatch)
    assert len(tvpshrink.summarize(tmp_path / "run.h5", units="original")["parameters"])


@pytest.mark.parametrize("more", [[], ["--set", "mcmc.draws=70"]], ids=["repeated", "extended"])
def test_draws_on_other_scales_are_neither_up_to_date_nor_extended(
    cli, tmp_path, monkeypatch, more
):
    config, output, learn = write_project(tmp_path), tmp_path / "run.h5", model.learn_scaling
    cli("fit", config, "-o", output, "--jobs", 1)
    before = cli("summarize", output, "--units", "original").out

    def doubled(*arguments, **options):
        scaling = learn(*arguments, **options)
        return replace(scaling, x_scale=2 * scaling.x_scale)

    monkeypatch.setattr(model, "learn_scaling", doubled)
    assert cli("summarize", output, "--units", "original").out == before
    outcome = cli("fit", config, "-o", output, "--jobs", 1, *more)
    assert "prepared its data in another way. It is sampled again" in outcome.err
    cli("fit", config, "-o", tmp_path / "whole.h5", "--jobs", 1, *more)
    assert not differences(output, tmp_path / "whole.h5")
