"""The `data` section: which files to read, and how."""

from pathlib import Path
from typing import Any, Literal

from pydantic import model_validator

from tvpshrink.config.fields import Section, Several, Text, Whole, key


class Dialect(Section):
    """The keys that override a guess about a file."""

    time: Text | None = key(None, "The date or index column. Null finds it.")
    sheet: Text | None = key(None, "The sheet of a workbook, or the member of a zip archive.")
    format: Literal["text", "excel", "stata", "parquet"] | None = key(
        None, "The kind of file. Null goes by its content."
    )
    encoding: Text | None = key(None, "The character encoding, such as `cp1252`.")
    separator: Text | None = key(None, "What separates fields: a character, `tab` or `space`.")
    decimal: Literal[".", ","] | None = key(None, "The decimal mark.")
    thousands: str | None = key(None, "The thousands mark.")
    missing: Several[Text] | None = key(None, "Further marks of a missing value.")
    header: Whole | None = key(None, "The line that holds the names, counted from 1.")
    date_format: Text | None = key(None, "How dates are written, such as `%d/%m/%Y`.")
    day_first: bool | None = key(None, "Whether 01/02/2024 is in February.")
    frequency: Literal["yearly", "quarterly", "monthly", "weekly", "daily"] | None = key(
        None, "The spacing of the rows."
    )
    duplicates: Literal["error", "first", "last"] = key(
        "error", "Which of several rows with one date is used."
    )


class DataFile(Dialect):
    """One file. Its keys take precedence over those of the section."""

    path: Path = key(..., "The file, relative to the config file.")

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str | Path) else value


class DataConfig(Dialect):
    """The data files and the rows to use."""

    path: Several[DataFile] = key(
        (), "The data file, relative to the config file, or a list of files to join by period."
    )
    start: Text | None = key(None, "The first row used, by the date of its predictors.")
    end: Text | None = key(None, "The last row used, by the date of its predictors.")
