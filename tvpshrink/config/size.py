"""Refuse settings that would grow past the limits once lags and variants are spelt out."""

import re
from collections.abc import Mapping
from typing import Any

from tvpshrink.config.document import Document
from tvpshrink.config.limits import MAX_DEPTH, MAX_LAG, MAX_VALUES, MAX_VALUES_OF_VARIANTS
from tvpshrink.errors import InputError

_RANGE = re.compile(r"\b([0-9]{1,9})\s*+\.\.\s*+([0-9]{1,9})")


def check_size(document: Document) -> None:
    """Count each lag of a range as a value, and the shared settings once for each variant."""
    place = document.places.describe(()) or "The config"
    variants = document.tree.get("variants")
    own = _count(variants, place)
    shared = _count({**document.tree, "variants": None}, place)
    copies = len(variants) if isinstance(variants, Mapping) else 0
    if own + shared * copies > MAX_VALUES_OF_VARIANTS:
        raise InputError(
            f"{place}: Its variants have over {MAX_VALUES_OF_VARIANTS:,} values between them. "
            "Use fewer variants or terms."
        )


def _count(tree: Any, place: str) -> int:
    count, waiting = 0, [(tree, 1)]
    while waiting:
        value, depth = waiting.pop()
        count += 1
        if isinstance(value, str):
            count += sum(min(abs(int(b) - int(a)), MAX_LAG) for a, b in _RANGE.findall(value))
        elif isinstance(value, Mapping | list | tuple):
            items = value.values() if isinstance(value, Mapping) else value
            waiting += [(item, depth + 1) for item in items]
        if depth > MAX_DEPTH:
            raise InputError(f"{place}: Settings nest over {MAX_DEPTH} levels deep.")
        if count > MAX_VALUES:
            raise InputError(
                f"{place}: There are over {MAX_VALUES:,} values, counting each lag. Use fewer."
            )
    return count
