"""What results of every kind have in common."""

import os
import shutil
import weakref
from pathlib import Path
from typing import Self

import h5py

from tvpshrink.notebooks import ShowsItself
from tvpshrink.runs.engine import files
from tvpshrink.store.provenance import Provenance


class Result(ShowsItself):
    """An open result file. It stays readable, as it was, when a later run replaces the file.

    `progress` says how far a run that is not `complete` got, or that a later one has begun.
    """

    def __init__(self, path: Path, file: h5py.File, provenance: Provenance) -> None:
        self.path, self.file, self.provenance = path, file, provenance
        self.config, self.table = provenance.config, provenance.table
        self.cpu_seconds = float(file.attrs["cpu_seconds"])
        self.progress = str(file.attrs.get("progress", ""))
        self.complete = not self.progress

    def close(self) -> None:
        """Release the file."""
        self.file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.path}>"

    def remove_with(self, folder: Path) -> Self:
        """Have a temporary folder removed when this result is no longer in use."""
        weakref.finalize(self, _remove, self.file, folder, os.getpid())
        return self


def _remove(file: h5py.File, folder: Path, owner: int) -> None:
    # A forked worker has a copy of the result, and must leave the folder to its parent.
    if os.getpid() == owner:
        if not files.OPEN_FILES_CAN_GO:
            file.close()
        shutil.rmtree(folder, ignore_errors=True)
