"""The generated reference is current, and its JSON schema agrees with the real one."""

import json

import jsonschema
import pytest
import yaml

from docs import reference
from tvpshrink import load_config

CONFIGS = sorted((reference.FOLDER.parent / "configs").rglob("*.yaml"))


@pytest.fixture(scope="module")
def editor():
    return jsonschema.Draft202012Validator(reference.editor_schema())


def test_the_generated_files_are_current():
    stale = [p.name for p, text in reference.files().items() if p.read_text("utf-8") != text]
    assert not stale, "Run `make docs`."


@pytest.mark.parametrize("path", CONFIGS, ids=lambda path: path.name)
def test_editors_accept_the_shipped_configs_as_written_and_resolved(editor, path):
    # Editors read YAML 1.2, in which a date is text.
    editor.validate(json.loads(json.dumps(yaml.safe_load(path.read_text("utf-8")), default=str)))
    editor.validate(load_config(path).dump())


@pytest.mark.parametrize(
    "text",
    [
        "mcmc: {drwas: 5}",
        "mcmc: {chains: 5000}",
        "prior: {type: lasso, a_xi: 1}",
        "prior: {p0: {nu: 1}}",
        "model: {predictors: [{name: x}]}",
    ],
)
def test_editors_flag_mistakes(editor, text):
    assert not editor.is_valid(yaml.safe_load(text))
