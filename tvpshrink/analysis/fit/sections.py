"""Each table of a fit's summary, with its notes, and whether it is shown without --detail."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tvpshrink.analysis.breaks.find import may_break
from tvpshrink.analysis.breaks.tables import movement_table
from tvpshrink.analysis.draws import Fit
from tvpshrink.analysis.fit import tables
from tvpshrink.analysis.fit.estimates import Estimates
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import ResultTable
from tvpshrink.analysis.units import units_note
from tvpshrink.components.random_walk import BETA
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
    def units(self) -> str:
        """The note on the units of the coefficients."""
        return units_note(self.result.model, original=self.request.original)


def equations(findings: Findings) -> ResultTable | None:
    """A line for each of several equations."""
    if len(findings.result.model.responses) == 1:
        return None
    table = tables.with_verdicts(
        partial(tables.equation_table, result=findings.result), findings.estimates, findings.request
    )
    calls = findings.estimates.verdicts["verdict"]
    totals = ", ".join(f"{(calls == verdict).sum():,} {verdict}" for verdict in VERDICTS)
    hint = "`tvpshrink summarize` with --equation NAME or --detail shows more."
    return replace(table, notes=[f"In all: {totals}.", hint], detail=not findings.is_overview)


def verdicts(findings: Findings) -> ResultTable:
    """The verdict on each coefficient."""
    table = tables.with_verdicts(tables.verdict_table, findings.estimates, findings.request)
    is_crowded = findings.is_overview and len(table.data) > _MOST_VERDICTS_SHOWN
    notes = [*_verdict_notes(findings), findings.units]
    return replace(table, notes=notes, detail=is_crowded or not len(table.data))


def movements(findings: Findings) -> ResultTable | None:
    """Under dynamic shrinkage, the likely breaks, and which coefficients moved without one."""
    if not may_break(findings.result.model):
        return None
    calls = findings.estimates.sampled_verdicts
    varying = calls[calls["verdict"] == VERDICTS[0]][["equation", "coefficient"]].tolist()
    table = movement_table(findings.result, findings.request, set(varying))
    return replace(table, detail=findings.is_overview and len(table.data) > _MOST_VERDICTS_SHOWN)


def parameters(findings: Findings) -> ResultTable:
    """The posterior and the diagnostics of each parameter; in brief, without the wildest."""
    rows, request = findings.estimates.parameters, findings.request
    table = tables.parameter_table(rows, request)
    notes = [*table.notes, *_free_start_notes(findings), findings.units]
    table = replace(table, notes=notes, detail=findings.is_overview)
    wild = [each.name for each in findings.result.model.parameters if each.log_scale]
    is_hidden = np.isin(rows["parameter"], [name for name in wild if not request.parameters])
    hidden = [*dict.fromkeys(rows["parameter"][is_hidden]), "the acceptance rates"]
    hint = f"`tvpshrink summarize --detail` adds {', '.join(hidden)} and values near 0."
    brief = tables.parameter_table(rows[~is_hidden], request)
    return replace(table, brief=replace(brief, notes=[*table.notes, hint]))


def acceptance(findings: Findings) -> ResultTable:
    """The acceptance rate of each move."""
    return replace(tables.acceptance_table(findings.result, findings.request), detail=True)


def _free_start_notes(findings: Findings) -> list[str]:
    """A path starts at beta + N(0, T theta), so beta is vague unless theta is nearly 0."""
    result, rows = findings.result, findings.estimates.parameters
    may_drift = any(equation.varying.any() for equation in result.model.equations)
    if result.config.prior.p0 != "free" or not may_drift or BETA.name not in rows["parameter"]:
        return []
    return ["With a free start, beta can lie far from its path: report --table paths instead."]


def _verdict_notes(findings: Findings) -> list[str]:
    model, prior = findings.result.model, findings.result.config.prior
    notes = [f"At end: the coefficient at {model.dates()[-1]}. Zero means too small to detect."]
    if unsure := int((findings.estimates.verdicts["probability"] < _UNSURE).sum()):
        notes.append(f"The data leave {counted(unsure, 'verdict')} in doubt, below {_UNSURE}.")
    notes += _intercept_notes(findings.estimates)
    varying = np.concatenate([equation.varying for equation in model.equations])
    if prior.theta is not None:
        notes.append("prior.theta fixes every drift, so the data did not decide what varies.")
    elif not varying.all():
        held = np.array(model.coefficient_names)[~varying].tolist()
        notes.append(f"The config forbids drift in {listed(held)}.")
    if prior.type == "inverse_gamma" and prior.theta is None:
        notes.append("This prior keeps theta away from 0, so it favours time-varying.")
    return notes


def _intercept_notes(estimates: Estimates) -> list[str]:
    """Say where an intercept drifts only by taking up the drift of the slopes."""
    shown, sampled = estimates.verdicts, estimates.sampled_verdicts
    is_induced = (shown["verdict"] == VERDICTS[0]) & (sampled["verdict"] != VERDICTS[0])
    if not is_induced.any():
        return []
    whose = f" of {listed(shown['equation'][is_induced].tolist())}"
    return [
        f"The intercept{whose if tables.by_equation(shown) else ''} is for predictors of 0, and "
        "drifts because slopes do: at the predictors' means it does not. With model.standardize: "
        "false it has a drift of its own."
    ]
