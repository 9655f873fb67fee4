"""What every command shares: exit codes, messages and pipes."""

import errno
import os
import subprocess
import sys

import pytest

import tvpshrink
from tvpshrink.cli.app import VERBS
from tvpshrink.cli.options import Format
from tvpshrink.report import FORMATS


def test_the_version_is_printed(cli):
    outcome = cli("--version")
    assert (outcome.code, outcome.out) == (0, f"tvpshrink {tvpshrink.__version__}\n")


@pytest.mark.parametrize("verb", VERBS)
def test_every_verb_is_listed_and_has_help(cli, verb):
    assert f"\n  {verb} " in cli("--help").out
    assert f"Usage: tvpshrink {verb}" in cli(verb, "-h").out


def test_the_formats_offered_are_those_rendered():
    assert tuple(Format) == FORMATS


@pytest.mark.parametrize("arguments", [["fti"], ["check"], ["check", "a.yaml", "--jobs", "0"]])
def test_bad_usage_exits_with_2(cli, arguments):
    outcome = cli(*arguments)
    assert (outcome.code, outcome.out) == (2, "")
    assert "Error: " in outcome.err


@pytest.mark.parametrize(
    ("error", "code", "shown"),
    [
        (tvpshrink.InputError("[red]a\x1b[2J"), 2, "Error: [red]a\\x1b[2J\n"),
        (tvpshrink.SamplerError("Step c failed."), 1, "Error: Step c failed.\n"),
        (OSError(errno.ENOSPC, "No space left"), 1, "No space left"),
        (MemoryError(), 1, "Out of memory"),
        (OSError(errno.ENOMEM, "Cannot allocate memory"), 1, "Out of memory"),
        (ImportError("a.so: failed to map segment from shared object"), 1, "Out of memory"),
        (RuntimeError("can't start new thread"), 1, "Out of memory"),
        (KeyboardInterrupt(), 1, "Error: Stopped.\n"),
    ],
)
def test_a_failure_is_a_message_and_an_exit_code(cli, monkeypatch, error, code, shown):
    def fail(*arguments, **options):
        raise error

    monkeypatch.setattr("tvpshrink.api.check.check", fail)
    outcome = cli("check", "a.yaml")
    assert (outcome.code, outcome.out) == (code, "")
    assert shown in outcome.err


def test_a_task_that_runs_out_of_memory_names_the_remedy(cli, monkeypatch, tmp_path):
    def fail(*arguments):
        raise MemoryError

    monkeypatch.setattr("tvpshrink.runs.engine.pools.take_turn", fail)
    (tmp_path / "data.csv").write_text("y\n3\n1\n4\n1\n5\n9\n2")
    (tmp_path / "run.yaml").write_text("data: {path: data.csv}")
    outcome = cli("fit", tmp_path / "run.yaml", "-o", tmp_path / "run.h5", "--jobs", 1)
    assert outcome.code == 1
    assert "failed: Out of memory. Use fewer --jobs" in outcome.err


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "tvpshrink", "--version"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


def test_ctrl_c_while_the_libraries_load_is_no_traceback():
    script = """
import signal, sys
def interrupt(event, arguments):
    if event == "import" and arguments[0] == "typer":
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(interrupt)
from tvpshrink.cli import main
sys.exit(main())
"""
    done = subprocess.run([sys.executable, "-c", script, "--version"], capture_output=True)
    assert (done.returncode, done.stderr) == (1, b"Error: Stopped.\n")
