"""Errors with one variance: h_t = log sigma2."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.components.component import Draws, TrueValues
from tvpshrink.components.error_scale import FINAL_LOG_VARIANCE, ErrorScale
from tvpshrink.components.parameter import Category, Parameter
from tvpshrink.components.scaling import Scaling
from tvpshrink.config import Config
from tvpshrink.sampler import spec
from tvpshrink.wording import counted

SIGMA2 = Parameter("sigma2", r"\sigma^2", Category.ERRORS, Scaling.variance, positive=True)


class ConstantVariance(ErrorScale):
    """sigma2 has a hierarchical inverse gamma prior, or is fixed."""

    name = "constant"
    description = "constant error variance"
    parameters: ClassVar[tuple[Parameter, ...]] = (SIGMA2,)
    is_stochastic = False

    @classmethod
    def simulate(cls, config: Config, truth: TrueValues, generator: np.random.Generator) -> None:
        given, equations = config.simulate.sigma2, truth.log_variance.shape[1]
        if len(given) not in (1, equations):
            raise config.error(
                "simulate.sigma2",
                f"There are {len(given)} values for {counted(equations, 'equation')}. Give "
                "one for all, or one each.",
            )
        truth.errors[SIGMA2.name] = np.full(equations, given)
        truth.log_variance += np.log(truth.errors[SIGMA2.name])

    def prior_fields(self) -> Mapping[str, Any]:
        given = self.config.prior.sigma2
        if isinstance(given, float):
            return {"errors": spec.FixedVariance(given)}
        guess = given.guess or self.design.variance
        return {"errors": spec.ConstantVariance(given.c0, given.g0, guess)}

    def log_variance_ahead(self, draws: Draws, steps: int) -> tuple[Floats, Floats]:
        final = draws[FINAL_LOG_VARIANCE.name]
        return final, np.zeros_like(final)
