"""Describe a model before it is fitted: its data, sample and regressors."""

import json

import numpy as np

from tvpshrink.analysis.levels import levels_beside_changes
from tvpshrink.analysis.tables import Column, ResultTable, Summary, records_of_rows
from tvpshrink.config.presets import preset_defaults
from tvpshrink.models import Model
from tvpshrink.wording import span


def describe_design(model: Model) -> Summary:
    """What was understood of the data, what was left out, and what the sampler would see."""
    table, dates, targets = model.table, model.dates(), model.target_dates()
    sample = f"The sample has {model.size:,} periods, {span(dates)}"
    if model.horizon:
        sample += f", with the response from {span(targets)}"
    config = model.config
    settings = (
        f"Model: {model.type}, with {config.model.errors} errors and the {config.prior.type} prior."
    )
    facts = {
        "model": model.type,
        "frequency": model.timeline.frequency.value,
        "periods": model.size,
        "first": dates[0],
        "last": dates[-1],
        "coefficients": len(model.coefficient_names),
        "dropped": table.dropped,
    }
    notes = [*table.notes, *table.dropped, *model.notes, f"{sample}.", settings]
    notes += levels_beside_changes(model)
    tables = [_columns(model), _equations(model)]
    if model.predictors:
        tables.append(_regressors(model))
    flat = tables[-1]
    if config.preset != "paper":
        tables.append(_preset(model))
    return Summary(f"Data: {table.source}", tables, facts, notes, flat=flat)


def _preset(model: Model) -> ResultTable:
    """The value of each key whose default the preset changes."""
    config, rows = model.config, []
    settings = config.dump()
    defaults = preset_defaults(config.preset, config.model.type, config.prior.type)
    for (section, key), default in sorted(defaults.items()):
        value = settings[section][key]
        text = json.dumps(value).replace('"', "")
        rows.append((f"{section}.{key}", text, "the preset" if value == default else "the config"))
    data = records_of_rows(["key", "value", "from"], rows)
    notes = [f"In words: {model.description}."]
    return ResultTable("preset", f"Preset: {config.preset}", data, notes)


def _columns(model: Model) -> ResultTable:
    """Each column that is used, as it was read. Its range gives away a misread number."""
    rows, dates = [], model.table.timeline.labels
    for name, column in model.table.columns.items():
        known = ~np.isnan(column)
        ends = dates[known.argmax()], dates[-1 - known[::-1].argmax()]
        extremes = np.fmin.reduce(column), np.fmax.reduce(column)
        rows.append((name, *ends, known.sum(), (~known).sum(), *extremes))
    names = ["column", "first", "last", "values", "missing", "min", "max"]
    columns = {name: Column(name, ".6g") for name in names}
    return ResultTable("columns", "Columns as read", records_of_rows(names, rows), columns=columns)


def _equations(model: Model) -> ResultTable:
    """Each response, after its transform, with the size of its regression."""
    rows = []
    for equation in model.equations:
        response = model.values[equation.observed, model.layout.position(equation.index)]
        sizes = len(equation.names), int(equation.varying.sum())
        rows.append((equation.name, len(response), response.mean(), response.std(ddof=1), *sizes))
    names = ["response", "observed", "mean", "sd", "regressors", "varying"]
    return ResultTable("equations", "Equations", records_of_rows(names, rows))


def _regressors(model: Model) -> ResultTable:
    """Each shared regressor, after its transform and before standardising."""
    rows: dict[str, tuple[object, ...]] = {}
    shared = set(model.predictors)
    for equation in model.equations:
        if len(rows) == len(shared):
            break
        scaling = equation.scaling
        x = equation.x[equation.observed] * scaling.x_scale + scaling.x_centre
        for j, name in enumerate(equation.names):
            if name in shared and name not in rows:
                is_scaled = bool(scaling.x_scale[j] != 1 or scaling.x_centre[j] != 0)
                varying = bool(equation.varying[j])
                rows[name] = name, np.mean(x[:, j]), np.std(x[:, j], ddof=1), is_scaled, varying
    names = ["regressor", "mean", "sd", "standardized", "varying"]
    notes = ["Each equation also has the responses before it."] if model.triangular else []
    return ResultTable("regressors", "Regressors", records_of_rows(names, [*rows.values()]), notes)
