"""Take turns on Dask workers, which need tvpshrink but none of the run's files."""

import logging
import math
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from threadpoolctl import threadpool_limits

from tvpshrink import __version__
from tvpshrink.config import Config
from tvpshrink.errors import TvpshrinkError
from tvpshrink.runs.engine.pools import POLL_SECONDS, Listener, Outcome, Pool
from tvpshrink.runs.engine.turn import Segment, Turn, take_turn

_CENSUS_SECONDS = 1.0
_LOGGERS = ("asyncio", "distributed", "distributed.client", "tornado.application")


class DaskPool:
    """The workers of a scheduler, however many there are at the moment.

    A turn changes nothing, so the scheduler can give one whose worker died to another.
    `look_after` is called about once a second.
    """

    def __init__(
        self, client: Any, say: Callable[[str], None], look_after: Callable[[], None]
    ) -> None:
        self._client, self._say, self._look_after = client, say, look_after
        self._address = client.scheduler.address
        self._running: dict[Any, Turn] = {}
        self._ended: SimpleQueue[Any] = SimpleQueue()
        self._threads, self._counted = -1, -math.inf
        self._count_workers()

    def has_room(self) -> bool:
        # One more than there are threads, so that a worker that joins finds a turn waiting.
        return len(self._running) <= self._threads

    def submit(self, turn: Turn) -> None:
        with self._connected():
            future = self._client.submit(_take_turn, pickle.dumps(turn), __version__, pure=False)
        self._running[future] = turn
        future.add_done_callback(self._ended.put)

    def collect(self, listener: Listener) -> list[Outcome]:
        self._count_workers()
        try:
            future = self._ended.get(timeout=POLL_SECONDS)
        except Empty:
            return []
        with self._connected():
            error = future.exception()
            outcome = _explained(error) if error else future.result()
        return [(self._running.pop(future), outcome)]

    def _count_workers(self) -> None:
        if time.monotonic() - self._counted < _CENSUS_SECONDS:
            return
        self._look_after()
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
        except (CancelledError, OSError):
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
    try:
        import distributed

        from tvpshrink.runs.engine.cluster.network import scheduler_address

        if config.cluster.type:
            from tvpshrink.runs.engine.cluster.batch import batch_jobs

            if config.cluster.tls:
                import cryptography  # noqa: F401
    except ImportError as error:
        raise config.error(
            "cluster",
            f"This needs Dask, and {error.name} is missing. In tvpshrink's folder, run: pip "
            "install '.[cluster]'",
        ) from None
    connect: Any = distributed.Client
    with ExitStack() as stack:
        # Dask logs a traceback for each failure that it also raises, or recovers from.
        for logger in map(logging.getLogger, _LOGGERS):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
        jobs = stack.enter_context(batch_jobs(config, logs, say)) if config.cluster.type else None
        target = jobs.cluster if jobs else scheduler_address(config)
        try:
            client = stack.enter_context(connect(target, set_as_default=False))
        except (OSError, RuntimeError, ValueError) as error:
            raise config.error(
                "cluster.scheduler",
                f"No Dask scheduler answers at {target}: {error}. Start one with `dask scheduler`, "
                "and give the address that it prints, as in tls://host:8786.",
            ) from None
        if config.cluster.tls and (address := client.scheduler.address).startswith("tcp://"):
            say(f"{address} is not encrypted. If its network is private, set cluster.tls: false.")
        yield DaskPool(client, say, jobs.look_after if jobs else lambda: None)


def _explained(error: Exception) -> Exception:
    """Dask's failures in a user's words."""
    from distributed import KilledWorker

    if isinstance(error, KilledWorker):
        return TvpshrinkError(
            "Every worker that took it died, most likely for lack of memory. Raise cluster.memory, "
            "or the --memory-limit of workers that you start; `tvpshrink check` gives an estimate."
        )
    if isinstance(error, ModuleNotFoundError) or "deserializ" in str(error):
        return TvpshrinkError(
            f"Dask could not load it. Install tvpshrink {__version__} for the scheduler and for "
            "every worker."
        )
    return error


def _take_turn(pickled: bytes, version: str) -> Segment:
    if version != __version__:
        raise TvpshrinkError(f"A worker has tvpshrink {__version__}. Install {version} there.")
    turn = pickle.loads(pickled)
    threadpool_limits(1)
    return take_turn(turn)
