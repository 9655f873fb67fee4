"""Render a summary in the format that was asked for."""

import shutil
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace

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
    """Print the tables to standard output, and the warnings to standard error.

    In plain text the warnings follow the table that holds the answer, and otherwise come last.
    """
    width = shutil.get_terminal_size().columns
    has_answer = format == "table" and summary.answer in summary.names
    split = summary.names.index(str(summary.answer)) + 1 if has_answer else len(summary.tables)
    sys.stdout.writelines(_lines(replace(summary, tables=summary.tables[:split]), format, width))
    sys.stdout.flush()
    show_warnings(summary.warnings)
    if rest := summary.tables[split:]:
        sys.stdout.writelines(_lines(Summary("", rest), format, width))
        sys.stdout.flush()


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
