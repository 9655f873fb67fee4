"""The future of the log error variance."""

from collections.abc import Mapping

import numpy as np

from tvpshrink.models.equation import Floats

PARAMETERS = ("sv_mu", "sv_phi", "sv_sigma2")


def log_variance_ahead(draws: Mapping[str, Floats], steps: int) -> tuple[Floats, Floats]:
    """Each draw's mean and standard deviation of the log variance, `steps` after its final one."""
    final = draws["final_log_variance"]
    if "sv_mu" not in draws:
        return final, np.zeros_like(final)
    mu, phi, sigma2 = (draws[name] for name in PARAMETERS)
    # The closed form of this sum would be 0 / 0 as phi nears 1.
    shocks = sum(phi ** (2 * step) for step in range(steps))
    return mu + phi**steps * (final - mu), np.sqrt(sigma2 * shocks)


def next_log_variance(draws: Mapping[str, Floats], generator: np.random.Generator) -> Floats:
    """For each draw, a draw of the log variance one period after its final one."""
    return generator.normal(*log_variance_ahead(draws, 1))
