"""`init` writes a config that works as it is."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tvpshrink
from tvpshrink.models import load_model


@pytest.fixture
def frame():
    values = np.random.default_rng(1).normal(size=(30, 3))
    dates = pd.date_range("2001-01-01", periods=30, freq="MS", name="date")
    return pd.DataFrame(values, index=dates, columns=["a", "b", "c"])


@pytest.fixture
def started(tmp_path):
    """The model of the config that `init` writes for a frame, and the config's text."""

    def start(frame, *overrides):
        frame.to_csv(tmp_path / "data.csv")
        text = tvpshrink.init(tmp_path / "data.csv", tmp_path / "run.yaml", overrides=overrides)
        return load_model(tvpshrink.load_config(tmp_path / "run.yaml")), text

    return start


def test_the_config_uses_the_robust_preset_and_leaves_its_keys_to_it(tmp_path):
    data = Path(__file__).parents[1] / "cases" / "sim3.csv"
    tvpshrink.init(data, tmp_path / "run.yaml", overrides=["model.tails=normal"])
    config = tvpshrink.load_config(tmp_path / "run.yaml")
    assert (config.preset, config.model.errors, config.model.tails) == ("robust", "sv", "normal")
    assert tvpshrink.load_config(tmp_path / "run.yaml", ["preset=paper"]).model.errors == "constant"
    shown = tvpshrink.check(tmp_path / "run.yaml")["preset"].set_index("key")
    assert shown.loc["model.tails"].tolist() == ["normal", "the config"]
    assert shown.loc["prior.p0"].tolist() == ["free", "the preset"]


def test_the_first_column_is_the_response_and_the_date_is_no_predictor(started, frame):
    model, _ = started(frame)
    assert (model.responses, model.predictors) == (("a",), ("intercept", "b", "c"))


def test_a_column_called_y_is_the_response(started, frame):
    assert started(frame.rename(columns={"c": "y"}))[0].responses == ("y",)


def test_a_single_column_gives_a_local_level_model(started, frame):
    assert started(frame[["a"]])[0].predictors == ("intercept",)


@pytest.mark.parametrize("name", ["NO", "null", "a: b # c", "[x]", "50% & up", "Größe", "M,Y,EA"])
def test_any_name_survives_being_written(started, frame, name):
    assert name in started(frame.rename(columns={"b": name}))[0].predictors


def test_columns_that_would_stop_the_fit_are_commented_out(started, frame):
    frame = frame.assign(flat=2.0, gappy=frame.b.drop(frame.index[9]), short=frame.c[:5])
    model, text = started(frame)
    assert (model.predictors, model.size) == (("intercept", "b", "c"), 30)
    for comment in "# - flat  # does not vary", "# - gappy  # has gaps", "# - short  # has only 5":
        assert comment in text


def test_overrides_are_written_into_the_config(started, frame):
    overrides = "model.response=c", "prior.type=ridge", "prior.p0=1", "variants.v.mcmc.thin=2"
    model, _ = started(frame, *overrides)
    assert (model.responses, model.predictors) == (("c",), ("intercept", "a", "b"))
    assert (model.config.prior.type, model.config.prior.p0) == ("ridge", 1)
    assert model.config.variant("v").mcmc.thin == 2


@pytest.mark.parametrize("kind", ["cholesky", "var"])
def test_a_system_takes_every_column(started, frame, kind):
    assert started(frame, f"model.type={kind}")[0].responses == ("a", "b", "c")


def test_a_system_with_gaps_gets_the_setting_that_it_needs(started, frame):
    model, text = started(frame.assign(a=frame.a.drop(frame.index[9])), "model.type=cholesky")
    assert model.size == 30
    assert "missing_predictors: unobserved" in text
    assert "frozen" not in text


def test_a_fault_without_a_remedy_is_refused_and_nothing_is_written(cli, frame, tmp_path):
    frame[:3].to_csv(tmp_path / "data.csv")
    outcome = cli("init", tmp_path / "data.csv", "-o", tmp_path / "run.yaml")
    assert (outcome.code, (tmp_path / "run.yaml").exists()) == (2, False)
    assert "Too few rows" in outcome.err


def test_a_predictor_that_completes_an_identity_is_commented_out(started, frame):
    model, text = started(frame.assign(a=frame.b + frame.c, d=frame.b**2))
    assert model.predictors == ("intercept", "b", "d")
    assert "# - c  # with it, the response 'a' is an exact linear function of " in text


def test_a_first_column_that_cannot_be_explained_is_passed_over(started, frame):
    assert started(frame.assign(a=1.0))[0].responses == ("b",)


@pytest.mark.parametrize("kind", ["cholesky", "var"])
def test_a_system_leaves_out_the_series_that_would_stop_it(started, frame, kind):
    model, text = started(frame.assign(b=1.0), f"model.type={kind}")
    assert model.responses == ("a", "c")
    assert "# Left out b" in text


def test_several_files_are_joined_and_move_with_the_config(cli, frame, tmp_path):
    folder = tmp_path / "project"
    (folder / "configs").mkdir(parents=True)
    frame[["a"]].to_csv(folder / "a.csv")
    frame[["b"]].to_csv(folder / "b.csv")
    outcome = cli("init", folder / "a.csv", folder / "b.csv", "-o", folder / "configs/run.yaml")
    assert (outcome.code, outcome.out) == (0, "")
    moved = folder.rename(tmp_path / "moved")
    assert load_model(tvpshrink.load_config(moved / "configs/run.yaml")).table.names == ("a", "b")


def test_nothing_is_replaced_without_force_and_the_data_never(cli, frame, tmp_path):
    data, config = tmp_path / "data.csv", tmp_path / "run.yaml"
    frame.to_csv(data)
    config.write_text("mine")
    assert "--force" in cli("init", data, "-o", config).err
    assert config.read_text() == "mine"
    assert "is the data file" in cli("init", data, "-o", data, "--force").err
    assert cli("init", data, "-o", config, "--force").code == 0
    assert "response: a" in config.read_text()


def test_without_an_output_the_config_is_printed(cli, frame, tmp_path):
    frame.to_csv(tmp_path / "data.csv")
    assert "response: a" in cli("init", tmp_path / "data.csv").out


def test_an_unwritable_output_is_bad_input(cli, frame, tmp_path):
    frame.to_csv(tmp_path / "data.csv")
    outcome = cli("init", tmp_path / "data.csv", "-o", tmp_path / "absent/run.yaml")
    assert outcome.code == 2
    assert "Cannot write" in outcome.err
