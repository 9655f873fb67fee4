"""Tables from result files of any kind."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from tvpshrink.analysis.fits import summarize_fits
from tvpshrink.analysis.request import Request, default_units
from tvpshrink.analysis.study import summarize_study
from tvpshrink.analysis.tables import Summary
from tvpshrink.api.sources import Source, opened, texts
from tvpshrink.errors import InputError
from tvpshrink.keywords import naming_keywords
from tvpshrink.store.provenance import HOLDINGS


@naming_keywords
def summarize(
    *sources: Source,
    table: str | None = None,
    units: str | None = None,
    interval: float = Request.interval,
    equations: Sequence[str] = (),
    coefficients: Sequence[str] = (),
    parameters: Sequence[str] = (),
    at: Sequence[str] = (),
    steps: int = Request.steps,
    unit_shocks: bool = False,
    shocks: Sequence[str] = (),
    cumulative: bool = False,
    identification: str | None = None,
    signs: Sequence[str] = (),
    rotations: int = Request.rotations,
    measures: Sequence[str] = (),
    combinations: Sequence[str] = (),
    rival: str | None = None,
) -> Summary:
    """Summarise a result, or compare several of one kind. `summary[name]` is a DataFrame.

    `table` keeps one table, or makes one by date. The options after it apply to fits, and are
    those of the command: see docs/results.md. `units` defaults to the fit's `output.units`.
    Scores take a `rival` to be measured against, and subperiods as `at`.
    """
    request = Request(
        Request.units if units is None else units,
        interval,
        texts(equations),
        texts(coefficients),
        texts(at),
        steps,
        unit_shocks,
        texts(parameters),
        shocks=texts(shocks),
        cumulative=cumulative,
        identification=identification,
        signs=texts(signs),
        rotations=rotations,
        measures=texts(measures),
        combinations=texts(combinations),
    )
    if not sources:
        raise InputError("Name at least one result file to summarize.")
    with opened(sources) as results:
        kind = results[0].provenance.kind
        if rival is not None and kind != "scores":
            raise InputError(f"--rival does not apply to {HOLDINGS[kind]}. Leave it out.")
        if kind == "fit":
            summary = summarize_fits(results, table, _in_units(units, request, results))
        else:
            summary = _summarize_other(kind, results, table, request, rival)
        data = results[0].table
        return replace(summary, timeline=data.timeline if data else None)


def _in_units(given: str | None, request: Request, results: Sequence[Any]) -> Request:
    configured = default_units(result.config for result in results)
    if given is None:
        return replace(request, units=configured)
    return replace(request, sampled_verdicts=request.original and configured != "original")


def _summarize_other(
    kind: str, results: Sequence[Any], table: str | None, request: Request, rival: str | None
) -> Summary:
    if request != Request(dates=request.dates if kind == "scores" else ()):
        raise InputError(
            f"{results[0].path} holds {HOLDINGS[kind]}, and an option that was given applies to "
            "fits only. Choose a table with --table, and leave the others out."
        )
    if kind == "scores":
        from tvpshrink.analysis.scores import summarize_scores

        summary = summarize_scores(results, rival, request.dates)
    else:
        summary = summarize_study(results)
    return summary if table is None else summary.only(table)
