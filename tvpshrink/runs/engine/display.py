"""Choose how a run shows its progress."""

import sys

from tvpshrink.runs.engine.progress import Lines, Progress


def progress_for(*, quiet: bool) -> Progress:
    """Bars on a terminal, and lines elsewhere."""
    if quiet:
        return Progress()
    if not sys.stderr.isatty():
        return Lines()
    from tvpshrink.runs.engine.bars import Bars

    return Bars()
