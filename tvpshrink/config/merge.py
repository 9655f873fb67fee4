"""Lay settings over others, as `extends`, `--set` and variants all do."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from tvpshrink.config.document import Document, Tree
from tvpshrink.config.prior import DEFAULT_PRIOR, PRIOR_TYPES

# Null switches these sections off. Any other section that is null has only been left empty.
_OPTIONAL_SECTIONS = ("cluster", "variants")


def overlay(base: Document, changes: Document) -> Document:
    """`base` with `changes`: mappings merge key by key, and all else is replaced."""
    tree = {
        name: value
        for name, value in changes.tree.items()
        if value is not None or name not in base.tree or name in _OPTIONAL_SECTIONS
    }
    inherited = dict(base.tree)
    old, new = inherited.get("prior"), tree.get("prior")
    if isinstance(old, Mapping) and isinstance(new, Mapping) and "type" in new:
        inherited["prior"] = _carried_over(old, str(new["type"]))
    lpds = tree.get("lpds")
    if isinstance(lpds, Mapping) and "last" in lpds:
        # An inherited start would take precedence, and leave the new `last` without effect.
        tree["lpds"] = {"start": None, **lpds}
    return Document(_merge(inherited, tree), base.places.updated(tree, changes.places))


def difference(base: Tree, other: Tree) -> Tree:
    """The settings of `other` that `base` lacks or has otherwise."""
    changes = {}
    for name, value in other.items():
        if name in base and base[name] == value:
            continue
        is_nested = value and isinstance(value, dict) and isinstance(base.get(name), dict)
        changes[name] = difference(base[name], value) if is_nested else value
    return changes


def _merge(base: Any, changes: Any) -> Any:
    if not (isinstance(base, Mapping) and isinstance(changes, Mapping)):
        return changes
    return {**base, **{name: _merge(base.get(name), value) for name, value in changes.items()}}


def _carried_over(prior: Mapping[str, Any], new_type: str) -> Tree:
    """Drop what only the old type of prior can take. A mistake stays, and so is reported."""
    old_type = str(prior.get("type", DEFAULT_PRIOR))
    return {
        name: value
        for name, value in prior.items()
        if _accepts(new_type, name, value) or not _accepts(old_type, name, value)
    }


def _accepts(prior_type: str, name: str, value: Any) -> bool:
    try:
        PRIOR_TYPES[prior_type].model_validate({name: value})
    except (KeyError, ValidationError):
        return False
    return True
