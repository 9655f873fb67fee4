"""The settings for one file, and the record of what was made of it."""

from dataclasses import dataclass, field

from tvpshrink.config.data import Dialect
from tvpshrink.errors import InputError


@dataclass
class Reading:
    """One file while it is read. `wanted` holds the names that the model asks for."""

    source: str
    dialect: Dialect
    wanted: tuple[str, ...] = ()
    notes: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)

    @property
    def missing_marks(self) -> set[str]:
        """The marks listed under data.missing, in lower case."""
        return {mark.lower() for mark in self.dialect.missing or ()}

    def error(self, message: str, place: str = "") -> InputError:
        """An error, to be raised, about the file or a place in it."""
        return InputError(f"{self.source}{', ' * bool(place)}{place}: {message}")
