"""The `lpds` section: which observations are scored, and how."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Tag

from tvpshrink.config.fields import Count, Section, Text, Whole, key
from tvpshrink.config.limits import MAX_SWEEPS


def _window_form(value: Any) -> str:
    return "<word>" if isinstance(value, str) and value[:1].isalpha() else "<length>"


Window = Annotated[
    Annotated[Literal["expanding"], Tag("<word>")] | Annotated[Count, Tag("<length>")],
    Discriminator(_window_form),
]


class LpdsConfig(Section):
    """Out-of-sample log predictive density scores."""

    last: Count = key(100, "How many observations are scored, counted from the end.")
    start: Text | None = key(None, "Score the responses from this date on, in place of `last`.")
    window: Window = key("expanding", "Train on all earlier rows, or on the last so many.")
    steps_ahead: Count | None = key(
        None,
        "The periods from the last response trained on to the one scored. Null is the horizon, "
        "or 1 without one. A `var` is iterated over them. The paper uses 1 at every horizon, which "
        "looks ahead.",
    )
    approximation: Literal["kalman", "naive", "kernel"] = key(
        "kalman",
        "The predictive density: the conditionally optimal Kalman mixture, the naive mixture, or "
        "a kernel estimate.",
    )
    method: Literal["refit", "reweight"] = key(
        "refit",
        "Refit at every origin, or reweight the last fit's draws until the Pareto k diagnostic "
        "calls for a refit.",
    )
    draws: Count | None = key(
        None,
        "The draws that each chain keeps in each fit. Null is a tenth of `mcmc.draws`, but at "
        "least 500 if `mcmc.draws` is.",
        le=MAX_SWEEPS,
    )
    warm_start: bool = key(True, "Start each refit where the one before it ended.")
    warm_burnin: Whole | None = key(
        None, "The burn-in after a warm start. Null is a tenth of `mcmc.burnin`.", le=MAX_SWEEPS
    )
    scaling: Literal["window", "full_sample"] = key(
        "window",
        "The rows that standardising and the variance guess use. The paper uses the full sample, "
        "which looks ahead.",
    )
