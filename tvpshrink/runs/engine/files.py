"""Write a file so that its name never stands for a part of it."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from tvpshrink.errors import InputError

DRAFT_SUFFIX = ".draft"
OPEN_FILES_CAN_GO = os.name != "nt"
"""Whether a file can be replaced or removed while a program has it open."""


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


def write_output(path: Path, pieces: Iterable[bytes]) -> None:
    """Write a file that a user named, whole or not at all, and any folder that it needs."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as draft, draft.open("wb") as file:
            file.writelines(pieces)
    except OSError as error:
        cause = "Not a directory" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"Cannot write {path}: {cause}. Choose another output.") from None
