"""Tell the user how far a run has got, on standard error."""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from tvpshrink.runs.engine.task import Task
from tvpshrink.runs.engine.turn import Turn

_FIRST_LINE_SECONDS = 5.0
_LONGEST_SILENCE_SECONDS = 300.0


class Progress:
    """The steps done of each task and their share of all the work. This base shows nothing."""

    def __init__(self) -> None:
        self._begin((), ())

    @contextmanager
    def showing(self, tasks: Sequence[Task], turns: Sequence[Turn]) -> Iterator[None]:
        """Follow tasks, of which the first of `turns` and those after them remain."""
        self._begin(tasks, turns)
        yield

    def lengthen(self, tasks: Sequence[Task], turns: Sequence[Turn]) -> None:
        """Follow these tasks too, each in place of a finished one that has its key."""
        for task in tasks:
            self._total += task.cost - self._costs.get(task.key, 0)
            self._costs[task.key], self.done[task.key] = task.cost, task.steps
        for turn in turns:
            self._reached[turn.task.key, turn.stop] = turn.origin.done
            self.done[turn.task.key] -= (steps := turn.stop - turn.origin.done)
            self._left += steps * turn.task.cost / turn.task.steps

    def update(self, turn: Turn, done: int) -> None:
        """Note that a turn has come to a step."""
        place = turn.task.key, turn.stop
        steps, self._reached[place] = done - self._reached[place], done
        self.done[turn.task.key] += steps
        work = steps * turn.task.cost / turn.task.steps
        self._left -= work
        self._gained += work
        self.refresh()

    def refresh(self) -> None:
        """Show the state, if it is time to."""

    def say(self, message: str) -> None:
        """Print a line."""

    @property
    def share(self) -> float:
        """The share of the work that is done."""
        return min(max(1 - self._left / self._total, 0.0), 1.0) if self._total else 1.0

    @property
    def time_left(self) -> timedelta | None:
        """The time to go at the pace so far, once there is one."""
        if self._gained <= 0:
            return None
        return timedelta(seconds=round(self.elapsed * max(self._left, 0) / self._gained))

    @property
    def elapsed(self) -> float:
        """The seconds since `showing` began."""
        return time.monotonic() - self._began

    def _begin(self, tasks: Sequence[Task], turns: Sequence[Turn]) -> None:
        self.done: dict[str, int] = {}
        self._costs: dict[str, float] = {}
        self._reached: dict[tuple[str, int], int] = {}
        self._total = self._left = self._gained = 0.0
        self._began = time.monotonic()
        self.lengthen(tasks, turns)


class Lines(Progress):
    """A plain line now and then, and ever more rarely, for a log file."""

    @contextmanager
    def showing(self, tasks: Sequence[Task], turns: Sequence[Turn]) -> Iterator[None]:
        self._due = _FIRST_LINE_SECONDS
        with super().showing(tasks, turns):
            yield

    def refresh(self) -> None:
        if self.elapsed >= self._due:
            self._due = self.elapsed + min(self.elapsed, _LONGEST_SILENCE_SECONDS)
            left = "" if self.time_left is None else f", and about {self.time_left} to go"
            self.say(f"{self.share:.0%} done after {timedelta(seconds=int(self.elapsed))}{left}.")

    def say(self, message: str) -> None:
        print(message, file=sys.stderr, flush=True)
