"""The places where turns are taken: this process, or several of its children."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, Protocol

from threadpoolctl import threadpool_limits

from tvpshrink.runs.turn import Segment, Turn, take_turn

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

# Forking saves each worker the imports, which cost as much as a short fit. It is unsafe on macOS.
_START_METHOD = "fork" if sys.platform == "linux" else "spawn"

# In a worker, the counters that it shares with its parent.
_counters: Any = None


class Pool(Protocol):
    """Workers that take turns."""

    def capacity(self) -> int:
        """How many turns can be under way at once."""

    def submit(self, turn: Turn, go_on: Callable[[int], bool]) -> Future[Segment]:
        """Start a turn. `go_on` is as for `take_turn`, but is called only as often as can be."""

    def poll(self) -> None:
        """Call the `go_on` of the turns that are under way."""


class InlinePool:
    """This process."""

    def capacity(self) -> int:
        return 1

    def submit(self, turn: Turn, go_on: Callable[[int], bool]) -> Future[Segment]:
        future: Future[Segment] = Future()
        try:
            future.set_result(take_turn(turn, go_on))
        except Exception as error:
            future.set_exception(error)
        return future

    def poll(self) -> None:
        pass


class ProcessPool:
    """Children of this process, which end when it does, however it does."""

    def __init__(self, jobs: int) -> None:
        from concurrent.futures import ProcessPoolExecutor

        context = multiprocessing.get_context(_START_METHOD)
        # For each slot, the steps done, which a worker writes, and the order to stop.
        self._counters = context.RawArray("q", 2 * jobs)
        self._slots: list[tuple[Future[Segment], Callable[[int], bool]] | None] = [None] * jobs
        self._lifeline = context.Pipe(duplex=False)
        arguments = (self._counters, *self._lifeline)
        self._executor = ProcessPoolExecutor(jobs, context, _become_worker, arguments)

    def capacity(self) -> int:
        return len(self._slots)

    def submit(self, turn: Turn, go_on: Callable[[int], bool]) -> Future[Segment]:
        slot = next(n for n, taken in enumerate(self._slots) if not taken or taken[0].done())
        self._counters[2 * slot : 2 * slot + 2] = [turn.origin.done, 0]
        future = self._executor.submit(_take_turn, turn, slot)
        self._slots[slot] = future, go_on
        return future

    def poll(self) -> None:
        for slot, taken in enumerate(self._slots):
            if taken and not taken[0].done():
                self._counters[2 * slot + 1] = not taken[1](self._counters[2 * slot])

    def close(self) -> None:
        """End the workers, without waiting for their turns."""
        for end in self._lifeline:
            end.close()
        self._executor.shutdown()


@contextmanager
def local_pool(jobs: int) -> Iterator[Pool]:
    """That many workers on this machine, with one BLAS thread each."""
    with threadpool_limits(1):
        if jobs == 1:
            yield InlinePool()
            return
        pool = ProcessPool(jobs)
        try:
            yield pool
        finally:
            pool.close()


def _become_worker(counters: Any, lifeline: "Connection", parents_end: "Connection") -> None:
    global _counters
    _counters = counters
    # A terminal or a scheduler signals every process, and it is for the parent to answer.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    parents_end.close()
    threading.Thread(target=_end_with, args=(lifeline,), daemon=True).start()
    if _START_METHOD != "fork":
        threadpool_limits(1)


def _end_with(lifeline: "Connection") -> None:
    """Nothing is ever sent, so this waits until the parent closes its end, or dies."""
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    os._exit(0)


def _take_turn(turn: Turn, slot: int) -> Segment:
    def go_on(done: int) -> bool:
        _counters[2 * slot] = done
        return not _counters[2 * slot + 1]

    return take_turn(turn, go_on)
