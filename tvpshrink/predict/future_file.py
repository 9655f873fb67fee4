"""Read the coming values of a model's predictors."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Union

import numpy as np

from tvpshrink.config import DataConfig
from tvpshrink.data import Table, read_table
from tvpshrink.errors import InputError
from tvpshrink.models import Model
from tvpshrink.wording import listed

if TYPE_CHECKING:
    import pandas as pd

Source = Union[str, os.PathLike[str], "pd.DataFrame"]

_MEANING_KEYS = {"missing", "zero", "duplicates", "carry_forward"}
_SPELLING_KEYS = {"encoding", "decimal", "thousands", "date_format", "day_first"}


def read_future(model: Model, source: Source) -> tuple[Table, list[str]]:
    """The table in a file or DataFrame, and warnings of what a forecast will not take from it."""
    explained = model.layout.response_columns
    predictors = [name for name in model.table.names if name not in explained]
    if not predictors:
        raise InputError(
            "--future: This model has no predictor but its own past. Leave it out, or give coming "
            "values of a response with --scenario."
        )
    table = read_like_data(model, source, model.table.names)
    absent = [name for name in predictors if name not in table.names]
    if absent == predictors:
        raise InputError(
            f"{table.source} has no values of {listed(predictors)}. Use the names of the data."
        )
    warnings = []
    if absent:
        warnings.append(f"{table.source} lacks {listed(absent)}, so the data's values are used.")
    if given := [name for name in table.names if name in explained and _is_new(model, table, name)]:
        warnings.append(
            f"The values of {listed(given)} in {table.source} are not used. To condition on a "
            "response, give it with --scenario."
        )
    return table, warnings


def read_like_data(
    model: Model, source: Source, names: Sequence[str], *, rest: bool = False
) -> Table:
    """As the data were read, since a few rows may not show what 1.500 is; or else as they are."""
    data, timeline = model.config.data, model.table.timeline
    dialect = data.dialect_of(data.path[0]) if len(data.path) == 1 else data
    frame, path = (None, Path(source)) if isinstance(source, str | os.PathLike) else (source, ())
    keys = dialect.model_dump(include=_MEANING_KEYS) | {
        "path": path,
        "frequency": timeline.frequency.value if timeline.dated else None,
        # A column's number means nothing in another file.
        "rename": {old: new for old, new in dialect.rename.items() if not old.isdecimal()},
    }
    spelt = keys | dialect.model_dump(include=_SPELLING_KEYS)
    try:
        return read_table(DataConfig.model_validate(spelt), frame, names, rest=rest, optional=True)
    except InputError:
        return read_table(DataConfig.model_validate(keys), frame, names, rest=rest, optional=True)


def _is_new(model: Model, future: Table, name: str) -> bool:
    """Whether a column has a value for a period past the sample."""
    ticks = future.timeline.ticks[~np.isnan(future[name])]
    return not future.timeline.dated or bool(
        (ticks > model.table.timeline.ticks[model.first_forecast - 1]).any()
    )
