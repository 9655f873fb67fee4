"""What every part of an equation must say about itself."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from tvpshrink.arrays import Flags, Floats
from tvpshrink.components.parameter import Parameter
from tvpshrink.components.period import Period
from tvpshrink.components.var_terms import VarTerms
from tvpshrink.config import Config

Draws = dict[str, Floats]
"""The draws of one equation's parameters by name, with the draw as their first axis."""


@dataclass(frozen=True, eq=False)
class Design:
    """What a component may know of its equation.

    `varying` says which coefficients drift, and `theta` holds their process variances if the
    config fixes them. `variance` is that of the scaled response in the rows that are fitted, and
    `y` and `x` are those rows. `intercept` is the position of that regressor, if there is one.
    `overlap` is the number of periods that make up one error, and `has_own_lags` says whether a
    regressor is an earlier value of the response. `var_terms` is there if a VAR's prior needs it.
    `dynamic` has the positions of the coefficients that may break.
    """

    varying: Flags
    theta: tuple[float, ...] | None
    variance: float
    y: Floats
    x: Floats
    intercept: int | None = None
    overlap: int = 1
    has_own_lags: bool = False
    var_terms: VarTerms | None = None
    dynamic: tuple[int, ...] = ()


@dataclass(eq=False)
class TrueValues:
    """The truth behind a simulated data set, for all its equations, as components fill it in.

    `steps` is (period + 1, coefficient) in units of sqrt theta, and its first row leads from beta
    to the initial state. `log_variance` and `log_multiplier` are (period, equation), and their sum
    is the log variance of a shock. An error is the mean of `overlap` shocks in a row, rescaled to
    their variance, plus `persistence` times the error that many periods earlier. `errors` has the
    value of each error parameter by equation.
    """

    steps: Floats
    log_variance: Floats
    log_multiplier: Floats
    overlap: int = 1
    persistence: float = 0.0
    errors: dict[str, Floats] = field(default_factory=dict)


class Component(ABC):
    """A part of one equation's model. An instance is made for each equation and training window."""

    parameters: ClassVar[tuple[Parameter, ...]]
    """All that it may have draws of. The sampler records them under the same names."""

    is_stochastic: ClassVar[bool]
    """Whether `advance` draws a state, so that two copies of one posterior draw part ways."""

    steps: ClassVar[Mapping[type, Callable[..., Any]]] = {}
    """Its entry in `sampler.registry`, for a prior or a scale whose law is not yet there."""

    def __init__(self, config: Config, design: Design) -> None:
        self.config, self.design = config, design

    @classmethod
    @abstractmethod
    def is_chosen(cls, config: Config) -> bool:
        """Whether the config asks for it."""

    @classmethod
    @abstractmethod
    def simulate(cls, config: Config, truth: TrueValues, generator: np.random.Generator) -> None:
        """Add its share to the truth that the config's `simulate` section describes."""

    @property
    @abstractmethod
    def description(self) -> str:
        """A few words for the heading of a summary, or none."""

    @abstractmethod
    def prior_fields(self) -> Mapping[str, Any]:
        """Its share of the arguments of the sampler's `spec.Prior`."""

    @abstractmethod
    def advance(self, draws: Draws, period: Period, generator: np.random.Generator) -> Period:
        """Draw its state in the next period, replace that in `draws`, and add it to `period`.

        Nothing random is left: `log_variance_sd` and `multiplier` are not read afterwards.
        """

    @abstractmethod
    def predict(
        self, draws: Draws, period: Period, steps: int, generator: np.random.Generator
    ) -> Period:
        """Add its law `steps` periods on to `period`, and leave `draws` as they are.

        A score is more precise for each state that is integrated out here, and not simulated.
        """

    @property
    def tail_index(self) -> float:
        """The order from which it leaves a forecast without moments."""
        return math.inf

    def declared(self) -> tuple[Parameter, ...]:
        """The parameters that this equation has."""
        return self.parameters

    def whiten(self, draws: Draws, period: Period) -> Period:
        """Rewrite `x` and `offset` so that the error is independent of earlier ones.

        Only a component that makes the errors serially correlated has anything to do here.
        """
        return period

    def noise_factor(self, draws: Mapping[str, Floats], columns: slice) -> Floats:
        """How many times harder than white errors it makes some coefficients (last axis) to see.

        The verdict rule multiplies the errors' standard deviation by this.
        """
        return np.ones(1)

    def telling_rows(self) -> Flags:
        """The rows that the verdict rule counts."""
        return np.ones(len(self.design.y), bool)
