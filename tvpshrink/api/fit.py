"""Sample the posterior of a model."""

import os
import warnings
from typing import TYPE_CHECKING, cast, overload

from tvpshrink.analysis.fit import fit_warnings
from tvpshrink.api.execute import execute
from tvpshrink.config import Config, ConfigSource, Overrides, load_config
from tvpshrink.errors import FitWarning
from tvpshrink.keywords import CALLER, naming_keywords
from tvpshrink.models import load_model
from tvpshrink.plans.fit import FitPlan
from tvpshrink.runs.engine.display import progress_for
from tvpshrink.store import FitResult

if TYPE_CHECKING:
    import pandas as pd

Output = str | os.PathLike[str] | None


@overload
def fit(
    config: ConfigSource,
    output: Output = ...,
    *,
    data: "pd.DataFrame | None" = ...,
    overrides: Overrides | None = ...,
    jobs: int | None = ...,
    shard: None = ...,
    restart: bool = ...,
    quiet: bool = ...,
) -> FitResult: ...
@overload
def fit(
    config: ConfigSource,
    output: Output = ...,
    *,
    data: "pd.DataFrame | None" = ...,
    overrides: Overrides | None = ...,
    jobs: int | None = ...,
    shard: str | None = ...,
    restart: bool = ...,
    quiet: bool = ...,
) -> FitResult | None: ...
@naming_keywords
def fit(
    config: ConfigSource,
    output: Output = None,
    *,
    data: "pd.DataFrame | None" = None,
    overrides: Overrides | None = None,
    jobs: int | None = None,
    shard: str | None = None,
    restart: bool = False,
    quiet: bool = False,
) -> FitResult | None:
    """Fit a config's model to its data file, or to `data`, and write the draws to `output`.

    A run that was cut short is resumed, and a finished one is extended if more draws are asked
    for; `restart` begins anew instead. Without an `output` the file is temporary. With `shard`,
    as in "1/4", one share of the chains is run and None returned: see `merge`.

    Whatever the summary warns of, such as a failed check of the model, is issued as a `FitWarning`.
    """
    settings = load_config(config, overrides)
    result = sample(
        settings, output, data=data, jobs=jobs, shard=shard, restart=restart, quiet=quiet
    )
    for text in fit_warnings(result) if result else ():
        warnings.warn(text, FitWarning, stacklevel=CALLER)
    return result


def sample(
    settings: Config,
    output: Output = None,
    *,
    data: "pd.DataFrame | None" = None,
    jobs: int | None = None,
    shard: str | None = None,
    restart: bool = False,
    quiet: bool = False,
) -> FitResult | None:
    """`fit` without its warnings, for a caller that goes on to summarise the result."""
    model = load_model(settings, data)
    for note in (*model.table.dropped, *model.notes):
        progress_for(quiet=quiet).say(note)
    result = execute(
        FitPlan, settings, model.table, output, jobs=jobs, shard=shard, restart=restart, quiet=quiet
    )
    return cast(FitResult | None, result)
