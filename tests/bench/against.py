"""This tree against another commit, on the same configs and seeds, timed in turns."""

import compileall
import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import h5py
import pandas as pd

from tests.bench.cases import ROOT, small_case, speed_cases
from tests.bench.measure import run_verb, worst_ess
from tests.bench.plan import table

RATE = (
    "The rate is the least ESS over the CPU seconds of the whole command, as in the section "
    "`effective`. Figures are medians over seeds."
)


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


def compare_rates(plan, other):
    """Effective rates of both versions on the speed cases and on those that were named."""

    def row(case):
        ours, theirs = _medians(plan, case, other)
        return {
            **case.size,
            "CPU s": ours["CPU s"],
            "other CPU s": theirs["CPU s"],
            "rate": ours["rate"],
            "other rate": theirs["rate"],
            "times the rate": ours["rate"] / theirs["rate"],
        }

    rows = map(row, [*speed_cases(plan.folder), *plan.given])
    return table(f"Effective draws a CPU second, against {other.name}", rows, RATE)


def compare_small_fit(plan, other):
    """The time of both versions from the start of a small fit to the end of its summary."""
    case = small_case(plan.folder)
    ours, theirs = _medians(plan, case, other)
    rows = (
        {
            **case.size,
            "clock": clock,
            "s": ours[f"{clock} s"],
            "other s": theirs[f"{clock} s"],
            "times as long": ours[f"{clock} s"] / theirs[f"{clock} s"],
        }
        for clock in ("CPU", "wall")
    )
    note = "The whole command on one thread, as medians over seeds."
    return table(f"A small fit from start to summary, against {other.name}", rows, note)


def _medians(plan, case, other):
    """Ours and the other's. They take turns, so that a change of load falls on both."""
    output, runs = plan.folder / "fit.h5", {ROOT: [], other.folder: []}
    for seed in plan.seeds:
        for folder, figures in runs.items():
            settings = plan.lengths(case) | {"mcmc.seed": seed}
            usage = run_verb("fit", case, output, settings, package_folder=folder)
            with h5py.File(output) as file:
                rate = worst_ess(file["posterior"]) / usage.cpu
            figures.append({"CPU s": usage.cpu, "wall s": usage.wall, "rate": rate})
    return [pd.DataFrame(figures).median() for figures in runs.values()]
