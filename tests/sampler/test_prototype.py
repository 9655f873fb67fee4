"""A prior and an error model in plain Python are sampled exactly, and an unfinished one fails."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from tvpshrink.sampler.components.errors.scale import ErrorScale
from tvpshrink.sampler.components.shrinkage.base import Shrinkage
from tvpshrink.sampler.core.step import Step

from tests.sampler import laws
from tests.sampler.joint import BASE, LIMIT, Design, geweke
from tests.sampler.test_chain import METHODS, chain
from tvpshrink.sampler import registry, spec
from tvpshrink.sampler.components.prototype import PythonPrior, PythonStep
from tvpshrink.sampler.core.order import Quantity


@dataclass(frozen=True)
class LogNormal:
    """log v_j ~ N(centre, omega^2), with log omega ~ N(0, 1/4)."""

    centre: float


class LogNormalPrior(PythonPrior):
    def __init__(self, state, prior, group, method):
        super().__init__(state, group, learned={"omega": 1.0})
        self.centre = prior.centre

    def draw(self):
        return self.rng.normal(self.centre, self.value("omega"))

    def log_density(self, log_v):
        omega = self.value("omega")
        return -(((log_v - self.centre) / omega) ** 2) / 2 - math.log(omega)

    def log_prior(self):
        return -2 * math.log(self.value("omega")) ** 2


@laws.draw_group.register
def _(prior: LogNormal, rng, count):
    omega = np.exp(rng.normal() / 2)
    return laws.normal_mixture(rng, rng.normal(prior.centre, omega, count), others=[omega])


@dataclass(frozen=True)
class Trend:
    """h_t rises evenly from 0 to `growth`, which is N(0, 1)."""


class TrendStep(PythonStep):
    needs = Quantity.FIT | Quantity.ERROR_SCALE
    updates = Quantity.ERROR_SCALE | Quantity.ERROR_VARIANCE

    def __init__(self, state):
        super().__init__(state)
        self.growth, self.times = self.scalar("growth", 0.0), np.linspace(0, 1, state.periods)

    def refresh(self):
        self.set_h(self.growth * self.times)

    def update(self):
        squares = self.squared_residuals()
        growths = self.growth + np.array([0, (2 * self.rng.integers(2) - 1) * self.rng.random()])
        h = np.outer(growths, self.times)
        present, proposed = -(growths**2 + np.nansum(h + squares * np.exp(-h), axis=1)) / 2
        if math.log(self.rng.random()) < proposed - present:
            self.growth[0] = growths[1]
            self.refresh()


@laws.draw_errors.register
def _(prior: Trend, rng, periods):
    growth = rng.normal(size=1)
    return {"growth": growth, "h": growth * np.linspace(0, 1, periods)}


registry.SHRINKAGE[LogNormal] = LogNormalPrior
registry.ERRORS[Trend] = lambda state, prior, method: registry.ErrorSteps([TrendStep(state)])

ROOTS = (spec.Group(LogNormal(-4), (0, 1, 2, 3, 4, 5), "all", (5.0, 0.2, 1.0, 1.0, 1.0, 1.0)),)
PRIOR = replace(BASE, beta=LogNormal(-1), theta=ROOTS, errors=Trend())


@pytest.mark.parametrize("runs", [500, pytest.param(20_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("method", ["collapsed", "asis"])
def test_a_sweep_with_python_components_keeps_the_joint_law(method, runs):
    error, statistic = geweke(PRIOR, Design(levels=6, missing=(2,)), runs, method=method)
    assert error < LIMIT, statistic


@pytest.mark.parametrize("method", METHODS)
def test_their_parameters_are_reported_and_resume_bit_for_bit(method):
    first, second = chain(PRIOR, method=method), chain(PRIOR, method=method, seed=2)
    first.advance(25)  # an odd number of 32-bit draws leaves half a word in the generator
    second.restore(first.snapshot())
    expected, resumed = first.sample(30), second.sample(30)
    for name in ("omega_tau", "omega_xi_all", "growth"):
        assert np.ptp(expected[name]) > 0
        assert_array_equal(resumed[name], expected[name])


def test_an_exception_in_a_python_step_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(TrendStep, "update", lambda self: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        chain(PRIOR).advance(1)


@pytest.mark.parametrize(
    ("kind", "method"),
    [
        (LogNormalPrior, "draw"),
        (LogNormalPrior, "log_density"),
        (LogNormalPrior, "log_prior"),
        (TrendStep, "update"),
        (TrendStep, "needs"),
    ],
)
def test_a_python_component_that_lacks_a_method_is_refused(kind, method, monkeypatch):
    monkeypatch.delattr(kind, method)
    with pytest.raises(TypeError, match=f"{kind.__name__} must define `{method}`"):
        chain(PRIOR)


@pytest.mark.parametrize(
    ("base", "method"), [(Step, "run"), (ErrorScale, "run"), (Shrinkage, "draw_log_variance")]
)
def test_a_compiled_component_that_lacks_a_method_is_refused(base, method, monkeypatch):
    class Unfinished(base):
        def __init__(self, state, prior, group, method):
            super().__init__(*((state, group) if base is Shrinkage else (state,)))

    monkeypatch.setitem(registry.SHRINKAGE, LogNormal, Unfinished)
    with pytest.raises(TypeError, match=f"Unfinished must define `{method}`"):
        chain(PRIOR)


def test_a_prior_that_is_not_registered_is_refused():
    with pytest.raises(TypeError, match=r"registry\.ERRORS"):
        chain(replace(BASE, errors=LogNormal(0)))
