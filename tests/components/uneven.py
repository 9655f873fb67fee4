"""Components that differ by equation: a prior by group, and series that only some have."""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from tvpshrink.components import Category, Parameter, Scaling, register
from tvpshrink.components.constant_variance import ConstantVariance
from tvpshrink.components.priors import DoubleGamma
from tvpshrink.config.prior import DoubleGammaPrior
from tvpshrink.sampler import registry, spec
from tvpshrink.sampler.components.prototype import PythonStep
from tvpshrink.sampler.core.order import Quantity

WEIGHT = Parameter("weight", "w_t", Category.PATHS, Scaling.unitless)
PSI = Parameter("psi", r"\psi_t", Category.PATHS, Scaling.unitless, by_coefficient=True)


class GroupedKeys(DoubleGammaPrior):
    type: Literal["grouped"] = "grouped"


class Grouped(DoubleGamma):
    """The first coefficient has hyperparameters of its own."""

    section = GroupedKeys

    def laws(self, settings):
        columns = tuple(range(len(self.design.varying)))
        parts = {"first": columns[:1], "the_rest": columns[1:]}
        return tuple(
            tuple(spec.Group(law, part, name) for name, part in parts.items() if part)
            for law in super().laws(settings)
        )


@dataclass(frozen=True)
class WithSeries:
    errors: spec.ConstantVariance
    width: int


class Numbering(PythonStep):
    """Its series count the periods, and the state's coefficients in hundreds."""

    needs = updates = Quantity.NOTHING

    def __init__(self, state, width):
        super().__init__(state)
        self.width = width

    def update(self):
        pass

    def series(self):
        periods = np.arange(len(self.h), dtype=float)
        return {"weight": periods, "psi": periods[:, None] + 100 * np.arange(self.width)}


def numbered_steps(state, prior, method):
    inner = registry.error_steps(state, prior.errors, method)
    return inner._replace(steps=[*inner.steps, Numbering(state, prior.width)])


class Numbered(ConstantVariance):
    """An equation with several coefficients has both series."""

    name = "numbered"
    steps: ClassVar = {WithSeries: numbered_steps}

    def declared(self):
        own = (WEIGHT, PSI) if len(self.design.varying) > 1 else ()
        return (*super().declared(), *own)

    def prior_fields(self):
        errors, width = super().prior_fields()["errors"], len(self.design.varying)
        return {"errors": WithSeries(errors, width) if width > 1 else errors}


register(Grouped)
register(Numbered)
