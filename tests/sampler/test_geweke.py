"""Every sampler leaves the joint law of parameters and data unchanged."""

from dataclasses import replace

import pytest

from tests.sampler.joint import BASE, LIMIT, SV, VOLATILE, Design, geweke
from tvpshrink.sampler import spec
from tvpshrink.sampler.spec import DoubleGamma, Gamma, HalfBeta, Ridge, TripleGamma

SPIKY = DoubleGamma(Gamma(2, 60), Gamma(3, 1))
LEARNED = TripleGamma(HalfBeta(8, 6), HalfBeta(30, 3), 4.0)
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
    "more coefficients than a group or the periods": (
        shrinking(BASE.beta, DoubleGamma(Gamma(20, 25), Gamma(9, 2))),
        Design(periods=13, levels=19, roots=17),
    ),
    "sv": (VOLATILE, SMALL),
    "sv with missing responses": (VOLATILE, Design(missing=(0, 5, 6, 7, 13))),
    "sv with fixed mu": (replace(BASE, errors=replace(SV, mu=-1.0)), SMALL),
    "sv with fixed phi and sigma": (replace(BASE, errors=replace(SV, phi=0.8, sigma2=0.2)), SMALL),
    "sv alone, in several blocks": (VOLATILE, Design(periods=301, levels=0, roots=0)),
}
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
    chain.sweep.parameters["schedule.mixing"].reshape(-1, 4)[:, 2:] = [1, 0.1]
    chain.sweep.parameters["schedule.slowness"][:] = 1
    chain.sweep.parameters["root.share"][:] = shares


@pytest.mark.parametrize("runs", LENGTHS)
@pytest.mark.parametrize("case", ["double gamma", "deep spike", "inverse gamma", "sv"])
def test_a_sweep_with_every_kind_of_visit_keeps_the_joint_law(case, runs):
    """Without `Spike`, which would hide an error by mixing well."""
    chains = []

    def tamper(chain):
        seem_slow(chain, [0.9, 0.05, 0.05])
        without("Spike")(chain)
        chains.append(chain)

    error, statistic = geweke(*CASES[case], runs, tamper=tamper)
    assert error < LIMIT, statistic
    rates = chains[0].acceptance()
    assert min(rates[f"theta_{move}"] for move in ("mirror", "trade", "pair", "with_noise")) > 0


@pytest.mark.parametrize("runs", LENGTHS)
def test_the_levels_that_visits_draw_keep_the_joint_law(runs):
    """If no root can go on and none is a resident, no later step need draw them again."""

    def tamper(chain):
        seem_slow(chain, 0.05)
        chain.sweep.parameters["root.threshold"][:] = 30
        chain.sweep.parameters["level.share"][:] = 0
        without("Selection", "Spike")(chain)

    error, statistic = geweke(
        shrinking(DoubleGamma(2, 0.1), BASE.theta), SMALL, runs, tamper=tamper
    )
    assert error < LIMIT, statistic


@pytest.mark.parametrize(
    ("method", "dropped"),
    [("collapsed", "Paths"), ("collapsed", "Selection"), ("asis", "LogVariances")],
)
def test_it_notices_a_sweep_that_leaves_later_steps_a_stale_value(method, dropped):
    error, _ = geweke(VOLATILE, SMALL, 1000, method=method, tamper=without(dropped))
    assert error > LIMIT
