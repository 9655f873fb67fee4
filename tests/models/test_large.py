"""A large system is built without work for each pair of equation and regressor."""

import pickle

import numpy as np
import pandas as pd
import pytest

from tvpshrink import InputError, load_config
from tvpshrink.models import load_model, scaling

VAR = {"model": {"type": "var", "lags": 2}}


@pytest.fixture
def frame():
    return pd.DataFrame(np.random.default_rng(1).normal(size=(80, 12))).add_prefix("s")


def test_no_equation_needs_a_regression_or_a_pass_over_each_column(frame, monkeypatch):
    monkeypatch.delattr(np.linalg, "lstsq")
    monkeypatch.delattr(scaling, "_spread")
    assert len(load_model(load_config(VAR), frame).equations) == 12


def test_the_equations_are_built_once_and_not_sent_to_workers(frame, monkeypatch):
    model = load_model(load_config(VAR), frame)
    assert len(pickle.dumps(model)) < sum(equation.x.nbytes for equation in model.equations) / 2
    monkeypatch.delattr(type(model), "train")
    assert len(model.equations) == 12


def test_an_exact_equation_among_many_is_still_named(frame):
    with pytest.raises(InputError, match="'s7' is an exact linear function of s2, s3"):
        load_model(load_config(VAR), frame.assign(s7=frame.s2 - frame.s3))


def test_centres_and_scales_are_those_of_each_column_to_the_bit(frame):
    model = load_model(load_config(VAR), frame)
    learned = model.equations[0].scaling
    columns = [model.values[:, position].copy() for position in range(1, 25)]
    assert learned.x_centre[1:].tolist() == [column.mean() for column in columns]
    assert learned.x_scale[1:].tolist() == [column.std(ddof=1) for column in columns]
