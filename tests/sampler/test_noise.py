"""The moves of the volatility with paths integrated out: when they run, and that they are exact."""

from dataclasses import replace

import numpy as np
import pytest

from tests.sampler.error_laws import ErrorJoint, WildDesign, outliers
from tests.sampler.joint import LIMIT, SV, VOLATILE, Design, geweke
from tests.sampler.test_geweke_dynamic import CALM, DynamicJoint
from tests.sampler.test_geweke_errors import AR, STEADY_SV
from tvpshrink.sampler import Chain, spec
from tvpshrink.sampler.components.prototype import PythonStep
from tvpshrink.sampler.core.order import Quantity
from tvpshrink.stats import diagnose

RIVAL = replace(VOLATILE, has_rival_lag=True)
CASES = {
    "plain": (RIVAL, Design(missing=(0, 6))),
    "ridge, with phi fixed": (
        replace(RIVAL, theta=spec.Ridge(4.0), errors=replace(SV, phi=0.8)),
        Design(),
    ),
    "inverse gamma": (replace(RIVAL, theta=spec.InverseGamma(3.0, 0.4)), Design()),
    "autocorrelated outliers": (
        replace(RIVAL, p0=14.0, autocorrelation=AR, tails=outliers(lag=1)),
        WildDesign(),
    ),
    "dynamic": (replace(RIVAL, theta=CALM.theta, dynamic=CALM.dynamic), Design()),
    "tempered and rounded": (
        replace(RIVAL, errors=STEADY_SV, variance_inflation=1.5, rounding_variance=0.1),
        Design(periods=10),
    ),
}
PAPER = spec.Prior(
    beta=spec.DoubleGamma(spec.Gamma(1, 10), spec.Gamma(0.001, 0.001)),
    theta=spec.DoubleGamma(spec.Gamma(1, 10), spec.Gamma(0.001, 0.001)),
    p0=spec.InverseGamma(20, 19),
    errors=spec.StochasticVolatility(b_mu=0, B_mu=100, a0=20, b0=1.5, B_sigma=1),
)


class Idle(PythonStep):
    """Stands for steps that do not run, but whose buffers must follow the state."""

    needs = updates = Quantity.NOTHING

    def __init__(self, steps):
        super().__init__(steps[0].state)
        self.steps = steps

    def refresh(self):
        for step in self.steps:
            step.refresh()

    def update(self):
        pass


def alone(chain):
    """No other step can then make up for a fault in it."""
    chain.sweep.parameters["tuning.noise.chance"][:] = 1
    steps = chain.sweep.steps
    (update,) = (step for step in steps if type(step).__name__ == "NoiseUpdate")
    chain.sweep.steps = [Idle(steps), update]


@pytest.mark.parametrize("runs", [600, pytest.param(20_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("case", CASES)
def test_the_step_alone_keeps_the_joint_law(case, runs):
    law = DynamicJoint if case == "dynamic" else ErrorJoint
    error, statistic = geweke(*CASES[case], runs, law=law, tamper=alone)
    assert error < LIMIT, statistic


@pytest.mark.parametrize("runs", [600, pytest.param(20_000, marks=pytest.mark.slow)])
def test_a_sweep_with_it_keeps_the_joint_law(runs):
    error, statistic = geweke(*CASES["plain"], runs)
    assert error < LIMIT, statistic


@pytest.mark.parametrize(
    "wrong",
    [{"errors": replace(SV, B_sigma=1.0)}, {"variance_inflation": 2.0}],
    ids=["sv", "data"],
)
def test_that_test_notices_a_step_of_another_model(wrong):
    prior, design = RIVAL, Design()
    law = ErrorJoint(prior, design)
    assert geweke(replace(prior, **wrong), design, 400, law=lambda *_: law, tamper=alone)[0] > LIMIT


def regression():
    rng = np.random.default_rng(4)
    x = np.column_stack([np.ones(120), rng.normal(size=120)])
    return x @ [1.5, -0.5] + 0.1 * rng.normal(size=120).cumsum() + rng.normal(size=120), x


def chains(y, x, count, burnin):
    return [Chain(y, x, PAPER, seed=np.random.SeedSequence(n), burnin=burnin) for n in range(count)]


def test_a_chain_whose_errors_are_in_plain_sight_is_the_same_as_without_the_step():
    whole, without = (chains(*regression(), 1, 400)[0] for _ in range(2))
    without.sweep.steps = [s for s in without.sweep.steps if "Noise" not in type(s).__name__]
    assert np.array_equal(whole.sample(500)["beta"], without.sample(500)["beta"])


def test_chains_mix_though_one_value_is_mistyped():
    y, x = regression()
    y[70] = 1000
    started = chains(y, x, 4, 1000)
    for chain in started:
        chain.advance(1000)
    draws = [chain.sample(2000) for chain in started]
    slowest = [[abs(each["sqrt_theta"][:, 0]), each["sv_mu"], each["sv_sigma2"]] for each in draws]
    diagnostics = diagnose(np.transpose(slowest, (0, 2, 1)))
    assert diagnostics.ess.min() > 50  # 90 to 220 over seeds, and below 30 without the step
    assert diagnostics.rhat.max() < 1.06
