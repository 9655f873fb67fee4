"""Keep two runs out of one folder, unless they are different shards of an array."""

import errno
import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tvpshrink.errors import InputError
from tvpshrink.runs.engine.shards import Shard

# A POSIX lock belongs to a whole process, so it does not keep out the other threads.
_HELD_HERE: dict[str, "Lock"] = {}


class Lock:
    """The file `lock` in the folder of an `output`. The system unlocks it when a process dies.

    Byte 0 guards the manifest, byte I is shard I's, and a whole run takes all bytes but the first.
    """

    _descriptor: int

    def __init__(self, folder: Path, output: Path) -> None:
        self.path, self._output = folder / "lock", output

    @contextmanager
    def held(self, shard: Shard | None) -> Iterator[None]:
        """Make the folder, or refuse if it is in use. It goes again if it is left empty."""
        with self._claimed(), self._opened():
            is_mine = self._take(shard.index, 1) if shard else self._take(1, 0)
            if not is_mine or not os.fstat(self._descriptor).st_nlink:
                raise self._busy()
            yield

    @contextmanager
    def settling(self) -> Iterator[None]:
        """Let one shard at a time read and write the manifest, so that all get one seed."""
        self._take(0, 1, fcntl.LOCK_EX)
        try:
            yield
        finally:
            self._take(0, 1, fcntl.LOCK_UN)

    @contextmanager
    def _claimed(self) -> Iterator[None]:
        name = os.path.realpath(self.path)
        if _HELD_HERE.setdefault(name, self) is not self:
            raise self._busy()
        try:
            yield
        finally:
            del _HELD_HERE[name]

    @contextmanager
    def _opened(self) -> Iterator[None]:
        folder, output = self.path.parent, self._output
        try:
            if output.exists() and not output.is_file():
                raise InputError(f"{output} is not a file. Name one, as in -o run.h5.")
            if not output.parent.is_dir():
                raise InputError(
                    f"Cannot write {output}: There is no folder {output.parent}. Make it."
                )
            folder.mkdir(exist_ok=True)
            self._descriptor = os.open(self.path, os.O_RDWR | os.O_CREAT, 0o666)
        except OSError as error:
            raise InputError(
                f"Cannot write {folder}: {error.strerror}. Choose another output."
            ) from None
        try:
            yield
        finally:
            os.close(self._descriptor)
            # NFS keeps a removed file in its folder until it is closed.
            with suppress(OSError):
                folder.rmdir()

    def _take(self, start: int, length: int, command: int = fcntl.LOCK_EX | fcntl.LOCK_NB) -> bool:
        """Lock some bytes, or with a length of 0, all from `start` on."""
        try:
            fcntl.lockf(self._descriptor, command, length, start)
        except OSError as error:
            # Some cluster file systems have no locks, and there a run has to go on without.
            return error.errno not in (errno.EACCES, errno.EAGAIN)
        return True

    def _busy(self) -> InputError:
        return InputError(
            f"Another run is writing {self._output}. Wait for it, or choose another output."
        )
