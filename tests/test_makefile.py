"""The order of the Makefile's set-up, with a stand-in for Python that only logs pip's calls."""

import os
import shutil
import subprocess
import time
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("make"), reason="needs make")

PYTHON = """#!/bin/sh
if [ "$2" = pip ]; then echo begin >> log; sleep 0.05; echo end >> log; fi
"""


@pytest.fixture
def clone(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "Makefile", tmp_path)
    (tmp_path / "tvpshrink/sampler").mkdir(parents=True)
    for name in ("pyproject.toml", "setup.py", "tvpshrink/sampler/step.pyx"):
        (tmp_path / name).touch()
    (tmp_path / "python").write_text(PYTHON)
    (tmp_path / "python").chmod(0o755)
    return tmp_path


def install(clone, *flags):
    command = ["make", "install", "VENV=", "PYTHON=./python", *flags]
    environment = {"PATH": os.environ["PATH"]}
    subprocess.run(command, cwd=clone, env=environment, check=True, capture_output=True)


def test_one_pip_at_a_time_changes_the_users_own_python(clone):
    install(clone, "--jobs=4")
    assert (clone / "log").read_text().split() == ["begin", "end"] * 3


@pytest.mark.parametrize(
    ("changed", "is_kept"), [("setup.py", False), ("tvpshrink/sampler/step.pyx", True)]
)
def test_the_translated_c_is_kept_unless_its_options_may_have_changed(clone, changed, is_kept):
    install(clone)
    (translated := clone / "build/tvpshrink/other.c").touch()
    os.utime(clone / changed, (time.time() + 2,) * 2)
    install(clone)
    assert translated.exists() == is_kept
