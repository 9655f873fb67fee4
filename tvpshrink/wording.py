"""Phrases that notes and errors share."""

from collections.abc import Sequence

OUT_OF_MEMORY = "Out of memory. Use fewer --jobs, rows or regressors, or ask for more memory."

_MOST_LISTED = 5
_LONGEST_QUOTE = 60


def counted(number: int, noun: str) -> str:
    """A number with its noun: 1 row, 2 rows."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(items: Sequence[str]) -> str:
    """The first few items, and how many more there are."""
    rest = len(items) - _MOST_LISTED
    return ", ".join(items[:_MOST_LISTED]) + (f" and {rest:,} more" if rest > 0 else "")


def span(dates: Sequence[str]) -> str:
    """The first and last of some consecutive dates."""
    return dates[0] if len(dates) == 1 else f"{dates[0]} to {dates[-1]}"


def quoted(text: str) -> str:
    """The start of a cell, in quotes."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")
