"""The base of every section, and the kinds of value that keys take.

Scalars arrive from YAML as text, so it is the type of a key that decides what `010` or `NO` is.
"""

import datetime
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from os import PathLike
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    model_validator,
)

_LONGEST_INTEGER = 40


class Section(BaseModel):
    """A frozen group of keys that refuses any other."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _empty_means_defaults(cls, value: Any) -> Any:
        return {} if value is None else value


class KeyConflict(ValueError):
    """Raised by a section's validator to blame one of its keys, so the error has its line."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name


def key(default: Any, description: str, **limits: Any) -> Any:
    """A key with its default (`...` if it is required) and its entry in the manual."""
    return Field(default, description=description, **limits)


def section(kind: type[BaseModel], description: str) -> Any:
    """A key that holds a section, every key of which has a default."""
    # Defaults need no validation, and to build a validator takes milliseconds.
    return Field(default_factory=kind.model_construct, description=description)


def _refuse_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"Expected a number, but found {str(value).lower()}.")
    return value


def _whole_number(value: Any) -> Any:
    """Read `1e4` too, which pydantic takes only as a float."""
    if not isinstance(value, str):
        return _refuse_boolean(value)
    try:
        number = Decimal(value)
    except InvalidOperation:
        return value
    if not number.is_finite() or number.adjusted() > _LONGEST_INTEGER or number != int(number):
        return value
    # 5.000 is five thousand to much of the world.
    if number and number.as_tuple().exponent == -3:
        raise ValueError(f"{value} is ambiguous. Write {int(number)} or {int(number * 1000)}.")
    return int(number)


def _as_text(value: Any) -> Any:
    """Let Python callers give a year as a number, or a date as a date."""
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _as_list(value: Any) -> Any:
    is_single = isinstance(value, str | int | float | PathLike | Mapping | BaseModel)
    return [value] if is_single else value


def _form(value: Any) -> str:
    return "<mapping>" if isinstance(value, Mapping | BaseModel) else "<value>"


Number = Annotated[float, BeforeValidator(_refuse_boolean)]
Positive = Annotated[float, Field(gt=0), BeforeValidator(_refuse_boolean)]
NonNegative = Annotated[float, Field(ge=0), BeforeValidator(_refuse_boolean)]
Correlation = Annotated[float, Field(gt=-1, lt=1), BeforeValidator(_refuse_boolean)]
Whole = Annotated[int, Field(ge=0), BeforeValidator(_whole_number)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_whole_number)]
Plural = Annotated[int, Field(ge=2), BeforeValidator(_whole_number)]
Text = Annotated[str, Field(min_length=1), BeforeValidator(_as_text)]

_Value = TypeVar("_Value")
_Mapping = TypeVar("_Mapping")

# A list, for which one item may stand.
Several = Annotated[tuple[_Value, ...], BeforeValidator(_as_list)]

# The form that was written picks the type, so that an error speaks of that form alone.
Either = Annotated[
    Annotated[_Value, Tag("<value>")] | Annotated[_Mapping, Tag("<mapping>")], Discriminator(_form)
]


def _word_or_other(value: Any) -> str:
    return "<word>" if isinstance(value, str) and value[:1].isalpha() else "<other>"


_Word = TypeVar("_Word")

# Likewise for a word that may stand in place of a number or a mapping.
WordOr = Annotated[
    Annotated[_Word, Tag("<word>")] | Annotated[_Value, Tag("<other>")],
    Discriminator(_word_or_other),
]
