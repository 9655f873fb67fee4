"""Chains under dynamic shrinkage: what they report, and the modes that they must cross."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tvpshrink.sampler import Chain, spec
from tvpshrink.stats import mcse_mean
from tvpshrink.stats.verdict import contribution_scales

ROWS = 60
ONES = np.ones((ROWS, 1))


def chain(y, x=ONES, *, burnin=100, start=None, **changes):
    settings = {
        "beta": spec.Ridge(0.02),
        "theta": spec.DoubleGamma(0.5, 200.0),
        "p0": 1.0,
        "errors": spec.FixedVariance(1.0),
        "dynamic": spec.Dynamic(0.5, 0.5, tuple(range(x.shape[1]))),
    }
    prior = spec.Prior(**settings | changes)
    made = Chain(y, x, prior, seed=np.random.SeedSequence(1), burnin=burnin, start=start)
    made.advance(burnin)
    return made


def paths(made, draws):
    return np.array([(made.advance(1), made.paths()[0])[1] for _ in range(draws)])


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def test_step_sd_gives_the_verdict_rule_the_sum_of_squares_that_the_path_adds(rng):
    x, y = rng.normal(size=(ROWS, 2)), rng.normal(size=ROWS)
    y[[0, 20, 21]] = np.nan
    made, observed = chain(y, x), ~np.isnan(y)
    step_sd, squares = made.sample(1)["step_sd"][0], x[observed] ** 2
    path = made.paths()[0][observed]
    added = (squares * (path - np.average(path, axis=0, weights=squares)) ** 2).mean(axis=0)
    assert_allclose((step_sd * contribution_scales(x, observed)[0]) ** 2, added, rtol=1e-6)


def test_a_chain_goes_on_from_its_snapshot_bit_for_bit(rng):
    x, y = rng.normal(size=(ROWS, 3)), rng.normal(size=ROWS)
    first, second = chain(y, x, burnin=30), chain(y, x, burnin=30)
    first.advance(7)
    second.restore(first.snapshot())
    assert (paths(first, 5) == paths(second, 5)).all()


def test_a_jump_crosses_between_two_dates_that_explain_the_data_equally_well():
    """Each date is as far from the other as no small step of one psi could go."""
    y = np.repeat([0.0, np.nan, 30.0], [20, 20, 20])
    dates = np.diff(paths(chain(y), 600)[..., 0]).argmax(axis=1)
    is_early = (dates < 29) + (dates == 29) / 2
    error = mcse_mean(is_early[None, :, None])[0]
    assert abs(is_early.mean() - 0.5) < 4 * error < 0.15


def test_a_jump_passes_between_two_coefficients_that_explain_it_equally_well():
    y = np.repeat([0.0, 30.0], ROWS // 2)
    steps = np.diff(paths(chain(y, np.ones((ROWS, 2))), 1500), axis=1)[:, ROWS // 2 - 1]
    is_first = 1.0 * (steps[:, 0] > steps[:, 1])
    assert abs(is_first.mean() - 0.5) < 4 * mcse_mean(is_first[None, :, None])[0] < 0.25


def test_two_opposite_jumps_give_way_to_an_outlier(rng):
    y = rng.normal(size=ROWS)
    y[30] += 15
    made = chain(y, tails=spec.Outliers(0.01, 0.5, (-9.0,), (9.0,)))
    made.sweep.history["log_multiplier"][:] = 0
    made.sweep.history["psi"][30:32] = 225 / np.exp(made.sweep.parameters["root.log_square"])
    made.sweep.refresh()
    heights = paths(made, 1500)[:, 30, 0]
    assert heights[0] > 10
    assert np.mean(heights[500:] > 5) < 0.1


def test_a_jump_of_ten_thousand_error_sds_leaves_the_calm_stretches_exact(rng):
    errors = rng.normal(size=ROWS)
    level = np.repeat([0, 1e4], ROWS // 2)
    drawn = paths(chain(level + errors, burnin=500), 200)[..., 0]
    assert np.abs(drawn.mean(axis=0) - level).max() < 1


def test_no_jump_is_handed_to_a_coefficient_whose_psi_would_be_near_the_largest_double():
    rng = np.random.default_rng(1)
    x = np.c_[np.ones(60), 1 + rng.random(60)]
    prior = spec.Prior(
        beta=spec.Ridge(1.0),
        theta=spec.FixedTheta((100.0, 1e-307)),
        p0=1.0,
        errors=spec.FixedVariance(1.0),
        dynamic=spec.Dynamic(0.5, 0.5, (0, 1)),
    )
    y = 3 * rng.normal(size=60).cumsum()
    chain = Chain(y, x, prior, seed=np.random.SeedSequence(1), burnin=0, method="asis")
    chain.advance(200)
    assert chain.acceptance()["psi_handover"] == 0
