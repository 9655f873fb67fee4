"""The tables of sums of lags, long-run effects, combinations, averages and changes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from tvpshrink.analysis.contrasts import quantities, spans
from tvpshrink.analysis.contrasts.quantities import describe_signed
from tvpshrink.analysis.contrasts.spans import Spanned
from tvpshrink.analysis.contrasts.terms import Terms
from tvpshrink.analysis.dated.bands import Quantity, bands
from tvpshrink.analysis.dated.limits import check_rows
from tvpshrink.analysis.dated.table import dated_frame, draws_and_rows
from tvpshrink.analysis.draws import Fit, PathDraws
from tvpshrink.analysis.needs import Need
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Column, ResultTable, Summary
from tvpshrink.analysis.units import coefficient_units
from tvpshrink.errors import InputError
from tvpshrink.models import Model
from tvpshrink.wording import counted, listed

if TYPE_CHECKING:
    import pandas as pd

_SIGNS = {"p_positive": Column("P(> 0)", ".2f"), "p_negative": Column("P(< 0)", ".2f")}
_DEFINED = Column("P(exists)", ".3f")
_UNDEFINED = (
    "P(exists): the share of the draws that have a value, on which the other columns rest. A "
    "long-run effect has none if the response's own lags are unstable."
)


@dataclass(frozen=True)
class ContrastTable:
    """The posterior of some formulas of the coefficients: by date, or `over` spans of dates."""

    name: str
    title: str
    quantities: Callable[[Model, Request], list[Quantity]]
    needs: Need
    over: Callable[[Quantity, Model, PathDraws, Request], list[Spanned]] | None = None
    note: str = ""

    def summarize(self, result: Fit, request: Request) -> Summary:
        """The table, with warnings about the draws of the paths."""
        frame, count, warnings = self.posterior(result, request, request.levels)
        estimates = request.estimate_columns() | _SIGNS
        keys = [name for name in frame.columns if name not in (*estimates, "p_defined")]
        if frame["equation"].nunique() < 2:
            keys.remove("equation")
        columns = {name: Column(name) for name in keys} | estimates
        units = coefficient_units(result.model, original=True)
        notes = [f"From {counted(count, 'draw')}. {units} {self.note}".strip()]
        if (frame["p_defined"] < 1).any():
            columns["p_defined"] = _DEFINED
            notes.append(_UNDEFINED)
        table = ResultTable(self.name, self.title, frame, notes, columns, len(keys))
        return Summary(str(result.path), [table], {"path_draws": count}, warnings=warnings)

    def posterior(
        self, result: Fit, request: Request, levels: Mapping[str, float]
    ) -> "tuple[pd.DataFrame, int, list[str]]":
        """The rows with the quantiles in `levels`, the number of draws, and any warnings."""
        import pandas as pd

        model = result.model
        if not (parts := self.quantities(model, request)):
            raise InputError(
                f"{result.path}: The table {self.name} has nothing of what was chosen. It needs "
                f"{self.needs.description}."
            )
        paths, rows, warnings = draws_and_rows(result, request, whole_paths=bool(self.over))
        if self.over:
            frames = [
                pd.DataFrame(part.items).assign(**dates, **describe_signed(values, levels))
                for part in parts
                for dates, values in self.over(part, model, paths, request)
            ]
        else:
            check_rows(result, self.name, len(rows) * sum(len(part.items) for part in parts))
            frames = [
                dated_frame(model, part, rows, bands(part, paths, rows, levels, describe_signed))
                for part in parts
            ]
        if self.name == "long_run" or any("long_run" in text for text in request.combinations):
            warnings += _feedback_warnings(model, request)
        return pd.concat(frames, ignore_index=True), paths.count, warnings


def _terms(model: Model) -> Iterable[Terms]:
    return (Terms(model, equation) for equation in model.equations)


def _feedback_warnings(model: Model, request: Request) -> list[str]:
    chosen = (Terms(model, equation) for equation in request.chosen_equations(model))
    if not (names := list(dict.fromkeys(n for terms in chosen for n in terms.hidden_feedback))):
        return []
    return [
        f"The long-run effects hold {listed(names)} fixed, though the response's own column is "
        "behind that. Only lags with the response's transform count as its past. For any other, "
        "write the effect as a formula with --combination."
    ]


_COEFFICIENTS = Need(lambda model: bool(model.coefficient_names), "a coefficient")

LAG_SUMS = ContrastTable(
    "lag_sums",
    "Sums of the lags",
    quantities.lag_sums,
    Need(lambda m: any(t.with_several_lags for t in _terms(m)), "a term with several lags"),
)
LONG_RUN = ContrastTable(
    "long_run",
    "Long-run effects",
    quantities.long_run_effects,
    Need(
        lambda model: any(terms.with_long_run for terms in _terms(model)),
        "a regressor besides the response's own lags",
    ),
    note="The coefficients stay as at the date, and other regressors are held fixed. A ratio has "
    "heavy tails, so read the median and the band.",
)
COMBINATIONS = ContrastTable("combinations", "Combinations", quantities.combinations, _COEFFICIENTS)
AVERAGES = ContrastTable(
    "averages", "Averages", quantities.coefficients_or_combinations, _COEFFICIENTS, spans.averages
)
CHANGES = ContrastTable(
    "changes",
    "Changes",
    quantities.coefficients_or_combinations,
    _COEFFICIENTS,
    spans.changes,
    "A span stands for its average.",
)
TABLES = (LAG_SUMS, LONG_RUN, COMBINATIONS, AVERAGES, CHANGES)
