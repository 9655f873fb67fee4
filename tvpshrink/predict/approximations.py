"""The paper's three approximations to the predictive density, each as a mixture."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from tvpshrink.predict.mixture import Mixture

APPROXIMATIONS = ("kalman", "naive", "kernel")


def approximations(kalman: Mixture, generator: np.random.Generator) -> dict[str, Mixture]:
    """The Kalman mixture, and the two that draw what it integrates out."""
    naive = _naive(kalman, generator)
    return dict(zip(APPROXIMATIONS, (kalman, naive, _kernel(naive, generator)), strict=True))


def _naive(kalman: Mixture, generator: np.random.Generator) -> Mixture:
    """Condition on a draw of the next coefficients."""
    mean = generator.normal(kalman.mean, np.sqrt(kalman.state_variance))
    return replace(kalman, mean=mean, state_variance=np.zeros_like(mean))


def _kernel(naive: Mixture, generator: np.random.Generator) -> Mixture:
    """A normal kernel on draws of the response, as wide as is best for a normal density."""
    log_variance = generator.normal(naive.log_variance, naive.log_variance_sd)
    sd = np.exp((log_variance + naive.multiplier.spread_over(np.arange(len(naive.mean)))) / 2)
    responses = generator.normal(naive.mean, sd)
    robust_sd = np.median(np.abs(responses - np.median(responses))) / ndtri(0.75) or sd.mean()
    bandwidth = robust_sd * (4 / 3 * np.exp(2 * naive.log_weights).sum()) ** 0.2
    zeros = np.zeros_like(responses)
    return Mixture(naive.log_weights, responses, zeros, zeros + 2 * np.log(bandwidth), zeros)
