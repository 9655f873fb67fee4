"""Sweeps with serial correlation, heavy tails, tempering and rounding keep their joint laws."""

from dataclasses import replace

import pytest

from tests.sampler.error_laws import ErrorJoint, WildDesign, outliers
from tests.sampler.joint import BASE, LIMIT, SV, VOLATILE, Design, geweke
from tvpshrink.sampler import spec

AR = spec.Autocorrelation(spec.Beta(5, 3))
STUDENT = spec.StudentT(spec.Gamma(3, 0.8))
GAPS = (0, 5, 6, 7, 13)
# Tempering weighs a run by a power of its variances, so these keep them within a narrow range.
STEADY = spec.ConstantVariance(c0=40.0, g0=60.0, guess=0.5)
STEADY_SV = replace(SV, B_mu=0.03, a0=6.0, b0=4.0, B_sigma=0.03)

CASES = {
    "autocorrelation": (replace(BASE, autocorrelation=AR), Design()),
    "autocorrelation at lag 2 with gaps": (
        replace(VOLATILE, autocorrelation=replace(AR, lag=2)),
        Design(missing=GAPS),
    ),
    "student": (replace(BASE, tails=STUDENT), Design(missing=(3,))),
    "student sv": (replace(VOLATILE, tails=STUDENT), Design()),
    "outliers": (replace(BASE, tails=outliers()), WildDesign(missing=(3,))),
    "all of the robust preset": (
        replace(VOLATILE, p0=14.0, autocorrelation=AR, tails=outliers(lag=1)),
        WildDesign(),
    ),
    "no regressors": (
        replace(VOLATILE, autocorrelation=AR, tails=outliers(levels=0)),
        Design(levels=0, roots=0),
    ),
    "fixed rho and nu": (
        replace(BASE, autocorrelation=spec.Autocorrelation(0.7), tails=spec.StudentT(4.0)),
        Design(),
    ),
    "tempered": (
        replace(BASE, errors=STEADY, variance_inflation=3.0, autocorrelation=replace(AR, lag=3)),
        Design(missing=(4,)),
    ),
    "tempered sv with outliers": (
        replace(BASE, errors=STEADY_SV, variance_inflation=1.5, tails=outliers()),
        WildDesign(periods=10),
    ),
    "tempered and rounded student": (
        replace(BASE, errors=STEADY, variance_inflation=2.0, rounding_variance=0.2, tails=STUDENT),
        Design(periods=8),
    ),
    "rounded sv with outliers": (
        replace(VOLATILE, rounding_variance=0.1, tails=outliers()),
        WildDesign(periods=10),
    ),
}
SLOW = pytest.mark.slow
RUNS = [
    ("collapsed", 1000),
    pytest.param("collapsed", 20_000, marks=SLOW),
    pytest.param("asis", 20_000, marks=SLOW),
    pytest.param("gibbs", 20_000, marks=SLOW),
]


@pytest.mark.parametrize(("method", "runs"), RUNS)
@pytest.mark.parametrize("case", CASES)
def test_a_sweep_keeps_the_joint_law(case, method, runs):
    error, statistic = geweke(*CASES[case], runs, law=ErrorJoint, method=method)
    assert error < LIMIT, statistic


@pytest.mark.parametrize("method", ["asis", "gibbs"])
@pytest.mark.parametrize("case", ["all of the robust preset", "student"])
def test_the_papers_samplers_keep_it_too(case, method):
    error, statistic = geweke(*CASES[case], 500, law=ErrorJoint, method=method)
    assert error < LIMIT, statistic


@pytest.mark.parametrize(
    ("case", "wrong"),
    [
        ("autocorrelation", {"autocorrelation": replace(AR, lag=2)}),
        ("student", {"tails": spec.StudentT(spec.Gamma(3, 0.2))}),
        ("tempered", {"variance_inflation": 2.0}),
    ],
)
def test_it_notices_a_sweep_of_a_slightly_different_model(case, wrong):
    prior, design = CASES[case]
    sampled = replace(prior, **wrong)
    error, _ = geweke(sampled, design, 1500, law=lambda *_: ErrorJoint(prior, design))
    assert error > LIMIT
