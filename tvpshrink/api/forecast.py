"""Forecast past the sample of a fit."""

import os
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path

import pandas as pd

from tvpshrink.analysis.forecast import DRAWS, LEVELS, Forecast, forecast_fit
from tvpshrink.config import DataConfig
from tvpshrink.data import Table, read_table
from tvpshrink.errors import InputError
from tvpshrink.models import Model
from tvpshrink.store import FitResult, Result, open_result

_DIALECT = {"encoding", "separator", "decimal", "thousands", "date_format", "day_first"}


def forecast(
    run: str | os.PathLike[str] | Result,
    steps: int | None = None,
    *,
    future: str | os.PathLike[str] | pd.DataFrame | None = None,
    draws: int = DRAWS,
    quantiles: Sequence[float] = LEVELS,
    seed: int | None = None,
) -> Forecast:
    """Simulate `draws` paths of a fit's responses for `steps` periods past its sample.

    `future` is a file or DataFrame of the predictors' coming values, in the units of the data.
    Without `steps` the forecast goes as far as the predictors do. The seed defaults to the fit's.
    """
    with nullcontext(run) if isinstance(run, Result) else open_result(run) as result:
        if not isinstance(result, FitResult):
            raise InputError(f"{result.path} is not a fit. Name a file that `tvpshrink fit` wrote.")
        predictors = None if future is None else _read_future(result.model, future)
        levels = tuple(quantiles)
        return forecast_fit(result, steps, predictors, draws=draws, levels=levels, seed=seed)


def _read_future(model: Model, future: str | os.PathLike[str] | pd.DataFrame) -> Table:
    """A few rows may not show their dialect, in which case it is taken to be that of the data."""
    frame, paths = (future, ()) if isinstance(future, pd.DataFrame) else (None, (Path(future),))
    explained = {response.series.column for response in model.layout.responses}
    wanted = [name for name in model.table.names if name not in explained]
    if not wanted:
        raise InputError("--future: This model has no predictor but its own past. Leave it out.")
    timeline = model.table.timeline
    own = {"path": paths, "frequency": timeline.frequency.value if timeline.dated else None}
    try:
        return read_table(DataConfig.model_validate(own), frame, wanted, optional=True)
    except InputError:
        dialect = model.config.data.model_dump(include=_DIALECT)
        return read_table(DataConfig.model_validate(dialect | own), frame, wanted, optional=True)
