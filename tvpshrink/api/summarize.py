"""Tables from result files of any kind."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any

from tvpshrink.analysis.fits import summarize_fits
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.study import summarize_study
from tvpshrink.analysis.tables import Summary
from tvpshrink.errors import InputError
from tvpshrink.store import Result, open_result

_KINDS = {"fit": "a fit", "scores": "scores", "study": "a Monte Carlo study"}


def summarize(
    *sources: str | os.PathLike[str] | Result,
    table: str | None = None,
    units: str = Request.units,
    interval: float = Request.interval,
    equations: Sequence[str] = (),
    coefficients: Sequence[str] = (),
    at: Sequence[str] = (),
    steps: int = Request.steps,
    unit_shocks: bool = False,
) -> Summary:
    """Summarise a result, or compare several of one kind. `summary[name]` is a DataFrame.

    `table` keeps one table, or makes one by date. The options after it apply to fits, and are
    those of the command: see docs/results.md.
    """
    request = Request(
        units, interval, _texts(equations), _texts(coefficients), _texts(at), steps, unit_shocks
    )
    with ExitStack() as opened:
        results = [
            each if isinstance(each, Result) else opened.enter_context(open_result(each))
            for each in sources
        ]
        return _summarize(_common_kind(results), results, table, request)


def _summarize(kind: str, results: Sequence[Any], table: str | None, request: Request) -> Summary:
    if kind == "fit":
        return summarize_fits(results, table, request)
    if request != Request():
        raise InputError(
            f"{results[0].path} holds {_KINDS[kind]}, and every option but --table, --detail and "
            "--format applies to fits only. Leave the others out."
        )
    if kind == "scores":
        from tvpshrink.analysis.scores import summarize_scores

        summary = summarize_scores(results)
    else:
        summary = summarize_study(results)
    return summary if table is None else summary.only(table)


def _texts(given: Sequence[str]) -> tuple[str, ...]:
    """A lone name or year is taken as a list of one."""
    return (str(given),) if isinstance(given, str | int) else tuple(map(str, given))


def _common_kind(results: Sequence[Result]) -> str:
    if not results:
        raise InputError("Name at least one result file to summarize.")
    kind = results[0].provenance.kind
    for other in results:
        if other.provenance.kind != kind:
            raise InputError(
                f"{results[0].path} holds {_KINDS[kind]} and {other.path} holds "
                f"{_KINDS[other.provenance.kind]}. Summarize each kind on its own."
            )
    return kind
