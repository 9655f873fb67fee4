"""MATLAB's .mat files: through SciPy up to version 7, and through h5py for 7.3, which is HDF5."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tvpshrink.data.formats.frames import read_frame
from tvpshrink.data.formats.library_errors import reading_as
from tvpshrink.data.formats.workspace import NESTING, choose_table
from tvpshrink.data.grid import Grid
from tvpshrink.data.limits import check_size
from tvpshrink.data.reading import Reading

_DEEPEST_STRUCT = 3
# Objects of classes such as table, timetable, datetime and string have no published layout.
_OPAQUE = object()
_CONVERT = "Convert them with table2array, datenum or cellstr, or save a CSV file with writetable."


def read_matlab(content: bytes, reading: Reading) -> Grid:
    """The table that the matrices, vectors and lists of texts in a MATLAB file form."""
    with reading_as("a MATLAB file", reading, "Save it again with -v7"):
        load = _load_hdf5 if content.startswith(b"MATLAB 7.3") else _load_classic
        found = dict(_variables("", load(io.BytesIO(content), reading)))
    arrays = {name: value for name, value in found.items() if value is not _OPAQUE}
    if len(arrays) < len(found):
        unread = "It holds objects such as a table, datetime or string, which cannot be read."
        if not any(array.dtype.kind in "iuf" and len(array) > 1 for array in arrays.values()):
            raise reading.error(f"{unread} {_CONVERT}")
        reading.changes.append(f"{unread} They are left out. {_CONVERT}")
    reading.notes.append("A MATLAB file (data.format).")
    return read_frame(choose_table(arrays, reading), reading)


def _variables(name: str, value: Any, depth: int = 0) -> Iterator[tuple[str, Any]]:
    """The arrays of numbers or texts in a value, which may be a struct of them."""
    if isinstance(value, Mapping):
        for key, inner in value.items() if depth <= _DEEPEST_STRUCT else ():
            yield from _variables(f"{name}{NESTING}{key}" if name else key, inner, depth + 1)
    elif value is _OPAQUE or type(value).__name__ == "MatlabOpaque":
        yield name, _OPAQUE
    elif isinstance(value, np.ndarray | list) and (array := _array(value)) is not None:
        yield name, array


def _array(value: Any) -> NDArray[Any] | None:
    """A vector or matrix of real numbers, or a vector of texts; None for anything else."""
    if isinstance(value, list) or value.dtype == object:
        cells = value if isinstance(value, list) else value.tolist()
        if not all(isinstance(cell, str) for cell in cells):
            return None
        value = np.array(cells, str)
    array: NDArray[Any] = np.squeeze(value)
    if array.dtype.kind == "U":
        return np.char.strip(array) if array.ndim == 1 and array.size else None
    is_usable = array.dtype.kind in "biuf" and array.ndim in (1, 2) and array.size
    return array if is_usable else None


def _load_classic(stream: io.BytesIO, reading: Reading) -> dict[str, Any]:
    import scipy.io

    try:
        shapes = [shape for _, shape, _ in scipy.io.whosmat(stream)]
    except TypeError:
        shapes = []  # SciPy cannot list a file that holds objects.
    for shape in shapes:
        _check_shape(shape, reading)
    variables = scipy.io.loadmat(stream, simplify_cells=True)
    return {name: value for name, value in variables.items() if not name.startswith("__")}


def _load_hdf5(stream: io.BytesIO, reading: Reading) -> Any:
    import h5py

    def load(item: Any, depth: int) -> Any:
        kind = item.attrs.get("MATLAB_class", b"")
        if depth > _DEEPEST_STRUCT + 1 or "MATLAB_empty" in item.attrs:
            return None
        if "MATLAB_object_decode" in item.attrs:
            return _OPAQUE
        if isinstance(item, h5py.Group):
            if "MATLAB_sparse" in item.attrs:
                return None
            # Names such as #refs# hold the contents of cell arrays.
            return {name: load(item[name], depth + 1) for name in item if name[0] != "#"}
        _check_shape(item.shape, reading)
        # MATLAB stores by column, so HDF5 sees the transpose.
        array = item[()].T
        if kind == b"cell":
            return [load(item.file[reference], depth + 1) for reference in array.ravel()]
        if kind == b"char":
            texts = [row.astype("<u2").tobytes().decode("utf-16-le") for row in array]
            return texts[0] if len(texts) == 1 else texts
        return array

    with h5py.File(stream, "r") as file:
        return load(file, 0)


def _check_shape(shape: tuple[int, ...], reading: Reading) -> None:
    """Refuse an array past the limits before it is unpacked, whichever way it lies."""
    longest = max(shape, default=1)
    check_size(longest, int(np.prod(shape)) // max(longest, 1), reading)
