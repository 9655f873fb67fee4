"""Plain text for a terminal or a pipe: no colour, no box drawing, and no cell cut short."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from rich.cells import cell_len

from tvpshrink.analysis.tables import ResultTable, Summary
from tvpshrink.report.cells import Cells, format_columns, subheadings
from tvpshrink.report.escape import terminal_text

_GAP = "  "
_NARROWEST_WRAP = 30


def text_lines(summary: Summary, width: int) -> Iterator[str]:
    """The lines of `summary`, within `width` unless one word or row name is too long for it."""
    for text in (summary.title, *summary.notes):
        yield from wrap(text, width)
    for table in summary.shown:
        yield ""
        yield from _table_lines(table, width)


def wrap(text: str, width: int, indent: str = "") -> list[str]:
    """Break a paragraph at spaces only, so that paths and options can be copied whole."""
    return textwrap.wrap(
        terminal_text(text),
        width,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _table_lines(table: ResultTable, width: int) -> Iterator[str]:
    yield from wrap(table.title, width)
    headings = subheadings(table, terminal_text)
    columns = format_columns(table, terminal_text)
    for number, panel in enumerate(_panels(columns, table.keys, width)):
        if number:
            yield ""
        yield from _panel_lines(panel, headings, width)
    for note in table.notes:
        yield from wrap(note, width)


def _panels(columns: list[Cells], keys: int, width: int) -> Iterator[list[Cells]]:
    """Split a wide table into panels that each start with the key columns."""
    panel = columns[: keys + 1]
    for column in columns[keys + 1 :]:
        if _total(_widths([*panel, column], width)) > width:
            yield panel
            panel = columns[:keys]
        panel = [*panel, column]
    yield panel


def _widths(columns: Sequence[Cells], width: int) -> list[int]:
    """Each column's width, with columns of prose narrowed as far as `width` calls for."""
    widths = [max(map(cell_len, [column.header, *column.values])) for column in columns]
    for index in sorted(range(len(columns)), key=widths.__getitem__, reverse=True):
        excess = _total(widths) - width
        if excess > 0 and widths[index] > _NARROWEST_WRAP:
            column = columns[index]
            words = [column.header, *" ".join(column.values).split()]
            widths[index] = max(widths[index] - excess, _NARROWEST_WRAP, *map(cell_len, words))
    return widths


def _total(widths: Sequence[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _panel_lines(columns: list[Cells], headings: dict[int, str], width: int) -> Iterator[str]:
    widths = _widths(columns, width)

    def line(cells: Sequence[str]) -> str:
        padded = []
        for cell, column, size in zip(cells, columns, widths, strict=True):
            padding = " " * (size - cell_len(cell))
            padded.append(padding + cell if column.numeric else cell + padding)
        return _GAP.join(padded).rstrip()

    yield line([column.header for column in columns])
    yield line(["-" * size for size in widths])
    for index, row in enumerate(zip(*(column.values for column in columns), strict=True)):
        if index in headings:
            yield f"{headings[index]}:"
        pieces = [
            wrap(cell, size, " ") if len(cell) > size else [cell]
            for cell, size in zip(row, widths, strict=True)
        ]
        yield from map(line, zip_longest(*pieces, fillvalue=""))
