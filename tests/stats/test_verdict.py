import numpy as np
import pytest

from tvpshrink.stats.verdict import (
    VERDICTS,
    contribution_scales,
    verdict_probabilities,
)


@pytest.fixture
def x():
    return np.column_stack([np.ones(200), np.random.default_rng(0).standard_normal((200, 2))])


@pytest.fixture
def draws():
    generator = np.random.default_rng(1)
    beta = 0.15 * generator.standard_normal((2, 300, 3))
    return {
        "beta": beta,
        "sqrt_theta": 0.02 * generator.standard_normal(beta.shape),
        "final_state": beta + 0.05 * generator.standard_normal(beta.shape),
        "mean_log_variance": 0.1 * generator.standard_normal((2, 300)),
    }


def one_draw(beta, sqrt_theta):
    beta, sqrt_theta = np.array([beta], float), np.array([sqrt_theta], float)
    levels = {"beta": beta, "final_state": beta}
    return {**levels, "sqrt_theta": sqrt_theta, "mean_log_variance": np.zeros(1)}


def test_the_true_values_of_the_papers_design_get_their_verdicts(x):
    probabilities = verdict_probabilities(one_draw([1.5, -0.3, 0], [-(0.02**0.5), 1e-300, 0]), x)
    assert [VERDICTS[row.argmax()] for row in probabilities] == ["time-varying", "constant", "zero"]


def test_a_coefficient_that_drifts_around_zero_is_time_varying(x):
    assert verdict_probabilities(one_draw([0, 0, 0], [0, 0.2, 0]), x)[1].tolist() == [1, 0, 0]


def test_probabilities_sum_to_one(draws, x):
    probabilities = verdict_probabilities(draws, x)
    assert (probabilities > 0.05).all()
    np.testing.assert_allclose(probabilities.sum(axis=1), 1)


def test_the_units_of_predictors_and_response_do_not_matter(draws, x):
    per_x, per_y = np.array([2.0, 2.0**-30, 2.0**20]), 2.0**-25
    rescaled = {name: draws[name] * per_y / per_x for name in ("beta", "sqrt_theta", "final_state")}
    rescaled["mean_log_variance"] = draws["mean_log_variance"] + 2 * np.log(per_y)
    expected = verdict_probabilities(draws, x)
    np.testing.assert_array_equal(verdict_probabilities(rescaled, x * per_x), expected)


def test_a_block_of_coefficients_gets_what_it_gets_among_all(draws, x):
    x[:, 1:] += 3
    block = {name: each[..., 1:] if each.ndim == 3 else each for name, each in draws.items()}
    expected = verdict_probabilities(draws, x)[1:]
    np.testing.assert_array_equal(verdict_probabilities(block, x, columns=slice(1, 3)), expected)


def test_the_drift_scale_is_what_the_best_constant_leaves_of_a_random_walk(x):
    observed = np.random.default_rng(2).random(200) < 0.7
    x[:120, 2] = 0
    times = np.flatnonzero(observed) + 1
    for column, scale in zip(x[observed].T, contribution_scales(x, observed)[0], strict=True):
        covariance = np.minimum.outer(times, times) * np.outer(column, column)
        residual_maker = np.eye(len(times)) - np.outer(column, column) / (column @ column)
        assert scale**2 == pytest.approx(np.trace(residual_maker @ covariance) / len(times))


def test_a_predictors_mean_counts_towards_its_level_only_without_an_intercept(x):
    everywhere = np.ones(200, bool)
    x[:, 1] += 100
    assert contribution_scales(x, everywhere)[1][:2] == pytest.approx([1, x[:, 1].std()])
    assert contribution_scales(x[:, 1:], everywhere)[1][0] == pytest.approx(100, rel=0.01)


def test_a_regressor_that_is_always_zero_is_zero():
    assert verdict_probabilities(one_draw([5], [5]), np.zeros((20, 1))).tolist() == [[0, 0, 1]]


@pytest.mark.parametrize("rows", [50, 5000])
def test_the_bars_fall_as_the_sample_grows(rows):
    sizes = np.array([0.99, 1.01])
    draws = one_draw([*(sizes * np.sqrt(2 / rows)), 0, 0], [0, 0, *(sizes * 6 / rows)])
    calls = verdict_probabilities(draws, np.ones((rows, 4))).argmax(axis=1)
    assert [VERDICTS[call] for call in calls] == ["zero", "constant", "zero", "time-varying"]
