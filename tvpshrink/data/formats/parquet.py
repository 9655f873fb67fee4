"""Parquet files, and the folders of them that Spark, Dask and Arrow write."""

import re
from pathlib import Path

import pyarrow.parquet

from tvpshrink.data.formats.frames import read_frame
from tvpshrink.data.formats.library_errors import reading_as
from tvpshrink.data.grid import Grid
from tvpshrink.data.limits import check_bytes, check_size
from tvpshrink.data.reading import Reading
from tvpshrink.wording import counted

_SIGNATURE = b"PAR1"
_SUFFIXES = ("", ".parquet", ".parq", ".pq")


def read_parquet(content: bytes, reading: Reading) -> Grid:
    """The columns of a Parquet file, with the index that pandas stored."""
    with reading_as("a Parquet file", reading):
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(content))
        check_size(file.metadata.num_rows, file.metadata.num_columns, reading)
        frame = file.read(use_threads=False).to_pandas(use_threads=False)
    reading.notes.append("A Parquet file (data.format).")
    return read_frame(frame, reading)


def read_parquet_folder(folder: Path, reading: Reading) -> Grid:
    """The rows of a folder's files, one below the other. A subfolder `year=2001` is a column."""
    import pyarrow.dataset

    with reading_as("a Parquet folder", reading):
        if not (files := sorted(_parts(folder), key=_natural_order)):
            raise reading.error(
                "It is a directory without Parquet files. Name a file in it as data.path."
            )
        check_bytes(sum(file.stat().st_size for file in files), reading)
        dataset = pyarrow.dataset.dataset(
            list(map(str, files)), partitioning="hive", partition_base_dir=str(folder)
        )
        check_size(dataset.count_rows(), len(dataset.schema), reading)
        # Arrow goes by the first file, and would drop a column that only a later one has.
        names = {frozenset(part.physical_schema.names) for part in dataset.get_fragments()}
        if len(names) > 1:
            raise reading.error(
                "Its Parquet files have different columns. List those to join under data.path."
            )
        frame = dataset.to_table(use_threads=False).to_pandas(use_threads=False)
    reading.notes.append(f"A folder of {counted(len(files), 'Parquet file')}.")
    return read_frame(frame, reading)


def _parts(folder: Path) -> list[Path]:
    """The Parquet files in a folder and in its partitions, without such as _SUCCESS and .crc."""
    parts = []
    for path in folder.iterdir():
        if path.name.startswith(("_", ".")):
            continue
        if path.is_dir():
            parts += _parts(path) if "=" in path.name else []
        elif path.suffix == ".parquet" or (path.suffix in _SUFFIXES and _is_parquet(path)):
            parts.append(path)
    return parts


def _is_parquet(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_SIGNATURE)) == _SIGNATURE


def _natural_order(path: Path) -> str:
    """A key by which part.2 comes before part.10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), str(path))
