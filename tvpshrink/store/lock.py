"""Keep two runs out of one folder, unless they are different shards of an array."""

import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tvpshrink.errors import InputError
from tvpshrink.runs.engine.shards import Shard

with warnings.catch_warnings():
    # It warns where the system has no locks, which `_Mutex` allows for.
    warnings.simplefilter("ignore")
    import filelock

LEASE_SECONDS = 15.0
"""Without system locks, a holder that gives no sign of life for so long counts as dead."""

_POLL_SECONDS = 0.02


class Lock:
    """The locks in `folder`, of the runs that write `output`.

    A whole run holds `run`, and shard I holds `shard-I`. Each looks for its rivals while it holds
    `settling`, so that no two look at once.
    """

    def __init__(self, folder: Path, output: Path) -> None:
        self._folder, self._output = folder, output

    @contextmanager
    def held(self, shard: Shard | None) -> Iterator[None]:
        """Refuse if the folder is in use. A whole run takes the lock files away when it ends."""
        own = _Mutex(self._folder / (f"shard-{shard.index}" if shard else "run"))
        try:
            with self.settling():
                rivals = [_Mutex(self._folder / "run")] if shard else self._of_shards()
                if not _are_free([own, *rivals]) or not own.take():
                    raise InputError(
                        f"Another run is writing {self._output}. Wait for it, or choose another "
                        "output."
                    )
        except OSError as error:
            raise InputError(
                f"Cannot write {self._folder}: {error.strerror}. Choose another output."
            ) from None
        try:
            yield
        finally:
            if shard:
                own.release()
            else:
                self._remove(own)

    @contextmanager
    def settling(self) -> Iterator[None]:
        """Let one shard at a time read and write the manifest, so that all get one seed."""
        guard = self._guard()
        try:
            yield
        finally:
            guard.release()

    def _guard(self) -> "_Mutex":
        guard = _Mutex(self._folder / "settling")
        while not guard.take():
            time.sleep(_POLL_SECONDS)
        return guard

    def _of_shards(self) -> list["_Mutex"]:
        paths = {path.with_suffix("") for path in self._folder.glob("shard-*")}
        return [_Mutex(path) for path in paths]

    def _remove(self, own: "_Mutex") -> None:
        try:
            guard = self._guard()
        except OSError:
            # The disk is full or gone, which the run has met and will report.
            own.release()
            return
        for mutex in (own, *self._of_shards(), guard):
            mutex.remove()
        with suppress(OSError):
            self._folder.rmdir()


class _Mutex:
    """The system's lock, which ends with its process; or where there is none, a lease.

    A lease is a file that only one can create, and that its holder keeps renewing. Some NFS, Lustre
    and Cray mounts need it.
    """

    def __init__(self, stem: Path) -> None:
        self._stem = stem
        self.is_lease = filelock.FileLock is filelock.SoftFileLock
        self._lock: filelock.BaseFileLock = (
            self._lease()
            if self.is_lease
            else filelock.FileLock(stem.with_suffix(".lock"), fallback_to_soft=False)
        )

    def take(self) -> bool:
        """Take it if it is free."""
        try:
            self._lock.acquire(blocking=False)
        except (filelock.Timeout, FileNotFoundError):
            # The second means that a run has just ended, and removed the folder.
            return False
        except OSError:
            # File systems differ in how they say that they have no locks. Any other fault recurs.
            if self.is_lease:
                raise
            self._lock, self.is_lease = self._lease(), True
            return self.take()
        return True

    def release(self) -> None:
        self._lock.release()

    def remove(self) -> None:
        """Release it and remove its file: first, if the system allows, so that none locks that."""
        path = self._stem.with_suffix(".lock")
        try:
            path.unlink(missing_ok=True)
        except PermissionError:
            self.release()
            # Windows refuses while anybody has it open, which is as safe.
            with suppress(PermissionError):
                path.unlink(missing_ok=True)
        self.release()

    def _lease(self) -> filelock.BaseFileLock:
        return filelock.SoftFileLease(
            self._stem.with_suffix(".lease"),
            lease_duration=LEASE_SECONDS,
            heartbeat_interval=LEASE_SECONDS / 10,
        )


def _are_free(mutexes: Iterable[_Mutex]) -> bool:
    """Whether nobody holds any. It takes a while to see that a lease is no longer renewed."""
    deadline = time.monotonic() + 1.2 * LEASE_SECONDS
    while True:
        held = []
        for mutex in mutexes:
            if mutex.take():
                mutex.release()
            else:
                held.append(mutex)
        if not held or not held[0].is_lease or time.monotonic() > deadline:
            return not held
        mutexes = held
        time.sleep(_POLL_SECONDS)
