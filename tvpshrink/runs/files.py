"""Write a file so that its name never stands for a part of it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

DRAFT_SUFFIX = ".draft"


@contextmanager
def replacing(path: Path, *, folder: Path | None = None, sync: bool = True) -> Iterator[Path]:
    """Yield the name of a draft, in `folder` or beside `path`, that then takes its place.

    Whoever has the old file open keeps it. With `sync`, a power cut leaves one file or the other.
    """
    draft = (folder or path.parent) / f".{os.urandom(8).hex()}{DRAFT_SUFFIX}"
    try:
        yield draft
        if sync:
            with draft.open("rb+") as file:
                os.fsync(file)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
