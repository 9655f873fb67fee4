"""Open a result file, or say what else it is."""

from pathlib import Path

import h5py
import numpy as np

from tvpshrink import __version__
from tvpshrink.errors import InputError
from tvpshrink.store.netcdf import CHUNK_CACHE_BYTES
from tvpshrink.store.provenance import (
    FORMAT_VERSION,
    DamagedResult,
    Provenance,
    read_provenance,
    reading,
)
from tvpshrink.store.seal import Condition, condition


def open_file(path: Path) -> h5py.File:
    """A file that tvpshrink wrote, in a format that it reads, and that passes its checksum."""
    _check_bytes(path)
    with reading(path):
        file = _open_hdf5(path)
        library, version = (file.attrs.get(n) for n in ("inference_library", "format_version"))
    if str(library) != "tvpshrink" or not isinstance(version, np.integer):
        file.close()
        raise InputError(f"{path} is an HDF5 file, but not one that tvpshrink wrote.")
    if version > FORMAT_VERSION:
        file.close()
        raise InputError(
            f"{path} has format {version}, which is newer than the {FORMAT_VERSION} that "
            f"tvpshrink {__version__} reads. Upgrade tvpshrink."
        )
    return file


def provenance_of(path: Path) -> Provenance:
    """That of a file which is not open."""
    with open_file(path) as file:
        return read_provenance(file)


def _check_bytes(path: Path) -> None:
    try:
        with path.open("rb") as stream:
            found = condition(stream)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if found is Condition.NOT_HDF5:
        raise InputError(
            f"{path} is not a result file. `tvpshrink fit`, `lpds` and `simulate` write those."
        )
    if found is Condition.TRUNCATED:
        raise DamagedResult(path, f"is truncated: it ends after {path.stat().st_size:,} bytes")
    if found is Condition.ALTERED:
        raise DamagedResult(path, "is damaged: it fails its checksum")


def _open_hdf5(path: Path) -> h5py.File:
    """Without a lock where there is none to be had. A result never changes, so it needs none.

    The default comes first, since HDF5 lets one process open a file twice only with the same
    setting, and a notebook may give the same file to ArviZ.
    """
    try:
        return h5py.File(path, "r", rdcc_nbytes=CHUNK_CACHE_BYTES)
    except BlockingIOError:
        raise InputError(f"Another program is writing to {path}. Close the file there.") from None
    except OSError:
        return h5py.File(path, "r", rdcc_nbytes=CHUNK_CACHE_BYTES, locking=False)
