"""The tables of a VAR's shocks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from tvpshrink.analysis.dated.bands import Followed, Rows
from tvpshrink.analysis.dated.quantities import chosen_series
from tvpshrink.analysis.dated.table import DatedTable, draws_and_rows
from tvpshrink.analysis.draws import Fit
from tvpshrink.analysis.needs import LAGGED_RESPONSES, SEVERAL_LAGGED_RESPONSES, Need
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Column, Summary
from tvpshrink.analysis.var import connectedness, history, responses
from tvpshrink.analysis.var.shocks import SignRestricted
from tvpshrink.models import Model

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class _ShockTable(DatedTable):
    """A table by date of the quantity that `follow` gives, with a `note` on its shocks."""

    follow: Callable[[Model, Request], Followed]
    note: Callable[[Model, Request], str]
    whole_paths: bool = False

    def summarize(self, result: Fit, request: Request) -> Summary:
        request = replace(request, dates=request.dates or self.dates)
        quantity = self.follow(result.model, request)
        paths, rows, warnings = draws_and_rows(result, request, whole_paths=self.whole_paths)
        summary = self.tabulate(result, request, [quantity], paths, rows)
        summary = _extended(summary, self.note(result.model, request), warnings)
        return _with_acceptance(summary, quantity)


class _History(_ShockTable):
    def complete(
        self, frame: "pd.DataFrame", model: Model, rows: Rows, request: Request
    ) -> "pd.DataFrame":
        observed = history.observed(model)[rows][:, None, chosen_series(model, request)]
        parts = len(frame) // observed.size
        frame.insert(3, "observed", observed.repeat(parts, axis=1).ravel())
        return frame


class _Difference(_ShockTable):
    def summarize(self, result: Fit, request: Request) -> Summary:
        model, request = result.model, replace(request, dates=request.dates or self.dates)
        earlier, later = responses.two_rows(request.chosen_rows(model).tolist())
        difference = responses.Difference(self.follow(model, request), earlier)
        paths, _, warnings = draws_and_rows(result, request, whole_paths=True)
        summary = self.tabulate(result, request, [difference], paths, np.array([later]))
        note = (
            f"The response at {model.dates()[later]} less that at {model.dates()[earlier]}, draw "
            f"by draw. {self.note(model, request)}"
        )
        summary = _extended(summary, note, warnings)
        table = summary.tables[0]
        frame = table.frame.assign(
            probability=difference.probabilities, earlier_date=model.dates()[earlier]
        )
        columns = {**table.shown, "probability": Column("P(> 0)", ".2f")}
        del columns["date"]
        table = replace(table, data=frame, columns=columns, keys=table.keys - 1)
        summary = replace(summary, tables=[table])
        return _with_acceptance(summary, difference.quantity)


@dataclass(frozen=True)
class _AverageConnectedness:
    """Diebold and Yilmaz's table, of the spillovers averaged over the chosen dates."""

    name: str
    needs: Need

    def summarize(self, result: Fit, request: Request) -> Summary:
        paths, rows, warnings = draws_and_rows(result, request)
        shares = connectedness.averaged(result.model, request, paths, rows)
        tables = connectedness.average_tables(result.model, request, shares, rows)
        return Summary(str(result.path), tables, {"path_draws": paths.count}, warnings=warnings)


def _extended(summary: Summary, note: str, warnings: list[str]) -> Summary:
    """The summary of one table, with another note and more warnings."""
    [table] = summary.tables
    table = replace(table, notes=[*table.notes, note])
    return replace(summary, tables=[table], warnings=[*summary.warnings, *warnings])


def _with_acceptance(summary: Summary, quantity: Followed) -> Summary:
    """Under sign restrictions, a note and a last column on the share of rotations accepted."""
    if not isinstance(quantity, SignRestricted):
        return summary
    [table] = summary.tables
    frame = table.frame.assign(accepted=np.repeat(quantity.shares(), len(quantity.items)))
    return _extended(replace(summary, tables=[replace(table, data=frame)]), *quantity.acceptance())


def _held_responses_note(model: Model, request: Request) -> str:
    return f"{responses.responses_note(model, request)} Coefficients stay as they are at the date."


IMPULSE_RESPONSES = _ShockTable(
    "impulse_responses",
    "Impulse responses",
    needs=LAGGED_RESPONSES,
    dates=("last",),
    follow=responses.impulse_responses,
    note=_held_responses_note,
)
RESPONSE_DIFFERENCE = _Difference(
    "response_difference",
    "The difference between two dates' impulse responses",
    needs=LAGGED_RESPONSES,
    dates=("first", "last"),
    follow=responses.impulse_responses,
    note=responses.responses_note,
)
VARIANCE_DECOMPOSITION = _ShockTable(
    "variance_decomposition",
    "Variance decomposition",
    needs=SEVERAL_LAGGED_RESPONSES,
    unitless=True,
    dates=("last",),
    follow=responses.variance_decomposition,
    note=responses.decomposition_note,
)
HISTORICAL_DECOMPOSITION = _History(
    "historical_decomposition",
    "Historical decomposition",
    needs=SEVERAL_LAGGED_RESPONSES,
    measures=("observed",),
    follow=history.History.of,
    note=lambda *_: history.NOTE,
    whole_paths=True,
)
CONNECTEDNESS = _ShockTable(
    "connectedness",
    "Connectedness",
    needs=SEVERAL_LAGGED_RESPONSES,
    unitless=True,
    follow=connectedness.by_date,
    note=connectedness.note,
)
CONNECTEDNESS_TABLE = _AverageConnectedness("connectedness_table", SEVERAL_LAGGED_RESPONSES)
