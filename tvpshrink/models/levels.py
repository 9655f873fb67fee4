"""Forecasts of transformed responses, taken back to the columns of the data."""

from collections import Counter

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.models.model import Model


def is_transformed(model: Model) -> bool:
    """Whether any response differs from the column that it is made from."""
    return any(each.series.steps or each.term.multiply != 1 for each in model.layout.responses)


def level_names(model: Model) -> tuple[str, ...]:
    """The column of each response, and the response too if two share a column."""
    responses = model.layout.responses
    uses = Counter(each.series.column for each in responses)
    return tuple(
        each.series.column + (f" ({each.name})" if uses[each.series.column] > 1 else "")
        for each in responses
    )


def observed_levels(model: Model, index: int) -> Floats:
    """The column of a response, up to the end of the sample."""
    return model.table[model.layout.responses[index].series.column][: model.first_forecast]


def undo_transforms(model: Model, paths: Floats) -> Floats:
    """Paths of (draw, step, response) as values of the columns, each carrying on from the data."""
    levels = np.empty_like(paths)
    for index, response in enumerate(model.layout.responses):
        series, past = response.series, observed_levels(model, index)
        column = np.full((len(paths), series.reach + paths.shape[1]), np.nan)
        column[:, : series.reach] = past[len(past) - series.reach :]
        for step in range(paths.shape[1]):
            window = column[:, step : step + series.reach + 1]
            window[:, -1] = series.undo(paths[:, step, index] / response.term.multiply, window)
        levels[..., index] = column[:, series.reach :]
    return levels
