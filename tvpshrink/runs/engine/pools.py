"""The places where turns are taken: this process, or several of its children."""

import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol

from tvpshrink.errors import TvpshrinkError
from tvpshrink.runs.engine.signals import STOP_SIGNALS
from tvpshrink.runs.engine.turn import Segment, Turn, take_turn
from tvpshrink.threads import one_thread

Outcome = tuple[Turn, Segment | Exception]
Listener = Callable[[Turn, int], bool]
"""Hears how many steps of a turn's task are done, and answers whether the turn may go on."""

POLL_SECONDS = 0.2

# Forking saves each worker the imports, which cost as much as a short fit. It is unsafe on macOS.
_FORKS = sys.platform == "linux" and hasattr(os, "fork")
CONTEXT: Any = multiprocessing.get_context("fork" if _FORKS else "spawn")
# Windows waits for at most 63 things at a time.
_MOST_JOBS = 61 if sys.platform == "win32" else sys.maxsize


class Pool(Protocol):
    """Workers that take turns."""

    def has_room(self) -> bool:
        """Whether another turn can be submitted."""

    def submit(self, turn: Turn) -> None:
        """Hand over a turn."""

    def collect(self, listener: Listener) -> list[Outcome]:
        """Wait a moment for turns to end, and tell the listener what is known of the others."""


class InlinePool:
    """This process."""

    def __init__(self) -> None:
        self._turns: list[Turn] = []

    def has_room(self) -> bool:
        return not self._turns

    def submit(self, turn: Turn) -> None:
        self._turns.append(turn)

    def collect(self, listener: Listener) -> list[Outcome]:
        turn = self._turns.pop()
        try:
            return [(turn, take_turn(turn, partial(listener, turn)))]
        except Exception as error:
            return [(turn, error)]


class ProcessPool:
    """Children of this process, which end when it does, however it does.

    Each has a pipe of its own. With the shared queue of the standard library's pools, a worker
    that is killed can block the rest, and nobody can tell which task it had.
    """

    def __init__(self, jobs: int) -> None:
        self._processes = []
        self._idle: list[Connection] = []
        self._busy: dict[Any, Turn] = {}
        for _ in range(jobs):
            ours, theirs = CONTEXT.Pipe()
            with theirs:
                self._processes.append(CONTEXT.Process(target=_serve, args=(theirs,), daemon=True))
                self._processes[-1].start()
            self._idle.append(ours)

    def has_room(self) -> bool:
        return bool(self._idle)

    def submit(self, turn: Turn) -> None:
        pipe = self._idle.pop()
        self._busy[pipe] = turn
        # If the worker is dead, `collect` finds out.
        with suppress(ConnectionError):
            pipe.send(turn)

    def collect(self, listener: Listener) -> list[Outcome]:
        ready: list[Any] = wait(self._busy, POLL_SECONDS)
        outcomes: list[Outcome] = []
        for pipe in ready:
            try:
                if not isinstance(message := pipe.recv(), int):
                    outcomes.append((self._busy.pop(pipe), message))
                    self._idle.append(pipe)
                elif not listener(self._busy[pipe], message):
                    pipe.send(None)
            except (EOFError, OSError):
                death = "Its worker process was killed. If memory ran out, use fewer --jobs."
                outcomes.append((self._busy.pop(pipe), TvpshrinkError(death)))
        return outcomes

    def close(self) -> None:
        """End the workers, without waiting for their turns."""
        for process in self._processes:
            process.kill()
            process.join()


@contextmanager
def local_pool(jobs: int) -> Iterator[Pool]:
    """That many workers on this machine, with one BLAS thread each."""
    with one_thread():
        # A worker of someone else's multiprocessing pool may not have children.
        if jobs == 1 or multiprocessing.current_process().daemon:
            yield InlinePool()
        else:
            with closing(ProcessPool(min(jobs, _MOST_JOBS))) as pool:
                yield pool


def become_worker() -> None:
    """Have this child process ignore requests to stop, and end when its parent does."""
    # A terminal or a scheduler signals every process, and it is for the parent to answer.
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _serve(pipe: Connection) -> None:
    """Answer each turn with the steps done so far, and at last its outcome. None cuts it short."""
    become_worker()
    one_thread()

    def go_on(done: int) -> bool:
        pipe.send(int(done))
        return not pipe.poll()

    with suppress(EOFError, ConnectionError):
        while True:
            if (turn := pipe.recv()) is None:
                continue
            try:
                pipe.send(take_turn(turn, go_on))
            except Exception as error:
                error.add_note(traceback.format_exc())
                pipe.send(error)


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
