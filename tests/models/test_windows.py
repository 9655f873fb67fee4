import numpy as np
import pytest

from tvpshrink.errors import InputError

SETTINGS = {
    "type": "multivariate",
    "response": ["z", {"column": "y", "demean": True, "scale": True}],
    "covariance": "cholesky",
    "frozen": "unobserved",
    "restrictions": {"y": {"price": 0.3}},
}


def test_rows_after_a_window_change_nothing_in_it(build, columns):
    columns["flag"] = np.arange(60.0) % 2
    columns["y"][36:40] = 0
    before = build(**SETTINGS).train(1, 5, 40)
    # Seen whole, the flag would be no dummy and the zeros the start of a frozen stretch.
    for name in ("x", "z", "price", "flag"):
        columns[name][40:] = 7 * columns[name][40:] + 1
    columns["y"][40:50] = 0
    after = build(**SETTINGS).train(1, 5, 40)
    np.testing.assert_array_equal(after.y, before.y)
    np.testing.assert_array_equal(after.x, before.x)
    assert after.prior == before.prior


def test_later_rows_are_scaled_as_the_window_was(build, columns):
    model = build(predictors=["x"])
    later = model.later(model.train(0, 0, 30), 45, 47)
    window = columns["x"][:30]
    expected = (columns["x"][45:47] - window.mean()) / window.std(ddof=1)
    np.testing.assert_allclose(later.x[:, 1], expected)
    np.testing.assert_array_equal(later.y, columns["y"][45:47])


def test_full_sample_scaling_cuts_the_window_from_the_whole_equation(build):
    model = build(**SETTINGS)
    window = model.train(1, 10, 30, full_sample_scaling=True)
    np.testing.assert_array_equal(window.x, model.equations[1].x[10:30])
    assert window.prior == model.equations[1].prior


def test_a_predictor_may_be_constant_within_a_window(build, columns):
    columns["x"][:30] = 4
    np.testing.assert_array_equal(build(predictors=["x"]).train(0, 0, 30).x[:, 1], 0)


def test_a_window_with_too_few_responses_is_named(build):
    with pytest.raises(InputError, match="3 usable observations in 2000-01 to 2000-03"):
        build().train(0, 0, 3)
