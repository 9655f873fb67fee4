"""`tvpshrink merge`."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

import tvpshrink
from tvpshrink.cli.running import interruptible


def merge(
    runs: Annotated[
        list[Path],
        typer.Argument(metavar="RUN.h5...", help="The output that the shards were given."),
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="RUN.h5", help="The result, if the shards had one each."
        ),
    ] = None,
) -> None:
    """Join the shards of a job array, or name those that are missing."""
    with interruptible(), tvpshrink.merge(*runs, output=output) as result:
        name = shlex.quote(str(result.path))
        print(f"For its tables, run: tvpshrink summarize {name}", file=sys.stderr)
