"""Rank the variants of one score file, or of several."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from tvpshrink.analysis.scores import relative, tables
from tvpshrink.analysis.scores.variants import ScoredVariant, scored_variants
from tvpshrink.analysis.tables import ResultTable, Summary
from tvpshrink.config.idle import idle_key_warnings
from tvpshrink.stats.diagnostics import POOR_RHAT
from tvpshrink.store import ScoreResult
from tvpshrink.wording import counted, listed, span

# The error of a score that rests on one draw alone is estimated as 1, however large it is.
_DOUBTFUL_ERROR = 0.3
# Among many short fits a few mix poorly by chance, and their Monte Carlo errors show it.
_UNMIXED_SHARE = 0.1

TABLES: tuple[Callable[[Sequence[ScoredVariant]], ResultTable | None], ...] = (
    tables.ranking,
    tables.accuracy,
    relative.relative,
    tables.scores,
    tables.forecasts,
    tables.approximations,
)
"""The tables of the summary, in order. One that does not apply is None."""


def summarize_scores(
    results: Sequence[ScoreResult], rival: str | None = None, spans: Sequence[str] = ()
) -> Summary:
    """The ranking and accuracy of the models, and in detail their scores and forecasts by date.

    Accuracy is also given relative to a `rival`, and within some `spans` of dates.
    """
    variants, targets = scored_variants(results, rival), results[0].targets
    dates, responses = variants[0].dates, targets.responses
    warnings = [f"{result.path}: {result.progress}" for result in results if result.progress]
    warnings += dict.fromkeys(text for each in results for text in idle_key_warnings(each.config))
    facts = {
        "observations": len(dates),
        "responses": list(responses),
        "steps_ahead": targets.steps_ahead,
        "complete": all(result.complete for result in results),
        "cpu_seconds": sum(result.cpu_seconds for result in results),
    }
    title = f"Predictive scores of {listed(responses)}"
    if not dates:
        return Summary(title, [], facts, ["No date has all its scores yet."], warnings)
    ahead = counted(targets.steps_ahead, "period")
    notes = [f"{counted(len(dates), 'date')}, {span(dates)}, each forecast {ahead} ahead."]
    if waiting := len(targets.dates) - len(dates):
        notes.append(f"The scores of {counted(waiting, 'other date')} are not complete yet.")
    if len(responses) > 1:
        notes.append(
            "The sum is the joint score. Under Cholesky errors, an equation's own figures take the "
            "earlier series of the same date as given."
        )
    made = [table for make in TABLES if (table := make(variants))]
    made.append(relative.subperiods(variants, spans))
    notes.append(f"--table prints one of: {', '.join(table.name for table in made)}.")
    return Summary(title, made, facts, notes, [*warnings, *_caveats(variants), *_doubts(variants)])


def _caveats(variants: Sequence[ScoredVariant]) -> Iterator[str]:
    affected: dict[str, list[str]] = {}
    for variant in variants:
        for caveat in variant.result.caveats[variant.result.variants[variant.position]]:
            affected.setdefault(caveat, []).append(variant.name)
    for caveat, names in affected.items():
        yield caveat if len(names) == len(variants) else f"{listed(names)}: {caveat}"


def _doubts(variants: Sequence[ScoredVariant]) -> Iterator[str]:
    for variant in variants:
        doubtful = ~(variant.read("mcse") <= _DOUBTFUL_ERROR) & ~np.isnan(variant.observed)
        if dates := [variant.dates[time] for time in np.flatnonzero(doubtful.any(axis=1))]:
            yield (
                f"{variant.name}: At {listed(dates)}, a score rests on a few draws, so it is "
                "likely too low and its error too small. Raise lpds.draws."
            )
        fits, unmixed = (
            np.sum(variant.read("refitted") == 1),
            np.sum(variant.read("rhat") > POOR_RHAT),
        )
        if unmixed > _UNMIXED_SHARE * fits:
            yield (
                f"{variant.name}: In {unmixed:,} of {counted(int(fits), 'fit')} the chains "
                f"disagree on the forecast (R-hat above {POOR_RHAT}). Raise lpds.draws and "
                "mcmc.burnin."
            )
