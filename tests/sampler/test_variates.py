"""Each generator follows its law, also where the variate itself is beyond the range of a double."""

import numpy as np
import pytest
from scipy import integrate, special, stats
from tvpshrink.sampler.components.shrinkage.marginal_shape import log_bessel_k

from tvpshrink.sampler.core import variates

COUNT = 20_000


def follows(draws, log_density):
    """Kolmogorov-Smirnov against a numerical integral over a range well beyond the draws."""
    width = np.ptp(draws)
    grid = np.linspace(min(draws) - width, max(draws) + width, 400_001)
    with np.errstate(over="ignore"):
        logs = log_density(grid)
    cdf = integrate.cumulative_trapezoid(np.exp(logs - logs.max()), grid, initial=0)
    return stats.kstest(draws, lambda x: np.interp(x, grid, cdf / cdf[-1])).pvalue > 1e-4


@pytest.mark.parametrize(
    "draw",
    [variates.draw_normal, lambda *given: variates.draw_series(*given, "normal")],
    ids=["one by one", "as a series"],
)
def test_normals_fill_every_part_of_their_law_up_to_the_far_tails(draw):
    draws = draw(np.random.SFC64(1), 3_000_000)
    edges = np.r_[-np.inf, np.linspace(-4.2, 4.2, 169), np.inf]
    expected = np.diff(stats.norm.cdf(edges)) * len(draws)
    assert stats.chisquare(np.histogram(draws, edges)[0], expected).pvalue > 1e-4


@pytest.mark.parametrize(
    ("name", "law"),
    [("uniform", stats.uniform), ("normal", stats.norm), ("cauchy_squares", stats.f(1, 1))],
)
def test_the_elements_of_short_series_follow_their_law_and_are_uncorrelated(name, law):
    bits = np.random.SFC64(1)
    ranks = law.cdf([variates.draw_series(bits, 11, name) for _ in range(COUNT)])
    assert stats.kstest(ranks.ravel(), "uniform").pvalue > 1e-4
    correlations = np.corrcoef(np.c_[ranks, np.abs(ranks - 0.5)].T) - np.eye(22)
    assert np.abs(correlations).max() < 4.5 / COUNT**0.5


@pytest.mark.parametrize("shape", [1e-4, 0.1, 0.999, 1, 2.5, 5000])
def test_log_gamma_variates_follow_their_law(shape):
    draws = variates.draw_log_gamma(np.random.SFC64(1), COUNT, shape)
    assert follows(draws, lambda x: shape * x - np.exp(x))


@pytest.mark.parametrize("p", [-1266, -0.495, -1e-9, 0, 1e-3, 0.5, 30])
@pytest.mark.parametrize(
    ("log_a", "log_b"), [(0, 0), (2, -3000), (-900, -900), (1500, -1503), (9, 11), (-5, 1)]
)
def test_log_gig_variates_follow_their_law(p, log_a, log_b):
    draws = variates.draw_log_gig(np.random.SFC64(1), COUNT, p, log_a, log_b)
    assert follows(draws, lambda x: p * x - (np.exp(log_a + x) + np.exp(log_b - x)) / 2)


@pytest.mark.parametrize("order", [-0.495, 0, 1e-7, 0.011, 0.3, 0.94, 1, 4.5, 300.2])
@pytest.mark.parametrize("log_x", [-2000, -20.01, -19.99, -3, 0.69, 0.71, 7])
def test_the_log_bessel_function_equals_its_integral(order, log_x):
    t = np.linspace(-1, 1, 400_001) * (max(-log_x, 0) + 12)
    logs = order * t - (np.exp(log_x + t) + np.exp(log_x - t)) / 2
    expected = special.logsumexp(logs) + np.log((t[1] - t[0]) / 2)
    assert log_bessel_k(order, log_x) == pytest.approx(expected, rel=1e-8, abs=1e-8)
