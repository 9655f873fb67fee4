"""Everything that is recorded about the forecast of one observation."""

import math

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.errors import SamplerError
from tvpshrink.models import Equation
from tvpshrink.predict.approximations import APPROXIMATIONS
from tvpshrink.predict.mixture import Mixture, log_sum

LEVELS = (0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975)
"""The probabilities of the predictive quantiles that are kept."""

EXAMPLE_NORMALS = 40
"""How many of each mixture's normals are kept, for figures."""


def log_score(mixture: Mixture, target: Equation) -> tuple[float, Floats]:
    """The log density of the one row of `target`, in own units, and each term's influence.

    To first order, the Monte Carlo error of the score is the mean of the influences.
    """
    terms = mixture.log_terms(target.y[0])
    total = float(log_sum(terms))
    # In a score file, NaN means that the work is not done yet.
    if not math.isfinite(total):
        raise SamplerError(f"The draws give a score of {total}. Try another mcmc.seed.")
    influence = len(terms) * (np.exp(terms - total) - np.exp(mixture.log_weights))
    return total - math.log(target.scaling.y_scale), influence


def describe(mixture: Mixture, target: Equation) -> dict[str, Floats]:
    """The moments, quantiles, PIT and CRPS for the one row of `target`, in own units."""
    observed, scale, offset = target.y[0], target.scaling.y_scale, target.offset[0]
    (mean, sd), normals = mixture.moments(), mixture.normals()
    return {
        "mean": target.original_response(np.array(mean), offset),
        "sd": np.array(scale * sd if target.components.tail_index > 2 else np.nan),
        "quantiles": target.original_response(normals.quantiles(LEVELS), offset),
        "pit": np.array(mixture.probability_below(observed)),
        "crps": np.array(scale * normals.crps(observed)),
    }


def example_normals(mixtures: dict[str, Mixture], target: Equation) -> dict[str, Floats]:
    """Evenly spaced normals of each mixture in own units, as (approximation, normal)."""
    normals = [mixtures[name].normals() for name in APPROXIMATIONS]
    kept = np.linspace(0, len(normals[0].mean) - 1, EXAMPLE_NORMALS, dtype=int)
    means = np.array([each.mean[kept] for each in normals])
    return {
        "component_mean": target.original_response(means, target.offset[0]),
        "component_sd": target.scaling.y_scale * np.sqrt([each.variance[kept] for each in normals]),
    }
