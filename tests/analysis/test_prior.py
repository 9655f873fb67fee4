import math

import numpy as np
import pytest
from scipy import special, stats

from tvpshrink.analysis.prior import MarginalPrior

X = np.array([-2, -0.3, 1e-3, 0.05, 1])


def test_the_lasso_is_a_laplace_distribution():
    expected = stats.laplace.logpdf(X, scale=20**-0.5)
    np.testing.assert_allclose(MarginalPrior(1, 20).log_density(X), expected, atol=1e-6)


@pytest.mark.parametrize("a", [0.001, 0.1, 1 / 3, 100])
def test_the_double_gamma_has_its_closed_form(a):
    rate = math.sqrt(a * 20)
    constant = (a + 0.5) * math.log(rate) - (a - 0.5) * math.log(2) - special.gammaln(a)
    x = np.abs(X[[0, 1, 3, 4]])
    bessel = np.log(special.kv(a - 0.5, rate * x))
    expected = constant - math.log(math.pi) / 2 + (a - 0.5) * np.log(x) + bessel
    np.testing.assert_allclose(MarginalPrior(a, 20).log_density(x), expected, atol=1e-6)


def test_the_horseshoe_has_its_closed_form():
    half = X**2 / 2
    expected = half + np.log(special.exp1(half)) - math.log(2 * math.pi**3) / 2
    np.testing.assert_allclose(MarginalPrior(0.5, 2, 0.5).log_density(X), expected, atol=1e-6)


@pytest.mark.parametrize("prior", [MarginalPrior(0.1, 20), MarginalPrior(0.3, 2, 0.4)])
def test_the_draws_follow_the_density(prior):
    x = np.linspace(0.1, 1, 200)
    chance = np.trapezoid(np.exp(prior.log_density(x)), x)
    draws = prior.draw((50_000,), np.random.default_rng(0))
    error = math.sqrt(chance * (1 - chance) / len(draws))
    assert np.mean((draws > 0.1) & (draws < 1)) == pytest.approx(chance, abs=4 * error)
