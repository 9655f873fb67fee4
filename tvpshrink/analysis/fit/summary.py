"""The summary of one fit: verdicts first, then parameters and how well the sampler did."""

from collections.abc import Callable
from dataclasses import asdict, replace

import numpy as np

from tvpshrink.analysis.checks import check_table
from tvpshrink.analysis.dated.bands import bands
from tvpshrink.analysis.dated.quantities import stability
from tvpshrink.analysis.draws import Fit, final_draws, progress_warnings
from tvpshrink.analysis.fit import sections
from tvpshrink.analysis.fit.convergence import cap_notes, rhat_text, worst_of
from tvpshrink.analysis.fit.estimates import Estimates, estimate
from tvpshrink.analysis.fit.sections import Findings
from tvpshrink.analysis.fit.tables import flat_table, with_verdicts
from tvpshrink.analysis.fit.trust import Trust
from tvpshrink.analysis.outliers import outlier_notes
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import ResultTable, Summary
from tvpshrink.models import Model
from tvpshrink.wording import counted, span

TABLES: tuple[Callable[[Findings], ResultTable | None], ...] = (
    sections.equations,
    sections.verdicts,
    sections.movements,
    sections.parameters,
    sections.acceptance,
)
"""The tables of the summary, in order. One that does not apply to a fit is None."""

_MODEL_NAMES = {
    "regression": "Regression",
    "multivariate": "Multivariate regression",
    "cholesky": "Cholesky model",
    "var": "Vector autoregression",
}


def summarize_fit(result: Fit, request: Request | None = None) -> Summary:
    """The tables verdicts, parameters, acceptance and checks, and for a system equations."""
    request = request or Request(result.config.output.units)
    title = f"{result.path}: {_describe_model(result.model)}"
    facts, notes = _facts(result), [_describe_run(result)]
    if not result.draws:
        return Summary(title, [], facts, notes, progress_warnings(result))

    estimates = estimate(result, request)
    parameters = estimates.parameters
    worst = worst_of(parameters, name_equation=len(result.model.responses) > 1)
    trust = Trust.of(result, estimates, request)
    facts |= {"units": "original" if request.original else "standardized"}
    facts |= {"interval": request.interval, "converged": trust.converged, "worst": asdict(worst)}
    if worst.ess_parameter:
        rhat = rhat_text(worst.rhat)
        notes.append(f"The least ESS is {int(worst.ess):,} and the largest R-hat {rhat}.")
    if trust.converged:
        notes += cap_notes(result)
    if result.model.has_lags:
        facts["explosive_share"] = share = _explosive_share(result)
        notes.append(f"At {facts['end']}, {share:.1%} of the draws are explosive.")
    notes += outlier_notes(result, request)

    findings = Findings(result, _chosen(estimates, request), request)
    tables = [table for make in TABLES if (table := make(findings))]
    tables.append(check_table(trust.findings, result.config))
    facts["units_note"] = findings.units
    flat = with_verdicts(flat_table, findings.estimates, request)
    return Summary(title, tables, facts, notes, trust.warnings, flat, answer="verdicts")


def _explosive_share(result: Fit) -> float:
    """The share of draws that are explosive at the last date."""
    quantity, last = stability(result.model, Request()), np.array([result.model.size - 1])
    return float(bands(quantity, final_draws(result), last, {})["mean"][0, 1])


def _describe_model(model: Model) -> str:
    responses = model.responses
    subject = responses[0] if len(responses) == 1 else f"{len(responses)} series"
    observations = max(int(equation.observed.sum()) for equation in model.equations)
    return (
        f"{_MODEL_NAMES[model.type]} of {subject}, {span(model.dates())}, with "
        f"{counted(observations, 'observation')} and "
        f"{counted(len(model.coefficient_names), 'coefficient')}"
    )


def _describe_run(result: Fit) -> str:
    config = result.config
    parts = result.model.description
    draws = counted(max(result.equation_draws), "draw")
    if result.draws < max(result.equation_draws):
        draws = f"{result.draws:,} to {draws}"
    return (
        f"{parts[0].upper()}{parts[1:]}. "
        f"{counted(result.chains, 'chain')} of {draws} by the "
        f"{config.mcmc.sampler} sampler, seed {config.mcmc.seed}."
    )


def _facts(result: Fit) -> dict[str, object]:
    config, dates = result.config, result.model.dates()
    return {
        "file": str(result.path),
        "model": config.model.type,
        "responses": result.model.responses,
        "start": dates[0],
        "end": dates[-1],
        "prior": config.prior.type,
        "errors": config.model.errors,
        "sampler": config.mcmc.sampler,
        "chains": result.chains,
        "draws": result.draws,
        "equation_draws": list(result.equation_draws),
        "seed": config.mcmc.seed,
        "cpu_seconds": result.cpu_seconds,
        "complete": result.complete,
    }


def _chosen(estimates: Estimates, request: Request) -> Estimates:
    """The rows of the parameters and coefficients that were asked for."""
    wanted = request.chosen_parameters(estimates.parameters["parameter"].tolist())
    estimates = replace(estimates, parameters=estimates.parameters[wanted])
    if not request.coefficients:
        return estimates
    return Estimates(
        *(
            rows[list(map(request.wants, rows["equation"], rows["coefficient"]))]
            for rows in (estimates.verdicts, estimates.parameters, estimates.sampled_verdicts)
        )
    )
