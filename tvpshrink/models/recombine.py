"""From draws of the separate equations to the joint system, in original units."""

import numpy as np
from numpy.typing import ArrayLike

from tvpshrink.arrays import Floats
from tvpshrink.models.layout import Layout
from tvpshrink.models.model import Model
from tvpshrink.models.system import System


def recombine(model: Model, beta: ArrayLike, log_variance: ArrayLike) -> System:
    """The system for `beta` (..., coefficient) and `log_variance` (..., equation), as sampled."""
    coefficients = np.array(beta, dtype=np.float64)
    log_variances = np.array(log_variance, dtype=np.float64)
    for equation, part in zip(model.equations, model.slices, strict=True):
        index = equation.index
        coefficients[..., part] = equation.original_coefficients(coefficients[..., part])
        log_variances[..., index] = equation.original_log_variance(log_variances[..., index])
    return assemble(model.layout, coefficients, log_variances)


def assemble(layout: Layout, beta: Floats, log_variance: Floats) -> System:
    """The system for coefficients and log variances that are already in original units."""
    matrix = np.zeros((*beta.shape[:-1], len(layout.regressors), len(layout.variables)))
    for index, (regressors, part) in enumerate(zip(layout.regressors, layout.slices, strict=True)):
        matrix[..., index, regressors.free] = beta[..., part]
        matrix[..., index, list(regressors.fixed)] = list(regressors.fixed.values())
    shared = len(layout.predictors)
    return System(matrix[..., shared:], matrix[..., :shared], np.exp(log_variance), layout.feedback)
