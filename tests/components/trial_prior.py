"""A new prior in one file: `prior.type: log_normal`, with log v_j ~ N(centre, spread^2)."""

import math
from dataclasses import dataclass
from typing import ClassVar, Literal

from tvpshrink.components import Shrinkage, register
from tvpshrink.components.shrinkage import hyperparameter
from tvpshrink.config.fields import Number, key
from tvpshrink.config.prior import SharedPrior
from tvpshrink.sampler.components.prototype import PythonPrior


class LogNormalKeys(SharedPrior):
    type: Literal["log_normal"] = "log_normal"
    centre: Number = key(-3.0, "The mean of the log of each prior variance.")


@dataclass(frozen=True)
class LogNormalLaw:
    centre: float


class LogNormalStep(PythonPrior):
    """log spread ~ N(0, 1)."""

    def __init__(self, state, prior, group, method):
        super().__init__(state, group, learned={"spread": 1.0})
        self.centre = prior.centre

    def draw(self):
        return self.rng.normal(self.centre, self.value("spread"))

    def log_density(self, log_v):
        spread = self.value("spread")
        return -(((log_v - self.centre) / spread) ** 2 + math.log(2 * math.pi * spread**2)) / 2

    def log_prior(self):
        return -(math.log(self.value("spread")) ** 2) / 2


class LogNormal(Shrinkage):
    section = LogNormalKeys
    parameters = (
        hyperparameter("spread_xi", r"s^\xi", "theta"),
        hyperparameter("spread_tau", r"s^\tau", "beta"),
    )
    steps: ClassVar = {LogNormalLaw: LogNormalStep}

    def laws(self, settings):
        return LogNormalLaw(settings.centre), LogNormalLaw(settings.centre)


register(LogNormal)
