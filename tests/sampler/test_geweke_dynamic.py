"""Sweeps under dynamic shrinkage keep the joint law of psi, the other unknowns and the data."""

from dataclasses import replace

import numpy as np
import pytest

from tests.sampler.error_laws import ErrorJoint, WildDesign, outliers
from tests.sampler.joint import BASE, LIMIT, VOLATILE, Design, geweke
from tvpshrink.sampler import spec
from tvpshrink.sampler.spec import DoubleGamma, Dynamic, Gamma

HORSESHOE = Dynamic(0.5, 0.5, (0, 1, 2))
# Steps that the data mostly see only if psi is large, as in a fit.
CALM = replace(BASE, theta=DoubleGamma(Gamma(4, 10), Gamma(3, 0.01)), dynamic=HORSESHOE)
TRIPLE = spec.TripleGamma(spec.HalfBeta(8, 6), spec.HalfBeta(30, 3), 200.0)
EXACT = replace(CALM, theta=spec.Ridge(20.0), errors=spec.FixedVariance(1e-4))

CASES = {
    "horseshoe": (CALM, Design()),
    "large steps": (replace(BASE, dynamic=HORSESHOE), Design(missing=(0, 5, 6, 13))),
    "other shapes, one term": (replace(CALM, dynamic=Dynamic(0.3, 0.8, (1,))), Design()),
    "outliers, autocorrelation and sv": (
        replace(
            CALM,
            errors=VOLATILE.errors,
            p0=14.0,
            autocorrelation=spec.Autocorrelation(spec.Beta(5, 3)),
            tails=outliers(lag=1),
        ),
        WildDesign(),
    ),
    "jumps of a hundred standard errors": (EXACT, Design(periods=12, levels=2, roots=1)),
}
FURTHER_CASES = {
    "triple gamma": (replace(CALM, theta=TRIPLE), Design()),
    "lasso": (replace(CALM, theta=DoubleGamma(1, Gamma(3, 0.01))), Design(periods=40)),
    "inverse gamma": (replace(CALM, theta=spec.InverseGamma(1.5, 0.002)), Design()),
    "fixed theta": (replace(CALM, theta=spec.FixedTheta((0.02, 1e-5, 0.001, 0))), Design()),
    "least shapes": (replace(CALM, dynamic=Dynamic(0.1, 0.5, (0, 2))), Design()),
    "student": (replace(CALM, tails=spec.StudentT(Gamma(3, 0.8))), Design()),
    "more members than movers": (
        replace(CALM, theta=spec.Ridge(200.0), dynamic=Dynamic(0.5, 0.5, tuple(range(15)))),
        Design(levels=16, roots=15),
    ),
}
ALL_CASES = CASES | FURTHER_CASES


class DynamicJoint(ErrorJoint):
    def draw_unknowns(self, rng):
        """psi by its hierarchy: lambda ~ Gamma(a, a / c), and psi ~ InverseGamma(c, lambda)."""
        unknowns, law = super().draw_unknowns(rng), self.prior.dynamic
        shape = unknowns["paths"].shape
        psi = rng.gamma(law.a, law.c / law.a, shape) / rng.gamma(law.c, size=shape)
        psi[~np.isin(range(len(psi)), law.columns)] = 1
        steps = np.sqrt(psi) * rng.normal(size=shape)
        return unknowns | {"psi": psi, "paths": unknowns["origins"][:, None] + steps.cumsum(axis=1)}

    def statistics(self, runs, x):
        """The static law's, with those of the paths taken of their standardised increments."""
        psi, log_theta = runs["psi"], runs["root.log_square"]
        steps = np.diff(runs["paths"], axis=-1, prepend=runs["origins"][..., None])
        # An increment far below the size of its path is lost to rounding.
        is_resolved = psi > 1e-20 * psi.sum(axis=-1, keepdims=True)
        z = np.where(is_resolved, steps / np.sqrt(psi), 0)
        log_psi, log_variance = np.log(psi), np.log(psi) + log_theta[..., None]
        is_jump = np.tanh(np.exp(log_variance - runs["h"][:, None]) / 2)
        return super().statistics(runs, x) | {
            "first steps": z[..., 0],
            "steps": np.mean(z**2, axis=-1),
            "ends": z.sum(axis=-1) / np.sqrt(z.shape[-1]),
            "psi": np.tanh(log_psi / 4)[..., [0, 1, psi.shape[-1] // 2, -1]],
            "mean psi": log_psi.mean(axis=-1),
            "largest psi": log_psi.max(axis=-1),
            "psi by theta": np.tanh(log_psi.max(axis=-1) / 3 - 2) * np.tanh(log_theta / 4 + 1.5),
            "jumps": np.log1p(is_jump.sum(axis=(1, 2))),
            "jumps by step": np.tanh((is_jump * (z**2 - 1)).sum(axis=(1, 2))),
            "date of the largest": psi.argmax(axis=-1) / psi.shape[-1],
        }


def worst_change(case, runs, **options):
    return geweke(*ALL_CASES[case], runs, law=DynamicJoint, **options)


@pytest.mark.parametrize("case", CASES)
def test_a_sweep_keeps_the_joint_law(case):
    error, statistic = worst_change(case, 1000)
    assert error < LIMIT, statistic


@pytest.mark.parametrize("runs", [1500, pytest.param(20_000, marks=pytest.mark.slow)])
def test_further_rounds_for_one_strong_root_keep_it_too(runs):
    """It changes places with another member, whose level has another prior variance."""

    def tamper(chain):
        chain.sweep.parameters["tuning.root.share"][:] = 1
        chain.sweep.parameters["tuning.root.slabs"].reshape(-1, 3)[:, 0] = [0.5, 0.5, 3]

    error, statistic = worst_change("horseshoe", runs, tamper=tamper)
    assert error < LIMIT, statistic


@pytest.mark.parametrize("method", ["asis", "gibbs"])
def test_the_papers_samplers_keep_it_too(method):
    error, statistic = worst_change("horseshoe", 700, method=method)
    assert error < LIMIT, statistic


@pytest.mark.slow
@pytest.mark.parametrize("method", ["collapsed", "asis"])
@pytest.mark.parametrize("case", ALL_CASES)
def test_a_sweep_keeps_the_joint_law_over_many_runs(case, method):
    error, statistic = worst_change(case, 20_000, method=method)
    assert error < LIMIT, statistic


def test_it_notices_a_sweep_with_another_law_of_psi():
    prior, design = CASES["horseshoe"]
    sampled = replace(prior, dynamic=replace(HORSESHOE, c=0.8))
    error, _ = geweke(sampled, design, 400, law=lambda *_: DynamicJoint(prior, design))
    assert error > LIMIT
