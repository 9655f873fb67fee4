"""`tvpshrink forecast`."""

from pathlib import Path
from typing import Annotated

import typer

import tvpshrink
from tvpshrink.cli.options import Format, FormatOption

_STEPS_HELP = (
    "The periods to forecast. The default is as far as the predictors reach, and 8 for a VAR."
)
_FUTURE_HELP = "The coming values of the predictors, with the columns and units of the data."
_SCENARIO_HELP = "Coming values of some responses, in their own units, to condition on."
_QUANTILE_HELP = "A quantile's probability. May be repeated. Default: 0.025 0.25 0.5 0.75 0.975."

Run = Annotated[Path, typer.Argument(metavar="RUN.h5", help="The result of `tvpshrink fit`.")]
Steps = Annotated[int | None, typer.Option(metavar="N", help=_STEPS_HELP)]
Future = Annotated[Path | None, typer.Option(metavar="FILE", help=_FUTURE_HELP)]
Scenario = Annotated[Path | None, typer.Option(metavar="FILE", help=_SCENARIO_HELP)]
Levels = Annotated[
    bool, typer.Option("--levels", help="Undo each transform, to give the columns of the data.")
]
Quantiles = Annotated[list[float] | None, typer.Option(metavar="P", help=_QUANTILE_HELP)]
Draws = Annotated[int, typer.Option(metavar="N", help="The number of simulated paths.")]
Seed = Annotated[int | None, typer.Option(min=0, metavar="N", help="The default is the fit's.")]
Table = Annotated[
    str, typer.Option("--table", "-t", metavar="forecast|draws", help="The summary, or every draw.")
]


def forecast(
    run: Run,
    steps: Steps = None,
    future: Future = None,
    scenario: Scenario = None,
    levels: Levels = False,
    quantile: Quantiles = None,
    draws: Draws = 10_000,
    seed: Seed = None,
    table: Table = "forecast",
    format: FormatOption = Format.TABLE,
) -> None:
    """Print predictive distributions past the sample of a fit, in the response's own units."""
    from tvpshrink.analysis.forecast import LEVELS
    from tvpshrink.report import show

    result = tvpshrink.forecast(
        run,
        steps,
        future=future,
        scenario=scenario,
        draws=draws,
        quantiles=quantile or LEVELS,
        seed=seed,
    )
    show((result.in_levels() if levels else result).summary(table), format)
