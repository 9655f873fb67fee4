"""Find columns by the names that a config gives."""

import re
import unicodedata
from dataclasses import replace

from tvpshrink.config import suggest
from tvpshrink.data.column import Column
from tvpshrink.data.reading import Reading


def matching(name: str, columns: list[Column]) -> list[Column]:
    """The columns of this name; or else those that differ in case or spaces; or else by alias."""
    folded = _folded(name)
    return (
        [column for column in columns if column.name == name]
        or [column for column in columns if _folded(column.name) == folded]
        or [column for column in columns if folded in map(_folded, column.aliases)]
    )


def named(name: str, columns: list[Column], key: str, reading: Reading) -> Column:
    """The column that a setting names, or whose number it gives."""
    numbered = [column for column in columns if str(column.index + 1) == name]
    if not (found := matching(name, columns) or numbered):
        known = [column.name for column in columns if column.name]
        raise reading.error(f"{key}: There is no column {name!r}. {suggest(name, known)}")
    return found[0]


def renamed(columns: list[Column], reading: Reading, optional: bool) -> list[Column]:
    """The columns under the names of data.rename. If `optional`, an old name may be absent."""
    changes = {
        named(old, columns, "data.rename", reading): new
        for old, new in reading.dialect.rename.items()
        if not optional or matching(old, columns)
    }
    return [replace(c, name=changes[c], aside=None) if c in changes else c for c in columns]


def tidy(cell: str) -> str:
    """A name without invisible characters, runs of spaces or the # of a comment."""
    visible = unicodedata.normalize("NFC", cell).replace("\u200b", "").replace("\ufeff", "")
    return " ".join(visible.split()).removeprefix("# ")


def _folded(name: str) -> str:
    return re.sub(r"[\s_]+", " ", tidy(name).casefold())
