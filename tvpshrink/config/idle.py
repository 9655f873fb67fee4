"""Keys that a config sets, but that its other keys leave without effect."""

from collections.abc import Callable
from typing import NamedTuple

from tvpshrink.config.document import Document
from tvpshrink.config.schema import Config, resolve


class _Rule(NamedTuple):
    """The `keys` are not read where `applies`. The `reason` completes "has no effect"."""

    keys: tuple[str, ...]
    reason: str
    applies: Callable[[Config], object]


_RULES = (
    _Rule(
        ("prior.sigma2", "simulate.sigma2"),
        "under model.errors: sv. Use the keys under sv beside it, or set model.errors: constant",
        lambda config: config.model.errors == "sv",
    ),
    _Rule(
        ("prior.sv", "simulate.sv"),
        "under model.errors: constant. Remove it, or set model.errors: sv",
        lambda config: config.model.errors == "constant",
    ),
    _Rule(
        ("prior.rho", "simulate.rho"),
        "without model.autocorrelation: true. Set that, or remove it",
        lambda config: not config.model.autocorrelation,
    ),
    _Rule(
        ("prior.nu", "simulate.nu"),
        "without model.tails: student. Set that, or remove it",
        lambda config: config.model.tails != "student",
    ),
    _Rule(
        (
            "prior.p_outlier",
            "prior.p_wild_outlier",
            "simulate.p_outlier",
        ),
        "without model.tails: outliers. Set that, or remove it",
        lambda config: config.model.tails != "outliers",
    ),
    _Rule(
        ("prior.sv.b_mu", "prior.sv.B_mu"),
        "since prior.sv.mu fixes mu. Remove one of them",
        lambda config: config.prior.sv.mu is not None,
    ),
    _Rule(
        ("prior.sv.a0", "prior.sv.b0"),
        "since prior.sv.phi fixes phi. Remove one of them",
        lambda config: config.prior.sv.phi is not None,
    ),
    _Rule(
        ("prior.sv.B_sigma",),
        "since prior.sv.sigma2 fixes sigma2. Remove one of them",
        lambda config: config.prior.sv.sigma2 is not None,
    ),
    _Rule(
        ("prior.a_xi", "prior.c_xi", "prior.kappa2", "prior.s0", "prior.S0", "prior.drift_scale"),
        "since prior.theta fixes the process variances. Remove one of them",
        lambda config: config.prior.theta is not None,
    ),
    _Rule(
        tuple(
            f"prior.{name}"
            for name in ("own_lag", "by_role", "lag_decay", "minnesota_scale", "drift_scale")
        ),
        "unless model.type is var. Remove it",
        lambda config: config.model.type != "var",
    ),
    _Rule(
        ("prior.p0", "prior.dynamic"),
        "since prior.theta: 0 forbids all drift. Remove it",
        lambda config: config.prior.theta == 0,
    ),
    _Rule(
        ("mcmc.states",),
        "under prior.dynamic, which always draws the paths by the smoother. Remove it",
        lambda config: config.prior.dynamic,
    ),
    _Rule(
        ("model.frozen_run",),
        "unless model.frozen is unobserved, or is error under model.errors: sv",
        lambda config: (
            config.model.frozen in ("keep", "rounded")
            or (config.model.frozen, config.model.errors) == ("error", "constant")
        ),
    ),
    _Rule(
        ("model.returns",),
        "since every response has a transform of its own. Remove it",
        lambda config: config.model.response and all(t.transform for t in config.model.response),
    ),
    _Rule(
        ("mcmc.max_draws",),
        "without mcmc.target_ess or mcmc.draws: auto. Set one of them, or remove it",
        lambda config: not config.mcmc.stops_by_itself,
    ),
    _Rule(
        ("lpds.last",),
        "since lpds.start takes its place. Remove one of them",
        lambda config: config.lpds.start is not None,
    ),
    _Rule(
        ("lpds.adaptive",),
        "under lpds.method: reweight, where a fit serves many scores. Remove one of them",
        lambda config: config.lpds.method == "reweight",
    ),
    _Rule(
        ("lpds.warm_burnin",),
        "under lpds.warm_start: false. Use mcmc.burnin",
        lambda config: not config.lpds.warm_start,
    ),
    _Rule(
        ("output.path_budget",),
        "since output.path_draws: 0 keeps no paths. Remove one of them",
        lambda config: not config.output.path_draws,
    ),
)


def idle_key_warnings(config: Config) -> list[str]:
    """One for each key that differs from its default, and that no variant reads either."""
    variants = [config.variant(name) for name in config.variants]
    defaults = _defaults(config)
    warnings = []
    for rule in _RULES:
        if rule.applies(config) and all(map(rule.applies, variants)):
            keys = [key for key in rule.keys if _value(config, key) != _value(defaults, key)]
            warnings += [f"{key} has no effect {rule.reason}." for key in keys]
    return warnings


def _value(config: Config, key: str) -> object:
    """None if this type of prior has no such key."""
    value: object = config
    for name in key.split("."):
        value = getattr(value, name, None)
    return value


def _defaults(config: Config) -> Config:
    """A result file records every value, so a key counts as set if it differs from these."""
    choices = {"model": {"type": config.model.type}, "prior": {"type": config.prior.type}}
    return resolve(Document({"preset": config.preset, **choices}))
