"""Give tasks turns on a pool until all are done, and keep what each turn produces."""

import heapq
import itertools
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from tvpshrink.errors import InputError, Interrupted, TvpshrinkError
from tvpshrink.runs.engine.pools import Pool
from tvpshrink.runs.engine.progress import Progress
from tvpshrink.runs.engine.segments import Segments
from tvpshrink.runs.engine.signals import StopRequest, stop_requests
from tvpshrink.runs.engine.task import Task
from tvpshrink.runs.engine.turn import Turn
from tvpshrink.wording import OUT_OF_MEMORY, listed

Sequel = Callable[[Task], Sequence[Task]]
"""Hears that a task may be done, and answers with longer tasks to replace some that are."""


@dataclass(frozen=True)
class Runner:
    """Runs tasks in turns of `seconds`, longest first.

    Tasks that run `abreast` all advance at one pace, so that a run cut short has as much of
    each. Otherwise a task that has begun is finished before the next begins. Only `extensible`
    tasks keep a snapshot once they are finished.
    """

    pool: Pool
    segments: Segments
    progress: Progress
    seconds: float
    abreast: bool = False
    extensible: bool = False

    def run(self, tasks: Sequence[Task], sequel: Sequel = lambda task: ()) -> None:
        """Do what remains of the tasks. One that fails stops no other, and is named at the end."""
        turns = self._turns(tasks)
        with stop_requests() as stop, self.progress.showing(tasks, turns):
            unfinished = {turn.task.key for turn in turns}
            finished = deque(task for task in tasks if task.key not in unfinished)
            failures = self._take(_Queue(turns, abreast=self.abreast), finished, sequel, stop)
        if stop:
            raise Interrupted(
                f"Stopped at {self.progress.share:.0%}. The same command resumes from there."
            )
        if failures:
            _report(failures)

    def _turns(self, tasks: Sequence[Task]) -> list[Turn]:
        return [
            Turn(task, origin, stop, self.seconds)
            for task in tasks
            for origin, stop in self.segments.gaps(task)
        ]

    def _take(
        self, waiting: "_Queue", finished: deque[Task], sequel: Sequel, stop: StopRequest
    ) -> list[tuple[Task, Exception]]:
        running, failures = 0, []

        def listener(turn: Turn, done: int) -> bool:
            self.progress.update(turn, done)
            return not stop

        while not stop.overdue:
            while waiting and not stop and self.pool.has_room():
                self.pool.submit(waiting.pop())
                running += 1
            # Only now, so that the workers are busy while this process decides.
            if finished and not stop:
                longer = sequel(finished.popleft())
                self.progress.lengthen(longer, turns := self._turns(longer))
                for turn in turns:
                    waiting.push(turn)
                continue
            if not running:
                break
            for turn, outcome in self.pool.collect(listener):
                running -= 1
                if isinstance(outcome, Exception):
                    failures.append((turn.task, outcome))
                    continue
                resumable = self.extensible or outcome.end.done < turn.task.steps
                self.segments.add(turn.task, outcome, resumable=resumable)
                self.progress.update(turn, outcome.end.done)
                if outcome.end.done < turn.stop:
                    waiting.push(replace(turn, origin=outcome.end))
                else:
                    finished.append(turn.task)
            self.progress.refresh()
        return failures


class _Queue:
    """The turns that wait, in the order in which they are to be taken."""

    def __init__(self, turns: Sequence[Turn], *, abreast: bool) -> None:
        self._heap: list[tuple[float, float, int, Turn]] = []
        self._abreast, self._arrivals = abreast, itertools.count()
        for turn in turns:
            self.push(turn)

    def __bool__(self) -> bool:
        return bool(self._heap)

    def push(self, turn: Turn) -> None:
        share = turn.origin.done / turn.task.steps
        rank = share if self._abreast else -share
        heapq.heappush(self._heap, (rank, -turn.task.cost, next(self._arrivals), turn))

    def pop(self) -> Turn:
        return heapq.heappop(self._heap)[-1]


def _report(failures: Sequence[tuple[Task, Exception]]) -> None:
    labels = list(dict.fromkeys(task.label for task, _ in failures))
    cause = failures[0][1]
    reason = str(cause) if isinstance(cause, TvpshrinkError) else repr(cause)
    if isinstance(cause, MemoryError):
        reason = OUT_OF_MEMORY
    others = f" So did {listed(labels[1:])}." if labels[1:] else ""
    kind = InputError if isinstance(cause, InputError) else TvpshrinkError
    raise kind(
        f"The work on {labels[0]} failed: {reason.rstrip('.')}.{others} All other work is kept."
    ) from cause
