"""Terms: the recipes that turn a column into a response or into regressors."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    SerializerFunctionWrapHandler,
    WithJsonSchema,
    model_serializer,
    model_validator,
)

from tvpshrink.config.fields import Count, KeyConflict, Number, Section, Text, key
from tvpshrink.config.limits import MAX_LAG

_LAG_RANGE = re.compile(r"\s*([0-9]{1,9})\s*(?:\.\.\s*([0-9]{1,9})\s*)?")
_DIFFERENCES = ("diff", "log_diff", "pct_change")


def _lag_range(text: str) -> range:
    match = _LAG_RANGE.fullmatch(text)
    if match is None:
        raise ValueError(
            f"{text!r} is not a lag. Write a whole number from 0, a range such as 0..11, "
            "or a list such as [1, 2, 12]."
        )
    first, last = int(match[1]), int(match[2] or match[1])
    if first > last:
        raise ValueError(f"The range {text} is empty. Write {last}..{first}.")
    if last > MAX_LAG:
        raise ValueError(f"Lag {last:,} is past the limit of {MAX_LAG:,}.")
    return range(first, last + 1)


def _lags(value: Any) -> tuple[int, ...]:
    parts = value if isinstance(value, list | tuple | range) else str(value).split(",")
    lags: dict[int, None] = {}
    for part in parts:
        for lag in _lag_range(str(part)):
            if lag in lags:
                raise ValueError(f"Lag {lag} is listed twice. Remove one.")
            lags[lag] = None
    if not lags:
        raise ValueError("The list of lags is empty. Name a lag, or remove the term.")
    return tuple(lags)


def _code(value: Any) -> Any:
    return int(value) if isinstance(value, str) and re.fullmatch("[0-9]", value) else value


_LAG_SCHEMA = [{"type": "integer", "minimum": 0}, {"type": "string"}]
Lags = Annotated[
    tuple[int, ...],
    BeforeValidator(_lags),
    WithJsonSchema(
        {
            "title": "lag, range, or list of them",
            "anyOf": [*_LAG_SCHEMA, {"type": "array", "items": {"anyOf": _LAG_SCHEMA}}],
        }
    ),
]
Transform = Annotated[
    Literal["log", "diff", "log_diff", "pct_change", "fred_md", 1, 2, 3, 4, 5, 6, 7],
    BeforeValidator(_code),
]


class Term(Section):
    """A column name, or a mapping that says what to make of the column."""

    column: Text = key(..., "The column of the data.")
    transform: Transform | None = key(
        None,
        "What is applied first. 1 to 7 are FRED-MD's codes, and `fred_md` is the code that the "
        "file gives the column.",
    )
    periods: Count = key(1, "The span of `diff`, `log_diff` or `pct_change`.", le=MAX_LAG)
    multiply: Number = key(1.0, "A factor, applied after the transform.")
    lags: Lags = key(
        (0,), "One regressor for each of these lags: `2`, `0..11` or `[1, 2, 12]`. 0 is no lag."
    )
    varying: bool = key(True, "False forces the coefficient to be constant (theta is 0).")
    name: Text | None = key(None, "The name in results. Null makes one from the column.")
    demean: bool = key(False, "Subtract the mean. For a response.")
    scale: bool = key(False, "Divide by the standard deviation. For a response.")

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return {"column": value} if isinstance(value, str | int) else value

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.periods != 1 and self.transform not in _DIFFERENCES:
            raise KeyConflict(
                "periods", "This needs transform: diff, log_diff or pct_change. For a lag use lags."
            )
        if self.multiply == 0:
            raise KeyConflict("multiply", "A factor of 0 leaves nothing. Give another number.")
        return self

    @model_serializer(mode="wrap")
    def _as_written(self, dump: SerializerFunctionWrapHandler) -> Any:
        """Leave defaults out, so that a list of a hundred names stays one."""
        fields = type(self).model_fields
        written = {
            name: value
            for name, value in dump(self).items()
            if getattr(self, name) != fields[name].default
        }
        return self.column if len(written) == 1 else written
