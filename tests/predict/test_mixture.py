from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from tvpshrink.components import Multiplier
from tvpshrink.predict.approximations import approximations
from tvpshrink.predict.mixture import Mixture, Normals, log_sum, resample


def mixture(size=1, *, mean=0.0, state_variance=0.0, log_variance=0.0, sd=0.0, weights=1.0):
    fields = np.broadcast_arrays(np.zeros(size), weights, mean, state_variance, log_variance, sd)[
        1:
    ]
    return Mixture(np.log(fields[0] / fields[0].sum()), *fields[1:])


def uneven(size):
    generator = np.random.default_rng(1)
    mean, log_variance = generator.normal(size=(2, size))
    return mixture(
        size,
        mean=mean,
        state_variance=0.3,
        log_variance=log_variance / 2,
        sd=0.6,
        weights=np.exp(mean),
    )


def draws_from(mixed, size):
    generator = np.random.default_rng(2)
    chosen = generator.choice(len(mixed.mean), size, p=np.exp(mixed.log_weights))
    noise = np.exp(generator.normal(mixed.log_variance[chosen], mixed.log_variance_sd[chosen]))
    return generator.normal(mixed.mean[chosen], np.sqrt(mixed.state_variance[chosen] + noise))


@pytest.mark.parametrize("sd", [0.05, 0.3, 1.0, 2.0])
@pytest.mark.parametrize("observed", [0.0, 1.5, -4.0, 8.0, 40.0])
def test_the_next_log_volatility_is_integrated_out_even_for_outliers(sd, observed):
    z = np.linspace(-10, 60, 70_001)
    scale = np.sqrt(0.2 + np.exp(sd * z))
    expected = log_sum(stats.norm.logpdf(z) + stats.norm.logpdf(observed, 0, scale)) + np.log(1e-3)
    found = mixture(state_variance=0.2, sd=sd).log_terms(observed)[0]
    assert found == pytest.approx(expected, abs=1e-4 if sd < 2 else 2e-3)


def test_a_density_too_small_for_a_float_still_has_a_logarithm():
    assert log_sum(mixture(3).log_terms(100.0)) == pytest.approx(stats.norm.logpdf(100))


def test_the_distribution_function_is_the_integral_of_the_density():
    mixed = uneven(20)
    area = integrate.quad(lambda y: np.exp(log_sum(mixed.log_terms(y))), -np.inf, 0.7)[0]
    assert mixed.probability_below(0.7) == pytest.approx(area, abs=1e-6)


def test_moments_and_crps_are_those_of_draws_from_the_mixture():
    mixed, size = uneven(20_000), 400_000
    sample = draws_from(mixed, size)
    mean, sd = mixed.moments()
    for found, terms in [
        (mean, sample),
        (sd**2, (sample - mean) ** 2),
        (mixed.normals().crps(2.0), np.abs(sample - 2) - np.abs(sample - np.roll(sample, 1)) / 2),
    ]:
        assert found == pytest.approx(terms.mean(), abs=4.5 * terms.std() / np.sqrt(size))


def test_quantiles_invert_the_distribution_function():
    mixed, levels = uneven(5000), [0.025, 0.5, 0.975]
    found = [mixed.probability_below(value) for value in mixed.normals().quantiles(levels)]
    assert found == pytest.approx(levels, abs=2e-3)


def test_quantiles_are_found_across_a_gap_between_narrow_components():
    normals = Normals(np.array([-1e3, -1e3, -1e3, 1e3]), np.full(4, 1e-6))
    assert normals.quantiles([0.375, 0.875]) == pytest.approx([-1e3, 1e3], abs=1e-6)


def test_the_crps_of_one_normal_is_its_integrated_squared_error():
    cdf = stats.norm(1, 2).cdf
    below = integrate.quad(lambda y: cdf(y) ** 2, -np.inf, 3)[0]
    above = integrate.quad(lambda y: (1 - cdf(y)) ** 2, 3, np.inf)[0]
    assert Normals(np.ones(4), np.full(4, 4.0)).crps(3) == pytest.approx(below + above)


def test_resampling_copies_each_index_in_proportion_to_its_weight():
    assert resample(np.log([0.5, 1e-300, 0.25, 0.25]), 0.5).tolist() == [0, 0, 2, 3]


def test_the_three_approximations_are_of_one_density():
    mixtures = approximations(uneven(200_000), np.random.default_rng(3))
    terms = {name: np.exp(each.log_terms(1.0)) for name, each in mixtures.items()}
    for name in ("naive", "kernel"):
        error = terms[name].std() * np.sqrt(200_000)
        assert terms[name].sum() == pytest.approx(terms["kalman"].sum(), abs=4.5 * error)
        assert terms[name].std() > terms["kalman"].std()


def test_a_multiplier_is_a_mixture_over_its_nodes_with_each_draws_own_probabilities():
    size, factors = 20_000, np.array([1.0, 25.0])
    plain, rare = uneven(size), np.linspace(0.01, 0.4, size)
    shares = np.log([1 - rare, rare])
    found = replace(plain, multiplier=Multiplier(shares, np.log(factors)[:, None]))
    written_out = Mixture(
        (plain.log_weights + shares).ravel(),
        np.tile(plain.mean, 2),
        np.tile(plain.state_variance, 2),
        (plain.log_variance + np.log(factors)[:, None]).ravel(),
        np.tile(plain.log_variance_sd, 2),
    )
    assert log_sum(found.log_terms(4.0)) == pytest.approx(log_sum(written_out.log_terms(4.0)))
    assert found.probability_below(-1.0) == pytest.approx(written_out.probability_below(-1.0))
    assert found.moments() == pytest.approx(written_out.moments())
    levels = [written_out.probability_below(q) for q in found.normals().quantiles([0.025, 0.975])]
    assert levels == pytest.approx([0.025, 0.975], abs=2e-3)
    kernel = np.exp(approximations(found, np.random.default_rng(1))["kernel"].log_terms(8.0))
    expected = np.exp(log_sum(written_out.log_terms(8.0)))
    assert kernel.sum() == pytest.approx(expected, abs=4.5 * kernel.std() * size**0.5)
