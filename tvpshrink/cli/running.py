"""What the verbs that sample have in common."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from tvpshrink.errors import TvpshrinkError

ShardOption = Annotated[
    str | None,
    typer.Option(
        "--shard",
        metavar="I/N",
        help="Run share I of N, counted from 1, for a job array. `merge` joins the shares.",
    ),
]
RestartOption = Annotated[
    bool, typer.Option("--restart", help="Begin anew, in place of resuming or extending.")
]
QuietOption = Annotated[bool, typer.Option("--quiet", "-q", help="Show no progress or notes.")]


@contextmanager
def interruptible() -> Iterator[None]:
    """Report how far an interrupted run got, which Typer would drop."""
    try:
        yield
    except KeyboardInterrupt as stop:
        raise TvpshrinkError(str(stop) or "Stopped. The same command resumes.") from None
