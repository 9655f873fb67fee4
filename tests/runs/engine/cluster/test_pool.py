"""Dask on loopback, with a scheduler and workers that each test starts."""

import json
import socket
import subprocess
from contextlib import ExitStack

import pytest

from tests.runs.projects import (
    CHOLESKY,
    PATIENCE,
    differences,
    segment_files,
    started,
    wait_until,
    write_project,
)
from tests.runs.toys import Sum
from tvpshrink import load_config
from tvpshrink.runs.engine.cluster.network import credentials
from tvpshrink.runs.engine.cluster.pool import cluster_pool
from tvpshrink.runs.engine.turn import Checkpoint, Turn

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
def scheduler(dask, tmp_path, request, monkeypatch):
    monkeypatch.setenv(
        "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", getattr(request, "param", "3")
    )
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
        assert "is not encrypted" in process.stderr.readline()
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


@pytest.mark.parametrize("scheduler", ["0"], indirect=True)
def test_a_task_that_kills_its_workers_is_blamed_on_memory(dask, scheduler):
    dask("worker", scheduler[1], "--nthreads", 1, "--no-nanny")
    config = load_config({"cluster": {"scheduler": scheduler[1]}})
    with cluster_pool(config, None, print) as pool:
        pool.submit(Turn(Sum(dies_at=1), Checkpoint(), 10, 1))
        ((_, error),) = wait_until(lambda: pool.collect(None))
    assert "lack of memory. Raise cluster.memory" in str(error)


@pytest.mark.slow
def test_a_running_scheduler_is_reached_over_tls_as_the_docs_say(cli, dask, tmp_path):
    from dask import config as settings

    with credentials(load_config({"cluster": {"type": "slurm"}}), tmp_path) as made:
        cert, key, file = made.tls_worker_cert, made.tls_worker_key, tmp_path / "scheduler.json"
        tls = ("--protocol", "tls", "--tls-ca-file", cert, "--tls-cert", cert, "--tls-key", key)
        dask("scheduler", "--port", 0, "--scheduler-file", file, *tls)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        dask("worker", address, "--nthreads", 1, "--no-nanny", *tls)
        config = write_project(tmp_path, cluster={"scheduler": address.removeprefix("tls://")})
        named = {"ca-file": cert, "client.cert": cert, "client.key": key}
        with settings.set({f"distributed.comm.tls.{name}": named[name] for name in named}):
            outcome = cli("fit", config, "-o", tmp_path / "run.h5")
    assert (outcome.code, "not encrypted" in outcome.err) == (0, False), outcome.err


@pytest.mark.slow
def test_a_scheduler_that_lacks_the_package_is_named(cli, dask, tmp_path):
    (tmp_path / "dask" / "tvpshrink.py").write_text("raise ModuleNotFoundError('tvpshrink')")
    dask("scheduler", "--port", 0, "--scheduler-file", file := tmp_path / "scheduler.json")
    wait_until(lambda: file.exists() and file.read_text().endswith("}"))
    config = write_project(tmp_path, cluster={"scheduler": json.loads(file.read_text())["address"]})
    outcome = cli("fit", config, "-o", tmp_path / "run.h5")
    assert (outcome.code, "for the scheduler and for every worker" in outcome.err) == (1, True)
