"""A sweep whose steps would read a stale value is refused, and only adaptation tunes."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.sampler.joint import BASE, VOLATILE
from tvpshrink import sampler
from tvpshrink.sampler import Chain, registry, spec
from tvpshrink.sampler.core.order import OrderError, check_order


def steps_of(prior=VOLATILE, method="collapsed"):
    y, *x = np.random.default_rng(1).normal(size=(3, 10))
    seed = np.random.SeedSequence(1)
    return Chain(y, np.transpose(x), prior, seed=seed, burnin=0, method=method).sweep.steps


def position(steps, name):
    return [type(step).__name__ for step in steps].index(name)


@pytest.mark.parametrize(
    ("method", "dropped", "message"),
    [
        ("collapsed", "PathUpdate", "needs PATHS, but ThresholdProbe integrated it out"),
        ("collapsed", "LevelDraw", "SpikeUpdate needs (LEVELS|WHITENED_RESIDUALS)"),
        ("collapsed", "Whitening", "needs WHITENED_GRAM"),
        ("collapsed", "LikelihoodApproximation", "Hamiltonian needs SQUARES"),
        ("collapsed", "Volatility", "Transport needs ERROR_VARIANCE, but Hamiltonian changed"),
        ("asis", "MixtureSampler", "Volatility needs SQUARES"),
        ("asis", "DoubleGamma", "The end of the sweep needs LEVEL_PRIOR, but MarginalShape"),
        ("asis", "Readout", "The end of the sweep needs READOUT"),
    ],
)
def test_a_sweep_that_lacks_a_step_is_refused_with_the_reason(method, dropped, message):
    steps = steps_of(method=method)
    del steps[position(steps, dropped)]
    with pytest.raises(OrderError, match=message):
        check_order(steps)


@pytest.mark.parametrize(
    ("method", "moved", "before"),
    [
        ("collapsed", "PathUpdate", "LevelDraw"),
        ("collapsed", "LevelDraw", "LevelSelection"),
        ("collapsed", "InitialVariance", "PathUpdate"),
        ("collapsed", "ThresholdTuning", "PathUpdate"),
        ("collapsed", "ThresholdProbe", "Readout"),
        ("collapsed", "PathUpdate", "Hamiltonian"),
        ("collapsed", "Readout", "Volatility"),
        ("asis", "DoubleGamma", "MarginalShape"),
        ("asis", "Smoother", "Volatility"),
    ],
)
def test_a_step_in_the_wrong_place_is_refused(method, moved, before):
    steps = steps_of(method=method)
    step = steps.pop(position(steps, moved))
    steps.insert(position(steps, before), step)
    with pytest.raises(OrderError):
        check_order(steps)


def test_one_group_does_not_restore_the_variances_of_another():
    groups = (spec.Group(BASE.beta, (0,), "first"), spec.Group(BASE.beta, (1,), "second"))
    steps = steps_of(replace(BASE, beta=groups), "asis")
    del steps[position(steps, "DoubleGamma")]
    with pytest.raises(OrderError, match="LEVEL_PRIOR"):
        check_order(steps)


def test_a_chain_checks_the_order_as_it_is_built(monkeypatch):
    build = registry.ERRORS[spec.StochasticVolatility]

    def reversed_steps(*arguments):
        errors = build(*arguments)
        return errors._replace(steps=errors.steps[::-1])

    monkeypatch.setitem(registry.ERRORS, spec.StochasticVolatility, reversed_steps)
    with pytest.raises(OrderError):
        steps_of()


def test_no_move_asks_whether_the_burn_in_is_over():
    folder = Path(sampler.__file__).parent
    sources = [*folder.rglob("*.pyx"), *folder.rglob("*.pxd")]
    readers = {path.name for path in sources if "in_burn_in" in path.read_text(encoding="utf-8")}
    assert readers == {"state.pxd", "sweep.pyx", "random_walk.pxd"}
