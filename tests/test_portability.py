"""What Windows lacks is not needed: POSIX modules, fork, and replacing a file that is open."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest

import tvpshrink
from tests.runs.projects import cut_short, differences, write_project
from tvpshrink.runs.engine import files

WITHOUT_POSIX = """
import sys

# These choose their parts by platform, and would rightly use POSIX here.
import multiprocessing.connection, multiprocessing.popen_spawn_posix, os, signal, subprocess
import psutil, threadpoolctl

for name in ("fcntl", "resource", "pwd", "grp", "termios"):
    sys.modules[name] = None
for name in ("fork", "register_at_fork", "sysconf", "sched_getaffinity", "killpg", "getuid"):
    delattr(os, name)
del signal.SIGHUP

import tvpshrink

if __name__ == "__main__":
    config, output = sys.argv[1:]
    tvpshrink.fit(config, output, shard="1/2", jobs=1)
    print(tvpshrink.summarize(tvpshrink.fit(config, output, jobs=2)).names)
else:
    print("spawned", flush=True)
"""


def test_a_fit_needs_no_posix_module_and_spawned_workers_give_the_same_draws(tmp_path):
    config, output = write_project(tmp_path), tmp_path / "run.h5"
    (tmp_path / "script.py").write_text(WITHOUT_POSIX)
    done = subprocess.run(
        [sys.executable, tmp_path / "script.py", config, output],
        capture_output=True,
        text=True,
        env={**os.environ, "PYTHONPATH": str(Path(tvpshrink.__file__).parents[1])},
    )
    assert (done.returncode, "file lock" in done.stderr) == (0, False), done.stderr
    assert ("spawned" in done.stdout, "verdicts" in done.stdout) == (True, True)
    whole = tvpshrink.fit(config, jobs=1)
    assert not differences(output, whole.path)
    assert not list(tmp_path.glob("*.parts"))


@pytest.fixture
def open_files_stay(monkeypatch):
    """As on Windows, a file that this process has open can be neither replaced nor removed."""

    def refusing(function, place):
        def call(*paths, **options):
            if os.path.realpath(paths[place]) in [f.path for f in psutil.Process().open_files()]:
                raise PermissionError(13, "Access is denied")
            return function(*paths, **options)

        return call

    monkeypatch.setattr(files, "OPEN_FILES_CAN_GO", False)
    monkeypatch.setattr(os, "replace", refusing(os.replace, 1))
    monkeypatch.setattr(os, "unlink", refusing(os.unlink, 0))


def test_a_result_that_is_open_is_replaced_and_stays_readable(tmp_path, open_files_stay):
    config, output = write_project(tmp_path), tmp_path / "run.h5"
    old = tvpshrink.fit(config, output, jobs=1)
    beta = old.read("beta")
    assert tvpshrink.fit(config, output, overrides=["mcmc.draws=70"], jobs=1).draws == 70
    assert np.array_equal(old.read("beta"), beta)
    assert not list(tmp_path.glob("*.parts"))


def test_a_file_that_another_program_has_open_costs_no_work(cli, tmp_path, open_files_stay):
    command = ("fit", write_project(tmp_path), "-o", tmp_path / "run.h5", "--jobs", 1)
    cli(*command)
    with (tmp_path / "run.h5").open("rb"):
        outcome = cli(*command, "--set", "mcmc.draws=70")
    assert (outcome.code, "Close any program that has it open" in outcome.err) == (1, True)
    assert "up to date" in cli(*command, "--set", "mcmc.draws=70").err


def test_the_copy_of_an_unfinished_run_goes_with_its_result(tmp_path, monkeypatch):
    cut_short(monkeypatch, write_project(tmp_path), tmp_path / "run.h5", 10)
    monkeypatch.setattr(files, "OPEN_FILES_CAN_GO", False)
    result = tvpshrink.open_result(tmp_path / "run.h5")
    file, copy = result.file, Path(result.file.filename)
    del result
    assert (bool(file), copy.parent.exists()) == (False, False)
