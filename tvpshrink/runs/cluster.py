"""Take turns on Dask workers, which need tvpshrink but none of the run's files."""

import logging
import pickle
import shutil
import socket
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from tvpshrink import __version__
from tvpshrink.config import Config
from tvpshrink.errors import TvpshrinkError
from tvpshrink.runs.pools import Pool
from tvpshrink.runs.turn import Segment, Turn, take_turn

_CLUSTERS = {"slurm": "SLURMCluster", "pbs": "PBSCluster", "sge": "SGECluster"}
_CENSUS_SECONDS = 1.0
# Dask serves status pages even without a dashboard, by default to the whole network.
_PRIVATE_PAGES = "127.0.0.1:0"


class DaskPool:
    """The workers of a scheduler, however many there are at the moment.

    A turn changes nothing, so the scheduler can give one whose worker died to another.
    """

    def __init__(self, client: Any, say: Callable[[str], None]) -> None:
        self._client, self._say = client, say
        self._address = client.scheduler.address
        self._threads, self._counted = -1, -_CENSUS_SECONDS
        self.poll()

    def capacity(self) -> int:
        # One more than there are, so that a worker that joins finds a turn waiting.
        return self._threads + 1

    def submit(self, turn: Turn, go_on: Callable[[int], bool]) -> Future[Segment]:
        future: Future[Segment] = Future()

        def pass_on(remote: Any) -> None:
            try:
                future.set_result(remote.result())
            except CancelledError:
                future.set_exception(self._lost())
            except Exception as error:
                future.set_exception(error)

        with self._connected():
            remote = self._client.submit(_take_turn, pickle.dumps(turn), __version__, pure=False)
        remote.add_done_callback(pass_on)
        return future

    def poll(self) -> None:
        if time.monotonic() - self._counted < _CENSUS_SECONDS:
            return
        with self._connected():
            threads = sum(self._client.nthreads().values())
        if self._threads and not threads:
            self._say(f"Waiting for workers to join {self._address}.")
        self._threads, self._counted = threads, time.monotonic()

    @contextmanager
    def _connected(self) -> Iterator[None]:
        if self._client.status != "running":
            raise self._lost()
        try:
            yield
        except OSError:
            raise self._lost() from None

    def _lost(self) -> TvpshrinkError:
        return TvpshrinkError(
            f"The Dask scheduler at {self._address} is gone. All saved work is kept, and the same "
            "command resumes."
        )


@contextmanager
def cluster_pool(config: Config, logs: Path, say: Callable[[str], None]) -> Iterator[Pool]:
    """Connect to the scheduler of the `cluster` section, or start one and submit its workers."""
    assert config.cluster is not None
    distributed = _library("distributed", config)
    with ExitStack() as stack:
        target = config.cluster.scheduler or _submit_workers(config, logs, stack)
        try:
            client = stack.enter_context(distributed.Client(target, set_as_default=False))
        except (OSError, ValueError) as error:
            raise config.error(
                "cluster.scheduler",
                f"No Dask scheduler answers at {target}: {error}. Start one with `dask scheduler`, "
                "and give the address that it prints, as in tcp://host:8786.",
            ) from None
        yield DaskPool(client, say)


def job_options(config: Config, logs: Path) -> dict[str, Any]:
    """The arguments of dask-jobqueue's cluster for the `cluster` section."""
    settings = config.cluster
    assert settings is not None
    # Told neither, Dask would find its own address by routing towards a public one.
    listen = (
        {"interface": settings.interface} if settings.interface else {"host": socket.gethostname()}
    )
    return {
        "scheduler_options": {**listen, "dashboard": False, "dashboard_address": _PRIVATE_PAGES},
        "worker_extra_args": ["--no-dashboard", "--dashboard-address", _PRIVATE_PAGES],
        "interface": settings.interface,
        "cores": settings.cores,
        "processes": settings.cores,
        "memory": f"{settings.memory or settings.cores * 10**9}B",
        "walltime": settings.walltime,
        "queue": settings.queue,
        "project" if settings.type == "sge" else "account": settings.account,
        "job_name": "tvpshrink",
        "log_directory": str(logs.absolute()),
        "silence_logs": logging.CRITICAL,
    }


def _submit_workers(config: Config, logs: Path, stack: ExitStack) -> Any:
    settings = config.cluster
    assert settings is not None
    kind = getattr(_library("dask_jobqueue", config), _CLUSTERS[str(settings.type)])
    if not shutil.which(command := kind.job_cls.submit_command):
        raise config.error(
            "cluster.type",
            f"{settings.type} needs the command {command}, which this machine lacks. Run on a "
            "node that can submit jobs, or here with --set cluster=null.",
        )
    try:
        cluster = stack.enter_context(kind(**job_options(config, logs)))
        cluster.scale(jobs=settings.jobs)
        cluster.sync(_wait_for, cluster)
    except (OSError, RuntimeError, ValueError) as error:
        cause = str(error.__cause__ or error).rpartition("stderr:")[2].strip()
        raise config.error("cluster", f"The workers could not be started: {cause}") from None
    # Jobs that reach their time limit are submitted again.
    cluster.adapt(minimum_jobs=settings.jobs, maximum_jobs=settings.jobs)
    return cluster


async def _wait_for(cluster: Any) -> None:
    await cluster


def _library(name: str, config: Config) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise config.error(
            "cluster", "This needs Dask. In tvpshrink's folder, run: pip install '.[cluster]'"
        ) from None


def _take_turn(pickled: bytes, version: str) -> Segment:
    if version != __version__:
        raise TvpshrinkError(f"A worker has tvpshrink {__version__}. Install {version} there.")
    turn = pickle.loads(pickled)
    threadpool_limits(1)
    return take_turn(turn)
