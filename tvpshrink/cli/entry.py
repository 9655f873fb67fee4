"""Run a command and turn its outcome into an exit code."""

import atexit
import errno
import gc
import io
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress

from tvpshrink.cli.streams import ClosedOutput, drop_unwritable_output, replace_closed_streams
from tvpshrink.errors import InputError, TvpshrinkError
from tvpshrink.keywords import as_command
from tvpshrink.threads import start_with_one_thread
from tvpshrink.wording import OUT_OF_MEMORY

_TYPER_INTERRUPTED = 130
_OBJECTS_A_COLLECTION = 500_000
# How the loader, the thread library and HDF5 say that they got no memory.
_NO_MEMORY = re.compile(
    r"failed to map segment|cannot allocate memory|can't start new thread|memory allocation failed"
    r"|cannot map zero-fill|bad_alloc",
    re.IGNORECASE,
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line. Returns 0 for success, 2 for bad input and 1 for other failures."""
    start_with_one_thread()
    # Otherwise pydantic reads the metadata of every installed package, in search of plug-ins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    replace_closed_streams()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if arguments is None:
        # Searching all that is imported for garbage would cost a fifth of the start-up.
        gc.set_threshold(_OBJECTS_A_COLLECTION)
        atexit.register(gc.freeze)
    try:
        return _run(sys.argv[1:] if arguments is None else list(arguments))
    except KeyboardInterrupt:
        return _fail("Stopped.")
    except BrokenPipeError:
        drop_unwritable_output()
        return 1
    except InputError as error:
        return _fail(str(error), status=2)
    except Exception as error:
        if _is_out_of_memory(error):
            return _fail(OUT_OF_MEMORY)
        if isinstance(error, TvpshrinkError | OSError):
            return _fail(str(error))
        raise


def _run(arguments: list[str]) -> int:
    # Imported here, so that Ctrl-C while the libraries load is caught like any other.
    from tvpshrink.cli.app import build_app

    status = 0
    try:
        with as_command():
            build_app(arguments)(arguments, prog_name="tvpshrink")
    except SystemExit as stop:
        if stop.code == _TYPER_INTERRUPTED:
            raise KeyboardInterrupt from None
        status = int(stop.code or 0)
    sys.stdout.flush()
    has_file = any(argument.startswith(("-o", "--output")) for argument in arguments)
    if isinstance(sys.stdout, ClosedOutput) and sys.stdout.has_lost_text and not has_file:
        raise TvpshrinkError(
            "Standard output is closed, so nothing was printed. Send it to a file."
        )
    return status


def _is_out_of_memory(error: BaseException | None) -> bool:
    """Whether a lack of memory is behind an error. Libraries wrap it in errors of their own."""
    if error is None or isinstance(error, TvpshrinkError):
        return False
    is_refusal = isinstance(error, OSError) and error.errno == errno.ENOMEM
    if isinstance(error, MemoryError) or is_refusal or _NO_MEMORY.search(str(error)):
        return True
    return _is_out_of_memory(error.__cause__ or error.__context__)


def _fail(message: str, status: int = 1) -> int:
    """Say what went wrong, if anyone still listens, and return the exit code."""
    drop_unwritable_output()
    with suppress(OSError):
        print(f"Error: {_printable(message)}", file=sys.stderr)
    drop_unwritable_output()
    return status


def _printable(message: str) -> str:
    """Messages quote users' files, whose control characters must not drive the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in message)
