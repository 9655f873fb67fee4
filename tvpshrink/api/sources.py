"""The arguments that the verbs on result files share."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from datetime import date
from typing import Any

from tvpshrink.api.results import open_result
from tvpshrink.errors import InputError
from tvpshrink.store import Result
from tvpshrink.store.provenance import HOLDINGS

Source = str | os.PathLike[str] | Result


@contextmanager
def opened(sources: Sequence[Source]) -> Iterator[list[Any]]:
    """Results of one kind. Those that were given as paths are closed afterwards."""
    with ExitStack() as stack:
        results = [
            each if isinstance(each, Result) else stack.enter_context(open_result(each))
            for each in sources
        ]
        for result in results:
            if not result.file:
                raise InputError(f"The result of {result.path} is closed. Give its path instead.")
        for other in results[1:]:
            first, kind = results[0], other.provenance.kind
            if kind != first.provenance.kind:
                raise InputError(
                    f"{first.path} holds {HOLDINGS[first.provenance.kind]} and {other.path} holds "
                    f"{HOLDINGS[kind]}. Name each kind on its own."
                )
        yield results


def several(given: Any) -> tuple[Any, ...]:
    """A lone name, number or date is taken as a list of one, and None as an empty one."""
    if given is None:
        return ()
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


def texts(given: Any) -> tuple[str, ...]:
    """Names or dates, as they would be typed on the command line."""
    return tuple(map(text, several(given)))


def text(given: object) -> str:
    """A name or a date as it would be typed."""
    return f"{given:%Y-%m-%d}" if isinstance(given, date) else str(given)
