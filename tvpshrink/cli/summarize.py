"""`tvpshrink summarize`."""

from pathlib import Path
from typing import Annotated

import typer

import tvpshrink
from tvpshrink.cli import var_options
from tvpshrink.cli.options import CombinationOption, Format, FormatOption, RivalOption

_TABLE_HELP = (
    "Print one table. A fit has verdicts, movements, parameters, checks, acceptance and "
    "equations, and by date: paths, breaks, volatility, error_volatility, fitted, residuals, "
    "outliers, lag_sums, long_run, combinations, averages, changes, contemporaneous, covariance, "
    "correlation, weights, impulse_responses, response_difference, variance_decomposition, "
    "historical_decomposition, connectedness, connectedness_table and explosive."
)
_AT_HELP = (
    "Dates for a table by date: 2008Q4, 2008, 2007..2009, first, last or all. May be repeated. "
    "The default is all, and for impulse responses and variance decompositions the last. Each is "
    "a span for averages, an end for changes, and for scores a subperiod."
)
_UNITS_HELP = "As sampled, or those of the data. The default is the fit's output.units."

Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Result files of one kind.")]
Table = Annotated[str | None, typer.Option("--table", "-t", metavar="NAME", help=_TABLE_HELP)]
Detail = Annotated[
    bool, typer.Option("--detail", help="Print every table and row, and round no tiny value.")
]
Units = Annotated[
    str,
    typer.Option(metavar="standardized|original", help=_UNITS_HELP, show_default=False),
]
Interval = Annotated[float, typer.Option(metavar="P", help="The probability of each interval.")]
Equations = Annotated[
    list[str] | None, typer.Option(metavar="NAME", help="Only this response. May be repeated.")
]
Coefficients = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="Only this regressor or term. May be repeated."),
]
Parameters = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME", help="Only this one, such as beta or a_xi. May be repeated."),
]
Dates = Annotated[list[str] | None, typer.Option(metavar="DATE", help=_AT_HELP)]
Steps = Annotated[
    int, typer.Option(metavar="N", help="The periods after a shock, or of a forecast error.")
]
UnitShocks = Annotated[
    bool, typer.Option("--unit-shocks", help="Shock by one unit, not one standard deviation.")
]


def summarize(
    context: typer.Context,
    files: Files,
    table: Table = None,
    detail: Detail = False,
    units: Units = "standardized",
    interval: Interval = 0.95,
    equation: Equations = None,
    coefficient: Coefficients = None,
    parameter: Parameters = None,
    combination: CombinationOption = None,
    at: Dates = None,
    steps: Steps = 20,
    unit_shocks: UnitShocks = False,
    shock: var_options.Shocks = None,
    cumulative: var_options.Cumulative = False,
    identification: var_options.Identification = None,
    sign: var_options.Signs = None,
    rotations: var_options.Rotations = 1000,
    measure: var_options.Measures = None,
    rival: RivalOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Print tables from result files. Several files are compared."""
    from tvpshrink.report import show

    summary = tvpshrink.summarize(
        *files,
        table=table,
        units=units if _is_given(context, "units") else None,
        interval=interval,
        equations=equation or (),
        coefficients=coefficient or (),
        parameters=parameter or (),
        combinations=combination or (),
        at=at or (),
        steps=steps,
        unit_shocks=unit_shocks,
        shocks=shock or (),
        cumulative=cumulative,
        identification=identification,
        signs=sign or (),
        rotations=rotations,
        measures=measure or (),
        rival=rival,
    )
    show(summary.in_detail() if detail else summary, format)


def _is_given(context: typer.Context, option: str) -> bool:
    source = context.get_parameter_source(option)
    return source is not None and source.name != "DEFAULT"
