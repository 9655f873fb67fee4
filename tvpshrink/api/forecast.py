"""Forecast past the sample of a fit."""

import os
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING

from tvpshrink.analysis.fit import fit_warnings
from tvpshrink.analysis.forecast import DRAWS, LEVELS, Forecast, forecast_fit
from tvpshrink.api.results import open_result
from tvpshrink.errors import InputError
from tvpshrink.keywords import naming_keywords
from tvpshrink.predict.future_file import read_future
from tvpshrink.predict.given import Scenario
from tvpshrink.store import FitResult, Result

if TYPE_CHECKING:
    import pandas as pd


@naming_keywords
def forecast(
    run: str | os.PathLike[str] | Result,
    steps: int | None = None,
    *,
    future: "str | os.PathLike[str] | pd.DataFrame | None" = None,
    scenario: Scenario | None = None,
    draws: int = DRAWS,
    quantiles: Sequence[float] = LEVELS,
    seed: int | None = None,
) -> Forecast:
    """Simulate `draws` paths of a fit's responses for `steps` periods past its sample.

    `future` is a file or DataFrame of the predictors' coming values, in the units of the data.
    `scenario` gives coming values of some responses in their own units: a file, a DataFrame or
    `{"rate": [2, None, 2.5]}`. The result's `in_levels()` undoes the responses' transforms.
    Without `steps` the forecast goes as far as the predictors do. The seed defaults to the fit's.
    """
    with nullcontext(run) if isinstance(run, Result) else open_result(run) as result:
        if not isinstance(result, FitResult):
            raise InputError(f"{result.path} is not a fit. Name a file that `tvpshrink fit` wrote.")
        paths = forecast_paths(result, steps, future, scenario, draws, quantiles, seed)
        warnings = [*paths.warnings, *fit_warnings(result)]
    return replace(paths, warnings=tuple(dict.fromkeys(warnings)))


def forecast_paths(
    result: FitResult,
    steps: int | None,
    future: "str | os.PathLike[str] | pd.DataFrame | None",
    scenario: Scenario | None,
    draws: int = DRAWS,
    quantiles: Sequence[float] = LEVELS,
    seed: int | None = None,
) -> Forecast:
    """`forecast` without the warnings of the fit, for a caller that summarises that anyway."""
    predictors, warnings = (None, []) if future is None else read_future(result.model, future)
    levels = tuple(quantiles)
    paths = forecast_fit(
        result,
        steps,
        predictors,
        draws=draws,
        levels=levels,
        seed=seed,
        scenario=scenario,
    )
    return replace(paths, warnings=(*warnings, *paths.warnings))
