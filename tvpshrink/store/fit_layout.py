"""Write the groups of a fit's file from the segments of its chains."""

import io
import math
from collections.abc import Iterator, Sequence
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from tvpshrink.arrays import Floats
from tvpshrink.components import Category, Parameter
from tvpshrink.components.parameter import in_order
from tvpshrink.models import Equation, Model
from tvpshrink.runs import Arrays, ChainTask, Segments, unnested
from tvpshrink.runs.engine.npz import write_npz
from tvpshrink.runs.engine.turn import SEGMENT_BYTES, Checkpoint
from tvpshrink.runs.tasks.chain import path_key, path_type
from tvpshrink.runs.tasks.thinning import even_thinning, most_lasting
from tvpshrink.store.fit import DRAW_GROUPS, own_group
from tvpshrink.store.netcdf import create_group, create_variable, write_bytes, write_variable

Chains = Sequence[Sequence[ChainTask]]


def write_fit(
    file: h5py.File, model: Model, chains: Chains, lengths: Sequence[int], segments: Segments
) -> None:
    """Write the first draws of some chains, as many as `lengths` has for each equation.

    The root has as many draws of every equation as the shortest has. One that is longer is
    thinned there, and kept whole in a group of its own.
    """
    axes: dict[str, Any] = {
        "chain": np.array([tasks[0].chain for tasks in chains]),
        "coef": model.coefficient_names,
        "equation": model.responses,
    }
    _write_draws(file, chains, lengths, segments, axes)
    for index, draws in enumerate(lengths):
        if draws > min(lengths):
            own = {**axes, "coef": model.coefficient_names[model.slices[index]]}
            alone = [tasks[index : index + 1] for tasks in chains]
            _write_draws(file.create_group(own_group(index)), alone, [draws], segments, own)
    _write_paths(file, model, chains, lengths, segments, axes)
    _write_sampler(file, chains, segments, axes)


