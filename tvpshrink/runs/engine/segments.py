"""What the tasks of a run have done so far, in a folder for each.

Only the last two snapshots of a task stay, and its small segments are joined. So the number of its
files follows from the size of its outputs, and not from the time that it takes.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from tvpshrink.errors import TvpshrinkError
from tvpshrink.runs.engine.task import Arrays, Task
from tvpshrink.runs.engine.task_files import DamagedSegment, Name, TaskFiles
from tvpshrink.runs.engine.turn import SEGMENT_BYTES, Checkpoint, Segment

JOINED_AT = 16
"""So many segments in a row become one, if they are no larger than `SEGMENT_BYTES` together."""

_Found = TypeVar("_Found")


class Segments:
    """The work under a folder, and under any `others` of the same run.

    Each task's is seen as it stood when it was first asked about, or later if a run in progress
    has joined its files meanwhile. A file that lacks the run's `stamp` counts as damaged.
    """

    def __init__(self, folder: Path, *others: Path, stamp: str = "") -> None:
        self.folder, self._others, self._stamp = folder, others, stamp
        self._listed: dict[str, TaskFiles] = {}

    def done(self, task: Task) -> int:
        """The steps that have been taken without a gap."""
        return max(self._files(task).arrivals())

    def seconds(self, task: Task) -> float:
        """The CPU time that those steps took."""
        return self._ask(task, lambda files: sum(map(files.seconds, files.unbroken()[-1:]), 0.0))

    def checkpoint(self, task: Task, origin: int = 0) -> Checkpoint:
        """The last snapshot among those steps, or among those that follow on from `origin`."""
        files = self._files(task)
        for step in sorted(files.arrivals(origin), reverse=True):
            if (step,) in files.paths:
                # A run in progress may have removed the file since it was listed.
                with suppress(FileNotFoundError):
                    return Checkpoint(step, files.seconds((step,)), files.read((step,)))
        return Checkpoint()

    def names(self, task: Task) -> list[str]:
        """The names of the outputs in the first segment that has any."""
        return self._ask(
            task, lambda files: next(filter(None, map(files.array_names, files.unbroken())), [])
        )

    def stream(self, task: Task, *names: str) -> Iterator[Arrays]:
        """The outputs of one segment after another: all of them, or those of `names` it has."""
        given: Counter[str] = Counter()
        while True:
            files, passed = self._files(task), Counter[str]()
            try:
                for span in files.unbroken():
                    outputs = files.read(span, *names)
                    # After a new listing, the rows that were given before come round again.
                    yield {n: rows[max(given[n] - passed[n], 0) :] for n, rows in outputs.items()}
                    passed.update({name: len(rows) for name, rows in outputs.items()})
                return
            except FileNotFoundError as error:
                given |= passed
                self._list_again(task, error)

    def read(self, task: Task, *names: str) -> dict[str, NDArray[Any]]:
        """What `stream` gives, joined along the first axis."""
        return _joined(self.stream(task, *names))

    def add(self, task: Task, segment: Segment, *, resumable: bool = True) -> None:
        """Keep a segment, and if it is `resumable`, its snapshot."""
        start, end, files = segment.start, segment.end, self._files(task)
        try:
            if resumable:
                files.write((end.done,), end.snapshot, end.seconds)
            files.write((start, end.done), segment.outputs, end.seconds)
            if end.done == task.steps and not resumable:
                _join(files, end.done, least=2)
            else:
                # The newest stays apart, so that the snapshot before it can still be reached.
                _join(files, start, least=JOINED_AT)
        except OSError as error:
            raise TvpshrinkError(
                f"Cannot save the work on {task.label} in {self.folder}: {error.strerror}. All "
                "earlier work is kept. Put that right, and the same command resumes."
            ) from None
        oldest = start if resumable else end.done
        files.remove(lambda name: len(name) == 1 and name[0] < oldest)

    def discard_damaged(self, task: Task, warn: Callable[[str], None]) -> None:
        """Check each of a task's files, and remove what has to be done again."""
        files, damaged = self._files(task), set[Name]()
        for name in sorted(files.paths):
            try:
                files.check(name)
            except DamagedSegment as error:
                warn(f"{error.finding}, so that part of {task.label} has to be done again.")
                damaged.add(name)
        # A snapshot comes back only with the turn that ended in it.
        files.remove(lambda name: name in damaged or name[1:] in damaged)

    def gaps(self, task: Task) -> list[tuple[Checkpoint, int]]:
        """Each stretch that remains to be done, as a checkpoint and the step at which it ends."""
        files, position, gaps = self._files(task), 0, list[tuple[Checkpoint, int]]()
        while (reached := max(files.arrivals(position))) < task.steps:
            origin = self.checkpoint(task, position)
            later = [name[0] for name in files.paths if name[1:] and name[0] > reached]
            position = min([*later, task.steps])
            if gaps and not origin.done:
                # With no snapshot of its own, this one is reached through the one before.
                origin, _ = gaps.pop()
            gaps.append((origin, position))
        return gaps

    def _files(self, task: Task) -> TaskFiles:
        if task.key not in self._listed:
            folders = [folder / task.key for folder in (*self._others, self.folder)]
            self._listed[task.key] = TaskFiles(folders, task.label, self._stamp)
        return self._listed[task.key]

    def _ask(self, task: Task, question: Callable[[TaskFiles], _Found]) -> _Found:
        while True:
            try:
                return question(self._files(task))
            except FileNotFoundError as error:
                self._list_again(task, error)

    def _list_again(self, task: Task, error: FileNotFoundError) -> None:
        """Follow a file that was joined to others. The error stands if its work is gone."""
        before = self._listed.pop(task.key)
        if self.done(task) < max(before.arrivals()) or self._files(task).paths == before.paths:
            raise error


def _join(files: TaskFiles, stop: int, *, least: int) -> None:
    """Make one segment of the last that lead to `stop`, if `least` of them fit into one."""
    spans, room = list[Name](), SEGMENT_BYTES
    for span in reversed(files.unbroken(stop)):
        if (room := room - files.paths[span].stat().st_size) < 0:
            break
        spans.insert(0, span)
    if len(spans) >= least:
        start = spans[0][0]
        outputs = _joined(map(files.read, spans))
        files.write((start, stop), outputs, files.seconds(spans[-1]), sync=True)
        files.remove(
            lambda n: len(n) == 2 and start <= n[0] and n[1] <= stop and n != (start, stop)
        )


def _joined(stream: Iterable[Arrays]) -> dict[str, NDArray[Any]]:
    pieces = defaultdict(list)
    for outputs in stream:
        for name, array in outputs.items():
            pieces[name].append(array)
    return {name: np.concatenate(arrays) for name, arrays in pieces.items()}
