"""Groups of labelled arrays, laid out as netCDF-4 so that xarray and ArviZ read them.

This is h5py with dimension scales, and not h5netcdf. Version 1.9 of that took 3.3 times the CPU to
write 60 variables in 6 groups (0.68 s against 0.21 s), which is as long as a small fit samples. It
also takes a dimension of length 0, as in a fit without paths, for an unlimited one. The tests read
our files through h5netcdf and through the netCDF C library.
"""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from tvpshrink.runs.engine.signals import stop_requests
from tvpshrink.store.seal import seal

CHUNK_CACHE_BYTES = 1_000_000
"""For each array. Chunks are used once, and HDF5 2 would keep eight times as much of them."""

_UNLABELLED = "This is a netCDF dimension but not a netCDF variable."


class _QuietFile(io.FileIO):
    """A file that notes its first failed write, and drops the rest."""

    error: OSError | None = None

    def write(self, content: Any) -> int:
        rest = memoryview(content).cast("B")
        size = len(rest)
        try:
            while rest and not self.error:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self.error = error
        return size

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.error = self.error or error
            return 0


@contextmanager
def create_file(path: Path) -> Iterator[h5py.File]:
    """A new file, with a checksum. A full disk or Ctrl-C is raised only once it is closed.

    HDF5 cannot close a file to which a write has failed, and ends in a segmentation fault.
    """
    with stop_requests() as stop, _QuietFile(path, "w+") as stream:
        try:
            with h5py.File(stream, "w", track_order=True, rdcc_nbytes=CHUNK_CACHE_BYTES) as file:
                yield file
            seal(stream)
        finally:
            if stream.error:
                raise stream.error
    if stop:
        raise KeyboardInterrupt


def create_group(parent: h5py.Group, name: str, **axes: int | ArrayLike) -> h5py.Group:
    """A group with these dimensions, each given by its labels, or by a length to count up to."""
    group = parent.create_group(name, track_order=True)
    for axis, labels in axes.items():
        values = np.arange(labels) if isinstance(labels, int) else labels
        _dataset(group, axis, values).make_scale(axis)
    return group


def write_variable(
    group: h5py.Group, name: str, axes: Sequence[str], values: ArrayLike
) -> h5py.Dataset:
    """An array of numbers or texts along some of a group's dimensions."""
    return _attach(_dataset(group, name, values), [group[axis] for axis in axes])


def create_variable(
    group: h5py.Group,
    name: str,
    axes: Sequence[str],
    dtype: DTypeLike = np.float64,
    chunk: tuple[int, ...] | None = None,
) -> h5py.Dataset:
    """An array along some of a group's dimensions, for the caller to fill."""
    scales = [group[axis] for axis in axes]
    shape = tuple(map(len, scales))
    chunks = chunk if all(shape) else None
    return _attach(group.create_dataset(name, shape, dtype, chunks=chunks), scales)


def write_bytes(group: h5py.Group, name: str, content: bytes) -> None:
    """A row of bytes, along a dimension of its own whose labels take no room."""
    scale = group.create_dataset(f"{name}_byte", (len(content),), np.uint8)
    scale.make_scale(f"{_UNLABELLED}{len(content):10}")
    write_variable(group, name, [f"{name}_byte"], np.frombuffer(content, np.uint8))


def read_texts(dataset: h5py.Dataset) -> tuple[str, ...]:
    """The labels of a dimension, or any other row of texts."""
    return tuple(dataset.asstr()[...].tolist())


def _dataset(group: h5py.Group, name: str, values: ArrayLike) -> h5py.Dataset:
    array = np.asarray(values)
    # An empty list has no type of its own, and only labels come as one.
    if array.dtype.kind in "UO" or (not array.size and isinstance(values, list | tuple)):
        return group.create_dataset(name, data=array.astype(object), dtype=h5py.string_dtype())
    return group.create_dataset(name, data=array.astype(np.int8) if array.dtype == bool else array)


def _attach(dataset: h5py.Dataset, scales: Sequence[h5py.Dataset]) -> h5py.Dataset:
    for dimension, scale in zip(dataset.dims, scales, strict=True):
        dimension.attach_scale(scale)
    return dataset
