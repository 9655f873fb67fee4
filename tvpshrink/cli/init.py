"""`tvpshrink init`."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

import tvpshrink
from tvpshrink.cli.options import SetOption


def init(
    data: Annotated[
        list[Path], typer.Argument(metavar="DATA...", help="A data file, or several to join.")
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="CONFIG", help="The file to write, in place of printing."
        ),
    ] = None,
    overrides: SetOption = None,
    force: Annotated[bool, typer.Option("--force", help="Replace an existing file.")] = False,
) -> None:
    """Write a commented starter config for a data file."""
    text = tvpshrink.init(data, output, overrides=overrides, force=force)
    if output is None:
        print(text, end="")
    else:
        name = shlex.quote(str(output))
        print(f"Wrote {name}. Edit it, then run: tvpshrink check {name}", file=sys.stderr)
