"""A table as the strings that people see, whatever the markup around them."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real

from tvpshrink.analysis.tables import Column, ResultTable, compact, compact_beside, rounded_beside


@dataclass(frozen=True)
class Cells:
    """One column. Numbers are aligned to the right."""

    header: str
    values: list[str]
    numeric: bool


def format_columns(table: ResultTable, escape: Callable[[str], str]) -> list[Cells]:
    """The shown columns of `table`, with missing values blank and all text escaped."""
    columns = []
    for name, column in table.shown.items():
        values = table.values(name)
        kinds = set(map(type, values)) - {type(None)}
        numeric = bool not in kinds and all(issubclass(kind, Real) for kind in kinds)
        texts = ["" if value is None else _format_value(value, column, escape) for value in values]
        if numeric and column.format is compact and (sds := _sds_of(name, table)):
            beside = compact_beside if table.exact else rounded_beside
            texts = [
                beside(value, sd) if isinstance(value, float) and isinstance(sd, float) else text
                for text, value, sd in zip(texts, values, sds, strict=True)
            ]
        columns.append(Cells(escape(column.header), texts, numeric))
    return columns


def subheadings(table: ResultTable, escape: Callable[[str], str]) -> dict[int, str]:
    """The escaped name of each group of rows, by the position of its first row."""
    if table.group is None:
        return {}
    groups = [str(group) for group in table.values(table.group)]
    return {
        row: escape(group)
        for row, group in enumerate(groups)
        if not row or group != groups[row - 1]
    }


def _sds_of(name: str, table: ResultTable) -> list[object]:
    """The sd that goes with each value of a column: `final_sd` with `final_mean`, or else `sd`."""
    own = f"{name.removesuffix('_mean')}_sd"
    sd = next((other for other in (own, "sd") if other in table.names), None)
    return [] if sd in (None, name) else table.values(str(sd))


def _format_value(value: object, column: Column, escape: Callable[[str], str]) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return escape(str(value))
    if callable(column.format):
        return column.format(value)
    text = format(value, column.format)
    if column.format.endswith("g") and "e+" in text and abs(value) < 1e7:
        return f"{value:.0f}"
    return escape(text) if text.endswith("%") else text
