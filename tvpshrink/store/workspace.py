"""The folder beside a result file that holds its run until it is finished."""

import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tvpshrink.errors import InputError, TvpshrinkError
from tvpshrink.runs import Segments, replacing
from tvpshrink.runs.engine.files import DRAFT_SUFFIX
from tvpshrink.runs.engine.shards import Shard
from tvpshrink.store.lock import Lock
from tvpshrink.store.netcdf import create_file
from tvpshrink.store.provenance import (
    HOLDINGS,
    DamagedResult,
    Provenance,
    provenance_of,
    write_provenance,
)

_SUFFIX = ".parts"
_SHARD_MARK = re.compile(r"shard-(\d+)-of-(\d+)")


class Workspace:
    """`RUN.h5.parts`, given either name: a manifest, the tasks' segments and a lock.

    The manifest is a result file with nothing but its provenance.
    """

    def __init__(self, path: Path) -> None:
        # Results belong where a link points, which is often a larger disk.
        path = Path(os.path.realpath(path)) if os.path.islink(path) else path  # noqa: PTH114
        self.output = Path(str(path).removesuffix(_SUFFIX))
        self.folder = Path(f"{self.output}{_SUFFIX}")
        self.manifest = self.folder / "manifest.h5"
        self.logs = self.folder / "logs"
        self.lock = Lock(self.folder, self.output)
        self._tasks = self.folder / "tasks"

    def segments(self, *others: "Workspace") -> Segments:
        """The work that is done here, and in other workspaces of the same run."""
        return Segments(self._tasks, *(other._tasks for other in others))

    def check_replaceable(self, kind: str) -> bool:
        """Whether the output holds a sound result. Refuses a file that is no result of `kind`."""
        if not self.output.exists():
            return False
        try:
            if (found := provenance_of(self.output).kind) != kind:
                raise InputError(f"{self.output} holds {HOLDINGS.get(found, 'another result')}.")
        except DamagedResult:
            return False
        except InputError as error:
            raise InputError(f"{error} It will not be replaced: choose another output.") from None
        return True

    def has_work(self) -> bool:
        """Whether there is any."""
        return any(self._tasks.glob("*/*.npz"))

    def provenance(self) -> Provenance:
        """What the run is made from."""
        return provenance_of(self.manifest)

    def shard_counts(self) -> list[int]:
        """The N of each array that has worked here, the latest first."""
        marks = sorted(self.folder.glob("shard-*"), key=lambda mark: -mark.stat().st_mtime)
        matches = (_SHARD_MARK.fullmatch(mark.name) for mark in marks)
        return list(dict.fromkeys(int(match[2]) for match in matches if match))

    @contextmanager
    def held(self, shard: Shard | None = None) -> Iterator[None]:
        """Make the folder, and keep out every other run but the other shards of an array."""
        with self.lock.held(shard):
            try:
                if shard:
                    (self.folder / f"shard-{shard.index}-of-{shard.count}").touch()
                else:
                    self._remove_drafts()
                yield
            finally:
                if not shard and not self.has_work():
                    self._remove()

    def begin(self, provenance: Provenance) -> None:
        """Record what the run is made from."""
        with self._writing(self.manifest) as draft, create_file(draft) as file:
            write_provenance(file, provenance)

    def finish(self, write: Callable[[Path], None]) -> None:
        """Put the result that `write` makes in its place, and only then remove the work."""
        with self._writing(self.output) as draft:
            write(draft)
        self.discard()
        shutil.rmtree(self.logs, ignore_errors=True)

    def discard(self) -> None:
        """Remove the work. The manifest goes first, and segments without one count for nothing."""
        self.manifest.unlink(missing_ok=True)
        with suppress(FileNotFoundError):
            shutil.rmtree(self._tasks)

    def _remove(self) -> None:
        """Remove all that runs put in the folder."""
        self.discard()
        for path in [*self.folder.glob("shard-*-of-*"), self.lock.path]:
            path.unlink(missing_ok=True)

    @contextmanager
    def _writing(self, path: Path) -> Iterator[Path]:
        try:
            with replacing(path, folder=self.folder) as draft:
                yield draft
        except OSError as error:
            raise TvpshrinkError(
                f"Cannot write {path}: {error.strerror or error}. All work is kept. Put that "
                "right, and the same command finishes the run."
            ) from None

    def _remove_drafts(self) -> None:
        for draft in self.folder.rglob(f".*{DRAFT_SUFFIX}"):
            draft.unlink()
