"""Turn pydantic's findings into messages with a place, a cause and a remedy."""

import difflib
import re
import reprlib
from collections.abc import Iterable, Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from tvpshrink.config.document import KeyPath, Places
from tvpshrink.config.fields import KeyConflict
from tvpshrink.config.prior import PRIOR_TYPES

_MOST_SHOWN = 10
_MOST_LISTED = 25

_MAPPING = "keys with values (`key: value`, with a space after the colon)"
_EXPECTED = {
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "byte_size": "a size such as 200MB",
    "byte_size_unit": "a size such as 200MB",
    "dict_type": _MAPPING,
    "finite_number": "a finite number",
    "float_parsing": "a number",
    "float_type": "a number",
    "greater_than": "a number above {gt:,}",
    "greater_than_equal": "at least {ge:,}",
    "int_from_float": "a whole number",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "less_than": "a number below {lt:,}",
    "less_than_equal": "at most {le:,}",
    "model_attributes_type": _MAPPING,
    "model_type": _MAPPING,
    "path_type": "the name of a file",
    "string_too_short": "some text",
    "string_type": "text",
    "tuple_type": "a list",
}
_COMMA_REMEDY = "Write numbers without commas, as in 0.5 or 50_000."

_short = reprlib.Repr()
_short.maxstring = 60


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the known name nearest to `name`, or else lists the known names."""
    names = list(known)
    if nearest := _nearest(name, names):
        return f"Did you mean {nearest!r}?"
    if not names:
        return "There are none to choose from."
    rest = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return f"Choose from: {', '.join(names[:_MOST_LISTED])}{rest}."


def explain(error: ValidationError, root: type[BaseModel], places: Places) -> str:
    """One line for each fault."""
    faults = error.errors(include_url=False)
    lines = [
        f"{places.describe(_path(fault))}: {_cause(fault, root)}" for fault in faults[:_MOST_SHOWN]
    ]
    if len(faults) > _MOST_SHOWN:
        lines.append(f"There are {len(faults) - _MOST_SHOWN:,} more faults.")
    return "\n".join(lines)


def _nearest(name: str, known: list[str]) -> str | None:
    folded = difflib.get_close_matches(name.casefold(), map(str.casefold, known), n=1)
    # Case counts only between names such as b_mu and B_mu.
    spellings = [other for other in known if other.casefold() in folded]
    return next(iter(difflib.get_close_matches(name, spellings, cutoff=0)), None)


def _is_tag(part: str | int) -> bool:
    """Whether pydantic added this part of a location to name the branch of a union."""
    return part in ("<value>", "<mapping>", "<word>", "<other>", "<length>", "[key]")


def _path(fault: ErrorDetails) -> KeyPath:
    path = [part for part in fault["loc"] if not _is_tag(part)]
    if path[:1] == ["prior"]:
        del path[1:2]
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, KeyConflict):
        path.append(cause.name)
    if fault["type"] == "union_tag_invalid":
        path.append("type")
    return tuple(path)


def _cause(fault: ErrorDetails, root: type[BaseModel]) -> str:
    kind, context, found = fault["type"], fault.get("ctx", {}), fault["input"]
    match kind:
        case "extra_forbidden":
            return _unknown_key(fault["loc"], root)
        case "missing":
            return "This key is required. Add it."
        case "value_error":
            return str(context["error"])
        case "too_long":
            # pydantic stops counting a mapping at the limit, so it does not know its length.
            return (
                f"There are {len(found):,}, and the limit is {context['max_length']:,}. Use fewer."
            )
        case "union_tag_invalid":
            return _unknown_choice(found["type"], list(PRIOR_TYPES))
        case "literal_error" if fault["loc"][-1] == "<word>":
            return f"Expected {context['expected']} or a number, but found {_shown(found)}."
        case "literal_error":
            choices = re.findall(r"'([^']*)'|(\d+)", context["expected"])
            return _unknown_choice(found, [word or number for word, number in choices])
    if kind not in _EXPECTED:
        return f"{fault['msg']}, but found {_shown(found)}."
    bounds = {name: _plain(value) for name, value in context.items()}
    has_comma = isinstance(found, str) and re.fullmatch(r"[-+\d.]+,[\d.,]+", found)
    remedy = f" {_COMMA_REMEDY}" if has_comma else ""
    return f"Expected {_EXPECTED[kind].format(**bounds)}, but found {_shown(found)}.{remedy}"


def _plain(bound: Any) -> Any:
    return int(bound) if isinstance(bound, float) and bound.is_integer() else bound


def _shown(value: Any) -> str:
    if value is None:
        return "no value"
    if isinstance(value, dict | list):
        return "a mapping" if isinstance(value, dict) else "a list"
    return _short.repr(value)


def _unknown_choice(found: Any, choices: list[str]) -> str:
    nearest = _nearest(found, choices) if isinstance(found, str) else None
    hint = f" Did you mean {nearest!r}?" if nearest else ""
    return f"Expected {' | '.join(choices)}, but found {_shown(found)}.{hint}"


def _unknown_key(location: KeyPath, root: type[BaseModel]) -> str:
    name = str(location[-1])
    if name.isdigit():
        return f"There is no such key. {_COMMA_REMEDY}"
    if ":" in name:
        return "There is no such key. Put a space after the colon."
    if location[0] == "prior" and len(location) == 3:
        types = [label for label, kind in PRIOR_TYPES.items() if name in kind.model_fields]
        if types:
            return (
                f"This applies to prior.type {' and '.join(types)}, not {location[1]}. Remove it."
            )
    known = list(_section_at(location[:-1], root).model_fields)
    homes = [
        title
        for title, field in root.model_fields.items()
        if any(name in kind.model_fields for kind in _sections_in(field.annotation))
    ]
    if homes and not _nearest(name, known):
        return f"There is no such key here. It belongs, indented, under {' or '.join(homes)}."
    if name in root.model_fields and not _nearest(name, known):
        return "There is no such key here. A section starts at the beginning of its line."
    return f"There is no such key. {suggest(name, known)}"


def _section_at(location: KeyPath, root: type[BaseModel]) -> type[BaseModel]:
    kind = root
    for part in location:
        if part in kind.model_fields:
            kind = next(_sections_in(kind.model_fields[str(part)].annotation), kind)
        elif part in PRIOR_TYPES:
            kind = PRIOR_TYPES[str(part)]
    return kind


def _sections_in(annotation: Any) -> Iterator[type[BaseModel]]:
    for argument in get_args(annotation):
        yield from _sections_in(argument)
    if not get_args(annotation) and hasattr(annotation, "model_fields"):
        yield annotation
