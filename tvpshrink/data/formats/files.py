"""From a path to a grid: unpack the file, and tell its format by its content."""

import re
from pathlib import Path

from tvpshrink.config import suggest
from tvpshrink.data.formats.archives import read_bounded, unpacked
from tvpshrink.data.formats.delimited import read_text
from tvpshrink.data.grid import Grid
from tvpshrink.data.limits import check_bytes
from tvpshrink.data.reading import Reading

# How a file of each format starts. Before Stata 13 that is a release, a byte order and a 1.
_SIGNATURES = {
    "excel": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1",
    "stata": rb"<stata_dta|[\x68-\x73][\x01\x02]\x01",
    "r": rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]|A\n[23]\n\d{6}\n",
    "matlab": rb"MATLAB \d\.\d MAT-file",
}
_SUFFIXES = {
    *(".csv", ".tsv", ".txt", ".dat", ".xls", ".xlsx", ".dta", ".parquet"),
    *(".rds", ".rdata", ".rda", ".mat", ".gz", ".zip"),
}


def read_grid(path: Path, reading: Reading) -> Grid:
    """The cells of a data file, or of a folder of Parquet files."""
    # The readers are imported late: their libraries take longer to load than a CSV file to fit.
    if path.is_dir():
        from tvpshrink.data.formats.parquet import read_parquet_folder

        return read_parquet_folder(path, reading)
    content = unpacked(_content(path, reading), reading)
    match reading.dialect.format or _format(content):
        case "excel":
            from tvpshrink.data.formats.workbooks import read_workbook as read
        case "parquet":
            from tvpshrink.data.formats.parquet import read_parquet as read
        case "stata":
            from tvpshrink.data.formats.stata import read_stata as read
        case "r":
            from tvpshrink.data.formats.r import read_r as read
        case "matlab":
            from tvpshrink.data.formats.matlab import read_matlab as read
        case _:
            return read_text(content, reading)
    return read(content, reading)


def _format(content: bytes) -> str:
    return next((name for name, start in _SIGNATURES.items() if re.match(start, content)), "text")


def _content(path: Path, reading: Reading) -> bytes:
    try:
        check_bytes(path.stat().st_size, reading)
        if path.is_file():
            return path.read_bytes()
        # A pipe or a device does not say how long it is.
        with path.open("rb") as stream:
            return read_bounded(stream, reading)
    except FileNotFoundError:
        others = path.parent.glob("*.*")
        nearby = sorted(other.name for other in others if other.suffix.lower() in _SUFFIXES)
        hint = f" {suggest(path.name, nearby)}" if nearby else ""
        raise reading.error(
            f"There is no such file. In a config, data.path starts from its folder.{hint}"
        ) from None
    except OSError as error:
        raise reading.error(f"It cannot be read: {error.strerror}. Check data.path.") from None
