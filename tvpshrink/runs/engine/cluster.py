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
    """

    def __init__(self, client: Any, say: Callable[[str], None]) -> None:
        self._client, self._say = client, say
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
            outcome = future.exception() or future.result()
        return [(self._running.pop(future), outcome)]

    def _count_workers(self) -> None:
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

        if config.cluster.type:
            from tvpshrink.runs.engine.batch import batch_cluster
    except ImportError:
        raise config.error(
            "cluster", "This needs Dask. In tvpshrink's folder, run: pip install '.[cluster]'"
        ) from None
    connect: Any = distributed.Client
    with ExitStack() as stack:
        # Dask logs a traceback for each failure that it also raises, or recovers from.
        for logger in map(logging.getLogger, _LOGGERS):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
        target = config.cluster.scheduler or stack.enter_context(batch_cluster(config, logs))
        try:
            client = stack.enter_context(connect(target, set_as_default=False))
        except (OSError, ValueError) as error:
            raise config.error(
                "cluster.scheduler",
                f"No Dask scheduler answers at {target}: {error}. Start one with `dask scheduler`, "
                "and give the address that it prints, as in tcp://host:8786.",
            ) from None
        yield DaskPool(client, say)


def _take_turn(pickled: bytes, version: str) -> Segment:
    if version != __version__:
        raise TvpshrinkError(f"A worker has tvpshrink {__version__}. Install {version} there.")
    turn = pickle.loads(pickled)
    threadpool_limits(1)
    return take_turn(turn)
