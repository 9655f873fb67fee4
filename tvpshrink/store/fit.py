"""Read the draws of a fit."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import h5py
import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.errors import InputError
from tvpshrink.models import Model
from tvpshrink.store.labelled import column_names, find_parameter, labelled_frame, read_columns
from tvpshrink.store.netcdf import read_texts
from tvpshrink.store.provenance import Provenance
from tvpshrink.store.result import Result

if TYPE_CHECKING:
    import pandas as pd

    from tvpshrink.data.index import Like

DRAW_GROUPS = ("posterior", "states")


def own_group(equation: int) -> str:
    """Where the file keeps all the draws of an equation that is longer than the shortest."""
    return f"equations/{equation + 1}"


def draw_datasets(parent: h5py.Group) -> dict[str, h5py.Dataset]:
    """The arrays of draws under the root of a file, or under an equation's own group."""
    return {
        name: dataset
        for group in DRAW_GROUPS
        for name, dataset in parent[group].items()
        if dataset.ndim > 1
    }


class FitResult(Result):
    """The draws of a fit, in the standardised units in which they were sampled.

    There are `draws` in each of the `chains`, of each of the `names`, and `path_draws` of the
    paths over all chains. `arviz.from_netcdf(result.path)` opens the same file. On the way to
    `mcmc.target_ess` some equations may take more: `equation_draws` has the number for each.
    """

    def __init__(self, path: Path, file: h5py.File, provenance: Provenance) -> None:
        super().__init__(path, file, provenance)
        self._datasets = draw_datasets(file)
        self.names: Sequence[str] = list(self._datasets)
        self.chains, self.draws = (len(file["posterior"][axis]) for axis in ("chain", "draw"))
        self.path_draws = len(file["paths/chain"]) * len(file["paths/draw"])
        self.equation_draws: Sequence[int] = [
            len(file.get(own_group(index), file)["posterior/draw"])
            for index in range(len(file["sampler/equation"]))
        ]

    @property
    def model(self) -> Model:
        """The equations that were fitted, as the file records them."""
        assert self.provenance.model is not None
        return self.provenance.model

    def read(self, name: str, columns: slice = slice(None), *, units: str | None = None) -> Floats:
        """(chain, draw, column), where columns are coefficients or, for scalars, equations.

        Every equation gives `draws` draws, so a longer one is thinned evenly. They are as they
        were sampled, unless `units` is "original".
        """
        if units is None:
            return _columns(self._datasets[name], columns)
        parameter = find_parameter(name, self.model.parameters)
        chosen = range(len(column_names(self.model, parameter)))[columns]
        return read_columns(self.model, parameter, partial(self.read, name), chosen, units)

    def read_equation(self, equation: int, name: str, columns: slice = slice(None)) -> Floats:
        """All the draws of one equation, as (chain, draw, its coefficient or a single column)."""
        draws = self.equation_draws[equation]
        if draws == self.draws:
            own = range(equation, equation + 1)
            if self._is_by_coefficient(name):
                own = range(len(self.model.coefficient_names))[self.model.slices[equation]]
            return self.read(name, slice(own[columns].start, own[columns].stop, columns.step))
        if name not in self._datasets:
            raise KeyError(name)
        for group in DRAW_GROUPS:
            if (dataset := self.file.get(f"{own_group(equation)}/{group}/{name}")) is not None:
                return _columns(dataset, columns)
        width = len(self.model.equations[equation].names) if self._is_by_coefficient(name) else 1
        return np.full((self.chains, draws, width), np.nan)[..., columns]

    def read_paths(
        self,
        name: str,
        rows: slice = slice(None),
        columns: slice = slice(None),
        *,
        units: str | None = None,
    ) -> Floats:
        """A series by period, such as beta or log_variance, as (chain, path draw, time, column)."""
        if units is None:
            paths: Floats = self.file["paths"][name][:, :, rows, columns].astype(float, copy=False)
            return paths
        parameter, read = (
            find_parameter(name, self.model.paths),
            partial(self.read_paths, name, rows),
        )
        chosen = range(len(column_names(self.model, parameter)))[columns]
        return read_columns(self.model, parameter, read, chosen, units)

    def labelled(
        self, name: str, columns: Sequence[str] = (), *, units: str | None = None
    ) -> "pd.DataFrame":
        """Draws with a row for each chain and draw, and a column for each coefficient or equation.

        `units` defaults to the config's `output.units`. A random sign is dropped.
        """
        parameter = find_parameter(name, self.model.parameters)
        units = units or self.config.output.units
        return labelled_frame(self.model, parameter, partial(self.read, name), columns, units)

    def labelled_paths(
        self,
        name: str = "beta",
        columns: Sequence[str] = (),
        *,
        units: str | None = None,
        like: "Like" = None,
    ) -> "pd.DataFrame":
        """As `labelled`, by chain, draw and date. `Summary.dated` explains `like`."""
        from tvpshrink.data.index import real_dates

        model, read = self.model, partial(self.read_paths, name, slice(None))
        parameter = find_parameter(name, model.paths)
        if not self.path_draws:
            raise InputError(
                f"{self.path} holds no paths. Fit again with output.path_draws above 0."
            )
        dates = real_dates(model.dates(), model.table.timeline, like)
        return labelled_frame(
            model, parameter, read, columns, units or self.config.output.units, dates
        )

    def acceptance(self, equation: int) -> dict[str, Floats]:
        """Each move's rate by chain, which is NaN if the equation has no such move."""
        group = self.file["sampler"]
        rates = np.asarray(group["acceptance"][:, equation])
        return dict(zip(read_texts(group["move"]), rates.T, strict=True))

    def _is_by_coefficient(self, name: str) -> bool:
        return any(each.by_coefficient for each in self.model.parameters if each.name == name)


def _columns(dataset: h5py.Dataset, columns: slice) -> Floats:
    """(chain, draw, column), with each column in one piece, as it is stored and summarised."""
    if dataset.ndim == 2:
        single: Floats = dataset[...][..., None]
        return single[..., columns]
    chosen = range(dataset.shape[2])[columns]
    draws = np.empty((len(chosen), *dataset.shape[:2], 1))
    for place, column in enumerate(chosen if draws.size else ()):
        dataset.read_direct(draws[place], np.s_[:, :, column : column + 1])
    return np.moveaxis(draws[..., 0], 0, -1)
