"""Turn a finished fit back into segments, from which its chains go on."""

import io
import zipfile

import h5py
import numpy as np

from tvpshrink.models import Model
from tvpshrink.runs import ChainTask, Segments
from tvpshrink.runs.engine.turn import SEGMENT_BYTES, Checkpoint, Segment
from tvpshrink.runs.tasks.chain import path_key
from tvpshrink.store.fit import draw_datasets, own_group
from tvpshrink.store.provenance import DamagedResult


def restore_segments(file: h5py.File, model: Model, task: ChainTask, segments: Segments) -> None:
    """Give a task the draws and the checkpoint that a finished file holds of it."""
    index = task.equation.index
    has_own = own_group(index) in file
    parent = file[own_group(index)] if has_own else file
    datasets, draws = draw_datasets(parent), len(parent["posterior/draw"])
    coefficients = slice(None) if has_own else model.slices[index]
    try:
        checkpoint = _unpacked(file["sampler"], task.chain * len(model.equations) + index)
    except (zipfile.BadZipFile, EOFError, KeyError, ValueError):
        fault = f"is damaged where it holds the state of {task.label}, so it cannot be extended"
        raise DamagedResult(file.filename, fault, "Copy it again, or add --restart.") from None
    if segments.done(task) >= checkpoint.done or checkpoint.done != task.sweeps_for(draws):
        return
    kept = file["paths/number"][:, index]
    paths = file["paths/beta"].dtype.itemsize * model.size * len(kept) / draws
    block = max(int(SEGMENT_BYTES / ((24 + paths) * (len(task.equation.names) + 4))), 1)
    for start in range(0, draws, block):
        stop = min(start + block, draws)
        outputs = {}
        for parameter in task.equation.components.parameters:
            dataset = datasets[parameter.name]
            columns = coefficients if parameter.by_coefficient else index
            # The scalars of a single equation have no third axis.
            place = (task.chain, slice(start, stop), columns)[: dataset.ndim]
            outputs[parameter.name] = dataset[place]
        rows = slice(*np.searchsorted(kept, [start, stop]))
        outputs["path_draw"] = kept[rows]
        for path in task.equation.components.paths:
            columns = model.columns(path, index)
            outputs[path_key(path)] = file["paths"][path.name][task.chain, rows, :, columns]
        end = checkpoint if stop == draws else Checkpoint(task.sweeps_for(stop))
        segment = Segment(task.sweeps_for(start) if start else 0, outputs, end)
        segments.add(task, segment, resumable=stop == draws)


def _unpacked(group: h5py.Group, number: int) -> Checkpoint:
    start, stop = [0, *group["checkpoint_end"][...].ravel()][number : number + 2]
    content = dict(np.load(io.BytesIO(group["checkpoints"][start:stop].tobytes())))
    return Checkpoint(int(content.pop("done")), float(content.pop("seconds")), content)
