"""The folder beside a result file that holds its run until it is finished."""

import itertools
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
from tvpshrink.store.opening import provenance_of
from tvpshrink.store.provenance import HOLDINGS, DamagedResult, Provenance, write_provenance
from tvpshrink.store.seal import is_ours

_SUFFIX = ".parts"
_SHARD_MARK = re.compile(r"shard-(\d+)-of-(\d+)")


class Workspace:
    """`RUN.h5.parts`, given either name: a manifest, the tasks' segments and the locks.

    The manifest is a result file with nothing but its provenance. The complete result waits as
    `ready` until the folder is gone. So `RUN.h5` appears last, and whenever a kill leaves anything
    behind, Make sees that there is still something to do.
    """

    def __init__(self, path: Path) -> None:
        # Results belong where a link points, which is often a larger disk.
        path = Path(os.path.realpath(path)) if os.path.islink(path) else path  # noqa: PTH114
        self.output = Path(str(path).removesuffix(_SUFFIX))
        self.folder = Path(f"{self.output}{_SUFFIX}")
        self.ready = self.output.parent / f".{self.output.name}.ready"
        self.manifest = self.folder / "manifest.h5"
        self.logs = self.folder / "logs"
        self.lock = Lock(self.folder / "locks", self.output)
        self._tasks, self._earlier = self.folder / "tasks", self.folder / "earlier"

    def segments(self, provenance: Provenance, *others: "Workspace") -> Segments:
        """The work of a run that is done here, and in other workspaces."""
        return Segments(self._tasks, *(other._tasks for other in others), stamp=provenance.stamp)

    def check_replaceable(self, kind: str, say: Callable[[str], None]) -> bool:
        """Whether the output holds a sound result. Refuses a file that is no result of `kind`.

        A file that cannot be read is never replaced. One of ours is kept under another name.
        """
        if not self.output.exists() or not self.output.stat().st_size:
            return False
        try:
            if (found := provenance_of(self.output).kind) != kind:
                raise InputError(f"{self.output} holds {HOLDINGS.get(found, 'another result')}.")
        except DamagedResult as error:
            with self.output.open("rb") as stream:
                if not is_ours(stream):
                    raise _irreplaceable(f"{error.finding}.") from None
            kept = self.output.rename(_unused(lambda n: Path(f"{self.output}.damaged-{n}")))
            say(f"{error.finding}. It is kept as {kept}, and the result is made again.")
            return False
        except InputError as error:
            raise _irreplaceable(str(error)) from None
        return True

    def has_work(self) -> bool:
        """Whether there is any. Segments without a manifest count for nothing."""
        return self.manifest.exists() and any(self._tasks.glob("*/*.npz"))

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
        self.deliver_pending()
        with self._held_by(shard) if shard else self._held_alone():
            yield

    def deliver_pending(self) -> None:
        """End the run, if there is one, that was killed when its result was ready."""
        if os.path.isfile(self.ready):  # noqa: PTH113
            with self._held_alone():
                pass

    def begin(self, provenance: Provenance) -> None:
        """Record what the run is made from."""
        with self._writing(self.manifest, self.manifest) as draft, create_file(draft) as file:
            write_provenance(file, provenance)

    def finish(self, write: Callable[[Path], None]) -> None:
        """Have `write` make the result, which takes its place when the folder is let go."""
        with self._writing(self.ready, self.output) as draft:
            write(draft)

    def set_aside(self) -> Path:
        """Keep the work so far until this run is complete. Returns its name as a run."""
        aside = Workspace(_unused(lambda number: self._earlier / f"{number}.h5{_SUFFIX}"))
        aside.folder.mkdir(parents=True)
        shutil.copyfile(self.manifest, aside.manifest)
        self._tasks.rename(aside._tasks)
        return aside.output

    def discard(self) -> None:
        """Remove the work, the manifest first."""
        self.manifest.unlink(missing_ok=True)
        with suppress(FileNotFoundError):
            shutil.rmtree(self._tasks)

    @contextmanager
    def _held_by(self, shard: Shard) -> Iterator[None]:
        self._make_folder()
        with self.lock.held(shard):
            (self.folder / f"shard-{shard.index}-of-{shard.count}").touch()
            yield

    @contextmanager
    def _held_alone(self) -> Iterator[None]:
        self._make_folder()
        is_ready = False
        try:
            with self.lock.held(None):
                try:
                    for draft in self.folder.rglob(f".*{DRAFT_SUFFIX}"):
                        draft.unlink()
                    yield
                finally:
                    is_ready = self.ready.exists()
                    self._tidy(is_ready=is_ready)
        finally:
            with suppress(OSError):
                self.folder.rmdir()
            if is_ready:
                self._deliver()

    def _make_folder(self) -> None:
        output = self.output
        try:
            if output.exists() and not output.is_file():
                raise InputError(f"{output} is not a file. Name one, as in -o run.h5.")
            if not output.parent.is_dir():
                raise InputError(
                    f"Cannot write {output}: There is no folder {output.parent}. Make it."
                )
            self.folder.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(
                f"Cannot write {self.folder}: {error.strerror}. Choose another output."
            ) from None

    def _tidy(self, *, is_ready: bool) -> None:
        """Remove what runs put in the folder, and that none needs any more."""
        if is_ready or not self.has_work():
            self.discard()
            # Release 0.1.0 had one file for its locks.
            for path in [*self.folder.glob("shard-*-of-*"), self.folder / "lock"]:
                path.unlink(missing_ok=True)
        if is_ready:
            for folder in (self.logs, self._earlier):
                shutil.rmtree(folder, ignore_errors=True)

    def _deliver(self) -> None:
        # A run that began this moment may have done it.
        with _reporting(self.output), suppress(FileNotFoundError):
            self.ready.replace(self.output)

    @contextmanager
    def _writing(self, path: Path, name: Path) -> Iterator[Path]:
        with _reporting(name), replacing(path, folder=self.folder) as draft:
            yield draft


@contextmanager
def _reporting(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # Windows does not replace a file that a program has open.
        is_open = isinstance(error, PermissionError) and path.exists()
        remedy = "Close any program that has it open" if is_open else "Put that right"
        raise TvpshrinkError(
            f"Cannot write {path}: {error.strerror or error}. All work is kept. {remedy}, and the "
            "same command finishes the run."
        ) from None


def _irreplaceable(reason: str) -> InputError:
    return InputError(f"{reason} It will not be replaced: choose another output.")


def _unused(name: Callable[[int], Path]) -> Path:
    """The first of some numbered names that no file has."""
    return next(path for path in map(name, itertools.count(1)) if not path.exists())
