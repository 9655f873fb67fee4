"""Take turns on Dask workers, which need tvpshrink but none of the run's files."""

import logging
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from tvpshrink import __version__
from tvpshrink.config import Config
from tvpshrink.errors import TvpshrinkError
from tvpshrink.runs.pools import Pool
from tvpshrink.runs.turn import Segment, Turn, take_turn

_CENSUS_SECONDS = 1.0
_LOGGERS = ("asyncio", "distributed", "distributed.client", "tornado.application")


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
    try:
        import distributed

        if config.cluster.type:
            from tvpshrink.runs.batch import batch_cluster
    except ImportError:
        raise config.error(
            "cluster", "This needs Dask. In tvpshrink's folder, run: pip install '.[cluster]'"
        ) from None
    with ExitStack() as stack:
        # Dask logs a traceback for each failure that it also raises, or recovers from.
        for logger in map(logging.getLogger, _LOGGERS):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
        target = config.cluster.scheduler or stack.enter_context(batch_cluster(config, logs))
        try:
            client = stack.enter_context(distributed.Client(target, set_as_default=False))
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
