"""`tvpshrink lpds`."""

from pathlib import Path
from typing import Annotated

import typer

import tvpshrink
from tvpshrink.cli.options import ConfigArgument, Format, FormatOption, JobsOption, SetOption
from tvpshrink.cli.running import QuietOption, RestartOption, ShardOption, interruptible


def lpds(
    config: ConfigArgument,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="SCORES.h5", help="The result file.")
    ],
    overrides: SetOption = None,
    jobs: JobsOption = None,
    shard: ShardOption = None,
    restart: RestartOption = False,
    quiet: QuietOption = False,
    format: FormatOption = Format.TABLE,
) -> None:
    """Score the last observations out of sample, and rank the config's variants.

    Each observation is forecast from the rows before it. The same command resumes a run that was
    stopped.
    """
    from tvpshrink.analysis.scores import summarize_scores
    from tvpshrink.report import show

    with interruptible():
        result = tvpshrink.lpds(
            config,
            output,
            overrides=overrides,
            jobs=jobs,
            shard=shard,
            restart=restart,
            quiet=quiet,
        )
    if result is not None:
        with result:
            show(summarize_scores([result]), format)
