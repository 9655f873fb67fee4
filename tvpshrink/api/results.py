"""Open a result of any kind, finished or not."""

import os
import tempfile
from pathlib import Path

import h5py

from tvpshrink.errors import InputError
from tvpshrink.plans.kinds import plan_of, plan_type
from tvpshrink.store.provenance import open_file, read_provenance, reading
from tvpshrink.store.result import Result
from tvpshrink.store.workspace import Workspace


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
    plan, segments = plan_of(workspace), workspace.segments()
    with tempfile.TemporaryDirectory(prefix="tvpshrink-") as folder:
        plan.write(Path(folder) / "partial.h5", segments, complete=False)
        if not workspace.manifest.is_file():
            raise FileNotFoundError(workspace.manifest)
        return _open(path, open_file(Path(folder) / "partial.h5"))
