"""Read and write NumPy's .npz files, which `numpy.load` opens.

A snapshot is some fifty small arrays. NumPy formats and parses the header of each anew, which
costs more than all else. Here a header is worked out once for each type and shape.
"""

import io
import math
import zipfile
from collections.abc import Mapping
from functools import lru_cache
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import ArrayLike, NDArray

_SUFFIX = ".npy"
# The magic text and the version, 1.0, are followed by the length of the rest of the header.
_LENGTH = slice(8, 10)


def write_npz(file: IO[bytes], arrays: Mapping[str, ArrayLike]) -> None:
    """Write arrays of numbers or texts, uncompressed."""
    with zipfile.ZipFile(file, "w") as archive:
        for name, values in arrays.items():
            array = np.asarray(values, order="C")
            entry = zipfile.ZipInfo(name + _SUFFIX)
            entry.file_size = array.nbytes  # from which it knows whether it needs ZIP64
            with archive.open(entry, "w") as stream:
                stream.write(_header(array.dtype, array.shape))
                stream.write(array.reshape(-1).view(np.uint8).data)


def array_names(archive: zipfile.ZipFile) -> list[str]:
    """Those in a file."""
    return [name.removesuffix(_SUFFIX) for name in archive.namelist()]


def read_array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    """One array. Its checksum is tested before any of it is believed."""
    content = archive.read(name + _SUFFIX)
    start = _LENGTH.stop + int.from_bytes(content[_LENGTH], "little")
    shape, is_fortran, dtype = _layout(content[:start])
    values = np.frombuffer(content, dtype, math.prod(shape), start).copy()
    return values.reshape(shape, order="F" if is_fortran else "C")


@lru_cache(maxsize=1024)
def _header(dtype: np.dtype[Any], shape: tuple[int, ...]) -> bytes:
    layout = {"descr": npy.dtype_to_descr(dtype), "fortran_order": False, "shape": shape}
    npy.write_array_header_1_0(stream := io.BytesIO(), layout)
    return stream.getvalue()


@lru_cache(maxsize=1024)
def _layout(header: bytes) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    npy.read_magic(stream := io.BytesIO(header))
    return npy.read_array_header_1_0(stream)
