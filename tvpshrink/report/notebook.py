"""Summaries and galleries as pieces of HTML, which take their colours from the notebook."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from tvpshrink.analysis.tables import ResultTable, Summary
from tvpshrink.report.templates import template

_MOST_ROWS, _FIRST_ROWS = 60, 12


def summary_html(summary: Summary, reword: Callable[[str], str]) -> str:
    """The warnings and the answer, with the other tables folded. `reword` adapts the texts."""
    shown = summary.shown
    answers = [table.name for table in shown]
    count = answers.index(summary.answer) + 1 if summary.answer in answers else len(shown)
    tables = [
        replace(table, notes=[*map(reword, _prose(table.notes))], detail=place >= count)
        for place, table in enumerate(map(_shortened, shown))
    ]
    notes, warnings = [*map(reword, _prose(summary.notes))], [*map(reword, summary.warnings)]
    return _render(title=summary.title, notes=notes, warnings=warnings, tables=tables)


def gallery_html(
    pictures: Mapping[str, bytes],
    notes: Sequence[str],
    warnings: Sequence[str],
    files: Sequence[Path],
) -> str:
    """Each picture, which is a PNG, under its name; and the files that were written."""
    written = [f"Wrote {', '.join(map(str, files))}."] if files else []
    return _render(notes=[*notes, *written], warnings=warnings, pictures=pictures)


def _render(**parts: object) -> str:
    empty = {"title": "", "tables": (), "pictures": {}}
    return template("notebook.jinja").render(empty | parts)


def _prose(notes: Sequence[str]) -> list[str]:
    return [note for note in notes if "--detail" not in note]


def _shortened(table: ResultTable) -> ResultTable:
    """The start of a long table."""
    if len(table.data) <= _MOST_ROWS:
        return table
    note = f"The first {_FIRST_ROWS} of {len(table.data):,} rows; [{table.name!r}] has them all."
    labels = {name: column[:_FIRST_ROWS] for name, column in table.labels.items()}
    return replace(table, data=table.data[:_FIRST_ROWS], labels=labels, notes=[note, *table.notes])
