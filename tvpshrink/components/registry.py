"""Every component that a config can choose."""

from tvpshrink.components import priors
from tvpshrink.components.autocorrelation import Autocorrelation
from tvpshrink.components.component import Component
from tvpshrink.components.constant_variance import ConstantVariance
from tvpshrink.components.dynamic import DynamicShrinkage
from tvpshrink.components.error_scale import ErrorScale
from tvpshrink.components.outliers import OutlierStates
from tvpshrink.components.overlap import Overlap
from tvpshrink.components.random_walk import RandomWalk
from tvpshrink.components.rounding import Rounding
from tvpshrink.components.shrinkage import Shrinkage
from tvpshrink.components.student import StudentTails
from tvpshrink.components.volatility import StochasticVolatility
from tvpshrink.config import Config
from tvpshrink.config.choices import add_error_type, add_prior_type
from tvpshrink.sampler import registry as sampler_registry

COMPONENTS: list[type[Component]] = []
"""They act, and so draw their random numbers, in this order."""


def register(kind: type[Component]) -> None:
    """Add a component. A prior becomes a choice of `prior.type`, and a scale of `model.errors`."""
    if issubclass(kind, Shrinkage):
        add_prior_type(kind.section)
        sampler_registry.SHRINKAGE.update(kind.steps)
    if issubclass(kind, ErrorScale):
        add_error_type(kind.name)
        sampler_registry.ERRORS.update(kind.steps)
    COMPONENTS.append(kind)


def chosen_components(config: Config) -> list[type[Component]]:
    """Those that a config asks for, with its shrinkage prior first."""
    chosen = [kind for kind in COMPONENTS if kind.is_chosen(config)]
    return sorted(chosen, key=lambda kind: not issubclass(kind, Shrinkage))


def has_volatility(config: Config) -> bool:
    """Whether the scale of the errors moves over time."""
    chosen = chosen_components(config)
    return any(kind.is_stochastic for kind in chosen if issubclass(kind, ErrorScale))


register(priors.DoubleGamma)
register(priors.Lasso)
register(priors.Ridge)
register(priors.InverseGamma)
register(priors.TripleGamma)
register(priors.Horseshoe)

register(RandomWalk)
register(DynamicShrinkage)

register(ConstantVariance)
register(StochasticVolatility)

register(StudentTails)
register(OutlierStates)

register(Autocorrelation)
register(Overlap)
register(Rounding)
