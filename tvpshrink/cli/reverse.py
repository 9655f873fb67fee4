"""`tvpshrink reverse`."""

from pathlib import Path
from typing import Annotated

import typer

import tvpshrink
from tvpshrink.cli.options import Format, FormatOption, JobsOption
from tvpshrink.cli.running import QuietOption, RestartOption, interruptible

_AT_HELP = "The dates to compare. May be repeated. The default is nine, evenly spaced."
_OUTPUT_HELP = "Keep the reversed fit, to plot it or to resume it."

Run = Annotated[Path, typer.Argument(metavar="RUN.h5", help="A fit of several series.")]
Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="REVERSED.h5", help=_OUTPUT_HELP)
]
Dates = Annotated[list[str] | None, typer.Option(metavar="DATE", help=_AT_HELP)]
Steps = Annotated[int, typer.Option(metavar="N", help="The periods of responses and forecasts.")]


def reverse(
    run: Run,
    output: Output = None,
    at: Dates = None,
    steps: Steps = 20,
    jobs: JobsOption = None,
    restart: RestartOption = False,
    quiet: QuietOption = False,
    format: FormatOption = Format.TABLE,
) -> None:
    """Refit in reverse order of the series, and compare."""
    from tvpshrink.report import show

    with interruptible():
        summary = tvpshrink.reverse(
            run, output, at=at or (), steps=steps, jobs=jobs, restart=restart, quiet=quiet
        )
    show(summary, format)
