"""What calamine does not tell of a workbook, read from the file's own parts."""

import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

from tvpshrink.data.limits import check_size, is_within_limits
from tvpshrink.data.reading import Reading

# By the part that holds it, the setting that makes day 0 fall in 1904.
_SETTINGS_OF_1904 = {
    "xl/workbook.xml": rb"""date1904\s*=\s*["'](1|true)""",
    # The record BrtWbProp: its type, its length, and flags of which the lowest bit is the one.
    "xl/workbook.bin": rb"(?s)\x99\x01.(.)",
    "content.xml": rb'null-date[^>]*date-value="1904',
}
# In .xls, the record Date1904 with the value 1, and the start of CalcPrecision, which follows it.
_XLS_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00"
_HEAD_BYTES = 1 << 20
_PIECE_BYTES = 1 << 22
_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^>/]*>')
_DIMENSION = re.compile(rb'<dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,9})"')


def counts_from_1904(content: bytes) -> bool:
    """Whether the workbook numbers its days from 1904, as Excel for the Mac did until 2011."""
    if not content.startswith(b"PK"):
        return _XLS_1904 in content
    archive = zipfile.ZipFile(io.BytesIO(content))
    for name in set(archive.namelist()) & set(_SETTINGS_OF_1904):
        with archive.open(name) as part:
            match = re.search(_SETTINGS_OF_1904[name], part.read(_HEAD_BYTES))
        return bool(match and (not name.endswith(".bin") or match[1][0] & 1))
    return False


def check_sheet_size(content: bytes, sheet: str, reading: Reading) -> None:
    """Refuse a sheet of an .xlsx that is past the limits.

    calamine allocates the whole rectangle of a sheet, and if it cannot, it ends the process. One
    stray value far below and to the right is enough for that.
    """
    if not content.startswith(b"PK"):
        return
    archive = zipfile.ZipFile(io.BytesIO(content))
    if (name := _part_of_sheet(archive, sheet)) is None:
        return
    with archive.open(name) as part:
        declared = _DIMENSION.search(part.read(_HEAD_BYTES))
    # The declared size counts cells that are only formatted, so it can only clear a sheet.
    if declared is None or not is_within_limits(int(declared[2]), _column_number(declared[1])):
        check_size(*_filled_size(archive, name), reading)


def _part_of_sheet(archive: zipfile.ZipFile, sheet: str) -> str | None:
    """The member that holds a sheet. The workbook gives it an id, and its relations a path."""
    try:
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    except (KeyError, ElementTree.ParseError):
        return None
    ids = [
        value
        for entry in book.iterfind(".//{*}sheet")
        for key, value in entry.items()
        if entry.get("name") == sheet and key.endswith("}id")
    ]
    targets = [entry.get("Target", "") for entry in relations if entry.get("Id") in ids]
    paths = (posixpath.join("xl", target).lstrip("/") for target in targets)
    return next((path for path in paths if path in archive.namelist()), None)


def _filled_size(archive: zipfile.ZipFile, name: str) -> tuple[int, int]:
    """The last row and the last column that have a value."""
    rows, columns, rest = 0, {b"A"}, b""
    with archive.open(name) as part:
        while piece := part.read(_PIECE_BYTES):
            text = rest + piece
            if cells := _FILLED_CELL.findall(text):
                rows = max(rows, int(cells[-1][1]))
                columns.update(letters for letters, _ in cells)
            rest = text[-200:]
    return rows, max(map(_column_number, columns))


def _column_number(letters: bytes) -> int:
    """1 for A, and 27 for AA."""
    return sum((code - ord("A") + 1) * 26**place for place, code in enumerate(reversed(letters)))
