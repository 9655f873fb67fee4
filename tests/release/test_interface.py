"""A program written against release 0.1.0 keeps working. Anything may be added."""

import importlib
import json

import pytest

import tvpshrink
from tests.release import interface
from tests.release.specimens import RELEASE

RELEASED = json.loads((RELEASE / "interface.json").read_text())
NAMES = [(module, name) for module, names in RELEASED["python"].items() for name in names]


def narrowed(now, then):
    """`now` without the keys that have been added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: narrowed(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(narrowed, now, then))
    return now


def assert_takes_the_same_calls(now, then):
    """Parameters may be added, and needed ones may become optional."""
    for name, was in then.items():
        assert name in now
        if was["required"]:
            was = was | {"required": now[name]["required"], "default": now[name].get("default")}
        assert {key: now[name].get(key) for key in was if was[key] is not None} == {
            key: value for key, value in was.items() if value is not None
        }, name
    assert not [name for name in now if name not in then and now[name]["required"]]


@pytest.mark.parametrize("verb", RELEASED["commands"])
def test_a_command_keeps_its_flags_and_their_defaults(verb):
    now = json.loads(json.dumps(interface.commands()[verb]))
    assert_takes_the_same_calls(now, RELEASED["commands"][verb])


def test_every_config_key_takes_the_words_that_it_took():
    assert not set(RELEASED["config_keys"]) - set(interface.config_keys())


@pytest.mark.parametrize(
    ("given", "resolved"), RELEASED["defaults"], ids=range(len(RELEASED["defaults"]))
)
def test_a_config_keeps_its_defaults_and_loads_when_they_are_spelt_out(given, resolved):
    assert narrowed(tvpshrink.load_config(given).dump(), resolved) == resolved
    assert tvpshrink.load_config(resolved).dump() == tvpshrink.load_config(given).dump()


@pytest.mark.parametrize(("module", "name"), NAMES)
def test_a_python_name_keeps_its_parameters_or_members(module, name):
    thing, then = getattr(importlib.import_module(module), name), RELEASED["python"][module][name]
    assert name in importlib.import_module(module).__all__
    if isinstance(then, dict):
        assert_takes_the_same_calls(interface.describe(thing), then)
    else:
        assert not set(then) - {*interface.describe(thing), *dir(thing)}
