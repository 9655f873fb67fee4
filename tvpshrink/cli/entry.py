"""Run a command and turn its outcome into an exit code."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence

from tvpshrink.errors import InputError, TvpshrinkError

_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_TYPER_INTERRUPTED = 130
_OBJECTS_A_COLLECTION = 50_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line. Returns 0 for success, 2 for bad input and 1 for other failures."""
    # Jobs are processes. BLAS reads these when NumPy is imported, which is still to come.
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if arguments is None:
        # Searching all that is imported for garbage would cost a fifth of the start-up.
        gc.set_threshold(_OBJECTS_A_COLLECTION)
        atexit.register(gc.freeze)
    try:
        status = _run(sys.argv[1:] if arguments is None else list(arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("Error: Stopped.", file=sys.stderr)
        return 1
    except BrokenPipeError:
        _abandon_output()
        return 1
    except (TvpshrinkError, OSError) as error:
        _abandon_output()
        print(f"Error: {_printable(str(error))}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        print("Error: Out of memory. Use fewer --jobs, or ask for more memory.", file=sys.stderr)
        return 1
    return status


def _run(arguments: list[str]) -> int:
    # Imported here, so that Ctrl-C while the libraries load is caught like any other.
    from tvpshrink.cli.app import build_app

    try:
        build_app(arguments)(arguments, prog_name="tvpshrink")
    except SystemExit as stop:
        if stop.code == _TYPER_INTERRUPTED:
            raise KeyboardInterrupt from None
        return int(stop.code or 0)
    return 0


def _abandon_output() -> None:
    """Drop what cannot be written, or Python would complain of it again on leaving."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _printable(message: str) -> str:
    """Messages quote users' files, whose control characters must not drive the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in message)
