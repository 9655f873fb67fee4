"""The fits that are drawn together, and the order in which their coefficients are shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tvpshrink.analysis.dated.bands import Followed, bands
from tvpshrink.analysis.dated.table import draws_and_rows
from tvpshrink.analysis.draws import EquationDraws
from tvpshrink.analysis.fit import summarize_fit
from tvpshrink.analysis.forecast import Forecast
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Records, Summary
from tvpshrink.analysis.units import coefficient_units, is_standardised
from tvpshrink.arrays import Floats
from tvpshrink.components import Parameter
from tvpshrink.data import Timeline
from tvpshrink.models import Equation, Model, Truth
from tvpshrink.report.figures.marks import Pen
from tvpshrink.report.figures.options import PlotOptions
from tvpshrink.stats.verdict import VERDICTS
from tvpshrink.store import FitResult

# As many as fit on a page keep the order of the model.
_MOST_UNRANKED = 12

Key = tuple[str, str]
"""A coefficient: the names of its equation and of its regressor."""


@dataclass(frozen=True, eq=False)
class DrawnFit:
    """A fit with its pen, the `truth` behind its data if that is known, and what was asked."""

    result: FitResult
    pen: Pen
    request: Request
    truth: Truth | None
    forecast: Callable[[], Forecast]
    levels: Mapping[str, float]
    """The quantiles of its bands, by name."""
    warnings: list[str] = field(default_factory=list)

    @property
    def model(self) -> Model:
        """The equations that were fitted."""
        return self.result.model

    @cached_property
    def equations(self) -> dict[str, Equation]:
        """The equations that were asked for, by name."""
        return {each.name: each for each in self.request.chosen_equations(self.model)}

    @cached_property
    def summary(self) -> Summary:
        """What `summarize` prints, from which every verdict and diagnostic is taken."""
        return summarize_fit(self.result, self.request)

    @cached_property
    def verdicts(self) -> dict[Key, Records]:
        """The row of the verdict table for each coefficient that was asked for."""
        return {(row["equation"], row["coefficient"]): row for row in self.rows("verdicts")}

    def rows(self, table: str) -> Records:
        """One of the summary's tables."""
        return np.asarray(self.summary.only(table).tables[0].data)

    def draws(self, parameter: Parameter, equation: str, regressor: str | None = None) -> Floats:
        """(chain, draw) of a parameter, in the units that were asked for."""
        source, original = (
            EquationDraws(self.result, self.equations[equation]),
            self.request.original,
        )
        if regressor is None:
            return source.scalar(parameter, original=original)
        position = source.equation.names.index(regressor)
        column = slice(position, position + 1)
        draws = source.block(parameter, column)
        return (source.in_original_units(parameter, draws, column) if original else draws)[..., 0]

    def bands(
        self, quantity: Followed, rows: slice, *, whole_paths: bool = False
    ) -> dict[str, Floats]:
        """The quantiles of a band in some rows of the sample, each shaped (date, item)."""
        dates = self.model.timeline[rows].labels
        request = replace(self.request, dates=[f"{dates[0]}..{dates[-1]}"])
        paths, indices, warnings = draws_and_rows(self.result, request, whole_paths=whole_paths)
        self.warnings.extend(warnings)
        found = bands(quantity, paths, indices, self.levels)
        return {name: found[name] for name in self.levels}

    def true_column(self, key: Key) -> int | None:
        """The place of a coefficient in the truth, if that is known in the units of the figure."""
        if not self.truth or is_standardised(self.model, original=self.request.original):
            return None
        names, name = self.truth.coefficient_names, title([self], *key)
        return names.index(name) if name in names else None

    @cached_property
    def response_timeline(self) -> Timeline:
        """The dates of the responses, which a horizon sets apart from those of the predictors."""
        model = self.model
        return model.table.timeline.extended(model.horizon)[model.first + model.horizon :][
            : model.size
        ]


def coefficients(fits: Sequence[DrawnFit], options: PlotOptions) -> dict[Key, list[DrawnFit]]:
    """Each coefficient with the fits that have it: as named, or else those that matter first."""
    having: dict[Key, list[DrawnFit]] = {}
    for fit in fits:
        for key in fit.verdicts:
            having.setdefault(key, []).append(fit)

    def place(key: Key) -> tuple[float, ...]:
        if options.coefficients:
            spellings = (key[1], ":".join(key))
            named = having[key][0].request.coefficients
            return (min(n for n, name in enumerate(named) if name in spellings),)
        if len(having) <= _MOST_UNRANKED:
            return ()
        row = having[key][0].verdicts[key]
        evidence = row["p_time_varying"] if row["verdict"] == VERDICTS[0] else -row["p_zero"]
        return VERDICTS.index(str(row["verdict"])), -float(evidence)

    return {key: having[key] for key in sorted(having, key=place)}


def title(fits: Sequence[DrawnFit], equation: str, name: str) -> str:
    """The name of a regressor or a parameter, after its equation if the fits have several."""
    responses = {response for fit in fits for response in fit.model.responses}
    return f"{equation}:{name}" if len(responses) > 1 else name


def units_text(fits: Sequence[DrawnFit]) -> str:
    """The units of the coefficients: once if the fits share them, and otherwise for each."""
    texts = {fit: coefficient_units(fit.model, original=fit.request.original) for fit in fits}
    if len(set(texts.values())) == 1:
        return texts[fits[0]]
    return " ".join(f"{fit.pen.name}: {text}" for fit, text in texts.items())


def verdict_note(fits: Sequence[DrawnFit], key: Key) -> str:
    """The verdict with its probability, or for several fits the `drift_note`."""
    if len(fits) > 1:
        return drift_note(fits, key)
    row = fits[0].verdicts[key]
    return f"{row['verdict']}, probability {row['probability']:.2f}"


def drift_note(fits: Sequence[DrawnFit], key: Key) -> str:
    """The probability in each fit that a coefficient is time-varying."""
    return "P(varying) " + ", ".join(f"{fit.verdicts[key]['p_time_varying']:.2f}" for fit in fits)
