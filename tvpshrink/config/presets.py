"""Presets: other defaults for some keys. A key that the config sets itself always wins."""

from collections.abc import Mapping
from typing import Any, Literal

from tvpshrink.config.document import Tree

Preset = Literal["paper", "robust"]
Key = tuple[str, str]
"""A section, and a key in it."""

_ROBUST: dict[Key, Any] = {
    ("model", "errors"): "sv",
    ("model", "autocorrelation"): True,
    ("model", "overlap"): "auto",
    ("model", "tails"): "outliers",
    ("model", "scale_free"): True,
    ("model", "frozen"): "rounded",
    ("model", "drift_bar"): 16.0,
    ("prior", "p0"): "free",
    ("mcmc", "burnin"): 500,
    ("mcmc", "draws"): "auto",
    ("mcmc", "max_draws"): 50_000,
    ("lpds", "adaptive"): True,
    ("output", "units"): "original",
}
# What one type of model or of prior adds to that, or changes in it.
_ROBUST_BY_MODEL: dict[str, dict[Key, Any]] = {
    "var": {
        ("model", "autocorrelation"): False,  # its lags are there for that
        ("model", "overlap"): 1,  # and for this
        ("model", "drift_bar"): 8.0,  # its prior holds false drift down already
        ("prior", "own_lag"): "auto",
        ("prior", "by_role"): True,
        ("prior", "lag_decay"): 2.0,
        ("prior", "minnesota_scale"): True,
        ("prior", "drift_scale"): 0.15,
    },
}
_ROBUST_BY_PRIOR: dict[str, dict[Key, Any]] = {
    "double_gamma": {
        ("prior", "a_xi"): 0.3,
        ("prior", "a_tau"): 0.5,
        ("prior", "kappa2"): {"shape": 0.001, "rate": 0.004},
    },
}
# Under a vague kappa2 it costs a VAR nothing to let a drift take over an equation's whole error.
_VAR_KAPPA2 = {("prior", "kappa2"): {"shape": 5.0, "rate": 0.25}}
_ROBUST_BY_BOTH: dict[tuple[str, str], dict[Key, Any]] = {
    ("var", "double_gamma"): {**_VAR_KAPPA2, ("prior", "a_xi"): 0.3, ("prior", "a_tau"): 0.5},
    ("var", "lasso"): {**_VAR_KAPPA2},
}

PRESET_KEYS = frozenset(_ROBUST).union(
    *_ROBUST_BY_MODEL.values(), *_ROBUST_BY_PRIOR.values(), *_ROBUST_BY_BOTH.values()
)
"""Every key whose default may depend on the preset."""


def preset_defaults(preset: object, model_type: str, prior_type: str) -> dict[Key, Any]:
    """The defaults that a preset puts in place of the schema's own, which are the paper's."""
    if preset != "robust":
        return {}
    by_type = _ROBUST_BY_PRIOR.get(prior_type, {}) | _ROBUST_BY_MODEL.get(model_type, {})
    return _ROBUST | by_type | _ROBUST_BY_BOTH.get((model_type, prior_type), {})


def unwritten_keys(tree: Tree) -> frozenset[Key]:
    """Those of `PRESET_KEYS` that some settings leave to their defaults."""
    return frozenset((name, key) for name, key in PRESET_KEYS if key not in _section(tree, name))


def with_preset(tree: Tree) -> Tree:
    """Settings with the defaults of their preset filled in. Any mistake in them stays."""
    model_type = str(_section(tree, "model").get("type", "regression"))
    prior_type = str(_section(tree, "prior").get("type", "double_gamma"))
    filled = dict(tree)
    for (name, key), value in preset_defaults(tree.get("preset"), model_type, prior_type).items():
        if isinstance(filled.get(name), Mapping | None):
            filled[name] = {key: value, **_section(filled, name)}
    return filled


def names_preset(tree: Tree) -> bool:
    """Whether some settings choose a preset, for themselves or for a variant."""
    variants = _section(tree, "variants")
    return "preset" in tree or any("preset" in _section(variants, name) for name in variants)


def _section(tree: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    section = tree.get(name)
    return section if isinstance(section, Mapping) else {}
