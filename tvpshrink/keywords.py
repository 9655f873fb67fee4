"""Messages name the flags of the commands. In Python they name the function's keywords instead."""

import functools
import inspect
import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, ParamSpec, TypeVar

from tvpshrink.errors import InputError, Interrupted, TvpshrinkError

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")

CALLER = 3
"""The `stacklevel` at which a warning blames the caller of a function that is decorated here."""

_IS_COMMAND = ContextVar("is_command", default=False)
_RENAMED = {"set": "overrides", "for": "command", "o": "output"}
# A whole command in backticks stays. What follows a flag is its value if it is quoted, has a digit
# or an equals sign, or is the name that one of a few flags takes.
_FLAG = re.compile(
    r"`tvpshrink [^`]*`"
    r"|(?<![\w/-])(?:--(?P<naming>units|table|kind|for) (?!prints)(?P<name>\w+)"
    r"|(?:--|-(?=o\b))(?P<flag>[a-z][a-z\d-]*)"
    r"(?: (?P<value>'[^']*'|[^\s`]*[\d=][^\s`]*?(?=[.,:`]*(?:\s|$))))?)"
)


@contextmanager
def as_command() -> Iterator[None]:
    """Keep the flags in the messages of whatever is called here."""
    token = _IS_COMMAND.set(True)
    try:
        yield
    finally:
        _IS_COMMAND.reset(token)


def naming_keywords(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """Have a public function's errors name its keywords, and refuse data given as its `output`."""
    signature = inspect.signature(function)

    @functools.wraps(function)
    def call(*arguments: _Parameters.args, **keywords: _Parameters.kwargs) -> _Result:
        if "output" in signature.parameters:
            _check_output(function.__name__, signature.bind(*arguments, **keywords))
        try:
            return function(*arguments, **keywords)
        except (TvpshrinkError, Interrupted) as error:
            if not _IS_COMMAND.get():
                error.args = tuple(
                    with_keywords(part, function) if isinstance(part, str) else part
                    for part in error.args
                )
            raise

    return call


def with_keywords(text: str, function: Callable[..., Any]) -> str:
    """The text with each flag that the function has a keyword for written as that keyword."""
    return _FLAG.sub(functools.partial(_keyword, inspect.signature(function).parameters), text)


def _keyword(parameters: Mapping[str, inspect.Parameter], match: re.Match[str]) -> str:
    flag, value = match["naming"] or match["flag"] or "", match["name"] or match["value"]
    stem = _RENAMED.get(flag, flag.replace("-", "_"))
    name = next((each for each in (stem, f"{stem}s") if each in parameters), None)
    if name is None:
        return match[0]
    if parameters[name].default is False:
        return f"{name}=True {value or ''}".rstrip()
    if value:
        is_literal = value.isdigit() or value.startswith("'")
        return f"{name}={value if is_literal else repr(value)}"
    return name if match.string.startswith(":", match.end()) else f"`{name}`"


def _check_output(function: str, call: inspect.BoundArguments) -> None:
    output = call.arguments.get("output")
    if output is None or isinstance(output, str | os.PathLike):
        return
    takes_data = "data" in call.signature.parameters and "config" in call.signature.parameters
    remedy = f" Pass data by name: {function}(config, data=frame)." if takes_data else ""
    raise InputError(
        f"output: Expected the path of a file to write, not a {type(output).__name__}.{remedy}"
    )
