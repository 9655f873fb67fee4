"""What the shrinkage priors of beta and theta have in common."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, ClassVar, Generic, Literal, Self, TypeVar, cast

import numpy as np

from tvpshrink.components.component import Component, Draws, TrueValues
from tvpshrink.components.parameter import Category, Parameter
from tvpshrink.components.period import Period
from tvpshrink.components.scale_free import drift_groups, level_groups
from tvpshrink.components.scaling import Scaling
from tvpshrink.components.var_prior import drift_prior, has_rival_lag, level_prior
from tvpshrink.config import Config
from tvpshrink.config.prior import SharedPrior
from tvpshrink.sampler import spec

Settings = TypeVar("Settings", bound=SharedPrior)


@dataclass(frozen=True, kw_only=True)
class Hyperparameter(Parameter):
    """A parameter of the prior `of` beta or of theta.

    It is learned unless the law of that prior has a number in its field `fixed_by`.
    """

    of: Literal["beta", "theta"]
    fixed_by: str | None = None

    def is_learned_under(self, law: object) -> bool:
        """Whether a group of coefficients with this law has draws of it."""
        if self.fixed_by is None:
            return True
        return hasattr(law, self.fixed_by) and not isinstance(getattr(law, self.fixed_by), Real)

    def in_group(self, group: str) -> Self:
        """The same for a named group of coefficients, as in a_xi_own_lags."""
        if not group:
            return self
        words = group.replace("_", r"\ ")
        symbol = rf"{{{self.symbol}}}_\mathrm{{{words}}}"
        return replace(self, name=spec.labelled(self.name, group), symbol=symbol)


def hyperparameter(
    name: str,
    symbol: str,
    of: Literal["beta", "theta"],
    fixed_by: str | None = None,
    *,
    log_scale: bool = False,
) -> Hyperparameter:
    """One that is positive, and is shown as it was sampled."""
    return Hyperparameter(
        name,
        symbol,
        Category.HYPERPARAMETERS,
        Scaling.unitless,
        positive=True,
        log_scale=log_scale,
        of=of,
        fixed_by=fixed_by,
    )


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
        """The sampler's priors of beta and of theta: each one law, or a tuple of `spec.Group`."""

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
        """The hyperparameters that are learned, for each group that has a coefficient to shrink."""
        return tuple(
            parameter.in_group(group.name)
            for parameter in self.parameters
            for group in self._groups(parameter.of)
            if parameter.is_learned_under(group.prior)
        )

    def prior_fields(self) -> Mapping[str, Any]:
        beta, theta = self.laws(cast(Settings, self.config.prior))
        if self.config.model.scale_free:
            beta = beta if isinstance(beta, tuple) else level_groups(beta, self.design)
            if not isinstance(theta, tuple):
                thins = self.config.prior.type == "double_gamma"
                theta = drift_groups(theta, self.design, thins=thins)
        mean = None
        if terms := self.design.var_terms:
            beta = level_prior(beta, terms, self.config.prior)
            theta = drift_prior(theta, terms, self.config.prior, self.design.varying)
            mean = tuple(terms.means.tolist()) if terms.means.any() else None
        if self.design.theta is not None:
            theta = spec.FixedTheta(self.design.theta)
        is_rival = has_rival_lag(self.config, self.design)
        return {"beta": beta, "theta": theta, "beta_mean": mean, "has_rival_lag": is_rival}

    def advance(self, draws: Draws, period: Period, generator: np.random.Generator) -> Period:
        return period

    def predict(
        self, draws: Draws, period: Period, steps: int, generator: np.random.Generator
    ) -> Period:
        return period

    def _groups(self, of: Literal["beta", "theta"]) -> list[spec.Group]:
        """The groups in which some beta, or some theta, is estimated."""
        varying = self.design.varying
        if of == "theta" and self.design.theta is not None:
            return []
        is_estimated = varying if of == "theta" else np.ones_like(varying)
        groups = spec.groups(self.prior_fields()[of], len(varying))
        return [group for group in groups if is_estimated[list(group.columns)].any()]
