"""Render a summary in the format that was asked for."""

import shutil
import sys
from collections.abc import Iterable, Iterator

from tvpshrink.analysis.tables import Summary
from tvpshrink.errors import InputError
from tvpshrink.report.machine import csv_lines, json_lines
from tvpshrink.report.markup import latex_lines, markdown_lines
from tvpshrink.report.text import text_lines, wrap

_UNWRAPPED = {
    "json": json_lines,
    "csv": csv_lines,
    "markdown": markdown_lines,
    "latex": latex_lines,
}

FORMATS = ("table", *_UNWRAPPED)


def render(summary: Summary, format: str = "table", width: int = 80) -> str:
    """The summary as text. Only JSON includes the warnings, and only `table` heeds `width`."""
    return "".join(_lines(summary, format, width))


def show(summary: Summary, format: str = "table") -> None:
    """Print the tables to standard output, and then the warnings to standard error."""
    sys.stdout.writelines(_lines(summary, format, shutil.get_terminal_size().columns))
    sys.stdout.flush()
    show_warnings(summary.warnings)


def show_warnings(warnings: Iterable[str]) -> None:
    """Print the warnings to standard error."""
    for warning in warnings:
        lines = wrap(f"Warning: {warning}", shutil.get_terminal_size().columns, "  ")
        print(*lines, sep="\n", file=sys.stderr)


def _lines(summary: Summary, format: str, width: int) -> Iterator[str]:
    if format not in FORMATS:
        raise InputError(f"There is no format {format!r}. Choose from {', '.join(FORMATS)}.")
    lines = text_lines(summary, width) if format == "table" else _UNWRAPPED[format](summary)
    return (f"{line}\n" for line in lines)
