"""Write a config as a commented file to start from."""

import json
import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import yaml
from pydantic import BaseModel

from tvpshrink.config.document import Tree
from tvpshrink.config.merge import difference
from tvpshrink.config.presets import preset_defaults
from tvpshrink.config.prior import PRIOR_TYPES
from tvpshrink.config.schema import Config

_WIDTH = 96

# The keys that are written even at their defaults, because most users will want to see them.
_ALWAYS = {
    "data": ("path", "start", "end"),
    "model": ("type", "response", "predictors", "horizon", "intercept", "standardize", "errors"),
    "prior": ("type",),
    "mcmc": ("chains", "burnin", "draws", "seed"),
    "output": ("units",),
    "lpds": ("last",),
}
_TERM_EXAMPLE = "{column: NAME, transform: log_diff, multiply: 100, lags: 1..4, varying: false}"


def starter_text(config: Config, notes: Sequence[str], left_out: Mapping[str, str]) -> str:
    """The config with `notes` on top, and a comment on each column that is `left_out`, and why."""
    settings = config.model_dump(mode="json", exclude_defaults=True)
    # The type of prior equals its class's default, and its other defaults depend on it.
    defaults = type(config.prior)().model_dump(mode="json")
    settings["prior"] = difference(defaults, config.dump()["prior"])
    # What the preset sets stays out, so that changing the preset changes it.
    by_preset = preset_defaults(config.preset, config.model.type, config.prior.type)
    lines = [line for note in notes for line in _comment(note)]
    for name, value in config.dump().items():
        section = getattr(config, name)
        if isinstance(section, str):
            about = Config.model_fields[name].description or ""
            lines += ["", *_comment(about), f"{name}: {section}"]
            continue
        if isinstance(section, BaseModel):
            shown = {key: value[key] for key in _ALWAYS.get(name, ())} | settings.get(name, {})
            for (owner, key), default in by_preset.items():
                if owner == name and value[key] == default:
                    shown.pop(key, None)
                elif owner == name:
                    shown[key] = value[key]
            body = list(_section(section, shown, left_out))
        else:
            body = [f"  {_inline(key)}: {_inline(item)}" for key, item in (value or {}).items()]
        if body:
            lines += ["", f"{name}:", *body]
    return "\n".join(lines) + "\n"


def _section(section: BaseModel, shown: Tree, left_out: Mapping[str, str]) -> Iterator[str]:
    for name, value in shown.items():
        about = type(section).model_fields[name].description
        yield from _comment(about or f"One of {', '.join(PRIOR_TYPES)}.", "  ")
        items = [_path_alone(item) for item in value] if isinstance(value, list) else [value]
        # Even one predictor is written as a list, to which those in comments can be added.
        if len(items) > 1 or (value and name == "predictors"):
            yield f"  {name}:"
            yield from (f"    - {_inline(item)}" for item in items)
        else:
            yield f"  {name}: {_inline(items[0] if items else [])}"
        if name == "predictors":
            for column, why in left_out.items():
                yield f"    # - {_inline(column)}  # {_printable(why)}"
            yield f"    # - {_TERM_EXAMPLE}"


def _path_alone(item: Any) -> Any:
    return item["path"] if isinstance(item, dict) and list(item) == ["path"] else item


def _comment(text: str, indent: str = "") -> list[str]:
    prefix = f"{indent}# "
    return textwrap.wrap(_printable(text), _WIDTH, initial_indent=prefix, subsequent_indent=prefix)


def _printable(text: str) -> str:
    """Text that cannot end its comment, as a line break in a column's name would."""
    return "".join(c if c.isprintable() else " " for c in text)


def _inline(value: Any) -> str:
    """A value on one line, quoted as far as YAML needs."""
    # As an item of a list, the value is quoted for use inside brackets too.
    in_list = yaml.safe_dump(
        [value], default_flow_style=True, allow_unicode=True, sort_keys=False, width=math.inf
    )
    text = in_list.removeprefix("[").removesuffix("]\n")
    return text if text.isprintable() else json.dumps(value)
