"""The `lpds` section: which observations are scored, and how."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Discriminator, Tag

from tvpshrink.config.fields import Count, Section, Several, Text, Whole, key
from tvpshrink.config.limits import MAX_LAG, MAX_SWEEPS

SAMPLED_BENCHMARKS = ("local_level", "no_drift")
_NAMED_BENCHMARKS = ("random_walk", "mean", *SAMPLED_BENCHMARKS)


def _benchmarks(names: tuple[str, ...]) -> tuple[str, ...]:
    for name in names:
        order = re.fullmatch("ar([1-9][0-9]{0,8})", name)
        if name not in _NAMED_BENCHMARKS and not (order and int(order[1]) <= MAX_LAG):
            raise ValueError(
                f"There is no benchmark {name!r}. Choose from {', '.join(_NAMED_BENCHMARKS)}, and "
                f"ar with an order from 1 to {MAX_LAG:,}, as in ar4."
            )
        if names.count(name) > 1:
            raise ValueError(f"{name} is listed twice. Remove one.")
    return names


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
    benchmarks: Annotated[Several[Text], AfterValidator(_benchmarks)] = key(
        (),
        "Simple rivals, scored on the same dates: `ar4` or any other order, `random_walk`, `mean`, "
        "`local_level` and `no_drift`. Accuracy is given relative to the first.",
    )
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
    adaptive: bool = key(
        False,
        "Give each exact refit from a quarter of `draws` to 16 times as many, in proportion to the "
        "Monte Carlo error of its score. The sum then needs far less time for the same error.",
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
