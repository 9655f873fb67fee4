"""Dask on loopback, with a scheduler and workers that each test starts."""

import json
import socket
import subprocess
from contextlib import ExitStack

import pytest
from dask_jobqueue.pbs import PBSJob
from dask_jobqueue.sge import SGEJob
from dask_jobqueue.slurm import SLURMJob

from tests.runs.projects import (
    CHOLESKY,
    PATIENCE,
    differences,
    segment_files,
    started,
    wait_until,
    write_project,
)
from tvpshrink import InputError, load_config
from tvpshrink.runs.engine.batch import job_options

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(tmp_path):
    """Starts `dask` commands, in a folder from which they cannot see the run's files."""
    (folder := tmp_path / "dask").mkdir()
    with ExitStack() as stack:
        yield lambda *arguments: stack.enter_context(
            started(*arguments, *LOOPBACK, module="dask", cwd=folder, stderr=subprocess.DEVNULL)
        )


@pytest.fixture
def scheduler(dask, tmp_path):
    file = tmp_path / "scheduler.json"
    process = dask("scheduler", "--port", 0, "--scheduler-file", file)
    wait_until(lambda: file.exists() and file.read_text().endswith("}"))
    return process, json.loads(file.read_text())["address"]


def test_two_workers_of_which_one_is_killed_give_the_draws_of_one_process(
    cli, dask, scheduler, tmp_path
):
    config = write_project(tmp_path, model=CHOLESKY, mcmc={"burnin": 2000, "draws": 3000})
    address, output = scheduler[1], tmp_path / "run.h5"
    workers = [dask("worker", address, "--nthreads", 1, "--no-nanny") for _ in range(2)]
    settings = ("--set", f"cluster.scheduler={address}", "--set", "output.checkpoint_seconds=0.02")
    with started("fit", config, *settings, "-o", output) as process:
        # A worker loads pydantic, with tvpshrink, when it takes its first turn.
        for worker in workers:
            wait_until(lambda w=worker: any("pydantic" in each.path for each in w.memory_maps()))
        wait_until(lambda: segment_files(output))
        workers[0].kill()
        assert not output.exists()
        error = process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == 0, error
    assert cli("fit", config, "-o", tmp_path / "local.h5", "--jobs", 1).code == 0
    assert not differences(output, tmp_path / "local.h5")


def test_a_run_waits_for_workers_and_says_when_the_scheduler_is_gone(scheduler, tmp_path):
    config = write_project(tmp_path, cluster={"scheduler": scheduler[1]})
    with started("fit", config, "-o", tmp_path / "run.h5") as process:
        assert "Waiting for workers" in process.stderr.readline()
        scheduler[0].kill()
        error = process.communicate(timeout=PATIENCE)[1]
    assert (process.returncode, "Traceback" in error) == (1, False), error
    assert f"scheduler at {scheduler[1]} is gone" in error


def test_an_address_at_which_no_scheduler_listens_is_refused(cli, tmp_path):
    import dask

    with socket.socket() as closed, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        closed.bind(("127.0.0.1", 0))
        config = write_project(
            tmp_path, cluster={"scheduler": f"127.0.0.1:{closed.getsockname()[1]}"}
        )
        outcome = cli("fit", config, "-o", tmp_path / "run.h5")
    assert outcome.code == 2
    assert "cluster.scheduler: No Dask scheduler answers" in outcome.err


@pytest.mark.parametrize(
    ("system", "job", "directives"),
    [
        ("slurm", SLURMJob, ["-p long", "-A econ", "--cpus-per-task=4", "-t 02:00:00"]),
        ("pbs", PBSJob, ["-q long", "-A econ", "ncpus=4", "walltime=02:00:00"]),
        ("sge", SGEJob, ["-q long", "-P econ", "h_rt=02:00:00"]),
    ],
)
def test_the_section_reaches_the_job_script_of_each_batch_system(tmp_path, system, job, directives):
    section = {"cores": 4, "walltime": "02:00:00", "queue": "long", "account": "econ"}
    options = job_options(load_config({"cluster": {"type": system, **section}}).cluster, tmp_path)
    assert options.pop("scheduler_options")["host"] == socket.gethostname()
    script = job("tcp://127.0.0.1:1", **options).job_script()
    for expected in [*directives, "--nworkers 4", "--nthreads 1", "--no-dashboard"]:
        assert expected in script


def test_a_batch_system_that_is_not_installed_is_refused(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    config = write_project(tmp_path, cluster={"type": "slurm", "interface": "lo"})
    outcome = cli("fit", config, "-o", tmp_path / "run.h5")
    assert (outcome.code, "needs the command sbatch" in outcome.err) == (2, True)


def test_a_job_that_the_batch_system_rejects_is_reported_in_its_words(tmp_path, monkeypatch):
    (tmp_path / "sbatch").write_text("#!/bin/sh\necho 'invalid partition: nope' >&2\nexit 1\n")
    (tmp_path / "sbatch").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    config = write_project(tmp_path, cluster={"type": "slurm", "interface": "lo", "queue": "nope"})
    with started("fit", config, "-o", tmp_path / "run.h5") as process:
        error = process.communicate(timeout=PATIENCE)[1]
    assert (process.returncode, len(error.splitlines())) == (2, 1), error
    assert "invalid partition: nope" in error


@pytest.mark.parametrize("setting", [{"queue": "a\nb"}, {"account": "$(x)"}, {"memory": "8"}])
def test_a_job_script_takes_single_words_and_a_usable_memory(setting):
    with pytest.raises(InputError, match=f"cluster.{next(iter(setting))}"):
        load_config({"cluster": {"type": "slurm", **setting}})
