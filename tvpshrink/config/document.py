"""Settings before validation, with the place where each was written."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

KeyPath = tuple[str | int, ...]
Tree = dict[str, Any]


def dotted(path: KeyPath) -> str:
    """A path as users write it, such as `model.predictors[2].lags`. Items count from 0."""
    return "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in path).removeprefix(".")


@dataclass(frozen=True)
class Places:
    """Where keys were written. It takes no part in comparing two configs."""

    by_path: Mapping[KeyPath, str] = field(default_factory=dict, compare=False)

    def describe(self, path: KeyPath) -> str:
        """The key, after the place of it or else of the nearest key around it."""
        prefixes = (path[:length] for length in range(len(path), -1, -1))
        place = next((self.by_path[p] for p in prefixes if p in self.by_path), "")
        return ": ".join(part for part in (place, dotted(path)) if part)

    def updated(self, tree: Tree, newer: "Places") -> "Places":
        """The places once `tree`, written at `newer`, is laid over these settings."""
        kept = {path: place for path, place in self.by_path.items() if not _replaces(tree, path)}
        return Places({**kept, **newer.by_path})

    def lifted(self, prefix: KeyPath) -> "Places":
        """The places of the keys under `prefix`, as if they stood at the top."""
        length = len(prefix)
        return Places(
            {
                path[length:]: place
                for path, place in self.by_path.items()
                if path[:length] == prefix
            }
        )


@dataclass(frozen=True)
class Document:
    """Nested mappings and lists of settings, and their places."""

    tree: Tree
    places: Places = field(default_factory=Places)


def _replaces(tree: Any, path: KeyPath) -> bool:
    """Whether `tree` has a value that is not a mapping at `path` or above it."""
    for part in path:
        if part not in tree:
            return False
        tree = tree[part]
        if not isinstance(tree, Mapping):
            return tree is not None
    return False
