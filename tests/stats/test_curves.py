import numpy as np
import pytest
from scipy import signal, stats

from tvpshrink.stats.curves import autocorrelations, density


@pytest.fixture
def normal():
    return np.random.default_rng(0).standard_normal(40_000)


def test_a_normal_density_is_recovered_and_has_no_spike(normal):
    curve = density(normal, -4, 4)
    # The kernel estimate's standard error at the mode is 0.004, and its bias as much.
    np.testing.assert_allclose(curve.y, stats.norm.pdf(curve.x), atol=0.02)
    assert curve.spike == 0


def test_a_spike_at_zero_is_measured_and_does_not_spread(normal):
    draws = np.where(np.arange(len(normal)) % 4, 1e-200 * normal, normal)
    curve = density(draws, -4, 4)
    away = np.abs(curve.x) > 0.15
    np.testing.assert_allclose(curve.y[away], stats.norm.pdf(curve.x[away]) / 4, atol=0.02)
    assert curve.spike == pytest.approx(0.75 + (2 * stats.norm.cdf(0.08) - 1) / 4, abs=0.003)
    assert np.trapezoid(curve.y, curve.x) == pytest.approx(1, abs=0.002)


def test_no_mass_leaks_below_a_lower_end_of_zero(normal):
    curve = density(np.abs(normal), 0, 4)
    np.testing.assert_allclose(curve.y, 2 * stats.norm.pdf(curve.x), atol=0.04)


def test_a_density_does_not_depend_on_the_units(normal):
    plain, tiny = density(normal, -4, 4), density(1e-250 * normal, -4e-250, 4e-250)
    np.testing.assert_allclose(1e-250 * tiny.y, plain.y, atol=1e-4)


def test_the_autocorrelations_of_an_autoregression_decay_geometrically(normal):
    chains = signal.lfilter([1], [1, -0.8], normal.reshape(4, -1))
    # Bartlett's standard error is at most 0.011.
    np.testing.assert_allclose(autocorrelations(chains, 10), 0.8 ** np.arange(11), atol=0.04)


def test_chains_that_are_apart_stay_correlated(normal):
    chains = normal.reshape(2, -1) + np.array([[3], [-3]])
    assert autocorrelations(chains, 50)[-1] == pytest.approx(0.9, abs=0.01)
