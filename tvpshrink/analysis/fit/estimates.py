"""One pass over a fit's draws, for the estimates, diagnostics and verdicts of its parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from tvpshrink.analysis.draws import EquationDraws, Fit, check_declared
from tvpshrink.analysis.fit.intercept import OriginalIntercept, has_centred_intercept
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Records, records
from tvpshrink.arrays import Floats
from tvpshrink.components.random_walk import FINAL_STATE
from tvpshrink.models import Equation
from tvpshrink.models.verdicts import verdict_probabilities
from tvpshrink.stats import diagnose
from tvpshrink.stats.verdict import VERDICTS

PROBABILITIES = ("p_time_varying", "p_constant", "p_zero")


@dataclass(frozen=True, eq=False)
class Estimates:
    """A row for each coefficient's verdict, and a row for each parameter.

    `sampled_verdicts` are the same but for the intercept, which they judge as it was sampled.
    """

    verdicts: Records
    parameters: Records
    sampled_verdicts: Records


def estimate(result: Fit, request: Request) -> Estimates:
    """Summarise every parameter of the chosen equations, a block of coefficients at a time."""
    check_declared(result)
    parts = [_equation(result, each, request) for each in request.chosen_equations(result.model)]
    return Estimates(
        np.concatenate([part.verdicts for part in parts]),
        np.concatenate([part.parameters for part in parts]),
        np.concatenate([part.sampled_verdicts for part in parts]),
    )


def _equation(result: Fit, equation: Equation, request: Request) -> Estimates:
    def named(
        coefficients: Sequence[str | None], columns: dict[str, Floats], **kind: str
    ) -> Records:
        keys = {"equation": equation.name, **kind}
        repeated = {key: np.full(len(coefficients), name) for key, name in keys.items()}
        return records({**repeated, "coefficient": np.array(coefficients, object), **columns})

    source, diagnosed = EquationDraws(result, equation), equation.components.diagnosed
    by_coefficient = [parameter for parameter in diagnosed if parameter.by_coefficient]
    verdicts, rows = [], {parameter: list[Records]() for parameter in diagnosed}
    judging = equation.components.judging
    errors = {each.name: source.scalar(each) for each in judging if not each.by_coefficient}
    read = dict.fromkeys(each for each in (*judging, *by_coefficient) if each.by_coefficient)
    is_rejudged = request.original and has_centred_intercept(equation)
    intercept = OriginalIntercept(equation) if is_rejudged else None
    for columns in source.blocks():
        names = equation.names[columns]
        draws = {each.name: source.block(each, columns) for each in read}
        probabilities = verdict_probabilities(equation, draws | errors, columns)
        if intercept:
            intercept.add(draws | errors, columns)
        # Each array goes once it has served, since one column of a long fit is large.
        for parameter in (FINAL_STATE, *by_coefficient):
            block = draws.pop(parameter.name)
            if request.original:
                block = source.in_original_units(parameter, block, columns)
            block = parameter.identified(block)
            if parameter is FINAL_STATE:
                final = {"final_mean": block.mean(axis=(0, 1)), "final_sd": block.std(axis=(0, 1))}
                verdicts.append(named(names, _verdicts(probabilities) | final))
            else:
                posterior = _posterior(block, request)
                rows[parameter].append(named(names, posterior, parameter=parameter.name))

    for parameter in diagnosed:
        if not parameter.by_coefficient:
            scalar = parameter.identified(source.scalar(parameter, original=request.original))
            posterior = _posterior(scalar[..., None], request)
            rows[parameter].append(named([None], posterior, parameter=parameter.name))
    shown, sampled = np.concatenate(verdicts), np.concatenate(verdicts)
    if intercept:
        for name, column in _verdicts(intercept.probabilities(errors)[None]).items():
            shown[name][equation.scaling.intercept] = column.item()
    return Estimates(shown, np.concatenate([*chain(*rows.values())]), sampled)


def _verdicts(probabilities: Floats) -> dict[str, Floats]:
    return {
        "verdict": np.array(VERDICTS)[probabilities.argmax(axis=1)],
        "probability": probabilities.max(axis=1),
        **dict(zip(PROBABILITIES, probabilities.T, strict=True)),
    }


def _posterior(draws: Floats, request: Request) -> dict[str, Floats]:
    diagnostics = diagnose(draws, [*request.levels.values()])
    return {
        "mean": diagnostics.mean,
        "sd": diagnostics.sd,
        **dict(zip(request.levels, diagnostics.quantiles, strict=True)),
        "ess": diagnostics.ess,
        "inefficiency": diagnostics.inefficiency,
        "rhat": diagnostics.rhat,
        "mcse": diagnostics.mcse,
        "ess_bulk": diagnostics.ess_bulk,
        "ess_mean": diagnostics.ess_mean,
    }
