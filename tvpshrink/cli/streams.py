"""Standard streams that are closed or broken, as under cron, `>&-` or `| head`."""

import io
import os
import sys


class ClosedOutput(io.TextIOBase):
    """Stands in for a closed standard output, and notes whether anything was lost."""

    has_lost_text = False

    def write(self, text: str) -> int:
        self.has_lost_text = self.has_lost_text or bool(text.strip())
        return len(text)


def replace_closed_streams() -> None:
    """Give each closed stream a stand-in, which drops what is written and reads as empty.

    Left free, its descriptor would go to the next file that is opened. A library that prints to it
    would then write into that file, which may be the result.
    """
    for descriptor in (0, 1, 2):
        try:
            os.fstat(descriptor)
        except OSError:
            # The lowest free descriptor is this one.
            os.set_inheritable(os.open(os.devnull, os.O_RDWR), True)
    if sys.stdin is None:
        sys.stdin = io.StringIO()
    if sys.stdout is None:
        sys.stdout = ClosedOutput()
    if sys.stderr is None:
        sys.stderr = io.StringIO()


def drop_unwritable_output() -> None:
    """Drop what cannot be written, or Python would complain of it again on leaving."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
