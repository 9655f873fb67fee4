"""One pass over a fit's draws, for the estimates, diagnostics and verdicts of its parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tvpshrink.analysis.draws import CoefficientDraws, Fit, scalar_draws
from tvpshrink.analysis.request import Request
from tvpshrink.analysis.verdict import VERDICTS, verdict_probabilities
from tvpshrink.models import Equation
from tvpshrink.stats import diagnose, quantiles
from tvpshrink.stats.order import Array

PROBABILITIES = ("p_time_varying", "p_constant", "p_zero")


@dataclass(frozen=True, eq=False)
class Estimates:
    """A row for each coefficient's verdict, and a row for each parameter."""

    verdicts: pd.DataFrame
    parameters: pd.DataFrame


def estimate(result: Fit, request: Request) -> Estimates:
    """Summarise every parameter of the chosen equations, a block of coefficients at a time."""
    parts = [_equation(result, each, request) for each in request.chosen_equations(result.model)]
    return Estimates(
        pd.concat([part.verdicts for part in parts], ignore_index=True),
        pd.concat([part.parameters for part in parts], ignore_index=True),
    )


def _equation(result: Fit, equation: Equation, request: Request) -> Estimates:
    source = CoefficientDraws(result, equation)
    verdicts, levels, drifts = [], [], []
    for columns in source.blocks():
        names, draws = equation.names[columns], source.read(columns)
        probabilities = verdict_probabilities(draws, equation.x, equation.observed, columns)
        if request.original:
            draws = source.in_original_units(draws, columns)
        verdicts.append(_verdicts(names, probabilities, draws["final_state"]))
        levels.append(_parameters("beta", names, draws["beta"], request))
        drifts.append(_parameters("sqrt_theta", names, np.abs(draws["sqrt_theta"]), request))

    scalars = scalar_draws(result, equation, original=request.original)
    others = [_parameters(name, [None], each[..., None], request) for name, each in scalars.items()]
    return Estimates(_joined(equation, verdicts), _joined(equation, [*levels, *drifts, *others]))


def _verdicts(names: Sequence[str], probabilities: Array, final: Array) -> dict[str, Array]:
    return {
        "coefficient": np.array(names, dtype=object),
        "verdict": np.array(VERDICTS)[probabilities.argmax(axis=1)],
        "probability": probabilities.max(axis=1),
        **dict(zip(PROBABILITIES, probabilities.T, strict=True)),
        "final_mean": final.mean(axis=(0, 1)),
        "final_sd": final.std(axis=(0, 1)),
    }


def _parameters(
    parameter: str, coefficients: Sequence[str | None], draws: Array, request: Request
) -> dict[str, Array]:
    diagnostics = diagnose(draws)
    pooled = draws.reshape(diagnostics.draws, len(coefficients))
    return {
        "parameter": np.full(len(coefficients), parameter),
        "coefficient": np.array(coefficients, dtype=object),
        "mean": diagnostics.mean,
        "sd": diagnostics.sd,
        **dict(zip(request.levels, quantiles(pooled, [*request.levels.values()]), strict=True)),
        "ess": diagnostics.ess,
        "inefficiency": diagnostics.inefficiency,
        "rhat": diagnostics.rhat,
        "mcse": diagnostics.mcse,
        "ess_bulk": diagnostics.ess_bulk,
        "ess_mean": diagnostics.ess_mean,
    }


def _joined(equation: Equation, blocks: Sequence[Mapping[str, Array]]) -> pd.DataFrame:
    columns = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
    return pd.DataFrame({"equation": equation.name, **columns})
