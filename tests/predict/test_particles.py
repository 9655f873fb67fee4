import numpy as np
import pytest
from scipy import stats

from tvpshrink import load_config
from tvpshrink.components import Components, Design, Period
from tvpshrink.predict.mixture import log_sum
from tvpshrink.predict.particles import Particles, filtered_draws

X = np.random.default_rng(1).normal(size=(6, 2))
Y = np.array([0.3, -1.2, np.nan, 2.0, 0.1, -0.4])
COV = np.array([[1.0, 0.3], [0.3, 0.5]])


def sampled(sqrt_theta, **errors):
    """The components of a model with these error parameters, and its chain's output."""
    size = len(sqrt_theta)
    config = load_config({"model": {"errors": "sv" if "sv_mu" in errors else "constant"}})
    components = Components.of(
        config, Design(np.ones(2, bool), None, 1.0, y=np.arange(5.0), x=np.ones((5, 2)))
    )
    return components, {
        **{parameter.name: np.full(size, np.nan) for parameter in components.parameters},
        "filtered_mean": np.tile([0.5, -0.2], (size, 1)),
        "filtered_cov": np.tile(COV, (size, 1, 1)),
        "sqrt_theta": np.array(sqrt_theta),
        **{name: np.full(size, float(value)) for name, value in errors.items()},
    }


def particles_of(components, draws, only=None):
    return Particles.fresh(components, filtered_draws(components, only, draws))


def period(x):
    return Period(x, earlier=None)


def joint_log_density(theta, sigma2, rows):
    times = np.arange(1, 7)
    cov = X @ COV @ X.T + np.minimum.outer(times, times) * (X * theta @ X.T) + sigma2 * np.eye(6)
    law = stats.multivariate_normal((X @ [0.5, -0.2])[rows], cov[np.ix_(rows, rows)])
    return law.logpdf(Y[rows])


def test_new_rows_weight_each_draw_by_their_joint_density():
    roots = np.array([[0.1, -0.5], [0.0, 1.0]])
    particles = particles_of(*sampled(roots, final_log_variance=-1.0))
    for x, y in zip(X[:4], Y[:4], strict=True):
        particles.update(period(x), y, np.random.default_rng(1))
    past, both = (
        np.array([joint_log_density(root**2, np.exp(-1), rows) for root in roots])
        for rows in ([0, 1, 3], [0, 1, 3, 5])
    )
    assert particles.draws["log_ratio"] == pytest.approx(past)
    two_ahead = particles.predict(period(X[5]), 2, particles.weights(), None)
    assert log_sum(two_ahead.log_terms(Y[5])) == pytest.approx(log_sum(both) - log_sum(past))


@pytest.mark.parametrize("only", [period(X[0]), None], ids=["reduced", "whole"])
@pytest.mark.parametrize("x", [X[0], np.tile(X[0], (2, 1))], ids=["shared", "by draw"])
def test_draws_predict_the_same_whole_or_reduced_to_one_period(only, x):
    roots = np.array([[0.1, -0.5], [0.3, 1.0]])
    particles = particles_of(*sampled(roots, final_log_variance=0.0), only)
    found = particles.predict(period(x), 3, particles.weights(), None)
    assert found.mean == pytest.approx([X[0] @ [0.5, -0.2]] * 2)
    assert found.state_variance == pytest.approx(X[0] @ COV @ X[0] + 3 * roots**2 @ X[0] ** 2)


def test_the_log_variance_ahead_is_that_of_repeated_steps():
    size, generator = 100_000, np.random.default_rng(1)
    components, draws = sampled(
        np.zeros((size, 2)), final_log_variance=2, sv_mu=-1, sv_phi=0.8, sv_sigma2=0.3
    )
    ahead = components.predict(draws, period(X[0]), 4, generator)
    mean, sd = ahead.log_variance[0], ahead.log_variance_sd[0]
    for _ in range(4):
        drawn = components.advance(draws, period(X[0]), generator).log_variance
    assert drawn.mean() == pytest.approx(mean, abs=4.5 * sd / size**0.5)
    assert drawn.std() == pytest.approx(sd, rel=4.5 / (2 * size) ** 0.5)


def test_particles_follow_a_stochastic_volatility_as_a_filter_on_a_grid_does():
    size, generator = 20_000, np.random.default_rng(1)
    draws = sampled(np.zeros((size, 2)), final_log_variance=0, sv_mu=0, sv_phi=0.9, sv_sigma2=0.3)
    particles = particles_of(*draws)
    grid = np.linspace(-8, 8, 401)
    transition, belief = stats.norm.pdf(grid, 0.9 * grid[:, None], 0.3**0.5), 1.0 * (grid == 0)
    for y in generator.standard_t(3, 25):
        particles.update(period(np.zeros(2)), y, generator)
        belief = belief @ transition * stats.norm.pdf(y, 0, np.exp(grid / 2))
    weights = particles.weights()
    share, belief = particles.effective_share(weights), belief / belief.sum()
    error = np.sqrt(belief @ (grid - belief @ grid) ** 2 / (share * size))
    found = np.exp(weights.log_weights) @ particles.draws["final_log_variance"]
    assert found == pytest.approx(belief @ grid, abs=4.5 * error)
    assert share * size < weights.ess, "copies of one draw count once"
