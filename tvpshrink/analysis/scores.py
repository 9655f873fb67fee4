"""Rank the variants of one score file, or of several."""

from collections.abc import Iterator, Sequence

import numpy as np

from tvpshrink.analysis import score_tables
from tvpshrink.analysis.score_tables import Entry
from tvpshrink.analysis.side_by_side import file_labels
from tvpshrink.analysis.tables import Summary
from tvpshrink.errors import InputError
from tvpshrink.predict.comparable import incomparable
from tvpshrink.store import ScoreResult
from tvpshrink.wording import counted, listed, span

# The error of a score that rests on one draw alone is estimated as 1, however large it is.
_DOUBTFUL_ERROR = 0.3
# Among many short fits a few mix poorly by chance, and their Monte Carlo errors show it.
_POOR_RHAT, _UNMIXED_SHARE = 1.1, 0.1
_MOST_ROWS_SHOWN = 30


def score_entries(results: Sequence[ScoreResult]) -> list[Entry]:
    """Every variant of the results under a name of its own, or an InputError if they differ."""
    first, *others = results
    for other in others:
        if reason := incomparable(first.targets, other.targets):
            raise InputError(f"{first.path} and {other.path} {reason}")
    unfinished = np.isnan(np.concatenate([result.total() for result in results])).any(axis=0)
    times, entries = np.flatnonzero(~unfinished), []
    for label, result in zip(file_labels([each.path for each in results]), results, strict=True):
        names = [f"{label}: " * bool(others) + name for name in result.config.variants] or [label]
        entries += [Entry(name, result, variant, times) for variant, name in enumerate(names)]
    return entries


def summarize_scores(results: Sequence[ScoreResult]) -> Summary:
    """The ranking and accuracy of the models, and in detail their scores and forecasts by date."""
    entries, targets = score_entries(results), results[0].targets
    dates, responses = entries[0].dates, targets.responses
    warnings = [f"{result.path}: {result.progress}" for result in results if result.progress]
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
    tables = [
        score_tables.ranking(entries),
        score_tables.accuracy(entries, detail=len(entries) * len(responses) > _MOST_ROWS_SHOWN),
        score_tables.scores(entries),
        score_tables.forecasts(entries),
        score_tables.approximations(entries),
    ]
    notes.append(f"--table prints one of: {', '.join(table.name for table in tables)}.")
    return Summary(title, tables, facts, notes, [*warnings, *_caveats(entries), *_doubts(entries)])


def _caveats(entries: Sequence[Entry]) -> Iterator[str]:
    affected: dict[str, list[str]] = {}
    for entry in entries:
        for caveat in entry.result.caveats[entry.result.variants[entry.variant]]:
            affected.setdefault(caveat, []).append(entry.name)
    for caveat, names in affected.items():
        yield caveat if len(names) == len(entries) else f"{listed(names)}: {caveat}"


def _doubts(entries: Sequence[Entry]) -> Iterator[str]:
    for entry in entries:
        doubtful = ~(entry.read("mcse") <= _DOUBTFUL_ERROR) & ~np.isnan(entry.observed)
        if dates := [entry.dates[time] for time in np.flatnonzero(doubtful.any(axis=1))]:
            yield (
                f"{entry.name}: At {listed(dates)}, a score rests on a few draws, so it is likely "
                "too low and its error too small. Raise lpds.draws."
            )
        fits, unmixed = np.sum(entry.read("refitted") == 1), np.sum(entry.read("rhat") > _POOR_RHAT)
        if unmixed > _UNMIXED_SHARE * fits:
            yield (
                f"{entry.name}: In {unmixed:,} of {counted(int(fits), 'fit')} the chains disagree "
                f"on the forecast (R-hat above {_POOR_RHAT}). Raise lpds.draws and mcmc.burnin."
            )
