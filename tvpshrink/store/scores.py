"""Read the scores of an `lpds` run."""

import json
from pathlib import Path

import h5py
import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.data import Timeline
from tvpshrink.predict.targets import Targets
from tvpshrink.store.netcdf import read_texts
from tvpshrink.store.provenance import Provenance
from tvpshrink.store.result import Result


class ScoreResult(Result):
    """The scores of each of the `variants` at the dates of `timeline`, in the responses' own units.

    `targets` says what was forecast, and `caveats` what a reader of each variant should know.
    `levels` and `approximations` label the last axes of some of the arrays that `read` gives.
    """

    def __init__(self, path: Path, file: h5py.File, provenance: Provenance) -> None:
        super().__init__(path, file, provenance)
        group, about = file["forecasts"], file["forecasts"].attrs
        self.variants, self.responses = read_texts(group["variant"]), read_texts(group["equation"])
        self.timeline = Timeline.from_dict(
            {"frequency": about["frequency"], "ticks": group["tick"]}
        )
        self.targets = Targets(
            self.timeline.labels,
            self.responses,
            group["observed"][...],
            int(about["steps_ahead"]),
            str(about["scaling"]),
        )
        self.caveats: dict[str, list[str]] = json.loads(about["caveats"])
        self.levels: tuple[float, ...] = tuple(group["level"][...].tolist())
        self.approximations = read_texts(group["approximation"])

    def total(self, name: str = "lpds") -> Floats:
        """lpds, mcse, cumulative or cumulative_mcse over all equations, as (variant, time)."""
        return np.atleast_2d(self.file["scores"][name][...])

    def read(self, name: str, variant: int | slice = slice(None)) -> Floats:
        """A variable of the forecasts as (variant, time, equation, ...), NaN where not scored."""
        values: Floats = self.file["forecasts"][name][variant]
        return values
