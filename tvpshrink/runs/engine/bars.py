"""Progress bars for a terminal."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Column, Table
from rich.text import Text

from tvpshrink.runs.engine.progress import Lines
from tvpshrink.runs.engine.task import Task
from tvpshrink.runs.engine.turn import Turn

_MOST_BARS = 8
_REFRESH_SECONDS = 0.2
_BAR_WIDTH = 30


class Bars(Lines):
    """A bar for each task, or for those last worked on if there are many, and one for all."""

    @contextmanager
    def showing(self, tasks: Sequence[Task], turns: Sequence[Turn]) -> Iterator[None]:
        self._shown = {task.key: task for task in tasks[:_MOST_BARS]}
        self._heard = dict.fromkeys(self._shown, 0.0)
        # Rich's own refreshing needs a thread, which is not safe to fork.
        self._live = Live(
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        with super().showing(tasks, turns), self._live:
            self._due = 0.0
            yield

    def update(self, turn: Turn, done: int) -> None:
        if turn.task.key not in self._shown:
            stalest = min(self._shown, key=self._heard.__getitem__)
            del self._shown[stalest], self._heard[stalest]
        self._shown[turn.task.key], self._heard[turn.task.key] = turn.task, self.elapsed
        super().update(turn, done)

    def refresh(self) -> None:
        if self.elapsed < self._due:
            return
        self._due = self.elapsed + _REFRESH_SECONDS
        table = Table.grid(Column(no_wrap=True), "", Column(justify="right"), "", padding=(0, 1))
        for task in self._shown.values():
            done = self.done[task.key]
            table.add_row(*_row(task.label, done / task.steps, f"{done:,} of {task.steps:,}"))
        elapsed, left = timedelta(seconds=int(self.elapsed)), self.time_left
        clock = f"{elapsed}" if left is None else f"{elapsed}, {left} to go"
        table.add_row(*_row("in all", self.share, clock))
        self._live.update(table, refresh=True)


def _row(label: str, share: float, detail: str) -> tuple[Text, ProgressBar, str, str]:
    # Labels hold the names of users' series, which are neither markup nor control codes.
    text = Text("".join(filter(str.isprintable, label)))
    return text, ProgressBar(1, share, width=_BAR_WIDTH), f"{share:.0%}", detail
