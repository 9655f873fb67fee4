"""The record of one forecast, with Monte Carlo errors from the chains that its draws came from."""

from collections.abc import Callable

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.config import Config
from tvpshrink.models import Equation
from tvpshrink.predict.approximations import APPROXIMATIONS, approximations
from tvpshrink.predict.mixture import Mixture
from tvpshrink.predict.score import describe, example_normals, log_score
from tvpshrink.stats import diagnose, mcse_mean


def record_forecast(
    config: Config,
    kalman: Mixture,
    target: Equation,
    by_draw: Callable[[Floats], Floats],
    before: Floats | None,
    generator: np.random.Generator,
) -> tuple[dict[str, Floats], Floats]:
    """The record for the one row of `target`, and each draw's influence on the scores so far.

    Scores from the same draws have correlated errors, so their influences are summed: `before` is
    what the last of them returned. `by_draw` turns the influences of the mixture's terms into
    those of the draws.
    """
    mixtures = approximations(kalman, generator)
    scores, influences = zip(*(log_score(m, target) for m in mixtures.values()), strict=True)
    influence = _by_chain(config, np.column_stack([*map(by_draw, influences)]))
    errors = mcse_mean(influence)
    if before is None:
        added = errors**2
    else:
        influence = before + influence
        added = mcse_mean(influence) ** 2 - mcse_mean(before) ** 2
    chosen = APPROXIMATIONS.index(config.lpds.approximation)
    record = {
        "lpds": np.array(scores[chosen]),
        "mcse": errors[chosen],
        "added_variance": added[chosen],
        **describe(mixtures[config.lpds.approximation], target),
        "approximation_lpds": np.array(scores),
        "approximation_added_variance": added,
        **example_normals(mixtures, target),
    }
    return record, influence


def record_fit(config: Config, mixture: Mixture, per_draw: int = 1) -> dict[str, Floats]:
    """After a fit: how far its chains disagree on the draws' means and variances."""
    parts = np.column_stack([mixture.mean, mixture.state_variance, mixture.log_variance])[
        ::per_draw
    ]
    rhat = np.fmax.reduce(diagnose(_by_chain(config, parts)).rhat)
    return {"refitted": np.array(1.0), "rhat": np.array(rhat), "pareto_k": np.array(np.nan)}


def record_reweighting(pareto_k: float) -> dict[str, Floats]:
    """Without a fit: the Pareto k of the weights, unless they are all equal."""
    shape = np.array(pareto_k if pareto_k > -np.inf else np.nan)
    return {"refitted": np.array(0.0), "rhat": np.array(np.nan), "pareto_k": shape}


def _by_chain(config: Config, values: Floats) -> Floats:
    return values.reshape(config.mcmc.chains, -1, values.shape[-1])
