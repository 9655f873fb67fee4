"""Failed checks as plain warnings: what is wrong, which verdicts it puts in doubt, what to do."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from tvpshrink.analysis.checks.finding import Check, Finding
from tvpshrink.analysis.checks.remedies import remedy
from tvpshrink.analysis.tables import Records
from tvpshrink.models import Model
from tvpshrink.stats.verdict import VERDICTS
from tvpshrink.wording import listed

_FAULTS = {
    Check.OVERLAP: "Successive responses overlap, so their errors are correlated",
    Check.SERIAL_CORRELATION: "The errors are serially correlated",
    Check.LONGER_LAGS: "The errors are correlated at a longer lag",
    Check.OUTLIERS: "Some periods do not fit the model",
    Check.CHANGING_VARIANCE: "The error variance is not constant",
    Check.SWALLOWED_ERRORS: "The paths have swallowed the errors",
}
# Each of these sets off the checks after it, so only the first that an equation fails is told.
_SYMPTOMS = (Check.OVERLAP, Check.SERIAL_CORRELATION, Check.LONGER_LAGS, Check.SWALLOWED_ERRORS)
# A VAR has lags for its persistence, so there swallowed errors are the deeper fault.
_SYMPTOMS_OF_A_VAR = (Check.SWALLOWED_ERRORS, *_SYMPTOMS[:-1])


def check_warnings(
    findings: Mapping[str, Sequence[Finding]], verdicts: Records, model: Model
) -> list[str]:
    """A warning for each kind of fault, however many equations have it."""
    symptoms = _SYMPTOMS_OF_A_VAR if model.type == "var" else _SYMPTOMS
    told = {equation: _worth_telling(each, symptoms) for equation, each in findings.items()}
    warnings = []
    for check, fault in _FAULTS.items():
        failures = {equation: each[check] for equation, each in told.items() if check in each}
        if not failures:
            continue
        equation = max(failures, key=lambda name: abs(failures[name].statistic))
        worst = failures[equation]
        where = f" in {listed(list(failures))}" if len(model.responses) > 1 else ""
        evidence = f"in {equation}, {worst.evidence}" if len(failures) > 1 else worst.evidence
        doubt = _doubt(worst, verdicts[np.isin(verdicts["equation"], list(failures))], model)
        dates = [date for each in (worst, *failures.values()) for date in each.dates]
        mend = remedy(replace(worst, dates=tuple(dict.fromkeys(dates))), model.config)
        warnings.append(f"{fault}{where}: {evidence}. {doubt} {mend}")
    return warnings


def _worth_telling(findings: Sequence[Finding], symptoms: Sequence[Check]) -> dict[Check, Finding]:
    failed = {finding.check: finding for finding in findings if finding.failed}
    implied = [check for check in symptoms if check in failed][1:]
    return {check: finding for check, finding in failed.items() if check not in implied}


def _doubt(finding: Finding, verdicts: Records, model: Model) -> str:
    """Which of the verdicts of the failing equations cannot be trusted."""
    if finding.check is Check.SERIAL_CORRELATION and finding.statistic < 0:
        return "That can hide drift, so verdicts of constant or zero are in doubt."
    names = [
        f"{row['equation']}:{row['coefficient']}"
        if len(model.responses) > 1
        else row["coefficient"]
        for row in verdicts[verdicts["verdict"] == VERDICTS[0]]
    ]
    if not names:
        return "No verdict is time-varying, but the others, all bands and forecasts are in doubt."
    return f"That can pass for drift, so the verdict time-varying is in doubt for {listed(names)}."
