"""`tvpshrink simulate`."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

import tvpshrink
from tvpshrink.cli.options import ConfigArgument, Format, FormatOption, JobsOption, SetOption
from tvpshrink.cli.running import QuietOption, RestartOption, ShardOption, interruptible

_OUTPUT_HELP = "A folder or CSV file for one data set, or the result file of a study."


def simulate(
    config: ConfigArgument,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="OUT", help=_OUTPUT_HELP)],
    overrides: SetOption = None,
    jobs: JobsOption = None,
    shard: ShardOption = None,
    restart: RestartOption = False,
    quiet: QuietOption = False,
    format: FormatOption = Format.TABLE,
) -> None:
    """Draw a data set with its true values, or run a Monte Carlo study.

    A config with simulate.replications is a study. The same command resumes one that was stopped,
    and with more replications extends a finished one.
    """
    from tvpshrink.analysis.study import summarize_study, summarize_truth
    from tvpshrink.report import show
    from tvpshrink.store import StudyResult

    with interruptible():
        result = tvpshrink.simulate(
            config,
            output,
            overrides=overrides,
            jobs=jobs,
            shard=shard,
            restart=restart,
            quiet=quiet,
        )
    if isinstance(result, StudyResult):
        with result:
            show(summarize_study([result]), format)
    elif result is not None:
        show(summarize_truth(result.truth), format)
        if not quiet:
            data, truth, fitting = (shlex.quote(str(path)) for path in result.files)
            hint = f"To fit the data, run: tvpshrink fit {fitting} -o fit.h5"
            print(f"Wrote {data} and {truth}.", hint, sep="\n", file=sys.stderr)
