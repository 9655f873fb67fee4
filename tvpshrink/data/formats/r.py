"""R's .rds and .RData files. The package rdata parses them, and runs none of their code."""

import io
from collections.abc import Iterator
from typing import Any

import pandas as pd
import rdata
from numpy.typing import NDArray
from rdata.parser import RObject, RObjectType

from tvpshrink.data.formats.frames import read_frame
from tvpshrink.data.formats.library_errors import reading_as
from tvpshrink.data.formats.r_classes import constructors, matrix_frame, plain_array
from tvpshrink.data.formats.workspace import NESTING, choose_table
from tvpshrink.data.grid import Grid
from tvpshrink.data.reading import Reading

_DEEPEST_LIST = 3


def read_r(content: bytes, reading: Reading) -> Grid:
    """The table in an R file: a data frame, a time series, a matrix or some vectors."""
    is_workspace = content.startswith(b"RD")
    with reading_as("an R file", reading, "Save the table alone, with saveRDS or write.csv"):
        extension = ".rda" if is_workspace else ".rds"
        parsed = rdata.parser.parse_file(io.BytesIO(content), extension=extension)
        # Files of R before 3.6 do not say their encoding.
        encoding = reading.dialect.encoding or parsed.extra.encoding or "utf-8"
        converter = rdata.conversion.SimpleConverter(
            constructors(reading), default_encoding=encoding
        )
        if is_workspace:
            value = dict(_workspace(parsed.object, converter, reading))
        else:
            value = converter.convert(parsed)
        objects = dict(_objects("" if isinstance(value, dict) else "value", value))
    reading.notes.append("An R file (data.format).")
    return read_frame(choose_table(objects, reading), reading)


def _workspace(
    pairs: RObject, converter: rdata.conversion.Converter, reading: Reading
) -> Iterator[tuple[str, Any]]:
    """The objects in a linked list, each converted alone, so that an odd one spoils no other."""
    while pairs.info.type is RObjectType.LIST and pairs.tag is not None:
        name, (item, pairs) = str(converter.convert(pairs.tag)), pairs.value
        if item.info.type is RObjectType.CLO:
            continue  # A function.
        try:
            yield name, converter.convert(item)
        except MemoryError:
            raise
        except Exception:
            reading.changes.append(f"Left out the object {name!r}: it cannot be read.")


def _objects(
    name: str, value: Any, depth: int = 0
) -> Iterator[tuple[str, pd.DataFrame | NDArray[Any]]]:
    """The tables and arrays in a value, which may be a list of them. Functions and such are not."""
    if isinstance(value, dict) and depth <= _DEEPEST_LIST:
        for key, inner in value.items():
            yield from _objects(f"{name}{NESTING}{key}" if name else str(key), inner, depth + 1)
    elif isinstance(value, pd.DataFrame):
        own = name.rpartition(NESTING)[2]
        yield name, value.rename(columns={"": own}) if value.shape[1] == 1 else value
    elif getattr(value, "ndim", 0) in (1, 2):
        has_names = hasattr(value, "coords") and value.ndim == 2
        yield name, matrix_frame(value) if has_names else plain_array(value)
