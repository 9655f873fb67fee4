"""The files of one task, each named by its steps.

A turn from step 40 to 70 leaves its outputs in `40-70.npz` and its snapshot in `70.npz`. Every
file is closed before it gets its name, and carries checksums and the stamp of its run.
"""

import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from tvpshrink.errors import TvpshrinkError
from tvpshrink.runs.engine.files import replacing
from tvpshrink.runs.engine.npz import array_names, read_array, write_npz
from tvpshrink.runs.engine.task import Arrays

Name = tuple[int, ...]
"""The steps in a file's name: two for outputs, and one for a snapshot."""

_NAME = re.compile(r"\d+(-\d+)?")
_SECONDS, _STAMP = ".seconds", ".stamp"


class DamagedSegment(TvpshrinkError):
    """A file of a task that cannot be read, fails its checksum or is another run's."""

    def __init__(self, path: Path, label: str, fault: str) -> None:
        super().__init__(path, label, fault)
        self.finding = f"{path} {fault}"

    def __str__(self) -> str:
        path, label, fault = self.args
        return (
            f"{path}, a part of {label}, {fault}. The command that began the run does that part "
            "again, and keeps the rest."
        )


class TaskFiles:
    """The `paths` that lay in some folders when they were listed. New files go in the last."""

    def __init__(self, folders: Sequence[Path], label: str, stamp: str) -> None:
        self._folders, self._label, self._stamp = folders, label, stamp
        self.paths: dict[Name, Path] = {
            tuple(map(int, path.stem.split("-"))): path
            for folder in folders
            for path in folder.glob("*.npz")
            if _NAME.fullmatch(path.stem)
        }

    def arrivals(self, origin: int = 0) -> dict[int, int]:
        """The steps to which segments lead from `origin`, each with the one that it follows."""
        arrivals = {origin: origin}
        for name in sorted(self.paths):
            if name[0] in arrivals and name[-1] > name[0]:
                arrivals[name[-1]] = name[0]
        return arrivals

    def unbroken(self, stop: int | None = None) -> list[Name]:
        """The segments that lead from 0 to `stop`, or furthest. Work done twice agrees."""
        arrivals, spans = self.arrivals(), list[Name]()
        stop = max(arrivals) if stop is None else stop
        while stop and stop in arrivals:
            spans.append((arrivals[stop], stop))
            stop = arrivals[stop]
        return spans[::-1]

    def read(self, name: Name, *wanted: str) -> Arrays:
        """The arrays in a file: all of them, or those of `wanted` that it has."""
        with self._open(name) as content:
            names = (each for each in _arrays(content) if each in wanted or not wanted)
            return {each: read_array(content, each) for each in names}

    def array_names(self, name: Name) -> list[str]:
        """Those in a file."""
        with self._open(name) as content:
            return _arrays(content)

    def seconds(self, name: Name) -> float:
        """The CPU time from the task's beginning to the file's last step."""
        with self._open(name) as content:
            return float(read_array(content, _SECONDS))

    def check(self, name: Name) -> None:
        """Raise DamagedSegment unless the whole file is sound."""
        with self._open(name) as content:
            if content.testzip() or _SECONDS not in array_names(content):
                raise zipfile.BadZipFile

    def write(self, name: Name, arrays: Arrays, seconds: float, *, sync: bool = False) -> None:
        """Without `sync`, a power cut may tear the file, which fails its checksum and is redone."""
        path = self._folders[-1] / f"{'-'.join(map(str, name))}.npz"
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path, sync=sync) as draft, draft.open("wb") as file:
            write_npz(file, {**arrays, _SECONDS: seconds, _STAMP: self._stamp})
        self.paths[name] = path

    def remove(self, is_unwanted: Callable[[Name], bool]) -> None:
        """Remove some files."""
        for name in list(filter(is_unwanted, self.paths)):
            # Windows keeps one that a reader has open. It goes with its folder.
            with suppress(FileNotFoundError, PermissionError):
                self.paths.pop(name).unlink()

    @contextmanager
    def _open(self, name: Name) -> Iterator[zipfile.ZipFile]:
        path = self.paths[name]
        with path.open("rb") as file:
            try:
                content = zipfile.ZipFile(file)
                stamp = read_array(content, _STAMP) if _STAMP in array_names(content) else ""
                if str(stamp) != self._stamp:
                    raise DamagedSegment(path, self._label, "is from another seed or sampler")
                yield content
            except (zipfile.BadZipFile, EOFError, KeyError, OSError, RuntimeError, ValueError):
                raise DamagedSegment(path, self._label, "is damaged") from None


def _arrays(content: zipfile.ZipFile) -> list[str]:
    return [name for name in array_names(content) if name not in (_SECONDS, _STAMP)]
