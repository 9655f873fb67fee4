"""Files that are packed with gzip, bzip2, xz or zip."""

import importlib
import io
from pathlib import PurePosixPath
from typing import IO

from tvpshrink.config import suggest
from tvpshrink.data.limits import check_bytes
from tvpshrink.data.reading import Reading
from tvpshrink.wording import listed

# How each kind of file starts, and the module that opens it.
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma"}
_ZIP = b"PK\x03\x04"
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "mimetype"}
_COMPANION_PREFIXES = (".", "metadata", "readme", "licen")
_MOST_LAYERS = 3
_PIECE_BYTES = 1 << 20
# Larger contents are unpacked twice, first only to measure them.
_UNMEASURED_BYTES = 1 << 27


def unpacked(content: bytes, reading: Reading) -> bytes:
    """What an archive holds, or the content itself if it is none. A workbook stays zipped."""
    for _ in range(_MOST_LAYERS):
        if not content.startswith((_ZIP, *_COMPRESSIONS)):
            break
        if (inner := _inner(content, reading)) is None:
            break
        content = inner
    return content


def read_bounded(stream: IO[bytes], reading: Reading) -> bytes:
    """All that a stream holds, unless that is past the limit."""
    content = io.BytesIO()
    while piece := stream.read(_PIECE_BYTES):
        check_bytes(content.tell() + content.write(piece), reading)
    return content.getvalue()


def _inner(content: bytes, reading: Reading) -> bytes | None:
    import lzma
    import zipfile
    import zlib

    try:
        for start, module in _COMPRESSIONS.items():
            if content.startswith(start):
                return _measured(importlib.import_module(module).open(io.BytesIO(content)), reading)
        archive = zipfile.ZipFile(io.BytesIO(content))
        if not _WORKBOOK_MEMBERS.isdisjoint(archive.namelist()):
            check_bytes(sum(member.file_size for member in archive.infolist()), reading)
            return None
        member = archive.getinfo(_member(archive.namelist(), reading))
        check_bytes(member.file_size, reading)
        return read_bounded(archive.open(member), reading)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError) as why:
        raise reading.error(f"It cannot be unpacked ({why}). Download it again.") from None


def _measured(stream: IO[bytes], reading: Reading) -> bytes:
    """What a compressed stream holds. One past the limit is refused before it fills the memory."""
    content = io.BytesIO()
    while piece := stream.read(_PIECE_BYTES):
        check_bytes(stream.tell(), reading)
        if stream.tell() <= _UNMEASURED_BYTES:
            content.write(piece)
    if stream.tell() > content.tell():
        content.close()
        stream.seek(0)
        return read_bounded(stream, reading)
    return content.getvalue()


def _member(names: list[str], reading: Reading) -> str:
    files = {name: PurePosixPath(name).name for name in names if not name.endswith("/")}
    data = [n for n, short in files.items() if not short.lower().startswith(_COMPANION_PREFIXES)]
    found = data
    if (asked := reading.dialect.member) is not None:
        found = [name for name, short in files.items() if asked in (name, short)]
        # In a lone R or MATLAB file, the key names an object.
        if not found and len(data) == 1 and data[0].lower().endswith((".rdata", ".rda", ".mat")):
            found = data
        if not found:
            raise reading.error(f"data.member: It holds no {asked!r}. {suggest(asked, files)}")
    if len(found) != 1:
        raise reading.error(
            f"The archive holds {listed(found or list(files))}. Choose one with data.member."
        )
    if asked in (found[0], files[found[0]]):
        reading.dialect = reading.dialect.model_copy(update={"member": None})
    reading.notes.append(f"Read {found[0]!r} from the archive (data.member).")
    return found[0]
