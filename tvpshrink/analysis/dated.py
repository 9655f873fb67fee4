"""Tables by date: paths, volatilities, fitted values, covariances and impulse responses."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tvpshrink.analysis import quantities
from tvpshrink.analysis.bands import Quantity, Rows, bands
from tvpshrink.analysis.draws import Fit, PathDraws, final_draws, progress_warnings, stored_paths
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Column, ResultTable, Summary, compact
from tvpshrink.analysis.units import units_note
from tvpshrink.errors import InputError
from tvpshrink.models import Equation, Model
from tvpshrink.wording import counted

MAX_ROWS = 5_000_000

# With fewer draws than this outside a band, its ends are mostly noise.
_FEWEST_OUTSIDE = 5
KEEP_PATHS = "Fit again with a larger output.path_draws or output.path_budget."


@dataclass(frozen=True)
class _Kind:
    """A table is made equation by equation, or jointly if it has no other way or B_t exists."""

    title: str
    by_equation: Callable[[Equation, Request], Quantity] | None = None
    joint: Callable[[Model, Request], Quantity] | None = None
    needs: str | None = None
    unitless: bool = False


_KINDS = {
    "paths": _Kind("Coefficients", quantities.coefficient_paths),
    "volatility": _Kind(
        "Standard deviation given the predictors",
        quantities.error_volatility,
        quantities.series_volatility,
    ),
    "error_volatility": _Kind("Standard deviation of the errors", quantities.error_volatility),
    "fitted": _Kind("Fitted values", quantities.fitted_values),
    "residuals": _Kind("Residuals", quantities.residuals),
    "contemporaneous": _Kind("B_t", joint=quantities.contemporaneous, needs="triangular"),
    "covariance": _Kind("Covariances", joint=quantities.covariance, needs="several"),
    "correlation": _Kind(
        "Correlations", joint=quantities.correlation, needs="triangular", unitless=True
    ),
    "weights": _Kind("Minimum variance weights", joint=quantities.weights, needs="several"),
    "impulse_responses": _Kind(
        "Impulse responses", joint=quantities.impulse_responses, needs="lags"
    ),
    "explosive": _Kind(
        "Share of explosive draws, and the largest root",
        joint=quantities.stability,
        needs="lags",
        unitless=True,
    ),
}
_NEEDS: dict[str, tuple[Callable[[Model], bool], str]] = {
    "several": (lambda model: len(model.responses) > 1, "several responses"),
    "triangular": (lambda model: model.triangular, "several responses with Cholesky errors"),
    "lags": (lambda model: model.has_lags, "lags of a response among the predictors"),
}

DATED_TABLES = tuple(_KINDS)


def available_tables(model: Model) -> list[str]:
    """The tables by date that a model has."""
    return [name for name, kind in _KINDS.items() if not kind.needs or _NEEDS[kind.needs][0](model)]


def summarize_dates(result: Fit, name: str, request: Request) -> Summary:
    """The table `name`, with warnings about the draws behind it."""
    model, kind = result.model, _KINDS[name]
    if kind.needs and name not in available_tables(model):
        raise InputError(
            f"{result.path}: The table {name} needs {_NEEDS[kind.needs][1]}. This model's tables "
            f"by date are: {', '.join(available_tables(model))}."
        )
    if not result.draws:
        return Summary(str(result.path), [], warnings=progress_warnings(result))
    if name == "impulse_responses" and not request.dates:
        request = replace(request, dates=["last"])
    paths, rows, warnings = draws_and_rows(result, request)
    parts = _quantities(model, kind, request)
    if (size := len(rows) * sum(len(part.items) for part in parts)) > MAX_ROWS:
        raise InputError(
            f"{result.path}: The table {name} would have {size:,} rows, and the limit is "
            f"{MAX_ROWS:,}. Choose fewer with --at or --equation."
        )
    frames = [_frame(model, part, paths, rows, request) for part in parts]
    frame = _finished(name, pd.concat(frames, ignore_index=True), model, rows, request)

    units = units_note(model, original=request.original or parts[0].equation is None)
    notes = [f"From {counted(paths.count, 'draw')}. {'' if kind.unitless else units}".strip()]
    if name == "impulse_responses":
        shock = "one unit of its series" if request.unit_shocks else "one standard deviation"
        notes.append(f"A shock is {shock}. Coefficients stay as they are at the date.")
    table = _table(name, kind.title, frame, request, notes)
    warnings = [*progress_warnings(result), *warnings]
    return Summary(str(result.path), [table], {"path_draws": paths.count}, warnings=warnings)


def draws_and_rows(result: Fit, request: Request) -> tuple[PathDraws, Rows, list[str]]:
    """The draws to use, the rows that they can serve, and warnings about either."""
    model = result.model
    rows, last = request.chosen_rows(model), np.array([model.size - 1])
    paths = stored_paths(result)
    if np.array_equal(rows, last):
        return final_draws(result), rows, []
    if paths.count * (1 - request.interval) >= _FEWEST_OUTSIDE:
        return paths, rows, []
    if paths.count:
        few = f"The bands are rough: they rest on {counted(paths.count, 'draw')} of the paths."
        return paths, rows, [f"{few} {KEEP_PATHS}"]
    cause = f"{result.path} holds no paths, so only its last date, {model.dates()[-1]}, is known."
    if request.dates:
        raise InputError(f"{cause} {KEEP_PATHS}")
    return final_draws(result), last, [f"{cause} {KEEP_PATHS}"]


def _quantities(model: Model, kind: _Kind, request: Request) -> list[Quantity]:
    equations = request.chosen_equations(model)
    if kind.joint and (model.triangular or not kind.by_equation):
        return [kind.joint(model, request)]
    assert kind.by_equation
    parts = [kind.by_equation(equation, request) for equation in equations]
    return [part for part in parts if len(part.items)] or parts[:1]


def _frame(
    model: Model, quantity: Quantity, paths: PathDraws, rows: Rows, request: Request
) -> pd.DataFrame:
    """One row for each date and item."""
    items, dates = pd.DataFrame(quantity.items), pd.Series(model.dates()).take(rows)
    frame = items.take(np.tile(np.arange(len(items)), len(rows))).reset_index(drop=True)
    frame.insert(0, "date", dates.repeat(len(items)).reset_index(drop=True))
    columns = bands(quantity, paths, rows, request.levels)
    return frame.assign(**{name: column.ravel() for name, column in columns.items()})


def _finished(
    name: str, frame: pd.DataFrame, model: Model, rows: Rows, request: Request
) -> pd.DataFrame:
    """Add the columns that only some tables have."""
    if name == "explosive":
        share = frame.loc[frame["item"] == "explosive", "mean"].to_numpy()
        frame = frame[frame["item"] == "root"].drop(columns="item").reset_index(drop=True)
        frame.insert(1, "explosive", share)
    if name in ("fitted", "residuals"):
        equations = request.chosen_equations(model)
        observed = [quantities.observed_response(each, request)[rows] for each in equations]
        frame.insert(2, "observed", np.concatenate(observed))
        if model.horizon:
            targets = np.array(model.target_dates())[rows]
            frame.insert(1, "target_date", np.tile(targets, len(equations)))
    return frame


def _table(
    name: str, title: str, frame: pd.DataFrame, request: Request, notes: list[str]
) -> ResultTable:
    estimates = request.estimate_columns()
    names = [column for column in frame.columns if column not in estimates]
    if "equation" in names and frame["equation"].nunique() < 2:
        names.remove("equation")
    columns = {column: Column(column.replace("_", " "), compact) for column in names}
    keys = sum(column not in ("observed", "explosive") for column in names)
    return ResultTable(name, title, frame, notes, columns | estimates, keys)
