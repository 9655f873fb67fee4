import numpy as np
import pandas as pd
import pytest

from tvpshrink.models.transforms import Series, shifted

REFERENCES = {
    (None, 1): lambda s: s,
    ("log", 1): np.log,
    ("diff", 3): lambda s: s.diff(3),
    ("log_diff", 12): lambda s: np.log(s / s.shift(12)),
    ("pct_change", 2): lambda s: s.pct_change(2),
    (1, 1): lambda s: s,
    (2, 1): lambda s: s.diff(),
    (3, 1): lambda s: s - 2 * s.shift(1) + s.shift(2),
    (4, 1): np.log,
    (5, 1): lambda s: np.log(s).diff(),
    (6, 1): lambda s: np.log(s).diff().diff(),
    (7, 1): lambda s: s.pct_change().diff(),
}


@pytest.mark.parametrize("transform", REFERENCES)
def test_a_transform_agrees_with_pandas(transform, columns):
    expected = REFERENCES[transform](pd.Series(columns["price"]))
    found = Series.of("price", *transform).apply(columns["price"])
    np.testing.assert_allclose(found, expected, atol=1e-12)


@pytest.mark.parametrize("transform", REFERENCES)
def test_undoing_a_transform_gives_back_the_newest_value(transform, columns):
    series, price = Series.of("price", *transform), columns["price"]
    history = np.append(price[-1 - series.reach : -1], np.nan)
    assert series.undo(series.apply(price)[-1], history) == pytest.approx(price[-1])


@pytest.mark.parametrize("shift", [-7, -5, -2, 0, 2, 5, 7])
def test_a_shift_of_any_length_pads_with_nan(shift):
    values = np.arange(5.0)
    np.testing.assert_array_equal(shifted(values, shift), pd.Series(values).shift(-shift))
