"""A scheduler on loopback, with mock commands of SLURM that run a job here or only pretend to."""

import os
import re
import signal
import socket
import ssl
from contextlib import suppress
from pathlib import Path

import pytest

import tvpshrink
from tests.runs.projects import PATIENCE, differences, started, wait_until, write_project
from tvpshrink.runs.engine.cluster import batch
from tvpshrink.runs.engine.cluster.pool import cluster_pool

CLUSTER = {"type": "slurm", "interface": "lo"}
# A job's number is that of the process which runs it, or would.
RUNS = 'setsid bash "$job" >/dev/null 2>&1 </dev/null &\necho $! | tee -a "$here/running"'
QUEUES = "echo $$"


class Slurm:
    """The commands in a folder, and what they were asked."""

    def __init__(self, folder):
        self.folder = folder
        self.command("squeue", "exit 1")
        self.command("scancel", 'echo "$1" >>"$here/cancelled"')

    def command(self, name, body):
        (self.folder / name).write_text(f'#!/bin/bash\nhere=$(dirname "$0")\n{body}\n')
        (self.folder / name).chmod(0o755)

    def submits(self, how):
        self.command("sbatch", f'job="$here/$$.job"\ncp "$1" "$job"\n{how}')

    @property
    def scripts(self):
        return [path.read_text() for path in self.folder.glob("*.job")]

    def numbers(self, name):
        path = self.folder / name
        return list(map(int, path.read_text().split())) if path.exists() else []


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    (folder := tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONPATH", str(Path(tvpshrink.__file__).parents[1]))
    yield (mock := Slurm(folder))
    for job in mock.numbers("running"):
        with suppress(ProcessLookupError):
            os.killpg(job, signal.SIGKILL)


def test_jobs_work_over_tls_in_a_folder_with_spaces_and_are_cancelled(cli, slurm, tmp_path):
    slurm.submits(RUNS)
    (folder := tmp_path / "my project").mkdir()
    config, output = write_project(folder, cluster=CLUSTER), folder / "run.h5"
    outcome = cli("fit", config, "-o", output)
    assert outcome.code == 0, outcome.err
    assert " tls://127.0.0.1:" in slurm.scripts[0]
    assert slurm.numbers("cancelled") == slurm.numbers("running")
    assert {path.name for path in folder.iterdir()} == {"config.yaml", "data.csv", "run.h5"}
    local = tvpshrink.fit(config, overrides={"cluster": None}, jobs=1)
    assert not differences(output, local.path)


def test_the_scheduler_serves_no_client_without_the_key(slurm, tmp_path):
    slurm.submits(QUEUES)
    stranger = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    stranger.check_hostname, stranger.verify_mode = False, ssl.CERT_NONE

    def greeting(port):
        with socket.create_connection(("127.0.0.1", port), PATIENCE) as plain:
            with suppress(ssl.SSLError, ConnectionError), stranger.wrap_socket(plain) as secure:
                return secure.recv(1)
            return b""

    with cluster_pool(tvpshrink.load_config({"cluster": CLUSTER}), tmp_path / "logs", print):
        port = int(re.search(r" tls://127\.0\.0\.1:(\d+)", slurm.scripts[0])[1])
        assert greeting(port) == b""


def test_a_job_that_dies_before_it_joins_ends_the_run_with_its_last_words(cli, slurm, tmp_path):
    import dask.config

    slurm.submits(RUNS)
    config = write_project(tmp_path, cluster=CLUSTER)
    with dask.config.set({"jobqueue.slurm.job-script-prologue": ["echo no such module; exit 1"]}):
        outcome = cli("fit", config, "-o", tmp_path / "run.h5")
    assert (outcome.code, len(slurm.scripts)) == (1, 3)
    assert re.search(r"Error: Each job has ended 3 times .* 'no such module'", outcome.err)


def test_a_job_that_leaves_the_queue_without_running_is_noticed(cli, slurm, tmp_path, monkeypatch):
    slurm.submits(QUEUES)
    slurm.command("squeue", "true")
    monkeypatch.setattr(batch, "LISTING_SECONDS", 0)
    monkeypatch.setattr(batch, "MOST_FAILED_STARTS", 1)
    outcome = cli("fit", write_project(tmp_path, cluster=CLUSTER), "-o", tmp_path / "run.h5")
    assert (outcome.code, "It left no log" in outcome.err) == (1, True)


@pytest.mark.parametrize("squeue", ["exit 1", 'basename -s .job "$here"/*.job'])
def test_a_job_that_may_be_waiting_is_left_in_the_queue(slurm, tmp_path, monkeypatch, squeue):
    slurm.submits(QUEUES)
    slurm.command("squeue", squeue)
    monkeypatch.setattr(batch, "LISTING_SECONDS", 0)
    with batch.batch_jobs(tvpshrink.load_config({"cluster": CLUSTER}), tmp_path, print) as jobs:
        for _ in range(5):
            jobs.look_after()
        assert (len(slurm.scripts), slurm.numbers("cancelled")) == (1, [])


@pytest.mark.slow
def test_a_job_that_reaches_its_time_limit_is_submitted_again(slurm, tmp_path, monkeypatch):
    slurm.submits(RUNS)
    monkeypatch.setattr(batch, "LOST_SECONDS", 0.5)
    notes, config = [], tvpshrink.load_config({"cluster": CLUSTER})
    with batch.batch_jobs(config, tmp_path, notes.append) as jobs:
        for count in (1, 2):
            wait_until(lambda: jobs.cluster.scheduler.workers)
            jobs.look_after()
            assert len(slurm.scripts) == count
            os.killpg(slurm.numbers("running")[-1], signal.SIGKILL)
            wait_until(lambda count=count: jobs.look_after() or len(slurm.scripts) > count)
    assert not notes


def test_a_closed_terminal_cancels_the_jobs(slurm, tmp_path):
    slurm.submits(QUEUES)
    config = write_project(tmp_path, cluster=CLUSTER | {"jobs": 2})
    with started("fit", config, "-o", tmp_path / "run.h5") as process:
        wait_until(lambda: len(slurm.scripts) == 2)
        for _ in range(2):
            process.send_signal(signal.SIGHUP)
        error = process.communicate(timeout=PATIENCE)[1]
    assert (process.returncode, len(slurm.numbers("cancelled"))) == (1, 2), error


def test_a_task_too_large_for_a_job_is_refused_before_any_is_submitted(cli, slurm, tmp_path):
    slurm.submits(QUEUES)
    large = {"mcmc": {"draws": 10**6}, "cluster": CLUSTER | {"memory": "200MB"}}
    outcome = cli(
        "lpds", write_project(tmp_path, lpds={"last": 2}, **large), "-o", tmp_path / "s.h5"
    )
    assert (outcome.code, "cluster.memory: A job of 1 worker" in outcome.err) == (2, True)
    assert not slurm.scripts


def test_a_batch_system_that_is_not_installed_is_refused(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    outcome = cli("fit", write_project(tmp_path, cluster=CLUSTER), "-o", tmp_path / "run.h5")
    assert (outcome.code, "needs the command sbatch" in outcome.err) == (2, True)


def test_a_job_that_the_batch_system_rejects_is_reported_in_its_words(slurm, tmp_path):
    slurm.submits("echo 'invalid partition: nope' >&2\nexit 1")
    config = write_project(tmp_path, cluster=CLUSTER | {"queue": "nope"})
    with started("fit", config, "-o", tmp_path / "run.h5") as process:
        error = process.communicate(timeout=PATIENCE)[1]
    assert (process.returncode, len(error.splitlines())) == (2, 1), error
    assert "invalid partition: nope" in error
