"""Every sampler leaves the joint law of parameters and data unchanged."""

from dataclasses import replace

import numpy as np
import pytest

from tests.sampler.joint import BASE, LIMIT, SV, SWEEPS, VOLATILE, Design, geweke
from tvpshrink.sampler import spec
from tvpshrink.sampler.spec import DoubleGamma, Gamma, Group, HalfBeta, Ridge, TripleGamma

SPIKY = DoubleGamma(Gamma(2, 60), Gamma(3, 1))
LEARNED = TripleGamma(HalfBeta(8, 6), HalfBeta(30, 3), 4.0)
NARROW = DoubleGamma(Gamma(8, 8), Gamma(6, 2))  # so that a forgotten factor stands out
SMALL = Design()


def shrinking(beta, theta):
    return replace(BASE, beta=beta, theta=theta)


CASES = {
    "double gamma": (BASE, SMALL),
    "deep spike": (shrinking(SPIKY, SPIKY), SMALL),
    "lasso": (shrinking(DoubleGamma(1, Gamma(3, 2)), DoubleGamma(1, Gamma(3, 0.1))), SMALL),
    "fixed hyperparameters": (
        spec.Prior(DoubleGamma(0.1, 2), DoubleGamma(0.1, 5), 1.0, spec.FixedVariance(0.4)),
        SMALL,
    ),
    "ridge": (shrinking(Ridge(2.0), Ridge(20.0)), SMALL),
    "learned ridge": (shrinking(Ridge(Gamma(3, 0.2)), Ridge(Gamma(3, 0.05))), SMALL),
    "diffuse levels": (shrinking(DoubleGamma(0.3, 1e-8), BASE.theta), SMALL),
    "inverse gamma": (shrinking(Ridge(0.2), spec.InverseGamma(1.5, 0.02)), SMALL),
    "fixed theta": (shrinking(BASE.beta, spec.FixedTheta((0.2, 1e-4, 0.01, 0))), SMALL),
    "triple gamma": (shrinking(replace(LEARNED, kappa2=None), LEARNED), SMALL),
    "horseshoe": (shrinking(TripleGamma(0.5, 0.5, 2.0), TripleGamma(0.5, 0.5, None)), SMALL),
    "no drift": (BASE, Design(roots=0)),
    "one coefficient": (BASE, Design(levels=1, roots=1)),
    "missing responses": (BASE, Design(missing=(0, 5, 6, 7, 13))),
    "groups with factors": (
        shrinking(
            (Group(NARROW, (0, 3), "a", (9.0, 0.003)), Group(BASE.beta, (2, 1), "", (0.2, 3.0))),
            (Group(NARROW, (0, 2, 3), "a", (0.001, 0.2, 1.0)), Group(SPIKY, (1,), "b", (5.0,))),
        ),
        SMALL,
    ),
    "groups of every kind": (
        shrinking(
            (
                Group(Ridge(0.02), (0,), "wide"),
                Group(Ridge(Gamma(3, 0.2)), (1, 4), "ridge", (8.0, 0.3)),
                Group(replace(LEARNED, kappa2=None), (2, 3), "triple", (0.1, 4.0)),
            ),
            (
                Group(spec.InverseGamma(1.5, 0.02), (0,), "inverse", (6.0,)),
                Group(Ridge(Gamma(3, 0.05)), (1, 3), "ridge", (0.1, 5.0)),
                Group(LEARNED, (2,), "triple", (0.05,)),
                Group(BASE.theta, (4,), "constant"),
            ),
        ),
        Design(levels=5, roots=4),
    ),
    "more coefficients than periods": (
        shrinking(BASE.beta, DoubleGamma(Gamma(20, 25), Gamma(9, 2))),
        Design(periods=13, levels=19, roots=17),
    ),
    "sv": (VOLATILE, SMALL),
    "sv with missing responses": (VOLATILE, Design(missing=(0, 5, 6, 7, 13))),
    "sv with fixed mu": (replace(BASE, errors=replace(SV, mu=-1.0)), SMALL),
    "sv with fixed phi and sigma": (replace(BASE, errors=replace(SV, phi=0.8, sigma2=0.2)), SMALL),
    "sv alone, in several blocks": (VOLATILE, Design(periods=301, levels=0, roots=0)),
}
EVERY_VISIT = ["double gamma", "deep spike", "lasso", "inverse gamma", "groups with factors", "sv"]
LENGTHS = [1000, pytest.param(20_000, marks=pytest.mark.slow)]


@pytest.mark.parametrize("runs", LENGTHS)
@pytest.mark.parametrize("method", ["collapsed", "asis", "gibbs"])
@pytest.mark.parametrize("case", CASES)
def test_a_sweep_keeps_the_joint_law(case, method, runs):
    error, statistic = geweke(*CASES[case], runs, method=method)
    assert error < LIMIT, statistic


@pytest.mark.parametrize("runs", LENGTHS)
@pytest.mark.parametrize("case", ["missing responses", "sv with fixed phi and sigma"])
def test_a_sweep_with_the_banded_cholesky_keeps_the_joint_law(case, runs):
    """A free phi now and then gives an error variance of exp(-40), which it cannot factor."""
    error, statistic = geweke(*CASES[case], runs, method="asis", states="awol")
    assert error < LIMIT, statistic


