import tracemalloc

import arviz as az
import numpy as np
import pytest
from scipy.signal import lfilter

from tvpshrink.stats import autocorrelation, diagnose, ess_mean, ess_tail, mcse_mean, quantiles
from tvpshrink.stats import order as order_module
from tvpshrink.stats.order import sort_with_order


def autoregression(phi, chains=4, draws=1000, seed=0):
    shocks = np.random.default_rng(seed).standard_normal((chains, draws))
    return lfilter([1], [1, -phi], shocks, axis=1)


def spike_at_zero():
    depth = autoregression(0.9)
    return np.sign(autoregression(0, seed=1)) * np.exp(np.minimum(300 * depth, depth))


CASES = {
    "independent": autoregression(0),
    "antithetic": autoregression(-0.9),
    "sticky": autoregression(0.9),
    "very sticky": autoregression(0.995, draws=3000),
    "odd length": autoregression(0.5, draws=333),
    "apart": autoregression(0.5) + np.arange(4)[:, None],
    "unequal spread": autoregression(0.2) * np.arange(1, 5)[:, None],
    "ties": np.round(autoregression(0.7)),
    "spike at zero": spike_at_zero(),
    "heavy tail": np.exp(20 * autoregression(0.5)),
    **{f"{n} draws": autoregression(0.6, draws=n, seed=n) for n in (*range(4, 24), 50, 131, 330)},
}


@pytest.mark.parametrize("name", CASES)
def test_diagnostics_equal_those_of_arviz(name):
    draws = CASES[name]
    ours = diagnose(draws)
    assert ours.ess_bulk == pytest.approx(az.ess(draws, method="bulk"), rel=1e-6)
    assert ours.ess_mean == pytest.approx(az.ess(draws, method="mean"), rel=1e-6)
    assert ours.rhat == pytest.approx(az.rhat(draws), rel=1e-6)
    assert ours.mcse == pytest.approx(az.mcse(draws, method="mean"), rel=1e-6)
    assert (ours.mean, ours.sd) == pytest.approx((draws.mean(), draws.std(ddof=1)))


def test_the_tail_ess_equals_that_of_arviz():
    draws = np.random.default_rng(1).standard_t(3, (4, 1000)).cumsum(axis=1) % 40
    assert ess_tail(draws) == pytest.approx(az.ess(draws, method="tail"), rel=1e-6)


@pytest.mark.parametrize("name", CASES)
def test_the_quantiles_that_come_with_diagnostics_equal_numpys(name):
    expected = np.quantile(CASES[name], [0.025, 0.5, 1])
    np.testing.assert_allclose(diagnose(CASES[name], [0.025, 0.5, 1]).quantiles, expected)


@pytest.mark.parametrize("name", ["ties", "very sticky", "odd length", "spike at zero"])
@pytest.mark.parametrize("piece", [7, 1000])
def test_the_size_of_the_pieces_does_not_change_the_diagnostics(name, piece, monkeypatch):
    whole = diagnose(CASES[name])
    monkeypatch.setattr(order_module, "_PIECE", piece)
    monkeypatch.setattr(autocorrelation, "_FFT_VALUES", piece)
    pieced = diagnose(CASES[name])
    assert (pieced.ess_bulk, pieced.rhat) == pytest.approx((whole.ess_bulk, whole.rhat), rel=1e-10)


@pytest.mark.parametrize("decimals", [1, 20], ids=["ties", "no ties"])
def test_diagnosing_a_long_run_takes_under_five_copies_of_its_draws(decimals):
    draws = autoregression(0.95, draws=500_001).round(decimals)
    tracemalloc.start()
    diagnose(draws, [0.5])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5 * draws.nbytes


def test_inefficiency_of_an_autoregression_is_its_closed_form():
    factors = diagnose(np.stack([autoregression(0.6, seed=s) for s in range(40)], -1)).inefficiency
    assert abs(factors.mean() - 1.6 / 0.4) < 4 * factors.std() / np.sqrt(40)


def test_trailing_axes_are_separate_parameters():
    draws = np.random.default_rng(0).standard_normal((2, 50, 3, 2))
    together = diagnose(draws)
    assert together.rhat.shape == (3, 2)
    assert together.rhat[2, 1] == diagnose(draws[..., 2, 1]).rhat
    np.testing.assert_array_equal(ess_mean(draws), together.ess_mean)
    np.testing.assert_array_equal(mcse_mean(draws), together.mcse)
    assert diagnose(np.empty((2, 50, 0))).ess.shape == (0,)


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_diagnostics_do_not_depend_on_scale(scale):
    plain, scaled = diagnose(CASES["sticky"]), diagnose(scale * CASES["sticky"])
    assert (scaled.ess_mean, scaled.rhat) == pytest.approx((plain.ess_mean, plain.rhat))
    assert scaled.sd / scale == pytest.approx(plain.sd)


def test_a_constant_has_no_error_and_no_diagnostics():
    constant = diagnose(np.full((2, 20), 0.1))
    assert (constant.mean, constant.sd, constant.mcse) == (0.1, 0, 0)
    assert np.isnan([constant.ess, constant.rhat]).all()


@pytest.mark.parametrize("draws", [0, 1, 2, 3])
def test_too_few_draws_have_no_diagnostics(draws):
    few = diagnose(np.arange(2.0 * draws).reshape(2, draws))
    assert np.isnan([few.ess, few.rhat]).all()


def test_one_chain_that_trends_has_a_large_rhat():
    assert diagnose(autoregression(0, chains=1) + np.linspace(0, 3, 1000)).rhat > 1.2


def test_chains_stuck_at_different_values_have_a_huge_rhat():
    assert diagnose(np.repeat([[0.0], [1.0]], 20, axis=1)).rhat > 100


def test_an_infinite_draw_leaves_the_rank_diagnostics():
    draws = CASES["sticky"].copy()
    draws.flat[draws.argmax()] = np.inf
    infinite = diagnose(draws)
    assert infinite.mean == np.inf
    assert infinite.ess == diagnose(CASES["sticky"]).ess_bulk


@pytest.mark.parametrize("axis", [0, 1, 2])
def test_quantiles_equal_numpys_and_leave_their_input(axis):
    values = np.random.default_rng(0).standard_normal((11, 1, 6))
    before = values.copy()
    probabilities = [0, 0.025, 0.5, 0.9, 1]
    expected = np.quantile(values, probabilities, axis=axis)
    np.testing.assert_allclose(quantiles(values, probabilities, axis), expected)
    np.testing.assert_array_equal(values, before)


@pytest.mark.parametrize("centre", [-1, 0, 1])
def test_values_that_differ_in_their_last_bits_are_sorted(centre):
    values = centre + np.spacing(centre) * np.random.default_rng(0).integers(-900, 900, 3000)
    ordered, order = sort_with_order(values)
    np.testing.assert_array_equal(ordered, np.sort(values))
    np.testing.assert_array_equal(ordered, values[order])
    assert sorted(order) == list(range(3000))


def test_quantiles_among_infinite_values_are_infinite():
    assert quantiles([1, np.inf, np.inf], [0, 0.25, 0.5, 0.75]).tolist() == [1, *[np.inf] * 3]
