"""Start Dask workers as jobs of a batch system, and keep them coming."""

import asyncio
import shutil
import socket
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import dask_jobqueue
from distributed import Status

from tvpshrink.config import ClusterConfig, Config

_CLUSTERS = {"slurm": "SLURMCluster", "pbs": "PBSCluster", "sge": "SGECluster"}
_CORE_BYTES = 1_000_000_000
# Dask serves status pages even without a dashboard, by default to the whole network.
_PRIVATE_PAGES = "127.0.0.1:0"
# Long enough for a job to restart a worker that crashed.
_LOST_SECONDS = 20.0


@contextmanager
def batch_cluster(config: Config, logs: Path) -> Iterator[Any]:
    """A scheduler in this process, whose jobs are submitted and, at the end, cancelled."""
    settings = config.cluster
    assert settings is not None
    kind = getattr(dask_jobqueue, _CLUSTERS[str(settings.type)])
    if not shutil.which(command := kind.job_cls.submit_command):
        raise config.error(
            "cluster.type",
            f"{settings.type} needs the command {command}, which this machine lacks. Run on a "
            "node that can submit jobs, or here with --set cluster=null.",
        )
    options = job_options(settings, logs)
    with ExitStack() as stack:
        try:
            cluster = stack.enter_context(kind(job_cls=_closable(kind.job_cls), **options))
            cluster.scale(jobs=settings.jobs)
            cluster.sync(_submit, cluster)
        except (OSError, RuntimeError, ValueError) as error:
            cause = str(error.__cause__ or error).rpartition("stderr:")[2].strip()
            raise config.error("cluster", f"The workers could not be started: {cause}") from None
        renewing = asyncio.run_coroutine_threadsafe(_renew(cluster), cluster.loop.asyncio_loop)
        stack.callback(renewing.cancel)
        yield cluster


def job_options(settings: ClusterConfig, logs: Path) -> dict[str, Any]:
    """The arguments of dask-jobqueue's cluster."""
    interface = settings.interface
    # Told neither, Dask would find its own address by routing towards a public one.
    listen = {"interface": interface} if interface else {"host": socket.gethostname()}
    return {
        "scheduler_options": {**listen, "dashboard": False, "dashboard_address": _PRIVATE_PAGES},
        "worker_extra_args": ["--no-dashboard", "--dashboard-address", _PRIVATE_PAGES],
        "interface": interface,
        "cores": settings.cores,
        "processes": settings.cores,
        "memory": f"{int(settings.memory or settings.cores * _CORE_BYTES)}B",
        "walltime": settings.walltime,
        "queue": settings.queue,
        "project" if settings.type == "sge" else "account": settings.account,
        "job_name": "tvpshrink",
        "log_directory": str(logs.absolute()),
    }


def _closable(job_type: Any) -> type:
    """Dask asserts that a closed job says so, which those of dask-jobqueue 0.9 never do."""

    async def close(job: Any) -> None:
        await job_type.close(job)
        job.status = Status.closed

    return type(job_type.__name__, (job_type,), {"close": close})


async def _submit(cluster: Any) -> None:
    """Submit the jobs that are lacking. Only awaiting a job itself raises its rejection."""
    await cluster
    for job in list(cluster.workers.values()):
        await job


async def _renew(cluster: Any) -> None:
    """Replace each job whose workers have come and gone, as they do at its time limit."""
    last_seen: dict[str, float] = {}
    while True:
        await asyncio.sleep(1)
        now = time.monotonic()
        # The workers of a job have its name, with their number added if there are several.
        names = {str(worker.name) for worker in cluster.scheduler.workers.values()}
        names |= {name.rpartition("-")[0] for name in names}
        last_seen |= dict.fromkeys(names & set(cluster.worker_spec), now)
        for name in [name for name, seen in last_seen.items() if now - seen > _LOST_SECONDS]:
            last_seen[name] = now
            # A rejection leaves the job in `last_seen`, to be tried again.
            with suppress(RuntimeError):
                if job := cluster.workers.pop(name, None):
                    await job.close()
                await _submit(cluster)
                del last_seen[name]