def without(*kinds):
    def tamper(chain):
        steps = chain.sweep.steps
        chain.sweep.steps = [step for step in steps if type(step).__name__ not in kinds]

    return tamper


def seem_slow(chain, shares):
    """Roots that mix as well as these do would earn few passes and revisits."""
    chain.sweep.parameters["tuning.schedule.mixing"].reshape(-1, 4)[:, 2:] = [1, 0.1]
    chain.sweep.parameters["tuning.schedule.slowness"][:] = 1
    chain.sweep.parameters["tuning.schedule.attention"][:] = 1
    chain.sweep.parameters["tuning.root.share"][:] = shares


@pytest.mark.parametrize("runs", LENGTHS)
@pytest.mark.parametrize("case", EVERY_VISIT)
def test_a_sweep_with_every_kind_of_visit_keeps_the_joint_law(case, runs):
    """Without `SpikeUpdate`, which would hide an error by mixing well."""
    chains = []

    def tamper(chain):
        seem_slow(chain, [0.9, 0.02, 0.02])
        without("SpikeUpdate")(chain)
        chains.append(chain)

    error, statistic = geweke(*CASES[case], runs, tamper=tamper)
    assert error < LIMIT, statistic
    rates = chains[0].acceptance()
    assert min(rates[f"theta_{move}"] for move in ("mirror", "trade", "pair", "with_noise")) > 0


@pytest.mark.parametrize("runs", LENGTHS)
def test_slides_alone_keep_the_joint_law(runs):
    """The roots seem fast, and so sit out every other visit, and most sizes count as unusual."""
    chains = []

    def tamper(chain):
        tuning = chain.sweep.parameters
        tuning["tuning.root.threshold"][:] = -7
        tuning["tuning.root.share"][:] = 1
        tuning["tuning.root.slabs"].reshape(-1, 3)[:, :2] = [0, 0.1]
        tuning["tuning.schedule.attention"][:] = 0
        chains.append(chain)

    error, statistic = geweke(BASE, SMALL, runs, tamper=tamper)
    assert error < LIMIT, statistic
    assert chains[0].acceptance()["theta_slide"] > 0.3


@pytest.mark.parametrize("runs", LENGTHS)
def test_the_levels_that_visits_draw_keep_the_joint_law(runs):
    """If no root can go on and no level is strong, no later step need draw them again."""

    def tamper(chain):
        seem_slow(chain, 0.02)
        chain.sweep.parameters["tuning.root.threshold"][:] = 30
        chain.sweep.parameters["tuning.level.share"][:] = 0
        without("Whitening", "LevelSelection", "LevelDraw", "SpikeUpdate")(chain)

    error, statistic = geweke(
        shrinking(DoubleGamma(2, 0.1), BASE.theta), SMALL, runs, tamper=tamper
    )
    assert error < LIMIT, statistic


@pytest.mark.parametrize("runs", LENGTHS)
def test_a_sweep_that_splits_the_roots_into_subsets_keeps_the_joint_law(runs):
    """Ten roots that are mostly on, and tuned as if they always were, are too many for one."""
    updates = []

    def tamper(chain):
        tuning = chain.sweep.parameters
        seem_slow(chain, 1)
        tuning["tuning.root.threshold"][:] = -6
        updates.extend(step for step in chain.sweep.steps if hasattr(step, "subsets_closed"))

    lasso = shrinking(DoubleGamma(1, 2.0), DoubleGamma(1, 10.0))
    error, statistic = geweke(lasso, Design(levels=10, roots=10), runs, tamper=tamper)
    assert error < LIMIT, statistic
    assert updates[0].subsets_closed >= runs * SWEEPS


def all_on(*dropped):
    """Every path and level is then integrated out, whatever the burn-in happened to learn."""

    def tamper(chain):
        chain.sweep.parameters["tuning.root.threshold"][:] = -40
        without(*dropped)(chain)

    return tamper


def test_it_notices_paths_that_are_not_drawn_again():
    assert geweke(VOLATILE, SMALL, 500, tamper=all_on("PathUpdate"))[0] > LIMIT


def test_it_notices_a_volatility_that_ignores_the_new_residuals():
    def tamper(chain):
        chain.sweep.observe(np.full(SMALL.periods, 0.3))  # residuals smaller than the prior expects
        chain.advance(1)
        without("MixtureSampler")(chain)

    design = replace(SMALL, levels=0, roots=0)
    assert geweke(VOLATILE, design, 500, method="asis", tamper=tamper)[0] > LIMIT


@pytest.mark.parametrize("dropped", [(), ("LevelDraw",)], ids=["whole", "broken"])
def test_it_notices_levels_that_are_not_drawn_again(dropped):
    """Each visit leaves its level with the right marginal law, so only their joint law shows it.

    More levels than periods make that far from a product, and tiny roots cannot hide the misfit.
    """
    prior = spec.Prior(Ridge(0.2), Ridge(2000.0), 1.0, spec.FixedVariance(0.4))
    design = Design(periods=5, levels=6, roots=6)
    error, _ = geweke(prior, design, 500, tamper=all_on("SpikeUpdate", *dropped))
    assert (error > LIMIT) == bool(dropped)
