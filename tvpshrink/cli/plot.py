"""`tvpshrink plot`."""

import math
import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import tvpshrink
from tvpshrink.cli import var_options
from tvpshrink.cli.options import CombinationOption, JobsOption, RivalOption

_KIND_HELP = (
    "Draw only this kind. Fits: verdicts, paths, volatility, fitted, forecast, forecast_levels, "
    "outliers, lag_sums, long_run, combinations, averages, changes, "
    "contemporaneous, correlation, correlation_paths, weights, impulse_responses, "
    "response_difference, variance_decomposition, historical_decomposition, connectedness, "
    "network, traces, autocorrelations, "
    "densities, shrinkage, errors, data. Scores: cumulative, scores, relative, predictions, "
    "pit, approximations, components, data. Studies: verdicts, accuracy. Without a file: "
    "prior_density, prior_draws."
)
_OUTPUT_HELP = "A folder for the figures and report.html, or one .png, .pdf, .svg or .html file."
_AT_HELP = (
    "The date of a heat map, of impulse responses, of a network or of mixture components; a span "
    "of averages; or an end of changes."
)
_BAND_HELP = "The probability of a band. The default is 0.5 and 0.95."
_UNITS_HELP = "Of the coefficients. The default is output.units, or original beside a known truth."


def _repeated(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=f"{text} May be repeated.")


def _option(metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, show_default=False)


Texts = list[str] | None
Files = Annotated[
    list[Path] | None,
    typer.Argument(metavar="FILE...", help="Result files of one kind. Without any, the prior."),
]


def plot(
    output: Annotated[Path, _option("DIR", _OUTPUT_HELP, "--output", "-o")],
    files: Files = None,
    kind: Annotated[Texts, _repeated("NAME", _KIND_HELP, "--kind", "-k")] = None,
    format: Annotated[Texts, _repeated("png|pdf|svg", "The default is png.")] = None,
    report: Annotated[bool, _option(None, "A folder gets report.html by default.")] = True,
    label: Annotated[Texts, _repeated("TEXT", "The name of each fit or variant in turn.")] = None,
    side_by_side: Annotated[
        bool, _option(None, "Give each fit's paths a column, not a colour.", "--side-by-side")
    ] = False,
    equation: Annotated[Texts, _repeated("NAME", "Only this response.")] = None,
    coefficient: Annotated[Texts, _repeated("NAME", "Only this regressor.")] = None,
    parameter: Annotated[Texts, _repeated("NAME", "Only this one, such as beta or a_xi.")] = None,
    variant: Annotated[Texts, _repeated("NAME", "Only this variant of scores or a study.")] = None,
    rival: RivalOption = None,
    combination: CombinationOption = None,
    band: Annotated[list[float] | None, _repeated("P", _BAND_HELP)] = None,
    at: Annotated[Texts, _repeated("DATE", _AT_HELP)] = None,
    start: Annotated[str | None, _option("DATE", "Where the axes of dates start.")] = None,
    end: Annotated[str | None, _option("DATE", "Where they end.")] = None,
    units: Annotated[str | None, _option("standardized|original", _UNITS_HELP)] = None,
    steps: Annotated[int | None, _option("N", "The periods of forecasts and responses.")] = None,
    unit_shocks: Annotated[
        bool, _option(None, "Shock by one unit, not one standard deviation.", "--unit-shocks")
    ] = False,
    shock: var_options.Shocks = None,
    cumulative: var_options.Cumulative = False,
    identification: var_options.Identification = None,
    sign: var_options.Signs = None,
    rotations: var_options.Rotations = 1000,
    measure: var_options.Measures = None,
    future: Annotated[Path | None, _option("FILE", "The predictors' coming values.")] = None,
    scenario: Annotated[Path | None, _option("FILE", "Coming values of responses.")] = None,
    a_xi: Annotated[
        list[float] | None,
        _repeated("A", "The prior's a_xi: smaller puts more weight near no drift."),
    ] = None,
    c_xi: Annotated[float, _option("C", "Its tails, which make it a triple gamma.")] = math.inf,
    kappa2: Annotated[list[float] | None, _repeated("K", "Its global shrinkage.")] = None,
    width: Annotated[float, typer.Option(metavar="INCHES", help="The width of a page.")] = 6.5,
    height: Annotated[float, typer.Option(metavar="INCHES", help="Its greatest height.")] = 9.0,
    columns: Annotated[int | None, _option("N", "The panels in a row, where that is free.")] = None,
    pages: Annotated[int | None, _option("N", "The most pages of each kind.")] = None,
    dpi: Annotated[int, typer.Option(metavar="N", help="The dots an inch of a PNG.")] = 200,
    jobs: JobsOption = None,
) -> None:
    """Draw figures from result files, and write an HTML report. Several files are overlaid."""
    from tvpshrink.report import show_warnings

    gallery = tvpshrink.plot(
        *files or (),
        output=output,
        kinds=kind or (),
        formats=format or (),
        report=report,
        labels=label or (),
        side_by_side=side_by_side,
        equations=equation or (),
        coefficients=coefficient or (),
        parameters=parameter or (),
        variants=variant or (),
        rival=rival,
        combinations=combination or (),
        bands=band or (),
        at=at or (),
        start=start,
        end=end,
        units=units,
        steps=steps,
        unit_shocks=unit_shocks,
        shocks=shock or (),
        cumulative=cumulative,
        identification=identification,
        signs=sign or (),
        rotations=rotations,
        measures=measure or (),
        future=future,
        scenario=scenario,
        a_xi=a_xi or (),
        c_xi=c_xi,
        kappa2=kappa2 or (),
        width=width,
        height=height,
        columns=columns,
        pages=pages,
        dpi=dpi,
        jobs=jobs,
        announce=partial(print, flush=True),
    )
    for note in gallery.notes:
        print(note, file=sys.stderr)
    show_warnings(gallery.warnings)
