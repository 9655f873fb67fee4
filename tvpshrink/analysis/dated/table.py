"""From a quantity to its table by date."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from tvpshrink.analysis.dated.bands import Followed, Quantity, Rows, bands
from tvpshrink.analysis.dated.limits import KEEP_PATHS, check_rows
from tvpshrink.analysis.draws import Fit, PathDraws, final_draws, stored_paths
from tvpshrink.analysis.needs import ANY_MODEL, Need
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Column, ResultTable, Summary, compact
from tvpshrink.analysis.units import units_note
from tvpshrink.arrays import Floats
from tvpshrink.errors import InputError
from tvpshrink.models import Equation, Model
from tvpshrink.wording import counted

if TYPE_CHECKING:
    import pandas as pd

# With fewer draws than this outside a band, its ends are mostly noise.
_FEWEST_OUTSIDE = 5


@dataclass(frozen=True)
class DatedTable:
    """The posterior of a quantity, with a row for each date and item.

    It is made `by_equation`, or `joint`ly if it has no other way or the errors are Cholesky. A
    subclass may `complete` the frame, and add to the `notes`.
    """

    name: str
    title: str
    by_equation: Callable[[Equation, Request], Quantity] | None = None
    joint: Callable[[Model, Request], Quantity] | None = None
    needs: Need = ANY_MODEL
    unitless: bool = False
    dates: tuple[str, ...] = ()
    """Those that it has unless --at chooses others. Empty means all."""
    measures: tuple[str, ...] = ()
    """The columns that `complete` adds which hold numbers, and so do not name a row."""

    def summarize(self, result: Fit, request: Request) -> Summary:
        """The table, with warnings about the draws of the paths."""
        request = replace(request, dates=request.dates or self.dates)
        paths, rows, warnings = draws_and_rows(result, request)
        parts = self._quantities(result.model, request)
        return replace(self.tabulate(result, request, parts, paths, rows), warnings=warnings)

    def tabulate(
        self, result: Fit, request: Request, parts: Sequence[Followed], paths: PathDraws, rows: Rows
    ) -> Summary:
        """The table of some quantities, one below the other."""
        import pandas as pd

        model = result.model
        check_rows(result, self.name, len(rows) * sum(len(part.items) for part in parts))
        frames = [
            dated_frame(model, part, rows, bands(part, paths, rows, request.levels))
            for part in parts
        ]
        frame = self.complete(pd.concat(frames, ignore_index=True), model, rows, request)

        is_original = request.original or parts[0].equation is None
        units = units_note(model, original=is_original, coefficients="coefficient" in frame)
        units = "" if self.unitless else units
        notes = [f"From {counted(paths.count, 'draw')}. {units}".strip(), *self.notes(request)]
        table = self._table(frame, request, notes)
        return Summary(str(result.path), [table], {"path_draws": paths.count})

    def complete(
        self, frame: "pd.DataFrame", model: Model, rows: Rows, request: Request
    ) -> "pd.DataFrame":
        """The frame with any columns that only this table has."""
        return frame

    def notes(self, request: Request) -> list[str]:
        """What a reader must know besides the number of draws and the units."""
        return []

    def _quantities(self, model: Model, request: Request) -> list[Quantity]:
        equations = request.chosen_equations(model)
        if self.joint and (model.triangular or not self.by_equation):
            return [self.joint(model, request)]
        assert self.by_equation
        parts = [self.by_equation(equation, request) for equation in equations]
        return [part for part in parts if len(part.items)] or parts[:1]

    def _table(self, frame: "pd.DataFrame", request: Request, notes: list[str]) -> ResultTable:
        estimates = request.estimate_columns()
        names = [column for column in frame.columns if column not in estimates]
        if "equation" in names and frame["equation"].nunique() < 2:
            names.remove("equation")
        columns = {column: Column(column.replace("_", " "), compact) for column in names}
        keys = sum(column not in self.measures for column in names)
        return ResultTable(self.name, self.title, frame, notes, columns | estimates, keys)


def draws_and_rows(
    result: Fit, request: Request, *, whole_paths: bool = False
) -> tuple[PathDraws, Rows, list[str]]:
    """The draws to use, the rows that they can serve, and warnings about either.

    The last date alone has more draws than the paths, unless the `whole_paths` are needed.
    """
    model = result.model
    rows, last = request.chosen_rows(model), np.array([model.size - 1])
    paths = stored_paths(result)
    if np.array_equal(rows, last) and not whole_paths:
        return final_draws(result), rows, []
    if paths.count * (1 - request.interval) >= _FEWEST_OUTSIDE:
        return paths, rows, []
    if paths.count:
        few = f"The bands are rough: they rest on {counted(paths.count, 'draw')} of the paths."
        return paths, rows, [f"{few} {KEEP_PATHS}"]
    cause = f"{result.path} holds no paths, so only its last date, {model.dates()[-1]}, is known."
    if request.dates or whole_paths:
        raise InputError(f"{cause} {KEEP_PATHS}")
    return final_draws(result), last, [f"{cause} {KEEP_PATHS}"]


def dated_frame(
    model: Model, quantity: Followed, rows: Rows, columns: Mapping[str, Floats]
) -> "pd.DataFrame":
    """One row for each date and item, from `columns` that are shaped (date, item)."""
    import pandas as pd

    items, dates = pd.DataFrame(quantity.items), pd.Series(model.dates()).take(rows)
    frame = items.take(np.tile(np.arange(len(items)), len(rows))).reset_index(drop=True)
    frame.insert(0, "date", dates.repeat(len(items)).reset_index(drop=True))
    return frame.assign(**{name: column.ravel() for name, column in columns.items()})
