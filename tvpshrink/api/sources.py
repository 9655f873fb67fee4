"""The arguments that the verbs on result files share."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from tvpshrink.errors import InputError
from tvpshrink.store import Result, open_result
from tvpshrink.store.result import HOLDINGS

Source = str | os.PathLike[str] | Result


@contextmanager
def opened(sources: Sequence[Source]) -> Iterator[list[Any]]:
    """Results of one kind. Those that were given as paths are closed afterwards."""
    with ExitStack() as stack:
        results = [
            each if isinstance(each, Result) else stack.enter_context(open_result(each))
            for each in sources
        ]
        for other in results[1:]:
            first, kind = results[0], other.provenance.kind
            if kind != first.provenance.kind:
                raise InputError(
                    f"{first.path} holds {HOLDINGS[first.provenance.kind]} and {other.path} holds "
                    f"{HOLDINGS[kind]}. Name each kind on its own."
                )
        yield results


def texts(given: Sequence[str]) -> tuple[str, ...]:
    """A lone name or year is taken as a list of one."""
    return (str(given),) if isinstance(given, str | int) else tuple(map(str, given))
