"""`tvpshrink fit`."""

from pathlib import Path
from typing import Annotated

import typer

import tvpshrink
from tvpshrink.cli.options import ConfigArgument, Format, FormatOption, JobsOption, SetOption
from tvpshrink.cli.running import QuietOption, RestartOption, ShardOption, interruptible


def fit(
    config: ConfigArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="RUN.h5", help="The result file.")
    ],
    overrides: SetOption = None,
    variant: Annotated[
        str | None, typer.Option(metavar="NAME", help="Fit this one of the config's variants.")
    ] = None,
    jobs: JobsOption = None,
    shard: ShardOption = None,
    restart: RestartOption = False,
    quiet: QuietOption = False,
    format: FormatOption = Format.TABLE,
) -> None:
    """Sample the posterior, write the draws and print their summary.

    The same command resumes a run that was stopped, and with more draws extends a finished one.
    """
    from tvpshrink.analysis.fit import summarize_fit
    from tvpshrink.api.fit import sample
    from tvpshrink.report import show

    settings = tvpshrink.load_config(config, overrides)
    with interruptible():
        result = sample(
            settings if variant is None else settings.variant(variant),
            output,
            jobs=jobs,
            shard=shard,
            restart=restart,
            quiet=quiet,
        )
    if result is not None:
        with result:
            show(summarize_fit(result), format)
