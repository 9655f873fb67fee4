"""Whatever was asked of one fit or of several."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tvpshrink.analysis.catalogue import CATALOGUE, available_tables, summarize_table
from tvpshrink.analysis.draws import Fit
from tvpshrink.analysis.fit import fit_warnings, summarize_fit
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.side_by_side import compare_fits, file_labels, stack
from tvpshrink.analysis.tables import Summary
from tvpshrink.config import suggest
from tvpshrink.errors import InputError
from tvpshrink.models import Model

_OF_COMBINATIONS = ("combinations", "averages", "changes")


def summarize_fits(results: Sequence[Fit], table: str | None, request: Request) -> Summary:
    """The summary of a fit or the comparison of several, or just the one `table`."""
    labels = file_labels([result.path for result in results])
    if request.combinations and table not in _OF_COMBINATIONS:
        if table is not None:
            raise InputError(
                f"--combination applies to the tables {', '.join(_OF_COMBINATIONS)}, and not to "
                f"{table!r}. Leave one of the two out."
            )
        table = _OF_COMBINATIONS[0]
    if table in CATALOGUE:
        parts = [
            _on_request(result, table, request.with_lags_named(result.model)) for result in results
        ]
        return parts[0] if len(parts) == 1 else stack(dict(zip(labels, parts, strict=True)))
    if request.dates:
        raise InputError("--at chooses the dates of a table by date. Add one, as in --table paths.")

    first, *others = (result.model for result in results)
    parts = [summarize_fit(result, request.with_lags_named(result.model)) for result in results]
    summary = parts[0]
    if others:
        same_data = all(same_responses(first, other) for other in others)
        summary = compare_fits(dict(zip(labels, parts, strict=True)), same_data=same_data)
    if table is None or not summary.tables:
        return summary
    if table not in summary:
        hint = suggest(table, [*summary.names, *available_tables(first)])
        raise InputError(f"--table: There is no table called {table!r}. {hint}")
    return summary.only(table)


def _on_request(result: Fit, table: str, request: Request) -> Summary:
    """A table of the catalogue, which is no better than the chains of the whole fit."""
    summary = summarize_table(result, table, request)
    warnings = dict.fromkeys([*summary.warnings, *fit_warnings(result)])
    return replace(summary, warnings=list(warnings))


def same_responses(first: Model, second: Model) -> bool:
    """Whether two models explain the same values, in the same scaling."""
    return (
        first.dates() == second.dates()
        and len(first.equations) == len(second.equations)
        and all(
            np.array_equal(one.y, other.y, equal_nan=True)
            for one, other in zip(first.equations, second.equations, strict=True)
        )
    )
