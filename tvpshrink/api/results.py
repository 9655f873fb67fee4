"""Open a result of any kind, finished or not."""

import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from tvpshrink.errors import TvpshrinkError
from tvpshrink.plans.kinds import plan_of, plan_type
from tvpshrink.runs.engine import files
from tvpshrink.store.opening import open_file
from tvpshrink.store.provenance import read_provenance, reading
from tvpshrink.store.result import Result
from tvpshrink.store.workspace import Workspace


def open_result(path: str | os.PathLike[str]) -> Result:
    """The finished result at `path`, or else what its run has done so far.

    Naming the run's folder, `RUN.h5.parts`, gives the latter even if an older `RUN.h5` exists.
    """
    path = Path(path)
    workspace = Workspace(path)
    if not path.is_file():
        # A run may go from each of these stages to the next while it is being read.
        for stage, open_it in (
            (workspace.manifest, _open_unfinished),
            (workspace.ready, _open_ready),
        ):
            try:
                if stage.is_file():
                    return open_it(path, workspace)
            except (FileNotFoundError, TvpshrinkError):
                if stage.is_file():
                    raise
        path = workspace.output if workspace.output.is_file() else path
    result = _open_finished(path, path)
    if workspace.manifest.is_file():
        result.progress = f"A later run is not finished. To see that one, name {workspace.folder}."
    return result


def _open(name: Path, path: Path) -> Result:
    file = open_file(path)
    try:
        provenance = read_provenance(file)
        with reading(name):
            return plan_type(provenance.kind, name).result(name, file, provenance)
    except BaseException:
        file.close()
        raise


def _open_finished(name: Path, path: Path) -> Result:
    if files.OPEN_FILES_CAN_GO:
        return _open(name, path)
    # Faults are named with the user's file. Then a copy is read, so that a run can replace that.
    _open(name, path).close()
    return _open_temporary(name, lambda copy: shutil.copyfile(path, copy))


def _open_ready(name: Path, workspace: Workspace) -> Result:
    return _open_finished(name, workspace.ready)


def _open_unfinished(name: Path, workspace: Workspace) -> Result:
    plan = plan_of(workspace)

    def write(path: Path) -> None:
        plan.write(path, workspace.segments(plan.provenance), complete=False)
        if not workspace.manifest.is_file():
            raise FileNotFoundError(workspace.manifest)

    return _open_temporary(name, write)


def _open_temporary(name: Path, write: Callable[[Path], object]) -> Result:
    with tempfile.TemporaryDirectory(prefix="tvpshrink-", ignore_cleanup_errors=True) as folder:
        write(path := Path(folder) / "result.h5")
        # Where an open file cannot be removed, it goes with the result.
        return _open(name, path).remove_with(Path(folder))
