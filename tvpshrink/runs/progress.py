"""Tell the user how far a run has got, on standard error."""

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from tvpshrink.runs.task import Task
from tvpshrink.runs.turn import Turn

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

    def update(self, turn: Turn, done: int) -> None:
        """Note that a turn has come to a step."""
        place = turn.task.key, turn.stop
        steps, self._reached[place] = done - self._reached[place], done
        self.done[turn.task.key] += steps
        self._work += steps * turn.task.cost / turn.task.steps
        self.refresh()

    def refresh(self) -> None:
        """Show the state, if it is time to."""

    def say(self, message: str) -> None:
        """Print a line."""

    @property
    def share(self) -> float:
        """The share of the work that is done."""
        return min(self._work / self._total, 1.0) if self._total else 1.0

    @property
    def time_left(self) -> timedelta | None:
        """The time to go at the pace so far, once there is one."""
        if (gained := self.share - self._first_share) <= 0:
            return None
        return timedelta(seconds=round(self.elapsed * (1 - self.share) / gained))

    @property
    def elapsed(self) -> float:
        """The seconds since `showing` began."""
        return time.monotonic() - self._began

    def _begin(self, tasks: Sequence[Task], turns: Sequence[Turn]) -> None:
        self.done = {task.key: task.steps for task in tasks}
        self._reached = {(turn.task.key, turn.stop): turn.origin.done for turn in turns}
        for turn in turns:
            self.done[turn.task.key] -= turn.stop - turn.origin.done
        self._total = sum(task.cost for task in tasks)
        self._work = sum(self.done[task.key] * task.cost / task.steps for task in tasks)
        self._began, self._first_share = time.monotonic(), self.share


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


def progress_for(*, quiet: bool) -> Progress:
    """Bars on a terminal, and lines elsewhere."""
    if quiet:
        return Progress()
    if not sys.stderr.isatty():
        return Lines()
    from tvpshrink.runs.bars import Bars

    return Bars()
