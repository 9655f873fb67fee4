"""The rows that a model uses, and the values of its variables there."""

from dataclasses import dataclass

import numpy as np

from tvpshrink.arrays import Flags, Floats
from tvpshrink.config import Config
from tvpshrink.data import Table
from tvpshrink.errors import InputError
from tvpshrink.models.layout import Layout
from tvpshrink.models.left_out import left_out
from tvpshrink.models.limits import MAX_DESIGN_VALUES, MAX_MAGNITUDE, MIN_OBSERVATIONS
from tvpshrink.models.variables import Calendar, Regressor, Variable
from tvpshrink.wording import counted, listed, span


@dataclass(frozen=True, eq=False)
class Sample:
    """`values` has a column for each variable, in original units, from table row `first` on."""

    first: int
    values: Floats
    notes: tuple[str, ...]


def take_sample(config: Config, table: Table, layout: Layout) -> Sample:
    """Evaluate the variables from data.start to data.end, without incomplete rows at the ends."""
    check_size(config, len(table), layout)
    asked = _asked_rows(config, table)
    variables = [layout.variables[position] for position in layout.used]
    present = {variable.name: np.ones(len(table), bool) for variable in variables}
    for variable in variables:
        present[variable.name] &= _present(variable, table)
    complete = asked.start + np.flatnonzero(np.all(list(present.values()), axis=0)[asked])
    if len(complete) < MIN_OBSERVATIONS:
        raise _too_few_rows(table, asked, len(complete), present)

    kept = slice(int(complete[0]), int(complete[-1]) + 1)
    values = np.zeros((kept.stop - kept.start, len(layout.variables)))
    for position, variable in zip(layout.used, variables, strict=True):
        values[:, position] = _evaluate(variable, table, kept)
    ends = {"start": slice(asked.start, kept.start), "end": slice(kept.stop, asked.stop)}
    notes = [_dropped(end, rows, table, present) for end, rows in ends.items()]
    targets = slice(kept.start + config.model.horizon, kept.stop + config.model.horizon)
    if (omitted := left_out(config, table.timeline)[targets]).any():
        # The predictors go too, so that they count for no centre or scale.
        is_series = np.array([isinstance(variable, Variable) for variable in layout.variables])
        values[np.ix_(omitted, is_series)] = np.nan
        dates = [table.timeline.labels[targets.start + row] for row in np.flatnonzero(omitted)]
        notes.append(f"Left out, as asked: {counted(len(dates), 'period')} ({listed(dates)}).")
    return Sample(kept.start, values, tuple(note for note in notes if note))


def absent_input(variable: Variable, column: Floats, row: int) -> int:
    """The latest row of `column` that is missing, or out of range, for the variable in `row`."""
    needed = [row + variable.shift]
    for step in variable.series.steps:
        needed += [other - step.span for other in needed]
    return max(other for other in needed if not 0 <= other < len(column) or np.isnan(column[other]))


def check_size(config: Config, rows: int, layout: Layout) -> None:
    """Refuse a design that would not fit in memory."""
    coefficients = sum(len(each.used) for each in layout.regressors)
    if rows * coefficients > MAX_DESIGN_VALUES:
        raise config.error(
            "model",
            f"{rows:,} rows times {coefficients:,} coefficients is past the limit of "
            f"{MAX_DESIGN_VALUES:,}. Use fewer rows, series or lags.",
        )


def _asked_rows(config: Config, table: Table) -> slice:
    data, timeline = config.data, table.timeline
    start, stop = 0, len(table)
    if data.start is not None:
        start = timeline.locate(data.start, key=config.where("data.start"))
    if data.end is not None:
        stop = timeline.locate(data.end, last=True, key=config.where("data.end")) + 1
    if start >= stop and data.start and data.end:
        raise config.error(
            "data.start", f"No row lies from {data.start} to data.end, {data.end}. Change either."
        )
    return slice(start, stop)


def _present(variable: Regressor, table: Table) -> Flags:
    """The rows for which the data hold every input, even if the transform fails on them."""
    if isinstance(variable, Calendar):
        return np.ones(len(table), bool)
    marks = np.where(np.isnan(table[variable.series.column]), np.nan, 1.0)
    return ~np.isnan(variable.values(marks))


def _evaluate(variable: Regressor, table: Table, rows: slice) -> Floats:
    if isinstance(variable, Calendar):
        return variable.values(table.timeline)[rows]
    values = variable.values(table[variable.series.column])[rows]
    present = _present(variable, table)[rows]
    failed = present & ~(np.abs(values) <= MAX_MAGNITUDE)
    if failed.any():
        raise _undefined(variable, table, rows.start + int(failed.argmax()) + variable.shift)
    return np.where(present, values, np.nan)


def _undefined(variable: Variable, table: Table, row: int) -> InputError:
    series, labels = variable.series, table.timeline.labels
    column = table[series.column]
    operation = series.steps[0].operation if series.steps else None
    for source in range(row, row - series.reach - 1, -1):
        value = column[source]
        where = f"{table.source}: {series.column!r} is {value:g} at {labels[source]}"
        if operation == "log" and value <= 0:
            return InputError(
                f"{where}, which has no logarithm. Use a transform such as diff, or leave that "
                "date out with data.start or data.end."
            )
        if operation == "growth" and value == 0 and source < row:
            return InputError(
                f"{where}, so the relative change from it is undefined. Use transform: diff, or "
                "leave that date out with data.start or data.end."
            )
    return InputError(
        f"{table.source}: {variable.name!r} is beyond {MAX_MAGNITUDE:g} in size at {labels[row]}. "
        "If that marks a missing value, list it under data.missing; else rescale the term."
    )


def _too_few_rows(table: Table, asked: slice, found: int, present: dict[str, Flags]) -> InputError:
    counts = {name: int(flags[asked].sum()) for name, flags in present.items()}
    scarcest = min(counts, key=counts.__getitem__)
    total = asked.stop - asked.start
    blame = (
        f" The scarcest is {scarcest!r}, known in {counts[scarcest]:,}." if found < total else ""
    )
    return InputError(
        f"{table.source}: Too few rows. Every variable is known in {found:,} of "
        f"{counted(total, 'row')}, and a fit needs at least {MIN_OBSERVATIONS}.{blame} Add data, "
        "widen data.start and data.end, or use shorter lags and horizons."
    )


def _dropped(end: str, rows: slice, table: Table, present: dict[str, Flags]) -> str | None:
    if rows.start == rows.stop:
        return None
    # The variables of the row next to the sample are the ones that set its bound.
    edge = rows.stop - 1 if end == "start" else rows.start
    lacking = [name for name, flags in present.items() if not flags[edge]]
    return (
        f"Dropped {counted(rows.stop - rows.start, 'incomplete row')} at the {end} "
        f"({span(table.timeline.labels[rows])}), for lack of {listed(lacking)}."
    )
