"""All the components of one equation, acting as one."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from tvpshrink.arrays import Flags, Floats
from tvpshrink.components.component import Component, Design, Draws
from tvpshrink.components.parameter import Category, Parameter, in_order
from tvpshrink.components.period import Period
from tvpshrink.components.registry import chosen_components
from tvpshrink.config import Config
from tvpshrink.errors import SamplerError
from tvpshrink.sampler import spec


@dataclass(frozen=True, eq=False)
class Components:
    """The `parts` of an equation, in the order in which they act."""

    parts: tuple[Component, ...]

    @classmethod
    def of(cls, config: Config, design: Design) -> Self:
        """Those that a config chooses."""
        return cls(tuple(kind(config, design) for kind in chosen_components(config)))

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        """Those of which every draw is kept."""
        return tuple(each for each in self._declared if each.category is not Category.PATHS)

    @cached_property
    def paths(self) -> tuple[Parameter, ...]:
        """The series by period."""
        return tuple(each for each in self._declared if each.category is Category.PATHS)

    @property
    def diagnosed(self) -> tuple[Parameter, ...]:
        """The parameters of the summary."""
        return tuple(each for each in self.parameters if each.diagnosed)

    @property
    def predicting(self) -> tuple[Parameter, ...]:
        """The parameters that scores and forecasts read."""
        return tuple(each for each in self.parameters if each.predicts)

    @property
    def judging(self) -> tuple[Parameter, ...]:
        """The parameters that the verdict rule reads."""
        return tuple(each for each in self.parameters if each.judges)

    @property
    def is_stochastic(self) -> bool:
        """Whether `advance` draws any state."""
        return any(part.is_stochastic for part in self.parts)

    @property
    def tail_index(self) -> float:
        """A forecast has the moments of lower order alone."""
        return min(part.tail_index for part in self.parts)

    def prior(self) -> spec.Prior:
        """What the sampler is told."""
        fields: dict[str, Any] = {}
        for part in self.parts:
            fields |= part.prior_fields()
        return spec.Prior(**fields)

    def for_prediction(self, sampled: Mapping[str, Floats]) -> Draws:
        """Those of a chain's draws that scores and forecasts read."""
        check_declared(sampled, self.parameters)
        return {each.name: sampled[each.name] for each in self.predicting}

    def advance(self, draws: Draws, period: Period, generator: np.random.Generator) -> Period:
        """Move `draws` one period on, and give that period's normal regression."""
        for part in self.parts:
            period = part.advance(draws, period, generator)
        return self.whiten(draws, period)

    def predict(
        self, draws: Draws, period: Period, steps: int, generator: np.random.Generator
    ) -> Period:
        """The law of a period that lies `steps` past the last one in `draws`."""
        for part in self.parts:
            period = part.predict(draws, period, steps, generator)
        return self.whiten(draws, period)

    def whiten(self, draws: Draws, period: Period) -> Period:
        """The period with the regressors and the offset that leave an independent error."""
        for part in self.parts:
            period = part.whiten(draws, period)
        return period

    def noise_factor(self, draws: Mapping[str, Floats], columns: slice) -> Floats:
        """What the verdict rule multiplies the errors' sd by, for some coefficients."""
        return np.asarray(math.prod(part.noise_factor(draws, columns) for part in self.parts))

    def telling_rows(self) -> Flags:
        """The rows that the verdict rule counts."""
        return np.asarray(np.all([part.telling_rows() for part in self.parts], axis=0))

    @cached_property
    def _declared(self) -> tuple[Parameter, ...]:
        return in_order(each for part in self.parts for each in part.declared())


def check_declared(names: Collection[str], declared: Collection[Parameter]) -> None:
    """Refuse a chain's output unless it has each declared parameter, and nothing else."""
    expected = [parameter.name for parameter in declared]
    faults = {
        "The sampler records {}, which no component declares": set(names) - set(expected),
        "A component declares {}, which the sampler does not record": set(expected) - set(names),
        "Two components declare {}": {name for name in expected if expected.count(name) > 1},
    }
    for fault, offenders in faults.items():
        if offenders:
            raise SamplerError(
                f"{fault.format(', '.join(sorted(offenders)))}. This is a fault in the code: "
                "correct the `parameters` of the component."
            )
