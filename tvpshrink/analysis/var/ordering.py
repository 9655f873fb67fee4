"""How far the results of a system move between two orders of its series."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from tvpshrink.analysis.dated import quantities
from tvpshrink.analysis.dated.bands import Followed, bands
from tvpshrink.analysis.dated.table import dated_frame, draws_and_rows
from tvpshrink.analysis.draws import Fit
from tvpshrink.analysis.fit import fit_warnings
from tvpshrink.analysis.needs import CHOLESKY_ERRORS, SEVERAL_LAGGED_RESPONSES, Need
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Column, ResultTable, Summary, compact
from tvpshrink.analysis.var import connectedness, responses
from tvpshrink.models import Model
from tvpshrink.wording import counted

# Enough to see each stretch of a sample, and few enough for a large system.
_DATES = 9
_LEVELS = {"lower": 0.025, "median": 0.5, "upper": 0.975}
# The standard deviations in a normal's 95% band. A few explosive draws would swamp the sd itself.
_SDS_IN_A_BAND = 3.92
# The median distance between the medians of two samples of n normal draws, times sqrt(n).
_MONTE_CARLO_SHIFT = 1.2


class _Result(NamedTuple):
    """A kind of result. `item` names one of its items, alike under any order of the series."""

    name: str
    needs: Need
    quantity: Callable[[Model, Request], Followed]
    item: Callable[..., str]


def _responses(identification: str) -> _Result:
    return _Result(
        f"{identification} responses",
        SEVERAL_LAGGED_RESPONSES,
        lambda m, r: responses.impulse_responses(m, replace(r, identification=identification)),
        lambda shock, response, step: f"{response} to {shock}, step {step}",
    )


def _connectedness(measure: str) -> _Result:
    return _Result(
        f"{measure} connectedness",
        SEVERAL_LAGGED_RESPONSES,
        lambda model, request: connectedness.by_date(model, replace(request, measures=[measure])),
        lambda _, series, source: series or "",
    )


_NO_LAGS = Need(lambda model: not model.has_lags, "no lags")
_RESULTS = (
    _Result("volatility", CHOLESKY_ERRORS, quantities.series_volatility, str),
    _Result(
        "correlation", CHOLESKY_ERRORS, quantities.correlation, lambda *p: ", ".join(sorted(p))
    ),
    _Result("weights", _NO_LAGS, quantities.weights, str),
    _connectedness("total"),
    _connectedness("net"),
    _responses("generalized"),
    _responses("orthogonal"),
)


def spread_dates(result: Fit, request: Request) -> Request:
    """The request with evenly spaced dates if it has none. Refuses what a comparison would."""
    model = result.model
    request.chosen_rows(model)
    if model.has_lags:
        responses.check_horizon(request)
    if request.dates or not result.path_draws:
        return request
    rows = np.linspace(0, model.size - 1, _DATES).round().astype(int)
    return replace(request, dates=[model.dates()[row] for row in rows])


def compare_orders(first: Fit, second: Fit, request: Request) -> Summary:
    """The table `ordering`, of two fits that differ only in the order of their series."""
    (paths, rows, warnings), (other_paths, _, _) = (
        draws_and_rows(each, request) for each in (first, second)
    )
    lines = []
    for kind in (each for each in _RESULTS if each.needs.is_met(first.model)):
        frames = []
        for model, draws in ((first.model, paths), (second.model, other_paths)):
            quantity = kind.quantity(model, request)
            frame = dated_frame(model, quantity, rows, bands(quantity, draws, rows, _LEVELS))
            frame["item"] = [kind.item(*item) for item in quantity.items.tolist()] * len(rows)
            frames.append(frame.set_index(["date", "item"]))
        lines.append({"result": kind.name, **_shifts(frames[0], frames[1].loc[frames[0].index])})

    noise = _MONTE_CARLO_SHIFT / np.sqrt(min(paths.count, other_paths.count))
    notes = [
        "A shift is the change in a posterior median, in posterior standard deviations. Typical is "
        f"its median over all items at {counted(len(rows), 'date')}. Monte Carlo error alone "
        f"makes that about {noise:.2f}, or more if the chains mix slowly. The two medians are "
        "those with the largest shift."
    ]
    if first.model.has_lags:
        notes.append(
            "Orthogonal shocks are other shocks in another order. All else moves only because the "
            "prior, the drift and the volatility are set on each series given those before it."
        )
    warnings += [f"{each.path}: {text}" for each in (first, second) for text in fit_warnings(each)]
    return Summary(
        f"{first.path} against its series in reverse order",
        [_table(pd.DataFrame(lines), notes)],
        {"order": first.model.responses, "reversed": second.model.responses},
        warnings=warnings,
    )


def _shifts(first: pd.DataFrame, second: pd.DataFrame) -> dict[str, object]:
    """The typical shift and the largest, with its place and its two medians."""
    sds = [(each["upper"] - each["lower"]) / _SDS_IN_A_BAND for each in (first, second)]
    shifts = (second["median"] - first["median"]).abs() / np.sqrt((sds[0] ** 2 + sds[1] ** 2) / 2)
    largest = shifts.fillna(-1).to_numpy().argmax()
    date, item = shifts.index[largest]
    return {
        "typical": shifts.median(),
        "largest": shifts.iloc[largest],
        "as_fitted": first["median"].iloc[largest],
        "reversed": second["median"].iloc[largest],
        "date": date,
        "item": item,
    }


def _table(frame: pd.DataFrame, notes: Sequence[str]) -> ResultTable:
    columns = {name: Column(name.replace("_", " "), compact) for name in frame.columns}
    columns |= {name: Column(name, ".2f") for name in ("typical", "largest")}
    columns["date"] = Column("largest at")
    return ResultTable("ordering", "Shifts", frame, notes, columns)
