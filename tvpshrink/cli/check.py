"""`tvpshrink check`."""

from typing import Annotated

import typer

import tvpshrink
from tvpshrink.cli.options import ConfigArgument, Format, FormatOption, JobsOption, SetOption

CommandOption = Annotated[
    str | None,
    typer.Option(
        "--for",
        metavar="fit|lpds|simulate",
        help="The command to check for. The default is fit, or simulate for a config without data.",
    ),
]


def check(
    config: ConfigArgument,
    overrides: SetOption = None,
    command: CommandOption = None,
    jobs: JobsOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Validate a config, show what was read, and estimate time and disk."""
    from tvpshrink.report import show

    show(tvpshrink.check(config, overrides=overrides, command=command, jobs=jobs), format)
