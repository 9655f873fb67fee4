"""Open a result of any kind, finished or not."""

import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import Self

import h5py

from tvpshrink.errors import InputError
from tvpshrink.store.plan import plan_type
from tvpshrink.store.provenance import Provenance, open_file, read_provenance, reading
from tvpshrink.store.workspace import Workspace


class Result:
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
        weakref.finalize(self, _remove, folder, os.getpid())
        return self


def open_result(path: str | os.PathLike[str]) -> Result:
    """The finished result at `path`, or else what its run has done so far.

    Naming the run's folder, `RUN.h5.parts`, gives the latter even if an older `RUN.h5` exists.
    """
    path = Path(path)
    workspace = Workspace(path)
    if not path.is_file() and workspace.manifest.is_file():
        try:
            return _open_unfinished(path, workspace)
        except (FileNotFoundError, InputError):
            if workspace.manifest.is_file():
                raise
        # The run finished meanwhile, and removed its folder.
        path = workspace.output
    result = _open(path, open_file(path))
    if workspace.manifest.is_file():
        result.progress = f"A later run is not finished. To see that one, name {workspace.folder}."
    return result


def _open(path: Path, file: h5py.File) -> Result:
    provenance = read_provenance(file)
    kind = plan_type(provenance.kind, path)
    with reading(file):
        return kind.result(path, file, provenance)


def _open_unfinished(path: Path, workspace: Workspace) -> Result:
    plan, segments = workspace.plan(), workspace.segments()
    with tempfile.TemporaryDirectory(prefix="tvpshrink-") as folder:
        plan.write(Path(folder) / "partial.h5", segments, complete=False)
        if not workspace.manifest.is_file():
            raise FileNotFoundError(workspace.manifest)
        return _open(path, open_file(Path(folder) / "partial.h5"))


def _remove(folder: Path, owner: int) -> None:
    # A forked worker has a copy of the result, and must leave the folder to its parent.
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)
