"""Series that keep one value for much of the sample."""

import numpy as np
import pandas as pd
import pytest

from tvpshrink.config import load_config
from tvpshrink.models import load_model

ROWS = 240


def equation(**columns):
    return load_model(load_config({"preset": "robust"}), pd.DataFrame(columns)).equations[0]


def wild_rows(predictor):
    y = np.random.default_rng(0).standard_normal(ROWS)
    return np.flatnonzero(~equation(y=y, x=predictor).components.telling_rows()).tolist()


@pytest.mark.parametrize("ones", [1, 11, 12, 13, 24, 120, 228])
def test_a_dummy_is_never_wild(ones):
    assert not wild_rows(1.0 * (np.arange(ROWS) < ones))


@pytest.mark.parametrize("events", [16, 28, 40, 110])
@pytest.mark.parametrize("sign", [np.positive, np.abs])
def test_a_rare_shock_is_wild_only_beside_the_other_shocks(events, sign):
    shocks = np.zeros(ROWS)
    shocks[:events] = sign(np.random.default_rng(1).standard_normal(events))
    assert not wild_rows(shocks)
    shocks[200] = 50
    assert wild_rows(shocks) == [200, 201]


def test_a_long_stay_far_from_the_other_values_is_not_the_step_of_rounding():
    moves = 0.25 * np.random.default_rng(0).choice([-1, 0, 0, 1], 160)
    found = equation(y=np.concatenate([8 + moves.cumsum(), np.full(80, 0.25)]))
    step = np.sqrt(12 * found.prior.rounding_variance) * found.scaling.y_scale
    assert step == pytest.approx(0.25)


def test_the_rare_moves_of_a_policy_rate_are_not_wild_in_a_var():
    generator = np.random.default_rng(0)
    moves = 0.25 * generator.choice([-1, 0, 1], ROWS, p=[0.03, 0.94, 0.03])
    data = pd.DataFrame({"y": generator.standard_normal(ROWS), "rate": 3 + moves.cumsum()})
    config = load_config({"preset": "robust", "model": {"type": "var", "lags": 2}})
    found = load_model(config, data).equations[0]
    assert found.prior.tails.changes
    assert found.components.telling_rows().all()
