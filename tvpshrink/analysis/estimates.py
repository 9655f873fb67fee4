"""One pass over a fit's draws, for the estimates, diagnostics and verdicts of its parameters."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tvpshrink.analysis.draws import CoefficientDraws, Fit, scalar_draws
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.tables import Records, records
from tvpshrink.models import Equation
from tvpshrink.stats import diagnose
from tvpshrink.stats.order import Array
from tvpshrink.stats.verdict import VERDICTS, verdict_probabilities

PROBABILITIES = ("p_time_varying", "p_constant", "p_zero")


@dataclass(frozen=True, eq=False)
class Estimates:
    """A row for each coefficient's verdict, and a row for each parameter."""

    verdicts: Records
    parameters: Records


def estimate(result: Fit, request: Request) -> Estimates:
    """Summarise every parameter of the chosen equations, a block of coefficients at a time."""
    parts = [_equation(result, each, request) for each in request.chosen_equations(result.model)]
    return Estimates(
        np.concatenate([part.verdicts for part in parts]),
        np.concatenate([part.parameters for part in parts]),
    )


def _equation(result: Fit, equation: Equation, request: Request) -> Estimates:
    def named(
        coefficients: Sequence[str | None], columns: dict[str, Array], **kind: str
    ) -> Records:
        keys = {"equation": equation.name, **kind}
        repeated = {key: np.full(len(coefficients), name) for key, name in keys.items()}
        return records({**repeated, "coefficient": np.array(coefficients, object), **columns})

    source = CoefficientDraws(result, equation)
    verdicts, levels, drifts = [], [], []
    for columns in source.blocks():
        names, draws = equation.names[columns], source.read(columns)
        probabilities = verdict_probabilities(draws, equation.x, equation.observed, columns)
        # Each array goes once it has served, since one column of a long fit is large.
        del draws["mean_log_variance"]
        if request.original:
            draws = source.in_original_units(draws, columns)
        verdicts.append(named(names, _verdicts(probabilities, draws.pop("final_state"))))
        levels.append(named(names, _posterior(draws.pop("beta"), request), parameter="beta"))
        size = _posterior(np.abs(draws.pop("sqrt_theta")), request)
        drifts.append(named(names, size, parameter="sqrt_theta"))

    others = [
        named([None], _posterior(each[..., None], request), parameter=name)
        for name, each in scalar_draws(result, equation, original=request.original)
    ]
    return Estimates(np.concatenate(verdicts), np.concatenate([*levels, *drifts, *others]))


def _verdicts(probabilities: Array, final: Array) -> dict[str, Array]:
    return {
        "verdict": np.array(VERDICTS)[probabilities.argmax(axis=1)],
        "probability": probabilities.max(axis=1),
        **dict(zip(PROBABILITIES, probabilities.T, strict=True)),
        "final_mean": final.mean(axis=(0, 1)),
        "final_sd": final.std(axis=(0, 1)),
    }


def _posterior(draws: Array, request: Request) -> dict[str, Array]:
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
