"""The `data` section: which files to read, and how."""

from pathlib import Path
from typing import Any, Literal, Self

from pydantic import model_validator

from tvpshrink.config.fields import Count, KeyConflict, Section, Several, Text, Whole, key


class Dialect(Section):
    """The keys that override a guess about a file."""

    time: Text | None = key(
        None, "The date or index column, by name or number. Null finds it, and `none` uses none."
    )
    sheet: Text | None = key(None, "The sheet of a workbook, by name or number.")
    member: Text | None = key(
        None, "The file in a zip archive, or the object in an R or MATLAB file."
    )
    format: Literal["text", "excel", "stata", "parquet", "r", "matlab"] | None = key(
        None, "The kind of file. Null goes by its content."
    )
    encoding: Text | None = key(None, "The character encoding, such as `cp1252`.")
    separator: Text | None = key(None, "What separates fields: a character, `tab` or `space`.")
    decimal: Literal[".", ","] | None = key(None, "The decimal mark.")
    thousands: Literal[".", ",", "'", "_", " ", "space"] | None = key(None, "The thousands mark.")
    missing: Several[Text] | None = key(
        None,
        "Further marks of a missing value. Any list, even `[]`, stops codes such as -999 "
        "from being guessed.",
    )
    zero: Several[Text] = key(
        (), "Marks that stand for 0, such as the `-` with which some offices write nil."
    )
    header: Whole | None = key(None, "The line that holds the names, from 1. 0 is none.")
    skip: Several[Count] = key((), "Lines to leave out, counted from 1.")
    rename: dict[Text, Text] = key({}, "New names for columns, by their name or number.")
    series: Several[Text] | None = key(
        None, "The columns that say which series a row belongs to, in long form. `[]` is none."
    )
    dates_across: bool | None = key(None, "Whether each row is a series, under a row of dates.")
    date_format: Text | None = key(
        None,
        "How dates are written, such as `%d/%m/%Y`; or counted: `excel`, `excel_1904`, `unix`, "
        "`matlab`, or Stata's `%td`, `%tw`, `%tm`, `%tq` and `%th`.",
    )
    day_first: bool | None = key(None, "Whether 01/02/2024 is in February.")
    frequency: (
        Literal[
            "yearly",
            "half_yearly",
            "quarterly",
            "monthly",
            "weekly",
            "weekly_52",
            "weekdaily",
            "daily",
        ]
        | None
    ) = key(
        None,
        "The spacing of the rows. `weekly_52` has Stata's 52 weeks in every year. In `weekdaily` "
        "data an absent day is no gap.",
    )
    duplicates: Literal["error", "first", "last", "mean"] = key(
        "error", "What is made of several values in one period."
    )
    carry_forward: bool = key(
        False,
        "Whether each value holds until the next, as a policy rate does. A period then has the "
        "value at its end, or as `duplicates` says.",
    )

    @property
    def decimal_mark(self) -> str | None:
        """The decimal mark that is set, or that the thousands mark implies."""
        return self.decimal or {".": ",", ",": "."}.get(self.thousands or "")

    @model_validator(mode="after")
    def _check_marks_differ(self) -> Self:
        if self.decimal is not None and self.decimal == self.thousands:
            raise KeyConflict("thousands", "This is also the decimal mark. Change one of them.")
        return self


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

    def dialect_of(self, file: DataFile) -> Dialect:
        """The keys of one file, with the section's for those that it leaves at their default."""
        own = file.model_dump(exclude={"path"}, exclude_defaults=True)
        return self.model_copy(update=own)
