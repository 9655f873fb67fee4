"""Another commit of the package, built and ready to run beside this one."""

import compileall
import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from tests.bench.cases import ROOT


@dataclass(frozen=True)
class Version:
    name: str
    folder: Path  # that holds the compiled package


def other_version(name, scratch):
    """A copy in `scratch` of the package of a built folder, or else of a commit, built there."""
    folder, package = scratch / "other", Path(name) / "tvpshrink"
    if Path(name).is_dir():
        if not any(package.rglob(f"*{EXTENSION_SUFFIXES[0]}")):
            raise SystemExit(
                f"Error: {package} has no sampler compiled for this Python. "
                f"Run `make install` in {name}, or name a commit."
            )
        shutil.copytree(package, folder / "tvpshrink")
    else:
        _build(name, scratch / "other.tar.gz", folder)
    compileall.compile_dir(folder, quiet=1)
    return Version(name, folder)


def _build(commit, archive, folder):
    export = ["git", "-C", ROOT, "archive", "--prefix=source/", "-o", archive, commit]
    if subprocess.run(export).returncode:
        raise SystemExit(f"Error: {commit} is neither a folder nor a commit of this repository.")
    print(f"Compiling {commit}, which takes a minute or two.", file=sys.stderr)
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*install, "--no-deps", "--target", folder, archive]).returncode:
        raise SystemExit(f"Error: {commit} could not be built; pip's reason is above.")


def check_presets(cases):
    """A preset other than the paper's may mean another model in another commit."""
    for case in cases:
        if case.config.preset != "paper":
            raise SystemExit(
                f"Error: commits are compared under the paper's model, and {case.path} has "
                f"`preset: {case.config.preset}`. Name a copy without that line."
            )
