import arviz as az
import numpy as np
import pytest

from tvpshrink.stats import psis


@pytest.mark.parametrize("spread", [0.1, 1, 4, 30])
@pytest.mark.parametrize(("size", "efficiency"), [(30, 1), (2000, 1), (2000, 0.2)])
def test_weights_and_shape_equal_those_of_arviz(spread, size, efficiency):
    log_ratios = spread * np.random.default_rng(size).standard_normal(size)
    expected, shape = az.psislw(log_ratios.copy(), reff=efficiency)
    ours = psis(log_ratios, efficiency)
    np.testing.assert_allclose(ours.log_weights, expected, atol=1e-8)
    assert ours.pareto_k == pytest.approx(shape)


@pytest.mark.parametrize(("shape", "reliable"), [(0.2, True), (1.2, False)])
def test_only_a_light_pareto_tail_is_reliable(shape, reliable):
    assert psis(shape * np.random.default_rng(0).exponential(size=20_000)).reliable is reliable


def test_equal_ratios_are_reliable_and_lose_no_draws():
    weights = psis(np.full(100, -3.0))
    assert weights.reliable
    assert weights.ess == pytest.approx(100)


def test_one_dominant_ratio_is_unreliable():
    weights = psis([0.0, *[-np.inf] * 50, *[-2000.0] * 50])
    assert not weights.reliable
    assert weights.ess == pytest.approx(1)
