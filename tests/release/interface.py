"""Describe what a program can rely on: commands, config keys and Python names."""

import dataclasses
import importlib
import inspect

import typer.main

import tvpshrink
from tvpshrink.cli.app import build_app

PACKAGES = ["", "cli", "config", "data", "models", "report", "runs", "sampler", "stats", "store"]
PRIORS = ["double_gamma", "triple_gamma", "horseshoe", "lasso", "ridge", "inverse_gamma"]
BARE_CONFIGS = [
    {},
    *({"prior": {"type": name}} for name in PRIORS),
    *({"model": {"type": name}} for name in ("multivariate", "cholesky", "var")),
    {"model": {"errors": "sv", "response": "y", "predictors": ["x"]}, "data": {"path": "/a.csv"}},
    {"cluster": {"type": "slurm"}},
]


def commands():
    """For each verb, every spelling of each argument, with its default."""
    return {
        verb: {
            spelling if each.param_type_name == "option" else f"argument {place + 1}": {
                "default": each.default,
                "required": each.required,
                "repeats": each.multiple or each.nargs == -1,
            }
            for place, each in enumerate(command.params)
            for spelling in [*each.opts, *each.secondary_opts]
        }
        for verb, command in typer.main.get_command(build_app([])).commands.items()
    }


def config_keys():
    """Every key as `section.key`, and every word that one takes as `section.key: word`."""
    schema = tvpshrink.Config.model_json_schema()

    def walk(node, path):
        if "$ref" in node:
            yield from walk(schema["$defs"][node["$ref"].rpartition("/")[2]], path)
        for word in [*node.get("enum", ()), *([node["const"]] if "const" in node else ())]:
            yield f"{path}: {word}"
        for name, child in node.get("properties", {}).items():
            yield (key := f"{path}.{name}".lstrip("."))
            yield from walk(child, key)
        for child in [*node.get("anyOf", ()), *node.get("oneOf", ()), node.get("items")]:
            yield from walk(child, path) if child else ()

    return sorted(set(walk(schema, "")))


def python_names():
    """What `describe` says of each name that a package lists, by package."""
    modules = [importlib.import_module(f"tvpshrink.{name}".rstrip(".")) for name in PACKAGES]
    return {
        module.__name__: {name: describe(getattr(module, name)) for name in module.__all__}
        for module in modules
    }


def describe(thing):
    """A function's parameters, with whether each is needed, or the names in a class or module."""
    if inspect.isfunction(thing):
        return {
            name: {
                "place": place if each.kind is each.POSITIONAL_OR_KEYWORD else None,
                "required": each.default is each.empty and "VAR_" not in each.kind.name,
            }
            for place, (name, each) in enumerate(inspect.signature(thing).parameters.items())
        }
    if inspect.ismodule(thing):
        names = [
            n for n, v in vars(thing).items() if getattr(v, "__module__", "") == thing.__name__
        ]
    elif inspect.isclass(thing):
        own = [base for base in thing.__mro__ if base.__module__.startswith("tvpshrink")]
        names = [name for base in own for name in vars(base) if not name.startswith("model_")]
        names += getattr(thing, "model_fields", ())
        if dataclasses.is_dataclass(thing):
            names += [field.name for field in dataclasses.fields(thing)]
    else:
        names = []
    return sorted({name for name in names if not name.startswith("_")})
