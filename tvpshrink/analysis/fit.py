"""The summary of one fit: verdicts first, then parameters and how well the sampler did."""

from dataclasses import asdict, replace

import numpy as np

from tvpshrink.analysis import fit_tables
from tvpshrink.analysis.bands import bands
from tvpshrink.analysis.convergence import (
    collapse_warnings,
    convergence_warnings,
    rhat_text,
    worst_of,
)
from tvpshrink.analysis.draws import Fit, final_draws, progress_warnings
from tvpshrink.analysis.estimates import Estimates, estimate
from tvpshrink.analysis.quantities import stability
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import ResultTable, Summary
from tvpshrink.analysis.units import units_note
from tvpshrink.models import Model
from tvpshrink.stats.verdict import VERDICTS
from tvpshrink.wording import counted, listed, span

# What fits on a screen, when there are several equations.
_MOST_VERDICTS_SHOWN = 30
_UNSURE = 0.75

_MODEL_NAMES = {
    "regression": "Regression",
    "multivariate": "Multivariate regression",
    "cholesky": "Cholesky model",
    "var": "Vector autoregression",
}


def summarize_fit(result: Fit, request: Request | None = None) -> Summary:
    """The tables verdicts, parameters and acceptance, and for several responses equations."""
    request = request or Request()
    title = f"{result.path}: {_describe_model(result.model)}"
    facts, notes = _facts(result), [_describe_run(result)]
    if not result.draws:
        return Summary(title, [], facts, notes, progress_warnings(result))

    estimates = estimate(result, request)
    parameters = estimates.parameters
    worst = worst_of(parameters, name_equation=len(result.model.responses) > 1)
    warnings = collapse_warnings(parameters) or convergence_warnings(parameters, result)
    facts |= {"units": "original" if request.original else "standardized"}
    facts |= {"interval": request.interval, "converged": not warnings, "worst": asdict(worst)}
    if worst.ess_parameter:
        rhat = rhat_text(worst.rhat)
        notes.append(f"The least ESS is {int(worst.ess):,} and the largest R-hat {rhat}.")
    if result.model.has_lags:
        facts["explosive_share"] = share = _explosive_share(result)
        notes.append(f"At {facts['end']}, {share:.1%} of the draws are explosive.")

    chosen = _chosen(estimates, request)
    tables, flat = _tables(result, chosen, request), fit_tables.flat_table(chosen)
    return Summary(title, tables, facts, notes, [*progress_warnings(result), *warnings], flat)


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
    errors = "stochastic volatility" if config.model.errors == "sv" else "constant error variance"
    draws = counted(max(result.equation_draws), "draw")
    if result.draws < max(result.equation_draws):
        draws = f"{result.draws:,} to {draws}"
    return (
        f"{config.prior.type.replace('_', ' ').capitalize()} prior, {errors}. "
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
    verdicts, parameters = (
        rows[list(map(request.wants, rows["equation"], rows["coefficient"]))]
        for rows in (estimates.verdicts, estimates.parameters)
    )
    return Estimates(verdicts, parameters)


def _tables(result: Fit, estimates: Estimates, request: Request) -> list[ResultTable]:
    """Every table, with those that would overflow a screen marked as detail."""
    model = result.model
    units = [note] if (note := units_note(model, original=request.original)) else []
    verdicts = fit_tables.verdict_table(estimates.verdicts)
    parameters = fit_tables.parameter_table(estimates.parameters, request)
    acceptance = fit_tables.acceptance_table(result, request)
    brief = len(model.responses) > 1 and not (request.equations or request.coefficients)
    crowded = brief and len(verdicts.data) > _MOST_VERDICTS_SHOWN
    tables = [
        replace(
            verdicts,
            notes=[*_verdict_notes(result, estimates, request), *units],
            detail=crowded or not len(verdicts.data),
        ),
        replace(parameters, notes=[*parameters.notes, *units, *_rates(acceptance)], detail=brief),
        replace(acceptance, detail=True),
    ]
    if len(model.responses) == 1:
        return tables
    equations = fit_tables.equation_table(estimates, result)
    hint = "`tvpshrink summarize` with --equation NAME or --detail shows more."
    calls = estimates.verdicts["verdict"]
    totals = ", ".join(f"{(calls == verdict).sum():,} {verdict}" for verdict in VERDICTS)
    return [replace(equations, notes=[f"In all: {totals}.", hint], detail=not brief), *tables]


def _rates(acceptance: ResultTable) -> list[str]:
    """The acceptance rates of one equation as a sentence."""
    if acceptance.group or not len(acceptance.data):
        return []
    pairs = zip(acceptance.values("move"), acceptance.values("rate"), strict=True)
    return [f"Acceptance rates: {', '.join(f'{move} {rate:.2f}' for move, rate in pairs)}."]


def _verdict_notes(result: Fit, estimates: Estimates, request: Request) -> list[str]:
    model, prior = result.model, result.config.prior
    notes = [f"At end: the coefficient at {model.dates()[-1]}. Zero means too small to detect."]
    if unsure := int((estimates.verdicts["probability"] < _UNSURE).sum()):
        notes.append(f"The data leave {counted(unsure, 'verdict')} in doubt, below {_UNSURE}.")
    scalings = [each.scaling for each in model.equations if each.scaling.intercept is not None]
    if request.original and any(each.x_centre.any() or each.y_centre for each in scalings):
        notes.append("The intercept is judged on centred data, but shown for the data as given.")
    varying = np.concatenate([equation.varying for equation in model.equations])
    if prior.theta is not None:
        notes.append("prior.theta fixes every drift, so the data did not decide what varies.")
    elif not varying.all():
        held = np.array(model.coefficient_names)[~varying].tolist()
        notes.append(f"The config forbids drift in {listed(held)}.")
    if prior.type == "inverse_gamma" and prior.theta is None:
        notes.append("This prior keeps theta away from 0, so it favours time-varying.")
    return notes
