"""Which steps serve each class of `spec`. A new component adds one entry to a table here.

    SHRINKAGE[class] = builder(state, prior, group, method), which returns a `Shrinkage`
    ERRORS[class]    = builder(state, prior, method), which returns `ErrorSteps`

A module outside the package may add its entry as it is imported. If it also defines the class, a
worker that unpickles the prior gets the entry too.
"""

# The compiled steps have no stubs.
# mypy: disable-error-code="import-not-found, import-untyped"

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from tvpshrink.sampler import spec
from tvpshrink.sampler.components.errors.constant import ConstantVariance
from tvpshrink.sampler.components.errors.scale import ErrorScale
from tvpshrink.sampler.components.shrinkage.base import Shrinkage
from tvpshrink.sampler.components.shrinkage.double_gamma import DoubleGamma
from tvpshrink.sampler.components.shrinkage.inverse_gamma import InverseGamma
from tvpshrink.sampler.components.shrinkage.ridge import Ridge
from tvpshrink.sampler.components.shrinkage.triple_gamma import TripleGamma
from tvpshrink.sampler.core.state import State
from tvpshrink.sampler.core.step import Step
from tvpshrink.sampler.groups import Placement

_Builder = TypeVar("_Builder")


class ErrorSteps(NamedTuple):
    """What an error model adds to a chain."""

    steps: Sequence[Step]  # of each sweep, after the coefficients and paths
    opening: Sequence[Step] = ()  # that fit h to a new chain's first residuals
    scale: ErrorScale | None = None  # through which a move of theta may shift h


def _constant(state: State, prior: object, method: str) -> ErrorSteps:
    variance = ConstantVariance(state, prior, method == "collapsed")
    return ErrorSteps([variance], scale=variance)


def _volatility(state: State, prior: spec.StochasticVolatility, method: str) -> ErrorSteps:
    # Only here, since a model with a constant variance would load six modules in vain.
    from tvpshrink.sampler.adaptation.volatility import (
        ApproximationTuning,
        LeapTuning,
        TransportTuning,
    )
    from tvpshrink.sampler.components.errors.volatility.approximation import LikelihoodApproximation
    from tvpshrink.sampler.components.errors.volatility.hamiltonian import Hamiltonian
    from tvpshrink.sampler.components.errors.volatility.mixture import MixtureSampler
    from tvpshrink.sampler.components.errors.volatility.parameters import Volatility
    from tvpshrink.sampler.components.errors.volatility.transport import Transport

    volatility = Volatility(state, prior)
    mixture = MixtureSampler(volatility)
    if method != "collapsed":
        return ErrorSteps([mixture, volatility], [mixture], volatility)
    approximation = LikelihoodApproximation(state)
    hamiltonian = Hamiltonian(volatility, approximation, mixture)
    steps = [ApproximationTuning(approximation), approximation]
    steps += [hamiltonian, LeapTuning(hamiltonian), volatility]
    if prior.phi is None and prior.sigma2 is None:
        transport = Transport(volatility, approximation)
        steps += [TransportTuning(transport), transport]
    return ErrorSteps(steps, [mixture], volatility)


SHRINKAGE: dict[type, Callable[[State, Any, Placement, str], Shrinkage]] = {
    spec.DoubleGamma: DoubleGamma,
    spec.TripleGamma: TripleGamma,
    spec.Ridge: Ridge,
    spec.InverseGamma: InverseGamma,
}
ERRORS: dict[type, Callable[[State, Any, str], ErrorSteps]] = {
    spec.ConstantVariance: _constant,
    spec.FixedVariance: _constant,
    spec.StochasticVolatility: _volatility,
}


def shrinkage(state: State, group: Placement, method: str) -> Shrinkage:
    """The prior of one group."""
    return _builder(SHRINKAGE, "SHRINKAGE", group.prior)(state, group.prior, group, method)


def error_steps(state: State, prior: object, method: str) -> ErrorSteps:
    """The steps of an error model."""
    return _builder(ERRORS, "ERRORS", prior)(state, prior, method)


def _builder(table: Mapping[type, _Builder], name: str, prior: object) -> _Builder:
    if type(prior) not in table:
        raise TypeError(f"The sampler has no steps for {prior!r}. Add them to registry.{name}.")
    return table[type(prior)]
