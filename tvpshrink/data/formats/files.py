"""From a path to a grid: unpack the file, and tell its format by its content."""

import io
from pathlib import Path, PurePosixPath
from typing import IO

from tvpshrink.config import suggest
from tvpshrink.data.formats.delimited import read_text
from tvpshrink.data.grid import Grid
from tvpshrink.data.limits import MAX_BYTES
from tvpshrink.data.reading import Reading
from tvpshrink.wording import listed

_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma"}
_ZIP = b"PK\x03\x04"
_FORMATS = {_ZIP: "excel", b"\xd0\xcf\x11\xe0": "excel", b"PAR1": "parquet", b"<stata_dta": "stata"}
_OLD_STATA = tuple(bytes([release, order, 1]) for release in range(104, 116) for order in (1, 2))
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "mimetype"}
_COMPANIONS = (".", "metadata", "readme", "licen")
_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xls", ".xlsx", ".dta", ".parquet", ".gz", ".zip")
_MOST_LAYERS = 3


def read_grid(path: Path, reading: Reading) -> Grid:
    """The cells of a data file."""
    content = _content(path, reading)
    for _ in range(_MOST_LAYERS):
        content = _unpacked(content, reading)
    kind = reading.dialect.format or _format(content)
    if kind == "text":
        return read_text(content, reading)
    # Imported here, because these libraries take longer to load than a CSV file takes to fit.
    if kind == "excel":
        from tvpshrink.data.formats.workbooks import read_workbook

        return read_workbook(content, reading)
    from tvpshrink.data.formats.frames import read_stored_frame

    return read_stored_frame(content, kind, reading)


def _format(content: bytes) -> str:
    if content.startswith(_OLD_STATA):
        return "stata"
    return next((kind for start, kind in _FORMATS.items() if content.startswith(start)), "text")


def _content(path: Path, reading: Reading) -> bytes:
    try:
        _check_bytes(path.stat().st_size, reading)
        with path.open("rb") as file:
            return _bounded(file, reading)
    except FileNotFoundError:
        nearby = [
            other.name for other in path.parent.glob("*.*") if other.suffix.lower() in _SUFFIXES
        ]
        hint = f" {suggest(path.name, sorted(nearby))}" if nearby else ""
        raise reading.error(
            f"There is no such file. In a config, data.path starts from its folder.{hint}"
        ) from None
    except OSError as error:
        raise reading.error(f"It cannot be read: {error.strerror}. Check data.path.") from None


def _bounded(stream: IO[bytes] | io.BufferedIOBase, reading: Reading) -> bytes:
    content = io.BytesIO()
    while piece := stream.read(1 << 20):
        _check_bytes(content.tell() + content.write(piece), reading)
    return content.getvalue()


def _check_bytes(size: int, reading: Reading) -> None:
    if size > MAX_BYTES:
        raise reading.error(
            f"It holds over {MAX_BYTES:,} bytes, which is the limit. Keep only the series and "
            "dates that you need."
        )


def _unpacked(content: bytes, reading: Reading) -> bytes:
    """What an archive holds, or the content itself if it is none."""
    if not content.startswith((_ZIP, *_COMPRESSIONS)):
        return content
    import importlib
    import lzma
    import zipfile
    import zlib

    try:
        for start, module in _COMPRESSIONS.items():
            if content.startswith(start):
                return _bounded(importlib.import_module(module).open(io.BytesIO(content)), reading)
        archive = zipfile.ZipFile(io.BytesIO(content))
        if _WORKBOOK_MEMBERS.isdisjoint(archive.namelist()):
            return _bounded(archive.open(_member(archive.namelist(), reading)), reading)
        _check_bytes(sum(member.file_size for member in archive.infolist()), reading)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError) as why:
        raise reading.error(f"It cannot be unpacked ({why}). Download it again.") from None
    return content


def _member(names: list[str], reading: Reading) -> str:
    files = {name: PurePosixPath(name).name for name in names if not name.endswith("/")}
    if (asked := reading.dialect.member) is not None:
        found = [name for name, short in files.items() if asked in (name, short)]
        if not found:
            raise reading.error(f"data.member: It holds no {asked!r}. {suggest(asked, files)}")
    else:
        found = [name for name, short in files.items() if not short.lower().startswith(_COMPANIONS)]
    if len(found) != 1:
        raise reading.error(
            f"The archive holds {listed(found or list(files))}. Choose one with data.member."
        )
    reading.notes.append(f"Read {found[0]!r} from the archive (data.member).")
    return found[0]
