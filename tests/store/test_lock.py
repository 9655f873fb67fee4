"""File systems without locks: some NFS mounts answer 37, and Cray's 524."""

import fcntl
import multiprocessing
import os
import shutil
import signal

import h5py
import pytest

import tvpshrink
from tests.runs.projects import PATIENCE, differences, write_project
from tvpshrink.store import lock
from tvpshrink.store.workspace import Workspace

FORK = multiprocessing.get_context("fork")


@pytest.fixture(params=[37, 524])
def no_locks(request, monkeypatch):
    def refuse(*_):
        raise OSError(request.param, "No locks available")

    def open_unless_locking(file, name, *arguments, locking=True, **options):
        if locking and isinstance(name, os.PathLike):
            refuse()
        open_file(file, name, *arguments, **options)

    open_file = h5py.File.__init__
    monkeypatch.setattr(h5py.File, "__init__", open_unless_locking)
    monkeypatch.setattr(fcntl, "flock", refuse)
    monkeypatch.setattr(fcntl, "lockf", refuse)
    monkeypatch.setattr(lock, "LEASE_SECONDS", 1.0, raising=False)


def in_processes(*jobs):
    processes = [FORK.Process(target=job) for job in jobs]
    for process in processes:
        process.start()
    for process in processes:
        process.join(PATIENCE)
    return [process.exitcode for process in processes]


def test_a_result_is_read_and_kept_and_another_programs_file_is_left(cli, tmp_path, no_locks):
    config, output, theirs = write_project(tmp_path), tmp_path / "run.h5", tmp_path / "theirs.h5"
    assert cli("fit", config, "-o", output, "--jobs", 1).code == 0
    assert "up to date" in cli("fit", config, "-o", output).err
    h5py.File(str(theirs), "w").close()
    before = theirs.read_bytes()
    assert "not one that tvpshrink wrote" in cli("fit", config, "-o", theirs).err
    assert theirs.read_bytes() == before
    assert not list(tmp_path.glob("*.parts"))


def test_a_result_that_the_system_fails_to_read_is_not_called_damaged(cli, tmp_path, monkeypatch):
    config, output = write_project(tmp_path), tmp_path / "run.h5"
    cli("fit", config, "-o", output, "--jobs", 1)
    before = output.read_bytes()

    def fail(*_, **__):
        raise OSError(5, "Input/output error")

    monkeypatch.setattr(h5py.File, "__init__", fail)
    outcome = cli("fit", config, "-o", output, "--restart")
    assert (outcome.code, "Cannot read" in outcome.err, output.read_bytes()) == (2, True, before)


def test_shards_that_start_at_once_agree_on_a_seed(tmp_path, no_locks):
    config, output = write_project(tmp_path, mcmc={"seed": None, "chains": 4}), tmp_path / "run.h5"
    together = FORK.Barrier(4)

    def shard(index):
        return lambda: (together.wait(), tvpshrink.fit(config, output, shard=f"{index}/4", jobs=1))

    assert in_processes(*map(shard, range(1, 5))) == [0] * 4
    merged = tvpshrink.merge(output)
    whole = tvpshrink.fit(merged.config, jobs=1)
    assert not differences(str(output), str(whole.path))


def test_merge_refuses_work_of_another_seed_however_it_got_there(cli, tmp_path):
    config = write_project(tmp_path, mcmc={"seed": None})
    tvpshrink.fit(config, tmp_path / "a.h5", shard="1/2", jobs=1)
    tvpshrink.fit(config, tmp_path / "b.h5", shard="2/2", jobs=1)
    shutil.copytree(
        tmp_path / "b.h5.parts/tasks", tmp_path / "a.h5.parts/tasks", dirs_exist_ok=True
    )
    outcome = cli("merge", tmp_path / "a.h5")
    assert (outcome.code, "from another seed" in outcome.err) == (2, True)
    assert "merge: --shard 2/2." in outcome.err


@pytest.mark.parametrize("no_locks", [37], indirect=True)
def test_a_live_run_keeps_out_another_and_a_dead_one_does_not(cli, tmp_path, no_locks):
    config, output = write_project(tmp_path), tmp_path / "run.h5"
    with Workspace(output).held():
        assert "Another run is writing" in cli("fit", config, "-o", output, "--shard", "1/2").err

    def die_holding_it():
        with Workspace(output).held():
            signal.raise_signal(signal.SIGKILL)

    assert in_processes(die_holding_it) == [-signal.SIGKILL]
    # As if it had died on another node, where its process cannot be looked for.
    (lease,) = tmp_path.glob("run.h5.parts/locks/*.lease")
    assert "host=" in lease.read_text()
    lease.write_text(lease.read_text().replace("host=", "host=another-"))
    assert cli("fit", config, "-o", output, "--jobs", 1).code == 0
    assert not list(tmp_path.glob("*.parts"))
