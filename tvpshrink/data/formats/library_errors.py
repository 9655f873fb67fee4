"""Turn what a library raises on a damaged file into a message."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from tvpshrink.data.reading import Reading
from tvpshrink.errors import InputError


@contextmanager
def reading_as(kind: str, reading: Reading, remedy: str = "Export it again") -> Iterator[None]:
    """Blame the file for any failure inside. `kind` is a phrase such as "a Stata file"."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, ImportError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    # These readers raise almost anything, and a panic in Rust is not even an Exception.
    except BaseException as fault:
        raise reading.error(f"It cannot be read as {kind} ({fault}). {remedy}.") from None
