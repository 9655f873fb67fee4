"""Each table of a fit's summary, with its notes, and whether it is shown without --detail."""

from dataclasses import dataclass, replace

import numpy as np

from tvpshrink.analysis.draws import Fit
from tvpshrink.analysis.fit import tables
from tvpshrink.analysis.fit.estimates import Estimates
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import ResultTable
from tvpshrink.analysis.units import units_note
from tvpshrink.stats.verdict import VERDICTS
from tvpshrink.wording import counted, listed

# What fits on a screen, when there are several equations.
_MOST_VERDICTS_SHOWN = 30
_UNSURE = 0.75


@dataclass(frozen=True, eq=False)
class Findings:
    """A fit, and its `estimates` of what the `request` asks for."""

    result: Fit
    estimates: Estimates
    request: Request

    @property
    def is_overview(self) -> bool:
        """Whether there are several equations and none was singled out, so details are hidden."""
        is_narrowed = self.request.equations or self.request.coefficients
        return len(self.result.model.responses) > 1 and not is_narrowed

    @property
    def units(self) -> list[str]:
        """The note on the units, if they are in any doubt."""
        note = units_note(self.result.model, original=self.request.original)
        return [note] if note else []


def equations(findings: Findings) -> ResultTable | None:
    """A line for each of several equations."""
    if len(findings.result.model.responses) == 1:
        return None
    table = tables.equation_table(findings.estimates, findings.result)
    calls = findings.estimates.verdicts["verdict"]
    totals = ", ".join(f"{(calls == verdict).sum():,} {verdict}" for verdict in VERDICTS)
    hint = "`tvpshrink summarize` with --equation NAME or --detail shows more."
    return replace(table, notes=[f"In all: {totals}.", hint], detail=not findings.is_overview)


def verdicts(findings: Findings) -> ResultTable:
    """The verdict on each coefficient."""
    table = tables.verdict_table(findings.estimates.verdicts)
    is_crowded = findings.is_overview and len(table.data) > _MOST_VERDICTS_SHOWN
    notes = [*_verdict_notes(findings), *findings.units]
    return replace(table, notes=notes, detail=is_crowded or not len(table.data))


def parameters(findings: Findings) -> ResultTable:
    """The posterior and the diagnostics of each parameter."""
    table = tables.parameter_table(findings.estimates.parameters, findings.request)
    notes = [*table.notes, *findings.units, *_rates(acceptance(findings))]
    return replace(table, notes=notes, detail=findings.is_overview)


def acceptance(findings: Findings) -> ResultTable:
    """The acceptance rate of each move."""
    return replace(tables.acceptance_table(findings.result, findings.request), detail=True)


def _rates(table: ResultTable) -> list[str]:
    """The acceptance rates of one equation as a sentence."""
    if table.group or not len(table.data):
        return []
    pairs = zip(table.values("move"), table.values("rate"), strict=True)
    return [f"Acceptance rates: {', '.join(f'{move} {rate:.2f}' for move, rate in pairs)}."]


def _verdict_notes(findings: Findings) -> list[str]:
    model, prior = findings.result.model, findings.result.config.prior
    notes = [f"At end: the coefficient at {model.dates()[-1]}. Zero means too small to detect."]
    if unsure := int((findings.estimates.verdicts["probability"] < _UNSURE).sum()):
        notes.append(f"The data leave {counted(unsure, 'verdict')} in doubt, below {_UNSURE}.")
    scalings = [each.scaling for each in model.equations if each.scaling.intercept is not None]
    if findings.request.original and any(each.x_centre.any() or each.y_centre for each in scalings):
        notes.append("The intercept is judged on centred data, but shown for the data as given.")
    varying = np.concatenate([equation.varying for equation in model.equations])
    if prior.theta is not None:
        notes.append("prior.theta fixes every drift, so the data did not decide what varies.")
    elif not varying.all():
        held = np.array(model.coefficient_names)[~varying].tolist()
        notes.append(f"The config forbids drift in {listed(held)}.")
    if prior.type == "inverse_gamma" and prior.theta is None:
        notes.append("This prior keeps theta away from 0, so it favours time-varying.")
    return notes
