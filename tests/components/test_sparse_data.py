"""Series that keep one value for much of the sample."""

import numpy as np
import pandas as pd
import pytest

from tvpshrink.config import load_config
from tvpshrink.models import load_model


def equation(**columns):
    return load_model(load_config({"preset": "robust"}), pd.DataFrame(columns)).equations[0]


def test_a_long_stay_far_from_the_other_values_is_not_the_step_of_rounding():
    moves = 0.25 * np.random.default_rng(0).choice([-1, 0, 0, 1], 160)
    found = equation(y=np.concatenate([8 + moves.cumsum(), np.full(80, 0.25)]))
    step = np.sqrt(12 * found.prior.rounding_variance) * found.scaling.y_scale
    assert step == pytest.approx(0.25)
