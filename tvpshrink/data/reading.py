"""The settings for one file, and the record of what was made of it."""

from dataclasses import dataclass, field

from tvpshrink.config.data import Dialect
from tvpshrink.errors import InputError


@dataclass
class Reading:
    """One file while it is read."""

    source: str
    """What messages call the file."""
    dialect: Dialect
    wanted: tuple[str, ...] = ()
    """The names of the columns that the model asks for."""
    notes: list[str] = field(default_factory=list)
    """What was understood. Only `check` shows these."""
    changes: list[str] = field(default_factory=list)
    """What was left out, reordered, redated, filled or blanked. Every run says these."""
    is_encoding_guessed: bool = False
    counts_from_1904: bool = False
    """Whether it is a workbook whose day numbers start in 1904, as on old Macs."""

    @property
    def missing_marks(self) -> set[str]:
        """The marks listed under data.missing, in lower case."""
        return {mark.lower() for mark in self.dialect.missing or ()}

    @property
    def zero_marks(self) -> set[str]:
        """The marks listed under data.zero, in lower case."""
        return {mark.lower() for mark in self.dialect.zero}

    def error(self, message: str, place: str = "") -> InputError:
        """An error, to be raised, about the file or a place in it."""
        if self.is_encoding_guessed and not message.isascii():
            message += " If the text looks garbled, set data.encoding."
        where = f"{self.source}, {place}" if place else self.source
        return InputError(f"{where}: {message}")
