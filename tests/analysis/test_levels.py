import numpy as np
import pandas as pd
import pytest

from tvpshrink.analysis.design import describe_design
from tvpshrink.config import load_config
from tvpshrink.models import load_model


@pytest.mark.parametrize(
    ("response", "predictor", "is_remarked"),
    [
        ("stock", "index", True),
        ("stock", {"column": "index", "transform": "log"}, True),
        ("stock", {"column": "index", "transform": "log_diff"}, False),
        ("price", "index", False),
    ],
)
def test_check_remarks_on_returns_that_are_regressed_on_a_price(response, predictor, is_remarked):
    stock, market = np.random.default_rng(0).normal(0.5, 4, (2, 200))
    prices = 100 * np.exp(np.cumsum([stock, market], axis=1) / 100)
    data = pd.DataFrame({"stock": stock, "price": prices[0], "index": prices[1]})
    config = load_config({"model": {"response": response, "predictors": [predictor]}})
    notes = describe_design(load_model(config, data)).notes
    assert any("like a price level: 'index'" in note for note in notes) == is_remarked
