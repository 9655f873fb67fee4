"""Write the key tables of config.md, and config.schema.json, from the schema: `make docs`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel, ValidationError
from pydantic.json_schema import GenerateJsonSchema
from pydantic_core import to_jsonable_python

from tvpshrink.config import Config
from tvpshrink.config.prior import DEFAULT_PRIOR, PRIOR_TYPES, SharedPrior

FOLDER = Path(__file__).parent
MARK = "<!-- The rest of this page is written by `make docs`. -->"

_KINDS = {"integer": "whole number", "string": "text", "boolean": "`true`, `false`"}
_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}

Schema = dict[str, Any]


class _Described(GenerateJsonSchema):
    """The schema with every bound and default, and with keys in their order."""

    def sort(self, value: Schema, parent_key: str | None = None) -> Schema:
        return value

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def default_schema(self, schema: Any) -> Schema:
        result = super().default_schema(schema)
        if "default" in schema:
            result["default"] = to_jsonable_python(schema["default"])
        return result

    def model_schema(self, schema: Any) -> Schema:
        result = super().model_schema(schema)
        for field in result["properties"].values():
            # Pydantic misnames a bound that is put on top of a validator.
            for short, name in ("le", "maximum"), ("gt", "exclusiveMinimum"), ("ge", "minimum"):
                if short in field:
                    field[name] = field.pop(short)
        return result

    def tagged_union_schema(self, schema: Any) -> Schema:
        return {"anyOf": [self.generate_inner(choice) for choice in schema["choices"].values()]}


class _ForEditors(_Described):
    """The schema of what may be written, which has short forms that a resolved config lacks."""

    def str_schema(self, schema: Any) -> Schema:
        return {"type": ["string", "number", "boolean"]}

    def tuple_schema(self, schema: Any) -> Schema:
        items = super().tuple_schema(schema)
        return {"anyOf": [items, items["items"]]}

    def model_schema(self, schema: Any) -> Schema:
        result, kind = super().model_schema(schema), schema["cls"]
        if _takes_a_name(kind):
            result["type"] = ["object", "string", "number", "boolean"]
        else:
            # The base of a config may give the required keys.
            result.pop("required", None)
            result["type"] = ["object", "null"]
        if kind in PRIOR_TYPES.values() and kind is not PRIOR_TYPES[DEFAULT_PRIOR]:
            result["required"] = ["type"]
        return result


def _takes_a_name(kind: type[BaseModel]) -> bool:
    try:
        kind.model_validate("name")
    except ValidationError:
        return False
    return True


def editor_schema() -> Schema:
    """The JSON schema of a config file."""
    schema = Config.model_json_schema(schema_generator=_ForEditors)
    extends = {"type": "string", "description": "The config that this one changes."}
    return {
        "$schema": _ForEditors.schema_dialect,
        **schema,
        # Pydantic lists them in an order that depends on which sections it has built so far.
        "$defs": dict(sorted(schema["$defs"].items())),
        "title": "tvpshrink config",
        "description": "The settings of a run.",
        "properties": {"extends": extends, **schema["properties"]},
    }


def page() -> str:
    """config.md: its own introduction, and then the tables."""
    introduction = (FOLDER / "config.md").read_text(encoding="utf-8").partition(MARK)[0]
    return introduction + "\n".join([MARK, *_Tables().lines()]) + "\n"


class _Tables:
    """A table for each section, followed by one for each mapping that it is the first to use."""

    def __init__(self) -> None:
        self._root = Config.model_json_schema(schema_generator=_Described)
        self._classes = self._root["$defs"]
        self._headings: dict[str, str] = {}

    def lines(self) -> Iterator[str]:
        for name, field in self._root["properties"].items():
            yield from ("", f"## `{name}`", "", str(Config.model_fields[name].description))
            if name == "prior":
                yield from self._priors()
            else:
                for kind in _references(field):
                    yield from self._table(self._classes[kind]["properties"])

    def _priors(self) -> Iterator[str]:
        shared = list(SharedPrior.model_fields)
        fields = self._classes[PRIOR_TYPES[DEFAULT_PRIOR].__name__]["properties"]
        yield from self._table({name: fields[name] for name in shared})
        for label, kind in PRIOR_TYPES.items():
            described = self._classes[kind.__name__]
            own = {n: f for n, f in described["properties"].items() if n not in [*shared, "type"]}
            yield from ("", f"### `type: {label}`", "", described["description"])
            yield from self._table(own)

    def _table(self, fields: Schema) -> Iterator[str]:
        yield from ("", "| key | default | values | meaning |", "|---|---|---|---|")
        new = {}
        for name, field in fields.items():
            for kind in _references(field):
                if kind not in self._headings:
                    new[kind] = self._headings[kind] = _words(kind)
            cells = f"`{name}`", _default(field), self._values(field), self._meaning(field)
            yield "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"
        for kind, heading in new.items():
            described = self._classes[kind]
            own = {n: f for n, f in described["properties"].items() if fields.get(n) != f}
            yield from ("", f"### {heading.capitalize()}", "")
            yield described["description"]
            yield from self._table(own)

    def _meaning(self, field: Schema) -> str:
        return field.get("description") or self._classes[next(_references(field))]["description"]

    def _values(self, field: Schema) -> str:
        if "$ref" in field:
            heading = self._headings[next(_references(field))]
            return f"[{heading}](#{heading.replace(' ', '-')})"
        if "title" in field:
            return str(field["title"])
        if "anyOf" in field:
            choices = [choice for choice in field["anyOf"] if choice.get("type") != "null"]
            return " or ".join(map(self._values, choices))
        if "enum" in field or "const" in field:
            return ", ".join(f"`{choice}`" for choice in field.get("enum") or [field["const"]])
        if field["type"] in ("array", "object"):
            return f"list of {self._values(field['items'])}" if "items" in field else "mapping"
        bounds = [f"{sign} {field[name]:,}" for name, sign in _BOUNDS.items() if name in field]
        return f"{_KINDS.get(field['type'], field['type'])} {', '.join(bounds)}".strip()


def _references(field: Schema) -> Iterator[str]:
    if "$ref" in field:
        yield field["$ref"].rpartition("/")[2]
    for inner in field.get("anyOf", [field["items"]] if "items" in field else []):
        yield from _references(inner)


def _words(class_name: str) -> str:
    return "".join(f" {c.lower()}" if c.isupper() else c for c in class_name).strip()


def _default(field: Schema) -> str:
    if "default" not in field:
        return "see its table" if any(_references(field)) else "required"
    return f"`{yaml.safe_dump([field['default']], default_flow_style=True, sort_keys=False)[1:-2]}`"


def files() -> dict[Path, str]:
    """The text that each generated file should have."""
    schema = json.dumps(editor_schema(), indent=2, ensure_ascii=False) + "\n"
    return {FOLDER / "config.md": page(), FOLDER / "config.schema.json": schema}


if __name__ == "__main__":
    for target, text in files().items():
        target.write_text(text, encoding="utf-8")
