"""What every result file says of its origin: kind, format, versions, config, seed and data."""

import json
import os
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
from tvpshrink.models import Model
from tvpshrink.store.model import read_model, write_model
from tvpshrink.store.netcdf import create_group, read_texts, write_variable

FORMAT_VERSION = 2
HOLDINGS = {"fit": "a fit", "scores": "scores", "study": "a Monte Carlo study"}
"""Each kind of result in a sentence."""


class DamagedResult(InputError):
    """An HDF5 file that is cut short or otherwise unreadable. `finding` says how."""

    def __init__(
        self, path: Path | str, fault: str, remedy: str = "Copy it again, or repeat the run."
    ) -> None:
        super().__init__(path, fault, remedy)
        self.finding = f"{path} {fault}"

    def __str__(self) -> str:
        return f"{self.finding}. {self.args[-1]}"


@dataclass(frozen=True, eq=False)
class Provenance:
    """All that a run is made from. A study has no table, and only a fit has a `model`.

    `sampler` is the signature of the sampler that does the work, and is empty for release 0.1.0.
    """

    kind: str
    config: Config
    table: Table | None
    version: str = __version__
    sampler: str = ""
    model: Model | None = None

    @property
    def stamp(self) -> str:
        """What marks each segment as this run's."""
        return f"sampler {self.sampler}, seed {self.config.mcmc.seed}" if self.sampler else ""


def write_provenance(file: h5py.File, provenance: Provenance) -> None:
    """Write the root's attributes and the groups `data` and `model`."""
    config = provenance.config
    file.attrs.update(
        inference_library="tvpshrink",
        inference_library_version=provenance.version,
        format_version=FORMAT_VERSION,
        kind=provenance.kind,
        sampler_signature=provenance.sampler,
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
    if provenance.model is not None:
        write_model(file, provenance.model)


def read_provenance(file: h5py.File) -> Provenance:
    """What `write_provenance` wrote."""
    attributes, path = file.attrs, Path(file.filename)
    with reading(path):
        kind, version = str(attributes["kind"]), str(attributes["inference_library_version"])
        settings = json.loads(attributes["config"])
        table = _read_table(file["data"]) if "data" in file else None
    try:
        config = load_config(settings)
    except InputError as error:
        raise InputError(
            f"{file.filename} has settings that tvpshrink {__version__} does not know, perhaps "
            f"from a newer one: it was written by {version}. ({error})"
        ) from None
    with reading(path):
        model = _read_model(file, config, table) if kind == "fit" and table is not None else None
        sampler = str(attributes.get("sampler_signature", ""))
    return Provenance(kind, config, table, version, sampler, model)


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Blame a file for a part that is missing or makes no sense, but not for the system's fault."""
    try:
        yield
    except InputError:
        raise
    except (LookupError, OSError, RuntimeError, TypeError, ValueError) as error:
        if isinstance(error, OSError) and error.errno:
            raise InputError(f"Cannot read {path}: {os.strerror(error.errno)}.") from None
        raise DamagedResult(path, f"is damaged ({error})") from None


def _read_model(file: h5py.File, config: Config, table: Table) -> Model:
    if file.attrs["format_version"] > 1:
        return read_model(file["model"], config, table)
    from tvpshrink.store.format_1.model import released_model

    return released_model(config, table)


def _read_table(group: h5py.Group) -> Table:
    timeline = Timeline.from_dict({"frequency": group.attrs["frequency"], "ticks": group["tick"]})
    columns = dict(zip(read_texts(group["column"]), group["series"][...], strict=True))
    about = json.loads(group.attrs["reading"])
    notes, dropped = tuple(about["notes"]), tuple(about["dropped"])
    return Table(timeline, columns, about["source"], notes, dropped, about["codes"])
