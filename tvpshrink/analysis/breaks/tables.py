"""The table `breaks` by date, and `movements`, in which the summary names the likely ones."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from tvpshrink.analysis.breaks.find import Movement, find_movements, may_break
from tvpshrink.analysis.dated.limits import KEEP_PATHS, check_rows
from tvpshrink.analysis.draws import Fit
from tvpshrink.analysis.needs import Need
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import (
    Column,
    ResultTable,
    Summary,
    compact,
    records,
    records_of_rows,
)
from tvpshrink.analysis.units import units_note
from tvpshrink.errors import InputError
from tvpshrink.models import Model
from tvpshrink.stats.breaks import LIKELY
from tvpshrink.wording import counted

# From this many, a probability has a Monte Carlo error of 0.05 or less.
_ENOUGH_DRAWS = 100

_COLUMNS = {
    "coefficient": Column("coefficient"),
    "movement": Column("moved"),
    "date": Column("break"),
    "earliest": Column("earliest"),
    "latest": Column("latest"),
    "probability": Column("probability", ".2f"),
    "jump": Column("jump", compact),
    "sd": Column("sd", compact),
}


class BreakTable:
    """The probability of a break in each coefficient by date."""

    name = "breaks"
    needs = Need(may_break, "a fit with prior.dynamic")

    def summarize(self, result: Fit, request: Request) -> Summary:
        """A row for each coefficient that may break, and each date."""
        if not result.path_draws:
            raise InputError(f"{result.path} holds no paths, so it shows no breaks. {KEEP_PATHS}")
        model, rows = result.model, request.chosen_rows(result.model)
        found = find_movements(result, request)
        check_rows(result, self.name, len(found) * len(rows))
        data = {
            "equation": np.repeat([each.equation for each in found], len(rows)),
            "coefficient": np.repeat([each.coefficient for each in found], len(rows)),
            "date": np.tile(np.array(model.dates())[rows], len(found)),
            "probability": np.ravel([each.probabilities[rows] for each in found]),
        }
        keys = [*["equation"] * (len(model.responses) > 1), "coefficient", "date"]
        columns = {key: Column(key) for key in keys} | {"probability": Column("probability", ".3f")}
        notes = [f"From {counted(result.path_draws, 'draw')}. {_dating(model)}"]
        title = "Probability of a break"
        table = ResultTable(self.name, title, records(data), notes, columns, len(keys))
        facts = {"path_draws": result.path_draws}
        return Summary(str(result.path), [table], facts, warnings=_rough(result))


def movement_table(
    result: Fit, request: Request, varying: Collection[tuple[str, str]]
) -> ResultTable:
    """A row for each likely break, and for each other coefficient among the `varying`."""
    model, title = result.model, "Breaks and drift"
    found = find_movements(result, request) if result.path_draws else []
    rows = [
        row
        for each in found
        if each.breaks or (each.equation, each.coefficient) in varying
        for row in _rows(model, each)
    ]
    if not result.path_draws:
        notes = [f"The file holds no paths, so it shows no breaks. {KEEP_PATHS}"]
    elif any(each.breaks for each in found):
        notes = [
            f"{_dating(model)} Earliest to latest holds 90% of its probability. `tvpshrink "
            "summarize --table breaks` has every date.",
            units_note(model, original=request.original),
            *_intercept_notes(model, found, request),
        ]
    else:
        notes = [f"No break has a probability of {LIKELY} or more."]
    data = records_of_rows(["equation", *_COLUMNS], rows)
    group = "equation" if len(model.responses) > 1 else None
    return ResultTable("movements", title, data, [*notes, *_rough(result)], _COLUMNS, group=group)


def _rows(model: Model, found: Movement) -> Iterator[tuple[object, ...]]:
    names = found.equation, found.coefficient, found.manner
    for each in found.breaks:
        dates = (model.dates(row, row + 1)[0] for row in (each.row, each.first, each.last))
        yield *names, *dates, each.probability, each.jump, each.jump_sd
    if not found.breaks:
        yield *names, None, None, None, math.nan, math.nan, math.nan


def _dating(model: Model) -> str:
    whose = ", by the date of its predictors" if model.horizon else ""
    return f"A break is dated at the first period of the new value{whose}."


def _intercept_notes(model: Model, found: list[Movement], request: Request) -> list[str]:
    centred = {
        (each.name, each.names[each.scaling.intercept])
        for each in model.equations
        if each.scaling.intercept is not None and each.scaling.x_centre.any()
    }
    is_shown = any(each.breaks and (each.equation, each.coefficient) in centred for each in found)
    return ["An intercept's jump is at the predictors' means."] * (request.original and is_shown)


def _rough(result: Fit) -> list[str]:
    if not 0 < result.path_draws < _ENOUGH_DRAWS:
        return []
    draws = counted(result.path_draws, "draw")
    return [f"The probabilities of breaks are rough: they rest on {draws}. {KEEP_PATHS}"]
