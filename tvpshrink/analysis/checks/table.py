"""The table `checks`."""

from collections.abc import Mapping, Sequence

from tvpshrink.analysis.checks.finding import Finding
from tvpshrink.analysis.checks.remedies import remedy
from tvpshrink.analysis.tables import Column, ResultTable, compact, records_of_rows
from tvpshrink.config import Config

_COLUMNS = {
    "check": Column("check"),
    "statistic": Column("statistic", compact),
    "p_value": Column("p", ".3f"),
    "outcome": Column("outcome"),
    "evidence": Column("evidence"),
    "remedy": Column("remedy"),
}


def check_table(findings: Mapping[str, Sequence[Finding]], config: Config) -> ResultTable:
    """A row for each equation and check. People see it on request, since failures are warnings."""
    rows = [
        (
            equation,
            each.check.value,
            each.statistic,
            each.p_value,
            each.outcome.value,
            each.evidence,
            remedy(each, config) if each.failed else None,
        )
        for equation, of_equation in findings.items()
        for each in of_equation
    ]
    return ResultTable(
        "checks",
        "Checks of the model, from its one-step errors",
        records_of_rows(["equation", *_COLUMNS], rows),
        columns=_COLUMNS,
        group="equation" if len(findings) > 1 else None,
        detail=True,
    )
