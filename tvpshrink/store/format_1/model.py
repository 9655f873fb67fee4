"""The sample and the scaling that release 0.1.0 gave a layout. Frozen: see the package."""

import itertools

import numpy as np

from tvpshrink.arrays import Flags, Floats
from tvpshrink.config import Config, ModelConfig
from tvpshrink.data import Table
from tvpshrink.models import Model, Scaling
from tvpshrink.models.layout import Layout
from tvpshrink.models.recorded import RecordedModel
from tvpshrink.models.variables import Calendar, Regressor, Variable
from tvpshrink.store.format_1.layout import released_layout


def released_model(config: Config, table: Table) -> Model:
    """The model to which the draws of a format 1 file belong."""
    layout = released_layout(config.model, table)
    equations = range(len(layout.regressors))
    first, values = _sample(config, table, layout)
    return RecordedModel(
        config,
        table,
        layout,
        first,
        values,
        scalings=tuple(_scaling(config.model, layout, index, values) for index in equations),
        observed=np.column_stack([_observed(config.model, layout, i, values) for i in equations]),
    )


def _sample(config: Config, table: Table, layout: Layout) -> tuple[int, Floats]:
    """From the first complete row to the last, between data.start and data.end."""
    values = np.zeros((len(table), len(layout.variables)))
    for position in layout.used:
        values[:, position] = _values(layout.variables[position], table)
    start, end, locate = config.data.start, config.data.end, table.timeline.locate
    begin = 0 if start is None else locate(start, key="data.start")
    stop = len(table) if end is None else locate(end, last=True, key="data.end") + 1
    complete = begin + np.flatnonzero(~np.isnan(values[begin:stop]).any(axis=1))
    return int(complete[0]), values[complete[0] : complete[-1] + 1]


def _values(variable: Regressor, table: Table) -> Floats:
    if isinstance(variable, Calendar):
        if variable.season is None:
            return np.ones(len(table))
        return np.asarray(table.timeline.seasons == variable.season, float)
    values = table[variable.series.column]
    with np.errstate(all="ignore"):
        for operation, span in variable.series.steps:
            if operation == "log":
                values = np.log(values)
            elif operation == "difference":
                values = values - _shifted(values, -span)
            else:
                values = values / _shifted(values, -span) - 1
        return variable.term.multiply * _shifted(values, variable.shift)


def _shifted(values: Floats, shift: int) -> Floats:
    padded: Floats = np.pad(values, abs(shift), constant_values=np.nan)
    return padded[abs(shift) + shift :][: len(values)]


def _scaling(model: ModelConfig, layout: Layout, index: int, values: Floats) -> Scaling:
    row, variables = layout.regressors[index], layout.variables

    def known(position: int) -> Floats:
        column: Floats = values[:, position]
        return column[~np.isnan(column)]

    def own_centre(position: int) -> float:
        variable = variables[position]
        is_demeaned = isinstance(variable, Variable) and variable.term.demean
        return float(known(position).mean()) if is_demeaned else 0.0

    def own_scale(position: int) -> float:
        is_scaled = layout.responses[position - len(layout.predictors)].term.scale
        return _spread(known(position)) if is_scaled else 1.0

    has_intercept = bool(model.intercept) and 0 in row.free
    centres, scales = np.array([own_centre(each) for each in row.free]), np.ones(len(row.free))
    for place, position in enumerate(row.free):
        column = known(position)
        if position >= len(layout.predictors):
            scales[place] = own_scale(position)
        elif model.standardize and not np.isin(column, (0, 1)).all():
            scales[place] = _spread(column)
            if has_intercept:
                centres[place] = column.mean()
    response = layout.position(index)
    centre = own_centre(response) - sum(value * own_centre(at) for at, value in row.fixed.items())
    return Scaling(centre, own_scale(response), centres, scales, 0 if has_intercept else None)


def _spread(values: Floats) -> float:
    is_constant = np.ptp(values) <= 1e-10 * np.abs(values).max()
    return 1.0 if is_constant else float(values.std(ddof=1)) or 1.0


def _observed(model: ModelConfig, layout: Layout, index: int, values: Floats) -> Flags:
    response = layout.position(index)
    missing = np.isnan(values[:, [*layout.regressors[index].used, response]])
    observed: Flags = missing.sum(axis=1) == 0
    if model.frozen == "unobserved":
        observed &= ~_standing_still(values[:, response], model.frozen_run)
    return observed


def _standing_still(values: Floats, shortest: int) -> Flags:
    """Long runs of one value, joined where they are close, and the other zeros if they crowd."""
    known, still = np.flatnonzero(~np.isnan(values)), np.zeros(len(values), bool)
    changes = np.flatnonzero(np.diff(values[known], prepend=np.nan, append=np.nan) != 0)
    previous = None
    for start, stop in itertools.pairwise(changes):
        if stop - start >= shortest:
            end = min(stop + (values[known[start]] == 0), len(known))
            begin = previous - 1 if previous is not None and start - previous < shortest else start
            still[known[begin] : known[end - 1] + 1], previous = True, end
    zeros = (values == 0) & ~still
    edges = np.flatnonzero(np.diff(zeros, prepend=False, append=False))
    runs = edges[1::2] - edges[::2]
    if (runs * (runs + 1.0) * (runs + 2)).sum() / 6 > 4 + 0.08 * len(known):
        still |= zeros
    return still
