"""What the tasks of a run have done so far, in a folder for each.

A turn from step 40 to 70 leaves its outputs in `40-70.npz` and its snapshot in `70.npz`. Every
file is closed before it gets its name, and carries checksums. Only the last two snapshots stay.
"""

import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tvpshrink.errors import TvpshrinkError
from tvpshrink.runs.engine.files import replacing
from tvpshrink.runs.engine.task import Arrays, Task
from tvpshrink.runs.engine.turn import Checkpoint, Segment

# The steps in a file's name: two for outputs, and one for a snapshot.
Name = tuple[int, ...]

_NAME = re.compile(r"\d+(-\d+)?")
_SECONDS = ".seconds"


class DamagedSegment(TvpshrinkError):
    """A file of a task that cannot be read, or fails its checksum."""


class Segments:
    """The work under a folder, and under any `others` of the same run.

    Each task's is seen as it stood when it was first asked about.
    """

    def __init__(self, folder: Path, *others: Path) -> None:
        self.folder, self._others = folder, others
        self._files: dict[str, dict[Name, Path]] = {}

    def done(self, task: Task) -> int:
        """The steps that have been taken without a gap."""
        return max(self._reachable(task))

    def seconds(self, task: Task) -> float:
        """The CPU time that those steps took."""
        for span in self._unbroken(task)[-1:]:
            with self._open(task, span) as content:
                return float(content[_SECONDS])
        return 0.0

    def checkpoint(self, task: Task, origin: int = 0) -> Checkpoint:
        """The last snapshot among those steps, or among those that follow on from `origin`."""
        for step in sorted(self._reachable(task, origin), reverse=True):
            if (step,) in self._listed(task):
                # A run in progress may have removed the file since it was listed.
                with suppress(FileNotFoundError), self._open(task, (step,)) as content:
                    snapshot = dict(content)
                    return Checkpoint(step, float(snapshot.pop(_SECONDS)), snapshot)
        return Checkpoint()

    def stream(self, task: Task, *names: str) -> Iterator[Arrays]:
        """The outputs of one segment after another: all of them, or those of `names` it has."""
        for span in self._unbroken(task):
            with self._open(task, span) as content:
                outputs = {n: content[n] for n in _outputs(content) if n in names or not names}
            yield outputs

    def read(self, task: Task, *names: str) -> dict[str, NDArray[Any]]:
        """What `stream` gives, joined along the first axis."""
        pieces = defaultdict(list)
        for outputs in self.stream(task, *names):
            for name, array in outputs.items():
                pieces[name].append(array)
        return {name: np.concatenate(arrays) for name, arrays in pieces.items()}

    def add(self, task: Task, segment: Segment, *, resumable: bool = True) -> None:
        """Keep a segment, and if it is `resumable`, its snapshot."""
        start, end = segment.start, segment.end
        try:
            if resumable:
                self._write(task, (end.done,), end.snapshot, end.seconds)
            self._write(task, (start, end.done), segment.outputs, end.seconds)
        except OSError as error:
            raise TvpshrinkError(
                f"Cannot save the work on {task.label} in {self.folder}: {error.strerror}. All "
                "earlier work is kept. Put that right, and the same command resumes."
            ) from None
        oldest = start if resumable else end.done
        self._remove(task, lambda name: len(name) == 1 and name[0] < oldest)

    def discard_damaged(self, task: Task, warn: Callable[[str], None]) -> None:
        """Check each of a task's files, and remove what has to be done again."""
        damaged: set[Name] = set()
        for name in sorted(self._listed(task)):
            try:
                with self._open(task, name) as content:
                    if content.zip.testzip() or _SECONDS not in content.files:
                        raise zipfile.BadZipFile
            except DamagedSegment:
                path = self._listed(task)[name]
                warn(f"{path} is damaged, so that part of {task.label} has to be done again.")
                damaged.add(name)
        # A snapshot comes back only with the turn that ended in it.
        self._remove(task, lambda name: name in damaged or name[1:] in damaged)

    def gaps(self, task: Task) -> list[tuple[Checkpoint, int]]:
        """Each stretch that remains to be done, as a checkpoint and the step at which it ends."""
        position, gaps = 0, list[tuple[Checkpoint, int]]()
        while (reached := max(self._reachable(task, position))) < task.steps:
            origin = self.checkpoint(task, position)
            later = [name[0] for name in self._listed(task) if name[1:] and name[0] > reached]
            position = min([*later, task.steps])
            if gaps and not origin.done:
                # With no snapshot of its own, this one is reached through the one before.
                origin, _ = gaps.pop()
            gaps.append((origin, position))
        return gaps

    def _reachable(self, task: Task, origin: int = 0) -> dict[int, int]:
        """The steps to which segments lead from `origin`, each with the one that it follows."""
        arrivals = {origin: origin}
        for name in sorted(self._listed(task)):
            if name[0] in arrivals and name[-1] > name[0]:
                arrivals[name[-1]] = name[0]
        return arrivals

    def _unbroken(self, task: Task) -> list[Name]:
        """The segments that lead furthest. Work that was done twice overlaps, and agrees."""
        arrivals, spans = self._reachable(task), []
        stop = max(arrivals)
        while stop:
            spans.append((arrivals[stop], stop))
            stop = arrivals[stop]
        return list(reversed(spans))

    def _listed(self, task: Task) -> dict[Name, Path]:
        if task.key not in self._files:
            self._files[task.key] = {
                tuple(map(int, path.stem.split("-"))): path
                for folder in (*self._others, self.folder)
                for path in (folder / task.key).glob("*.npz")
                if _NAME.fullmatch(path.stem)
            }
        return self._files[task.key]

    def _write(self, task: Task, name: Name, arrays: Arrays, seconds: float) -> None:
        path = self.folder / task.key / f"{'-'.join(map(str, name))}.npz"
        content: dict[str, Any] = {**arrays, _SECONDS: seconds}
        path.parent.mkdir(parents=True, exist_ok=True)
        # A file that a power cut tears fails its checksum and is redone, so none is synced.
        with replacing(path, sync=False) as draft, draft.open("wb") as file:
            np.savez(file, **content)
        self._listed(task)[name] = path

    def _remove(self, task: Task, is_unwanted: Callable[[Name], bool]) -> None:
        for name in list(filter(is_unwanted, self._listed(task))):
            self._listed(task).pop(name).unlink(missing_ok=True)

    @contextmanager
    def _open(self, task: Task, name: Name) -> Iterator[Any]:
        path = self._listed(task)[name]
        with path.open("rb") as file:
            try:
                yield np.lib.npyio.NpzFile(file)
            except (zipfile.BadZipFile, EOFError, KeyError, OSError, RuntimeError, ValueError):
                raise DamagedSegment(
                    f"{path}, a part of {task.label}, is damaged. The command that began the run "
                    "does that part again, and keeps the rest."
                ) from None


def _outputs(content: Any) -> list[str]:
    return [name for name in content.files if name != _SECONDS]
