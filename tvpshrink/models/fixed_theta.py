"""The process variances that `prior.theta` fixes."""

from tvpshrink.config import Config
from tvpshrink.models.layout import Layout


def fixed_theta(config: Config, layout: Layout) -> tuple[float, ...] | None:
    """The process variance of every coefficient, or None if they are to be estimated."""
    given, names = config.prior.theta, layout.coefficient_names
    if given is None:
        return None
    by_name = given if isinstance(given, dict) else dict.fromkeys(names, given)
    layout.check_coefficients(config, "prior.theta", by_name)
    free = (position for regressors in layout.regressors for position in regressors.free)
    varying = (layout.variables[position].varying for position in free)
    values = []
    for name, value, drifts in zip(names, layout.look_up(by_name), varying, strict=True):
        if drifts and value is None:
            raise config.error("prior.theta", f"There is no value for {name!r}. Add one.")
        values.append(value if drifts and value else 0.0)
    return tuple(values)
