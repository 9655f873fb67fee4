"""The keys under `prior.dynamic`."""

from tvpshrink.config.fields import Number, Section, Several, Text, key

# With a smaller a or c, psi spans more orders of magnitude than a path can hold.
_LEAST_SHAPE = 0.1


class DynamicPrior(Section):
    """A step of coefficient j has the variance theta_j psi_jt; psi_jt ~ F(2 a_psi, 2 c_psi)."""

    terms: Several[Text] | None = key(
        None,
        "The coefficients that may break: their names, or a term's name for all its lags. Null is "
        "all that drift. The others drift evenly.",
    )
    a_psi: Number = key(
        0.5, "Smaller keeps a coefficient stiller between its breaks.", ge=_LEAST_SHAPE, le=1000
    )
    c_psi: Number = key(
        0.5, "Smaller favours fewer and larger breaks over drift.", ge=_LEAST_SHAPE, le=1000
    )


def dynamic_prior(given: bool | DynamicPrior) -> DynamicPrior | None:
    """The settings that a value of `prior.dynamic` stands for."""
    if isinstance(given, bool):
        return DynamicPrior() if given else None
    return given