def _write_draws(
    parent: h5py.Group,
    chains: Chains,
    lengths: Sequence[int],
    segments: Segments,
    axes: dict[str, Any],
) -> None:
    """The groups posterior and states, a block of bounded size at a time."""
    is_single, draws = len(lengths) == 1, min(lengths)
    axes = {name: labels for name, labels in axes.items() if not (is_single and name == "equation")}
    posterior, states = (create_group(parent, name, **axes, draw=draws) for name in DRAW_GROUPS)
    equations = [task.equation for task in chains[0]]
    parameters = in_order(p for each in equations for p in each.components.parameters)
    columns_in_all = sum(each.width(p) for p in parameters for each in equations)
    most = max(SEGMENT_BYTES // (8 * columns_in_all), 1)
    # Blocks of one size, since the last chunk takes as much room as the others.
    block = max(math.ceil(draws / max(math.ceil(draws / most), 1)), 1)
    datasets = {}
    for parameter in parameters:
        columns = [] if is_single and not parameter.by_coefficient else [_axis(parameter)]
        group = states if parameter.category is Category.STATES else posterior
        chunk = (1, block, 1) if columns else None
        dimensions = ["chain", "draw", *columns]
        datasets[parameter] = create_variable(group, parameter.name, dimensions, chunk=chunk)

    names = [parameter.name for parameter in parameters]
    for index, tasks in enumerate(chains):
        readers = [
            _Rows(_thinned(segments.stream(task, *names), length, draws))
            for task, length in zip(tasks, lengths, strict=True)
        ]
        for start in range(0, draws, block):
            count = min(block, draws - start)
            parts = [reader.take(count) for reader in readers]
            for parameter, dataset in datasets.items():
                values = _side_by_side(parameter, equations, parts)
                dataset[index, start : start + count] = values.reshape(count, *dataset.shape[2:])


def _side_by_side(
    parameter: Parameter, equations: Sequence[Equation], parts: Sequence[Arrays]
) -> Floats:
    """The draws of all equations as (draw, column), with NaN for one that lacks the parameter."""
    columns = [
        part[parameter.name]
        if parameter in equation.components.parameters
        else np.full((_length(part), equation.width(parameter)), np.nan)
        for equation, part in zip(equations, parts, strict=True)
    ]
    return np.column_stack(columns)


def _axis(parameter: Parameter) -> str:
    return "coef" if parameter.by_coefficient else "equation"


def _write_paths(
    file: h5py.File,
    model: Model,
    chains: Chains,
    lengths: Sequence[int],
    segments: Segments,
    axes: dict[str, Any],
) -> None:
    numbers = _path_numbers(chains, lengths, segments)
    kept = numbers.shape[1]
    labels = numbers[0] if len(set(lengths)) == 1 else kept
    group = create_group(file, "paths", **axes, draw=labels, time=model.dates())
    write_variable(group, "number", ["draw", "equation"], numbers.T)
    dtype = np.result_type(*map(path_type, model.equations))
    datasets = {
        path: create_variable(group, path.name, ["chain", "draw", "time", _axis(path)], dtype)
        for path in model.paths
    }
    block = max(min(SEGMENT_BYTES // (dtype.itemsize * model.size * model.path_columns), kept), 1)
    # The columns of an equation that lacks a series stay NaN.
    buffers = {p: np.full((block, *each.shape[2:]), np.nan, dtype) for p, each in datasets.items()}
    for index, tasks in enumerate(chains):
        readers = [
            _Rows(_chosen(segments.stream(task, "path_draw", *map(path_key, datasets)), wanted))
            for task, wanted in zip(tasks, numbers, strict=True)
        ]
        for start in range(0, kept, block):
            count = min(block, kept - start)
            for equation, reader in zip(model.equations, readers, strict=True):
                for rows, piece in reader.pieces(count):
                    for path in equation.components.paths:
                        columns = model.columns(path, equation.index)
                        buffers[path][rows, :, columns] = piece[path_key(path)]
            for path, dataset in datasets.items():
                dataset[index, start : start + count] = buffers[path][:count]


def _path_numbers(chains: Chains, lengths: Sequence[int], segments: Segments) -> NDArray[np.int64]:
    """The draws whose paths are kept, as (equation, path draw), each spread over its own chain."""
    held = []
    for tasks, draws in zip(zip(*chains, strict=True), lengths, strict=True):
        numbers = [segments.read(task, "path_draw").get("path_draw", ()) for task in tasks]
        held.append(set.intersection(*({int(n) for n in each if n < draws} for each in numbers)))
    # An earlier, shorter stage of the run kept more of its paths than the file has room for.
    count = min(chains[0][0].most_paths, *map(len, held))
    return np.array([most_lasting(each, count) for each in held], np.int64)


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

    def pieces(self, count: int) -> Iterator[tuple[slice, Arrays]]:
        """The next `count` rows without a copy, and the place of each piece among them."""
        start = 0
        while start < count:
            rows = self._rest if _length(self._rest) else next(self._stream)
            size = min(_length(rows), count - start)
            self._rest = {name: array[size:] for name, array in rows.items()}
            yield slice(start, start + size), {name: array[:size] for name, array in rows.items()}
            start += size

    def take(self, count: int) -> Arrays:
        """The next `count` rows."""
        pieces = [piece for _, piece in self.pieces(count)]
        return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}


def _length(arrays: Arrays) -> int:
    return max(map(len, arrays.values()), default=0)


def _thinned(stream: Iterator[Arrays], draws: int, count: int) -> Iterator[Arrays]:
    """`count` rows, spread over the first `draws`."""
    if count == draws:
        yield from stream
        return
    kept, start = even_thinning(draws, count), 0
    for arrays in stream:
        stop = start + _length(arrays)
        rows = kept[slice(*np.searchsorted(kept, [start, stop]))] - start
        yield {name: each[rows] for name, each in arrays.items()}
        start = stop


def _chosen(stream: Iterator[Arrays], kept: NDArray[np.int64]) -> Iterator[Arrays]:
    for paths in filter(_length, stream):
        is_kept = np.isin(paths["path_draw"], kept)
        yield paths if is_kept.all() else {name: each[is_kept] for name, each in paths.items()}


def _packed(checkpoint: Checkpoint) -> bytes:
    content: dict[str, Any] = {"done": checkpoint.done, "seconds": checkpoint.seconds}
    write_npz(buffer := io.BytesIO(), {**content, **checkpoint.snapshot})
    return buffer.getvalue()
