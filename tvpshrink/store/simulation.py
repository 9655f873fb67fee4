"""A simulated data set on disk: the data, the truth, and a config that fits the data."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import yaml

from tvpshrink.config import Config, load_config
from tvpshrink.config.merge import difference
from tvpshrink.errors import InputError
from tvpshrink.models import Simulation, Truth
from tvpshrink.notebooks import ShowsItself
from tvpshrink.runs.engine.files import write_output
from tvpshrink.store.truth import DATA_NAME, truth_path, truth_text

_HEADING = "# Written by `tvpshrink simulate`, and ready for `tvpshrink fit`.\n"


@dataclass(frozen=True, eq=False)
class SimulatedData(ShowsItself):
    """A data set, its `truth`, and a `config` that fits it. `files` are those that were written."""

    data: pd.DataFrame
    truth: Truth
    config: Config
    files: tuple[Path, ...] = ()


def simulated_data(config: Config, simulation: Simulation) -> SimulatedData:
    """The data as a DataFrame whose first column is the time, with a config that names it."""
    table = simulation.table
    time = "date" if table.timeline.dated else "t"
    while time in table.names:
        time += "_"
    times = table.timeline.labels if table.timeline.dated else table.timeline.ticks
    frame = pd.DataFrame({time: times, **table.columns})
    fitting = load_config({**config.dump(), "data": {"time": time}})
    return SimulatedData(frame, simulation.truth, fitting)


def write_simulated_data(simulated: SimulatedData, output: Path) -> SimulatedData:
    """Write the three files into the folder `output`, or beside it if it is named as a CSV file."""
    if output.suffix.lower() == ".csv":
        data, config = output, output.with_suffix(".fit.yaml")
    else:
        data, config = output / DATA_NAME, output / "config.yaml"
    truth = truth_path(data)
    for path in (data, config):
        if path.exists() and not truth.exists():
            raise InputError(
                f"{path} exists, and no simulation wrote it. Remove it, or choose another output."
            )
    reading = {"path": data.name, "time": simulated.config.data.time}
    settings = {"data": reading, **_essentials(simulated.config)}
    text = yaml.safe_dump(settings, sort_keys=False, allow_unicode=True, default_flow_style=False)
    # The data come last, since Make takes their presence to mean that all is done.
    write_output(truth, [truth_text(simulated.truth).encode()])
    write_output(config, [_HEADING.encode(), text.encode()])
    write_output(data, [simulated.data.to_csv(index=False, lineterminator="\n").encode()])
    return SimulatedData(
        simulated.data, simulated.truth, load_config(config), (data, truth, config)
    )


def _essentials(config: Config) -> dict[str, object]:
    """The settings, but for `data`, that are not the defaults of their type of model and prior."""
    types = {"model": {"type": config.model.type}, "prior": {"type": config.prior.type}}
    changed = difference(load_config(types).dump(), config.dump())
    del changed["data"]
    return {**types, **changed, **{name: types[name] | changed.get(name, {}) for name in types}}
