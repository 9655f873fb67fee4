"""Whether a fit can be trusted: the convergence of its draws, and the checks of its model."""

from dataclasses import dataclass
from typing import Self

from tvpshrink.analysis.checks import Finding, check_equation, check_warnings
from tvpshrink.analysis.draws import Fit, progress_warnings
from tvpshrink.analysis.fit.convergence import collapse_warnings, convergence_warnings
from tvpshrink.analysis.fit.estimates import Estimates, estimate
from tvpshrink.analysis.request import Request
from tvpshrink.config.idle import idle_key_warnings


@dataclass(frozen=True, eq=False)
class Trust:
    """The `findings` of the checks by equation, and every warning about the fit."""

    converged: bool
    findings: dict[str, list[Finding]]
    warnings: list[str]

    @classmethod
    def of(cls, result: Fit, estimates: Estimates, request: Request) -> Self:
        """For the equations that were asked for, whose `estimates` are given."""
        model, parameters = result.model, estimates.parameters
        mixing = collapse_warnings(parameters) or convergence_warnings(parameters, result)
        equations = request.chosen_equations(model)
        findings = {equation.name: check_equation(result, equation) for equation in equations}
        warnings = [
            *progress_warnings(result),
            *mixing,
            *check_warnings(findings, estimates.verdicts, model),
            *idle_key_warnings(result.config),
        ]
        return cls(not mixing, findings, warnings)


def fit_warnings(result: Fit) -> list[str]:
    """Those of the fit's summary, for whatever else is made from its draws."""
    if not result.draws:
        return progress_warnings(result)
    request = Request(result.config.output.units)
    return Trust.of(result, estimate(result, request), request).warnings
