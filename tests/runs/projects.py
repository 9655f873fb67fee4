"""Small configs of each kind of run, and the means to run, kill and compare them."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import h5py
import numpy as np
import psutil
import yaml

import tvpshrink
from tvpshrink.config.document import Document
from tvpshrink.config.merge import overlay
from tvpshrink.runs import Segments

PATIENCE = 60
SETTINGS = {
    "data": {"path": "data.csv"},
    "model": {"response": "y"},
    "mcmc": {"chains": 2, "burnin": 40, "draws": 60, "seed": 7},
    "output": {"path_draws": 20},
}
CHOLESKY = {"type": "cholesky", "response": ["y", "x", "z"]}


def write_data(folder, seed=1, rows=40):
    values = np.random.default_rng(seed).standard_normal((rows, 3)).round(4)
    lines = [
        f"{2000 + row // 4}Q{row % 4 + 1},{y + x:.4f},{x},{z}"
        for row, (y, x, z) in enumerate(values)
    ]
    (folder / "data.csv").write_text("\n".join(["date,y,x,z", *lines, ""]))


def write_project(folder, **sections):
    """Write data.csv and config.yaml, and return the latter."""
    write_data(folder)
    settings = overlay(Document(SETTINGS), Document(sections)).tree
    (folder / "config.yaml").write_text(yaml.safe_dump(settings))
    return folder / "config.yaml"


def contents(path):
    """Every array of a result file but those that hold CPU times."""
    arrays = {}

    def collect(name, item):
        if isinstance(item, h5py.Dataset) and "checkpoint" not in name and "seconds" not in name:
            arrays[name] = item[...].tolist() if item.dtype == object else item[...].tobytes()

    with h5py.File(path) as file:
        file.visititems(collect)
    assert len(arrays) > 5
    return arrays


def differences(path, other):
    """The arrays in which two result files differ by as much as a bit."""
    one, two = contents(path), contents(other)
    return [name for name in one | two if one.get(name) != two.get(name)]


def segment_files(output):
    with suppress(FileNotFoundError):
        return sorted(Path(f"{output}.parts").glob("tasks/*/*-*.npz"))
    return []


def cut_short(monkeypatch, config, output, segments, **options):
    """Leave the work of a fit that was stopped after it saved that many short segments."""
    add, saved = Segments.add, []

    def add_or_stop(*arguments, **keywords):
        if len(saved) == segments:
            raise KeyboardInterrupt
        saved.append(add(*arguments, **keywords))

    overrides = ["output.checkpoint_seconds=1e-9", *options.pop("overrides", ())]
    with monkeypatch.context() as patch, suppress(KeyboardInterrupt):
        patch.setattr(Segments, "add", add_or_stop)
        tvpshrink.fit(config, output, overrides=overrides, jobs=1, quiet=True, **options)
    assert len(saved) == segments


@contextmanager
def started(*arguments, module="tvpshrink", **options):
    """A real process, which does not outlive the test."""
    package_root = str(Path(tvpshrink.__file__).parents[1])
    with psutil.Popen(
        [sys.executable, "-m", module, *map(str, arguments)],
        **{"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, **options},
        text=True,
        start_new_session=True,
        env={**os.environ, "PYTHONPATH": package_root},
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                process.kill()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.005)
    return value


def is_alive(process):
    """An orphan that has ended is a zombie until some other process reaps it."""
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False
