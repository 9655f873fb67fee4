"""What every result file says of its origin: kind, format, versions, config, seed and data."""

import json
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import h5py
import numpy as np

from tvpshrink import __version__
from tvpshrink.config import Config, load_config
from tvpshrink.data import Table, Timeline
from tvpshrink.errors import InputError
from tvpshrink.store.netcdf import CHUNK_CACHE_BYTES, create_group, read_texts, write_variable

FORMAT_VERSION = 1
HOLDINGS = {"fit": "a fit", "scores": "scores", "study": "a Monte Carlo study"}
"""Each kind of result in a sentence."""

_SIGNATURE = b"\x89HDF\r\n\x1a\n"


class DamagedResult(InputError):
    """An HDF5 file that is cut short or otherwise unreadable."""


@dataclass(frozen=True, eq=False)
class Provenance:
    """All that a run is made from. A study has no table, since it draws its data."""

    kind: str
    config: Config
    table: Table | None
    version: str = __version__


def write_provenance(file: h5py.File, provenance: Provenance) -> None:
    """Write the root's attributes and the group `data`."""
    config = provenance.config
    file.attrs.update(
        inference_library="tvpshrink",
        inference_library_version=provenance.version,
        format_version=FORMAT_VERSION,
        kind=provenance.kind,
        created_at=datetime.now(UTC).isoformat(timespec="seconds"),
        versions=f"Python {platform.python_version()}, NumPy {np.__version__}, "
        f"h5py {h5py.__version__}",
        config=json.dumps(config.dump()),
        # As text, since a seed may have any number of digits.
        seed=str(config.mcmc.seed),
    )
    if (table := provenance.table) is None:
        return
    group = create_group(file, "data", time=table.timeline.labels, column=table.names)
    write_variable(group, "tick", ["time"], table.timeline.ticks)
    values = np.array([table[name] for name in table.names]).reshape(-1, len(table))
    write_variable(group, "series", ["column", "time"], values)
    about = {name: getattr(table, name) for name in ("source", "notes", "dropped")}
    group.attrs["frequency"] = table.timeline.frequency.value
    group.attrs["reading"] = json.dumps({**about, "codes": dict(table.codes)})


def read_provenance(file: h5py.File) -> Provenance:
    """What `write_provenance` wrote."""
    attributes = file.attrs
    with reading(file):
        kind, version = str(attributes["kind"]), str(attributes["inference_library_version"])
        settings = json.loads(attributes["config"])
        table = _read_table(file["data"]) if "data" in file else None
    try:
        return Provenance(kind, load_config(settings), table, version)
    except InputError as error:
        raise InputError(
            f"{file.filename} has settings that tvpshrink {__version__} does not know, perhaps "
            f"from a newer one: it was written by {version}. ({error})"
        ) from None


@contextmanager
def reading(file: h5py.File) -> Iterator[None]:
    """Blame the file for a part that is missing or makes no sense."""
    try:
        yield
    except (KeyError, OSError, RuntimeError, ValueError) as error:
        raise _damaged(Path(file.filename), error) from None


def provenance_of(path: Path) -> Provenance:
    """That of a file which is not open."""
    with open_file(path) as file:
        return read_provenance(file)


def open_file(path: Path) -> h5py.File:
    """Open a result file, or say what else it is."""
    try:
        with path.open("rb") as stream:
            start = stream.read(len(_SIGNATURE))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if not _SIGNATURE.startswith(start):
        raise InputError(
            f"{path} is not a result file. `tvpshrink fit`, `lpds` and `simulate` write those."
        )
    try:
        file = h5py.File(path, "r", rdcc_nbytes=CHUNK_CACHE_BYTES)
        library, version = (file.attrs.get(n) for n in ("inference_library", "format_version"))
    except (KeyError, OSError, RuntimeError) as error:
        if "truncated" not in str(error) and path.stat().st_size > 100:
            raise _damaged(path, error) from None
        raise DamagedResult(
            f"{path} is truncated: it ends after {path.stat().st_size:,} bytes. Copy it again, or "
            "repeat the run."
        ) from None
    if str(library) != "tvpshrink" or not isinstance(version, np.integer):
        raise InputError(f"{path} is an HDF5 file, but not one that tvpshrink wrote.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format {version}, which is newer than the {FORMAT_VERSION} that "
            f"tvpshrink {__version__} reads. Upgrade tvpshrink."
        )
    return file


def _damaged(path: Path, error: Exception) -> InputError:
    if isinstance(error, BlockingIOError):
        return InputError(f"Another program is writing to {path}. Close the file there.")
    return DamagedResult(f"{path} is damaged. Copy it again, or repeat the run. ({error})")


def _read_table(group: h5py.Group) -> Table:
    timeline = Timeline.from_dict({"frequency": group.attrs["frequency"], "ticks": group["tick"]})
    columns = dict(zip(read_texts(group["column"]), group["series"][...], strict=True))
    about = json.loads(group.attrs["reading"])
    notes, dropped = tuple(about["notes"]), tuple(about["dropped"])
    return Table(timeline, columns, about["source"], notes, dropped, about["codes"])
