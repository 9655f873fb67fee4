"""Mistakes in a config or its data end `fit` before any sampling, and leave nothing behind."""

import numpy as np
import pandas as pd
import pytest
import yaml


def changed(column, rows, value):
    def change(data):
        data[column] = data[column].astype(object)
        data.loc[rows, column] = value
        return data

    return change


def unchanged(data):
    return data


LOG = {"predictors": [{"column": "x", "transform": "log"}]}
MISTAKES = {
    "unknown key": ({"respons": "y"}, unchanged, ["line", "respons", "'response'"]),
    "missing column": ({"predictors": ["xx"]}, unchanged, ["'xx'", "'x'"]),
    "text among numbers": ({}, changed("x", 7, "seven"), ["line 9", "seven"]),
    "constant predictor": ({}, changed("x", slice(None), 2), ["'x' is constant"]),
    "constant response": ({}, changed("y", slice(None), 2), ["'y' does not vary"]),
    "log of a negative": (LOG, changed("x", 3, -1), ["-1 at 2000-04", "logarithm"]),
    "too few rows": ({}, lambda data: data.head(3), ["Too few rows", "at least 5"]),
    "missing predictor": ({}, changed("x", 5, None), ["2000-06", "missing_predictors"]),
    "response as predictor": ({"predictors": ["x", "y"]}, unchanged, ["exact linear function"]),
    "frozen": ({"errors": "sv"}, changed("y", slice(5, 16), 1), ["2000-06", "model.frozen"]),
}


@pytest.fixture
def fit(cli, tmp_path):
    def run(model, change, output="run.h5"):
        y, x = np.random.default_rng(0).uniform(1, 2, (2, 40))
        dates = pd.period_range("2000-01", periods=40, freq="M").astype(str)
        change(pd.DataFrame({"date": dates, "y": y, "x": x})).to_csv(
            tmp_path / "d.csv", index=False
        )
        config = {"data": {"path": "d.csv"}, "model": model}
        (tmp_path / "c.yaml").write_text(yaml.safe_dump(config))
        outcome = cli("fit", tmp_path / "c.yaml", "-o", tmp_path / output)
        assert (outcome.code, outcome.out) == (2, "")
        assert sorted(path.name for path in tmp_path.iterdir()) == ["c.yaml", "d.csv"]
        return outcome.err

    return run


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_is_named(fit, name):
    model, change, words = MISTAKES[name]
    message = fit(model, change)
    assert [word for word in words if word not in message] == [], message


@pytest.mark.parametrize("output", ["d.csv/run.h5", ".", "d.csv", "c.yaml"])
def test_an_output_that_cannot_be_written_is_named(fit, tmp_path, output):
    assert str(tmp_path / output) in fit({}, unchanged, output)
