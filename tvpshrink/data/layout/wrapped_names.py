"""Names that are wrapped over several rows of a heading, as in tables made to be printed."""

from collections import Counter
from dataclasses import replace

from tvpshrink.data.column import Column
from tvpshrink.data.vocabulary import is_time_name


def with_full_names(columns: list[Column], heading: list[list[str]], main: int) -> list[Column]:
    """The columns, under all their labels where the one in row `main` could mean another column.

    That is so if the name occurs twice in that row, or over another column in a row that names
    the dates. The short name remains as an alias, so asking for it lists the choices.
    """
    # A title is alone in its row, and is no part of any name.
    rows = [row for row in heading if sum(map(bool, row)) > 1]
    if len(rows) < 2:
        return columns
    counts = Counter(column.name for column in columns)
    for row in rows:
        if is_time_name(row[0]) and not is_time_name(heading[main][0]):
            counts.update(cell for cell, c in zip(row, columns, strict=True) if cell != c.name)

    names = []
    for column in columns:
        labels = [row[column.index] for row in rows if row[column.index]]
        is_unclear = column.name and counts[column.name] > 1 and not is_time_name(column.name)
        names.append(" ".join(labels) if is_unclear else column.name)
    counts = Counter(names)
    renamed = []
    for column, name in zip(columns, names, strict=True):
        aliases = (*column.aliases, *filter(None, (column.name, name)))
        if name and counts[name] > 1 and not is_time_name(name):
            name = f"{name} (column {column.index + 1})"
        renamed.append(replace(column, name=name, aliases=aliases))
    return renamed
