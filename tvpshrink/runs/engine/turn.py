"""A few seconds of one task: all that a worker ever does."""

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tvpshrink.runs.engine.task import Arrays, Task

SEGMENT_BYTES = 8_000_000
"""A turn ends early once it has produced this much, which bounds its memory."""

# Long enough that Python's share is nothing, and short enough for a progress bar or Ctrl-C.
_BATCH_SECONDS = 0.05
_MOST_GROWTH = 8


@dataclass(frozen=True, eq=False)
class Checkpoint:
    """A task after `done` steps, which took `seconds` of CPU."""

    done: int = 0
    seconds: float = 0.0
    snapshot: Arrays = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Segment:
    """What the steps from `start` to `end` produced."""

    start: int
    outputs: Arrays
    end: Checkpoint


@dataclass(frozen=True, eq=False)
class Turn:
    """The order to take a task from a checkpoint towards step `stop`, for at most `seconds`."""

    task: Task
    origin: Checkpoint
    stop: int
    seconds: float


def take_turn(turn: Turn, go_on: Callable[[int], bool] = lambda done: True) -> Segment:
    """Take at least one step. `go_on` hears how many are done, and may end the turn."""
    began, cpu = time.monotonic(), time.thread_time()
    done, batch, size = turn.origin.done, 1, 0
    work = turn.task.start(done, turn.origin.snapshot)
    pieces: dict[str, list[NDArray[Any]]] = defaultdict(list)
    while True:
        batch, before = min(batch, turn.stop - done), time.monotonic()
        for name, array in work.advance(batch).items():
            pieces[name].append(array)
            size += array.nbytes
        batch, done, now = work.done - done, work.done, time.monotonic()
        is_over = done == turn.stop or size >= SEGMENT_BYTES or now - began >= turn.seconds
        if not go_on(done) or is_over:
            break
        growth = min(_BATCH_SECONDS, turn.seconds) / max(now - before, 1e-9)
        room = (SEGMENT_BYTES - size) * (done - turn.origin.done) / max(size, 1)
        batch = max(int(min(batch * growth, batch * _MOST_GROWTH, room)), 1)

    outputs = {name: np.concatenate(arrays) for name, arrays in pieces.items()}
    snapshot, seconds = work.snapshot(), turn.origin.seconds + time.thread_time() - cpu
    return Segment(turn.origin.done, outputs, Checkpoint(done, seconds, snapshot))
