"""Markdown and LaTeX, to paste into a document."""

import re
from collections.abc import Iterable, Iterator

from tvpshrink.analysis.tables import ResultTable, Summary
from tvpshrink.report.cells import format_columns, subheadings
from tvpshrink.report.escape import latex_text, markdown_text, terminal_text

_SCIENTIFIC = re.compile(r"e\+?(-?)0*(\d+)")


def markdown_lines(summary: Summary) -> Iterator[str]:
    """GitHub-flavoured Markdown with a heading for each table."""
    yield f"# {markdown_text(summary.title)}"
    yield from _paragraphs(summary.notes)
    for table in summary.shown:
        yield from ("", f"## {markdown_text(table.title)}", "")
        yield from _markdown_table(table)
        yield from _paragraphs(table.notes)


def latex_lines(summary: Summary) -> Iterator[str]:
    """One `tabular` for each table, which needs booktabs. Titles and notes are comments."""
    yield from _comments([summary.title, *summary.notes])
    for table in summary.shown:
        yield ""
        yield from _comments([table.title])
        yield from _latex_table(table)
        yield from _comments(table.notes)


def _paragraphs(notes: Iterable[str]) -> Iterator[str]:
    for note in notes:
        yield from ("", markdown_text(note))


def _markdown_table(table: ResultTable) -> Iterator[str]:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    columns = format_columns(table, markdown_text)
    headings = subheadings(table, markdown_text)
    yield line(column.header for column in columns)
    yield line("---:" if column.numeric else ":---" for column in columns)
    for index, row in enumerate(zip(*(column.values for column in columns), strict=True)):
        if index in headings:
            yield line([f"**{headings[index]}**", *[""] * (len(columns) - 1)])
        yield line(row)


def _comments(notes: Iterable[str]) -> Iterator[str]:
    # TeX would read ^^M as the end of the line, and so of the comment.
    return (f"% {terminal_text(note).replace('^', '^ ')}" for note in notes)


def _latex_table(table: ResultTable) -> Iterator[str]:
    def line(cells: Iterable[str]) -> str:
        return " & ".join(cells) + r" \\"

    columns = format_columns(table, latex_text)
    headings = subheadings(table, latex_text)
    alignment = "".join("r" if column.numeric else "l" for column in columns)
    yield from (rf"\begin{{tabular}}{{{alignment}}}", r"\toprule")
    yield from (line(column.header for column in columns), r"\midrule")
    values = [map(_latex_number, each.values) if each.numeric else each.values for each in columns]
    for index, row in enumerate(zip(*values, strict=True)):
        if index in headings:
            yield line([rf"\multicolumn{{{len(columns)}}}{{l}}{{\textit{{{headings[index]}}}}}"])
        yield line(row)
    yield from (r"\bottomrule", r"\end{tabular}")


def _latex_number(text: str) -> str:
    number = _SCIENTIFIC.sub(r" \\times 10^{\1\2}", text).replace("inf", r"\infty")
    return f"${number.replace(',', '{,}')}$" if text else ""
