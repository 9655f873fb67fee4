"""Write the groups of a fit's file from the segments of its chains."""

import io
from collections.abc import Iterator, Sequence
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from tvpshrink.models import Model
from tvpshrink.runs import Arrays, ChainTask, Segments, unnested
from tvpshrink.runs.chain import path_type
from tvpshrink.runs.thinning import nested_thinning
from tvpshrink.runs.turn import SEGMENT_BYTES, Checkpoint
from tvpshrink.store.netcdf import create_group, create_variable, write_bytes, write_variable

Chains = Sequence[Sequence[ChainTask]]

BY_COEFFICIENT = ("beta", "sqrt_theta", "final_state")
_STATES = ("final_state", "final_log_variance", "mean_log_variance")
_PATHS = {"beta": "coef", "log_variance": "equation"}


def write_fit(
    file: h5py.File, model: Model, chains: Chains, draws: int, segments: Segments
) -> None:
    """Write the first `draws` draws of some chains, a block of bounded size at a time."""
    axes: dict[str, Any] = {
        "chain": np.array([tasks[0].chain for tasks in chains]),
        "coef": model.coefficient_names,
        "equation": model.responses,
    }
    _write_draws(file, model, chains, draws, segments, axes)
    _write_paths(file, model, chains, draws, segments, axes)
    _write_sampler(file, chains, segments, axes)


def _write_draws(
    file: h5py.File,
    model: Model,
    chains: Chains,
    draws: int,
    segments: Segments,
    axes: dict[str, Any],
) -> None:
    is_single = len(model.equations) == 1
    axes = {name: labels for name, labels in axes.items() if not (is_single and name == "equation")}
    posterior, states = (create_group(file, n, **axes, draw=draws) for n in ("posterior", "states"))
    names = dict.fromkeys(name for task in chains[0] for name in segments.names(task))
    names = dict.fromkeys(name for name in names if not name.startswith("path_"))
    block = max(SEGMENT_BYTES // (8 * (3 * len(model.coefficient_names) + len(names) + 1)), 1)
    datasets = {}
    for name in names:
        columns = ["coef"] if name in BY_COEFFICIENT else [] if is_single else ["equation"]
        group = states if name in _STATES else posterior
        datasets[name] = create_variable(group, name, ["chain", "draw", *columns])

    for index, tasks in enumerate(chains):
        readers = [_Rows(segments.stream(task, *names)) for task in tasks]
        for start in range(0, draws, block):
            count = min(block, draws - start)
            parts = [reader.take(count) for reader in readers]
            # An equation without regressors has no hyperparameters, though its neighbours do.
            absent = np.full(count, np.nan)
            for name, dataset in datasets.items():
                values = np.column_stack([part.get(name, absent) for part in parts])
                dataset[index, start : start + count] = values.reshape(count, *dataset.shape[2:])


def _write_paths(
    file: h5py.File,
    model: Model,
    chains: Chains,
    draws: int,
    segments: Segments,
    axes: dict[str, Any],
) -> None:
    # An earlier, shorter stage of the run kept more of its paths than the file has room for.
    first = chains[0][0]
    planned = nested_thinning(max(draws, first.draws), first.most_paths)
    kept = np.array([draw for draw in planned if draw < draws], np.int64)
    held = {t.key: segments.read(t, "path_draw").get("path_draw", ()) for c in chains for t in c}
    for numbers in held.values():
        kept = kept[np.isin(kept, numbers)]

    group = create_group(file, "paths", **axes, draw=kept, time=model.dates())
    dtype = np.result_type(*map(path_type, model.equations))
    datasets = {
        f"path_{name}": create_variable(group, name, ["chain", "draw", "time", axis], dtype)
        for name, axis in _PATHS.items()
    }
    columns = len(model.coefficient_names) + len(model.equations)
    block = max(SEGMENT_BYTES // (dtype.itemsize * model.size * columns), 1)
    for index, tasks in enumerate(chains):
        readers = [
            _Rows(_chosen(segments.stream(task, "path_draw", *datasets), kept)) for task in tasks
        ]
        for start in range(0, len(kept), block):
            count = min(block, len(kept) - start)
            parts = [reader.take(count) for reader in readers]
            for name, dataset in datasets.items():
                values = [np.atleast_3d(part[name]) for part in parts]
                dataset[index, start : start + count] = _joined(values, axis=2)


def _write_sampler(
    file: h5py.File, chains: Chains, segments: Segments, axes: dict[str, Any]
) -> None:
    """The acceptance rates, and each task's last checkpoint, from which it can be extended."""
    checkpoints = [segments.checkpoint(task) for tasks in chains for task in tasks]
    rates = [unnested("acceptance", checkpoint.snapshot) for checkpoint in checkpoints]
    moves = list(dict.fromkeys(move for each in rates for move in each))
    packed = [_packed(checkpoint) for checkpoint in checkpoints]
    group = create_group(
        file, "sampler", chain=axes["chain"], equation=axes["equation"], move=moves
    )
    shape = len(chains), len(chains[0])
    table = np.array([[each.get(move, np.nan) for move in moves] for each in rates], float)
    write_variable(
        group, "acceptance", ["chain", "equation", "move"], table.reshape(*shape, len(moves))
    )
    ends = np.cumsum([len(each) for each in packed]).reshape(shape)
    write_variable(group, "checkpoint_end", ["chain", "equation"], ends)
    write_bytes(group, "checkpoints", b"".join(packed))


class _Rows:
    """Hands out the rows of a stream of arrays in blocks of another size."""

    def __init__(self, stream: Iterator[Arrays]) -> None:
        self._stream = filter(_length, stream)
        self._rest: Arrays = {}

    def take(self, count: int) -> Arrays:
        pieces = []
        while count:
            rows = self._rest if _length(self._rest) else next(self._stream)
            pieces.append({name: array[:count] for name, array in rows.items()})
            self._rest = {name: array[count:] for name, array in rows.items()}
            count -= _length(pieces[-1])
        return {name: _joined([piece[name] for piece in pieces], axis=0) for name in pieces[0]}


def _length(arrays: Arrays) -> int:
    return max(map(len, arrays.values()), default=0)


def _joined(arrays: Sequence[NDArray[Any]], axis: int) -> NDArray[Any]:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays, axis)


def _chosen(stream: Iterator[Arrays], kept: NDArray[np.int64]) -> Iterator[Arrays]:
    for paths in filter(_length, stream):
        is_kept = np.isin(paths["path_draw"], kept)
        yield paths if is_kept.all() else {name: each[is_kept] for name, each in paths.items()}


def _packed(checkpoint: Checkpoint) -> bytes:
    content: dict[str, Any] = {"done": checkpoint.done, "seconds": checkpoint.seconds}
    np.savez(buffer := io.BytesIO(), **{**content, **checkpoint.snapshot})
    return buffer.getvalue()
