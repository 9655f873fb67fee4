"""Read the draws of a fit."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import h5py
import numpy as np

from tvpshrink.models import Model, build_model
from tvpshrink.models.equation import Floats
from tvpshrink.store.netcdf import read_texts
from tvpshrink.store.provenance import Provenance
from tvpshrink.store.result import Result


class FitResult(Result):
    """The draws of a fit, in the standardised units in which they were sampled.

    There are `draws` in each of the `chains`, of each of the `names`, and `path_draws` of the
    paths over all chains. `arviz.from_netcdf(result.path)` opens the same file.
    """

    def __init__(self, path: Path, file: h5py.File, provenance: Provenance) -> None:
        super().__init__(path, file, provenance)
        self._variables = {
            name: dataset
            for group in ("posterior", "states")
            for name, dataset in file[group].items()
            if dataset.ndim > 1
        }
        self.names: Sequence[str] = list(self._variables)
        self.chains, self.draws = (len(file["posterior"][axis]) for axis in ("chain", "draw"))
        self.path_draws = len(file["paths/chain"]) * len(file["paths/draw"])

    @cached_property
    def model(self) -> Model:
        """The equations that were fitted, made again from the file's config and data."""
        assert self.table is not None
        return build_model(self.config, self.table)

    def read(self, name: str, columns: slice = slice(None)) -> Floats:
        """(chain, draw, column), where columns are coefficients or, for scalars, equations."""
        dataset = self._variables[name]
        draws: Floats = dataset[..., columns] if dataset.ndim > 2 else dataset[...][..., None]
        return draws if dataset.ndim > 2 else draws[..., columns]

    def read_paths(
        self, name: str, rows: slice = slice(None), columns: slice = slice(None)
    ) -> Floats:
        """beta or log_variance as (chain, path draw, time, column)."""
        paths: Floats = self.file["paths"][name][:, :, rows, columns].astype(float, copy=False)
        return paths

    def acceptance(self, equation: int) -> dict[str, Floats]:
        """Each move's rate by chain, which is NaN if the equation has no such move."""
        group = self.file["sampler"]
        rates = np.asarray(group["acceptance"][:, equation])
        return dict(zip(read_texts(group["move"]), rates.T, strict=True))
