"""The values of the responses that a forecast is given: by a scenario, or by a ragged end.

Both are arrays of (step, response) from the first period past the sample, with NaN for a response
that is free, and with no free period at their end.
"""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from tvpshrink.arrays import Floats
from tvpshrink.config import suggest
from tvpshrink.data import Table, Timeline
from tvpshrink.errors import InputError
from tvpshrink.models import Future, Model, forecastable_steps
from tvpshrink.models.limits import MAX_MAGNITUDE
from tvpshrink.predict.future_file import Source, read_like_data
from tvpshrink.predict.linear_paths import Indices

Scenario = Source | Mapping[str, Sequence[float | None] | float]
"""A file or a DataFrame with a column for some responses, or their coming values by name."""

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


def ragged_end(model: Model, predictors: Table | None) -> Floats:
    """The responses that the data hold past the sample, since others were not yet out.

    Rows past `data.end` are held back on purpose, and are not used.
    """
    table, end = model.table, model.config.data.end
    stop = len(table) if end is None else table.timeline.locate(end, last=True) + 1
    responses = [each.values(table[each.series.column]) for each in model.layout.responses]
    known = np.column_stack(responses)[model.first + model.size : stop]
    if len(responses) < 2 or not len(known := trimmed(np.where(np.isinf(known), np.nan, known))):
        return known[:0]
    return trimmed(known[: forecastable_steps(model, len(known), predictors)])


def read_scenario(
    model: Model, scenario: Scenario, predictors: Table | None, most_steps: int
) -> Floats:
    """The values of a scenario, which are in the units of the responses."""
    if isinstance(scenario, Mapping):
        table = _of_mapping(scenario)
    else:
        table = read_like_data(model, scenario, model.responses, rest=True)
        if not table.timeline.dated and len(table) < _written_rows(scenario):
            raise InputError(
                f"{table.source} has no dates and a row without numbers, so the periods of its "
                "values are in doubt. Give it a column of dates, or of row numbers."
            )
    for name in table.names:
        if name not in model.responses:
            raise InputError(
                f"{table.source}: No response is called {name!r}. {_hint(model, name)}"
            )
    coming = Future(model, most_steps, 1, predictors).timeline
    given = np.full((most_steps, len(model.responses)), np.nan)
    for name in table.names:
        rows = np.flatnonzero(~np.isnan(table[name]))
        if (np.abs(table[name][rows]) > MAX_MAGNITUDE).any():
            raise InputError(f"{table.source}: {name!r} has a value beyond {MAX_MAGNITUDE:g}.")
        given[_steps(table, rows, coming), model.responses.index(name)] = table[name][rows]
    if not len(given := trimmed(given)):
        raise InputError(
            f"{table.source} gives no value of a response. Add a column such as "
            f"{model.responses[-1]!r}, from {coming.labels[0]} on."
        )
    return given


def overlaid(below: Floats, above: Floats) -> Floats:
    """The values of `above`, and where that is free those of `below`."""
    given = np.full((max(len(below), len(above)), below.shape[1]), np.nan)
    for layer in (below, above):
        np.copyto(given[: len(layer)], layer, where=~np.isnan(layer))
    return given


def trimmed(given: Floats) -> Floats:
    """Without the periods at the end in which every response is free."""
    steps = np.flatnonzero(~np.isnan(given).all(axis=1))
    return given[: steps.max(initial=-1) + 1]


def _of_mapping(scenario: Mapping[str, Sequence[float | None] | float]) -> Table:
    try:
        columns = {name: np.array(each, float).ravel() for name, each in scenario.items()}
    except (TypeError, ValueError):
        raise InputError(
            "The scenario must give each response a list of numbers, with None for a free period."
        ) from None
    rows = max(map(len, columns.values()), default=0)
    padded = {n: np.append(each, [np.nan] * (rows - len(each))) for n, each in columns.items()}
    return Table(Timeline.numbered(rows), padded, "The scenario")


def _written_rows(source: Source) -> int:
    """The rows below the header, up to the last with a value; 0 if that cannot be told.

    The reader of data passes over blank rows and the like, which would shift undated values.
    """
    if not isinstance(source, str | os.PathLike):
        filled = source.notna().any(axis=1).tolist()
    elif Path(source).suffix.lower() in _TEXT_SUFFIXES:
        filled = [
            bool(line.strip(b'",; \t')) for line in Path(source).read_bytes().splitlines()[1:]
        ]
    else:
        return 0
    return int(np.flatnonzero(filled).max(initial=-1)) + 1


def _steps(table: Table, rows: Indices, coming: Timeline) -> Indices:
    """The step of each row: by its date, or if rows count from 1, by its number."""
    timeline = table.timeline
    if not timeline.dated and timeline.ticks[:1].tolist() == [1]:
        coming = Timeline.numbered(len(coming))
    steps = {label: step for step, label in enumerate(coming.labels)}
    for row in rows:
        if timeline.labels[row] not in steps:
            raise InputError(
                f"{table.source} has a value for {timeline.labels[row]}, and the forecast can only "
                f"run from {coming.labels[0]} to {coming.labels[-1]}. Remove or redate that row."
            )
    return np.array([steps[timeline.labels[row]] for row in rows], dtype=np.intp)


def _hint(model: Model, name: str) -> str:
    for response in model.layout.responses:
        if response.series.column == name:
            return f"Give it as {response.name!r}, after its transform, as the forecast prints it."
    if name in model.table.names:
        return "The coming values of a predictor go in --future."
    return suggest(name, model.responses)
