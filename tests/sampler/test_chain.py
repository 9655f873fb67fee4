"""What the rest of the package relies on a chain for."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.sampler import dense
from tests.sampler.joint import BASE, DESCRIBED, LIMIT, VOLATILE
from tvpshrink.errors import SamplerError
from tvpshrink.sampler import Chain, spec

METHODS = ["collapsed", "asis", "gibbs"]
THETA = np.array([0.0, 0.3, 1e-40, 0.02, 0.0, 0.1])
KNOWN = spec.Prior(spec.Ridge(1.0), spec.FixedTheta(tuple(THETA)), 2.0, spec.FixedVariance(0.5))


def data(periods=30, count=6):
    rng = np.random.default_rng(5)
    x = rng.normal(size=(periods, count))
    y = x[:, 1] * rng.normal(size=periods).cumsum() / 2 + x[:, 0] + rng.normal(size=periods) / 2
    y[[3, 4]] = np.nan
    return y, x


def chain(prior=BASE, sample=None, seed=1, burnin=20, **options):
    y, x = sample or data()
    return Chain(y, x, prior, seed=np.random.SeedSequence(seed), burnin=burnin, **options)


def known_posterior(y, x):
    return dense.state_posterior(y, x, THETA, 2 + 2 * THETA, np.full(len(y), 0.5))


def test_the_filtered_law_is_the_dense_one():
    mean, covariance = known_posterior(*data())
    draws = chain(KNOWN).sample(1, filtered=True)
    assert_allclose(draws["filtered_mean"][0], mean[:, -1], atol=1e-10)
    assert_allclose(draws["filtered_cov"][0], covariance[:, -1, :, -1], atol=1e-10)


def test_after_new_regressors_the_filter_uses_no_copy_of_the_old_ones():
    y, x = data()
    sampler = chain(replace(KNOWN, theta=spec.FixedTheta((0.1,) * 6)), (y, x))
    sampler.sample(1, filtered=True)
    x = x[::-1] + 1
    sampler.sweep.observe(y, x)
    mean, _ = dense.state_posterior(y, x, np.full(6, 0.1), np.full(6, 2.2), np.full(len(y), 0.5))
    assert_allclose(sampler.sample(1, filtered=True)["filtered_mean"][0], mean[:, -1], atol=1e-10)


@pytest.mark.parametrize(
    "options", [{}, {"method": "asis"}, {"method": "asis", "states": "awol"}], ids=str
)
def test_paths_have_the_dense_mean_and_covariance(options):
    sample, thin = data(periods=7), 8 if options else 1
    mean, covariance = known_posterior(*sample)
    sampler, draws = chain(KNOWN, sample, **options), []
    for _ in range(8000):
        sampler.advance(thin)
        draws.append((sampler.paths()[0].T - mean).ravel())
    batches = np.array(draws).reshape(200, -1, mean.size)
    moments = np.einsum("bni,bnj->bij", batches, batches) / batches.shape[1]
    for gaps in (batches.mean(axis=1), moments - covariance.reshape(mean.size, -1)):
        assert np.abs(gaps.mean(axis=0) / gaps.std(axis=0)).max() * 200**0.5 < LIMIT


@pytest.mark.parametrize("prior", [BASE, VOLATILE], ids=["constant", "sv"])
@pytest.mark.parametrize("method", METHODS)
def test_draws_do_not_depend_on_batches_snapshots_or_what_is_read_out(method, prior):
    whole = chain(prior, method=method)
    expected, sampler = whole.sample(60), chain(prior, method=method)
    for first in range(0, 60, 6):  # through the end of the burn-in
        for name, values in sampler.sample(3, thin=2, filtered=True).items():
            if name in expected:
                assert_array_equal(values, expected[name][first + 1 : first + 6 : 2])
        sampler.paths()
        snapshot, sampler = sampler.snapshot(), chain(prior, method=method, seed=9)
        sampler.restore(snapshot)
    assert sampler.sweeps == 60
    assert sampler.acceptance() == whole.acceptance()


@pytest.mark.parametrize("method", METHODS)
def test_nothing_is_tuned_after_the_burn_in(method):
    sampler = chain(VOLATILE, method=method)
    sampler.advance(20)
    before = sampler.snapshot()
    sampler.advance(50)
    moved = {n for n, values in sampler.snapshot().items() if not np.array_equal(values, before[n])}
    unknowns = DESCRIBED | {"p0", "sv", "level.hyper", "root.hyper", "sweeps", "generator"}
    assert {name for name in moved if not name.startswith("tally")} <= unknowns


@pytest.mark.parametrize("method", METHODS)
def test_a_coefficient_forced_constant_stays_in_its_place_and_does_not_drift(method):
    varying = np.array([False, True, True, False, True, False])
    sampler = chain(varying=varying, method=method)
    draws = sampler.sample(400)
    assert_array_equal(draws["sqrt_theta"].any(axis=0), varying)
    assert_array_equal(np.ptp(sampler.paths()[0][:, ~varying], axis=0), 0)
    assert_allclose(sampler.paths()[0][-1], draws["final_state"][-1])
    assert np.abs(draws["sqrt_theta"]).mean(axis=0).argmax() == 1


def test_chains_start_apart_and_a_warm_start_takes_over_the_parameters():
    starts = [chain(seed=seed).snapshot()["root.log_square"] for seed in range(20)]
    assert np.std(starts, axis=0).min() > 0.5
    earlier = chain(VOLATILE)
    earlier.advance(100)
    later = chain(VOLATILE, data(periods=31), start=earlier.snapshot())
    assert later.sweeps == 0
    assert later.acceptance() == {}
    for name in ("sv", "root.log_square", "tuning.root.threshold"):
        assert_array_equal(later.snapshot()[name], earlier.snapshot()[name])


@pytest.mark.parametrize("seed", range(3))
def test_a_threshold_among_the_likely_sizes_does_not_become_a_floor(seed):
    prior, sample = replace(BASE, errors=spec.FixedVariance(0.25)), data(periods=200, count=2)
    reference = np.abs(chain(prior, sample, method="asis").sample(2000)["sqrt_theta"][500:, 1])
    sampler = chain(prior, sample, seed=seed, burnin=300)
    sampler.advance(30)
    threshold = sampler.sweep.parameters["tuning.root.threshold"]
    threshold[1] = sampler.sweep.parameters["root.log_square"][1] - 0.01
    sampler.advance(270)
    assert np.exp(threshold[1] / 2) < reference.min() / 2
    assert np.abs(sampler.sample(300)["sqrt_theta"][:, 1]).min() < np.quantile(reference, 0.05)


VAGUE = spec.DoubleGamma(spec.Gamma(1, 10), spec.Gamma(0.001, 0.001))
PAPER = replace(BASE, beta=VAGUE, theta=VAGUE)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("design", ["dummy trap", "multiple"])
def test_exactly_collinear_regressors_give_no_wild_draw(design, seed):
    y, z, w = np.random.default_rng(2).normal(size=(3, 200))
    x = np.c_[np.ones(200), z > 0, z <= 0, w] if design == "dummy trap" else np.c_[z, 100 * z, w]
    sampler = chain(PAPER, (y, x), seed=seed, burnin=500)
    sampler.advance(500)
    assert np.abs(sampler.sample(3000)["final_state"] @ x[-1]).max() < 10


def test_a_huge_intercept_leaves_the_slope_its_posterior():
    y, z = np.random.default_rng(2).normal(size=(2, 100))
    x, fixed = np.c_[np.ones(100), z], replace(BASE, beta=spec.TripleGamma(0.5, 0.5, 2.0))
    means = []
    for level in (1e3, 1e10):
        sampler = chain(fixed, (level + 0.2 * z + y, x), burnin=500)
        sampler.advance(500)
        means.append(sampler.sample(10_000)["beta"][:, 1].reshape(50, -1).mean(axis=1))
    gaps = means[0] - means[1]
    assert abs(gaps.mean()) < LIMIT * gaps.std() / len(gaps) ** 0.5


def test_a_mirrored_root_is_negatively_correlated_from_sweep_to_sweep():
    prior = replace(BASE, errors=spec.FixedVariance(0.25))
    sampler = chain(prior, data(periods=200, count=2), burnin=500)
    sampler.advance(500)
    sizes = np.abs(sampler.sample(4000)["sqrt_theta"][:, 1])
    assert np.corrcoef(sizes[1:], sizes[:-1])[0, 1] < -LIMIT / len(sizes) ** 0.5


def test_under_the_lasso_a_root_that_the_data_cannot_see_well_forgets_its_size():
    """With z held, a visit would move only a quarter of the variance of log theta."""
    lasso = spec.DoubleGamma(1.0, 300.0)
    prior = spec.Prior(spec.Ridge(1.0), lasso, 1.0, spec.FixedVariance(1.0))
    rng = np.random.default_rng(2)
    sampler = chain(prior, (rng.normal(size=60), rng.normal(size=(60, 1))), burnin=500)
    sampler.advance(500)
    sizes = np.abs(sampler.sample(4000)["sqrt_theta"][:, 0])
    assert np.corrcoef(sizes[1:], sizes[:-1])[0, 1] < -LIMIT / len(sizes) ** 0.5


def test_two_regressors_that_can_carry_the_same_drift_are_learned_as_rivals():
    y, x = data(periods=200)
    x[:, 4] = x[:, 1] + x[:, 4] / 100
    sampler = chain(sample=(y, x), burnin=500)
    sampler.advance(500)
    covariance = sampler.sweep.parameters["tuning.rivals.covariance"].reshape(7, 7)
    spread = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(spread, spread)
    assert np.unravel_index(correlation.argmin(), correlation.shape) == (4, 1)


def test_scattered_zeros_do_not_hold_up_the_volatility():
    y = np.random.default_rng(1).normal(size=1000)
    y[::40], y[7] = 0, 1e-30
    sampler = chain(VOLATILE, (y, np.empty((1000, 0))), method="asis")
    assert abs(sampler.sample(500)["mean_log_variance"][100:].mean()) < 0.3
    assert sampler.acceptance()["log_variance"] > 0.8


@pytest.mark.parametrize("method", METHODS)
def test_an_improper_posterior_is_reported_with_its_step_and_sweep(method):
    y = np.random.default_rng(1).normal(size=300)
    y[::2] = 0
    prior = replace(VOLATILE, errors=spec.StochasticVolatility(0, 100, 20, 1.5, 1))
    with pytest.raises(SamplerError, match=r"The step \w+ .* in sweep \d+"):
        chain(prior, (y, np.empty((300, 0))), method=method).advance(200_000)


def test_no_visit_takes_the_error_variance_to_where_the_filter_has_no_digits_left():
    """Rounding errors there can pass for a perfect fit."""
    sampler = chain(sample=data(periods=14, count=4))
    sampler.advance(20)
    tuning = sampler.sweep.parameters
    tuning["tuning.mean_h_proposal"][:2] = [-150, 30]
    tuning["tuning.schedule.mixing"].reshape(-1, 4)[:, 2:] = [1, 0.1]
    tuning["tuning.schedule.slowness"][-1] = 1e6
    assert np.log(sampler.sample(3000)["sigma2"]).min() > -30
