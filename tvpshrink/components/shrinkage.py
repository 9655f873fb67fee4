"""What the shrinkage priors of beta and theta have in common."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, Literal, TypeVar, cast

import numpy as np

from tvpshrink.components.component import Component, Draws, TrueValues
from tvpshrink.components.parameter import Category, Parameter
from tvpshrink.components.period import Period
from tvpshrink.components.scaling import Scaling
from tvpshrink.config import Config
from tvpshrink.config.prior import SharedPrior
from tvpshrink.sampler import spec

Settings = TypeVar("Settings", bound=SharedPrior)


@dataclass(frozen=True)
class Hyperparameter(Parameter):
    """A parameter of the prior `of` beta or of theta. A number under its key fixes it."""

    of: Literal["beta", "theta"] = field(kw_only=True)


def hyperparameter(
    name: str, symbol: str, of: Literal["beta", "theta"], *, log_scale: bool = False
) -> Hyperparameter:
    """One that is positive, and is shown as it was sampled."""
    category, units = Category.HYPERPARAMETERS, Scaling.unitless
    return Hyperparameter(name, symbol, category, units, positive=True, log_scale=log_scale, of=of)


class Shrinkage(Component, Generic[Settings]):
    """A value of `prior.type`. It acts through the posterior alone, so it adds nothing to a period.

    A new one names its `section`, its hyperparameters in `parameters`, and its `laws`.
    """

    section: ClassVar[type[SharedPrior]]
    """Its keys in the config, whose `type` is its name."""

    parameters: ClassVar[tuple[Hyperparameter, ...]]
    is_stochastic = False

    @abstractmethod
    def laws(self, settings: Settings) -> tuple[Any, Any]:
        """The sampler's priors of beta and of theta."""

    @classmethod
    def is_chosen(cls, config: Config) -> bool:
        return type(config.prior) is cls.section

    @classmethod
    def simulate(cls, config: Config, truth: TrueValues, generator: np.random.Generator) -> None:
        """The config gives the true beta and theta, so nothing is drawn from their prior."""

    @property
    def description(self) -> str:
        return f"{self.config.prior.type.replace('_', ' ')} prior"

    def declared(self) -> tuple[Parameter, ...]:
        """The hyperparameters that are learned. A prior that has no coefficients has none."""
        varying = self.design.varying
        is_used = {"beta": len(varying) > 0, "theta": varying.any() and self.design.theta is None}
        return tuple(
            each
            for each in self.parameters
            if is_used[each.of] and not isinstance(getattr(self.config.prior, each.name), float)
        )

    def prior_fields(self) -> Mapping[str, Any]:
        beta, theta = self.laws(cast(Settings, self.config.prior))
        fixed = self.design.theta
        return {"beta": beta, "theta": theta if fixed is None else spec.FixedTheta(fixed)}

    def advance(self, draws: Draws, period: Period, generator: np.random.Generator) -> Period:
        return period

    def predict(
        self, draws: Draws, period: Period, steps: int, generator: np.random.Generator
    ) -> Period:
        return period
