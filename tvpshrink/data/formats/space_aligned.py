"""Text whose columns are separated by runs of spaces."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from tvpshrink.data.cells import Kind, is_number_or_date, kind_of
from tvpshrink.data.formats.comments import placed_names, prose_lines
from tvpshrink.data.reading import Reading

_FIELD = re.compile(r'"[^"]*"|#\s*\S+|\S+')
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(?::\S+)?")
_MOST_WORDS_IN_DATE = 3

Span = tuple[int, int]


def split_at_spaces(line: str) -> list[str]:
    """The fields of a line. A date such as `Jan 2001` is one."""
    return _fields(line, _spans(line))


def aligned_rows(
    lines: Iterable[str], head: list[str], reading: Reading
) -> Iterator[tuple[int, list[str]]]:
    """Numbered rows. Where a row of numbers is short, their positions say which are blank."""
    rows = [(_spans(line), line) for line in head]
    layouts = [spans for spans, line in rows if _is_data(_fields(line, spans))]
    counts = Counter(map(len, layouts))
    # A full row has the most fields that three rows have, or else the commonest number.
    width = max((n for n in counts if counts[n] >= min(3, max(counts.values()))), default=0)
    full = next((spans for spans in layouts if len(spans) == width), [])
    first_full = next((_fields(line, spans) for spans, line in rows if spans is full), [])
    prose = prose_lines(head) - {reading.dialect.header}
    for number, line in enumerate(lines, 1):
        spans = _spans(line)
        fields = _fields(line, spans)
        if number in prose:
            fields = [line.strip()]
        elif len(spans) == width:
            full = spans if _is_data(fields) else full
        elif not _is_data(fields):
            fields = _names(line, fields, full, first_full)
        elif len(spans) < width:
            fields = _placed(fields, spans, full, reading, number)
        yield number, fields


def _names(line: str, words: list[str], full: list[Span], full_row: list[str]) -> list[str]:
    """The fields of a line of text that has more or fewer words than a row of data has fields."""
    phrases = re.split(r"\s{2,}|\t", line.strip())
    if len(words) > len(full_row) == len(phrases):
        return phrases
    if line.lstrip().startswith("#") and len(words) < len(full_row):
        return placed_names(line, full, full_row) or words
    return words


def _spans(line: str) -> list[Span]:
    """Where each field starts and stops. The first or second may be a date of several words."""
    spans = [match.span() for match in _FIELD.finditer(line)]
    for first in (0, 1):
        for count in range(min(_MOST_WORDS_IN_DATE, len(spans) - first), 1, -1):
            start, stop = spans[first][0], spans[first + count - 1][1]
            if _is_spaced_date(line[start:stop]):
                return [*spans[:first], (start, stop), *spans[first + count :]]
    return spans


def _is_spaced_date(text: str) -> bool:
    parts = text.split()
    if len(parts) == 2 and _TIME_OF_DAY.fullmatch(parts[1]):
        return kind_of(text) is Kind.DATE
    # A date has a word and a year, with single spaces: `2001 3` is two numbers. Three parts must
    # end in the year, since `Jan 2001 3` is a date and a value.
    is_tight = " ".join(parts) == text and all(part.rstrip(",").isalnum() for part in parts)
    has_word = any(part[0].isalpha() for part in parts) and re.search(r"\b\d{4}\b", text)
    is_whole = len(parts) == 2 or len(parts[-1]) == 4
    return bool(is_tight and has_word and is_whole and kind_of(text) is Kind.DATE)


def _fields(line: str, spans: list[Span]) -> list[str]:
    return [line[start:stop].strip('"') for start, stop in spans]


def _is_data(fields: list[str]) -> bool:
    return 2 * sum(map(is_number_or_date, fields)) >= len(fields) > 0 and any(
        map(is_number_or_date, fields[:2])
    )


def _placed(
    fields: list[str], spans: list[Span], full: list[Span], reading: Reading, line: int
) -> list[str]:
    """The fields of a short row, each in the column of the `full` row that it lines up with."""
    cells = [""] * len(full)
    for field, (start, stop) in zip(fields, spans, strict=True):
        under = [n for n, (left, right) in enumerate(full) if start < right and left < stop]
        is_lined_up = len(under) == 1 and (start == full[under[0]][0] or stop == full[under[0]][1])
        if not is_lined_up or cells[under[0]]:
            break
        cells[under[0]] = field
    else:
        # Single spaces put a value under the wrong column just as neatly as under the right one.
        if any(right[0] - left[1] > 1 for left, right in itertools.pairwise(full)):
            return cells
    if line in reading.dialect.skip or len(fields) == 1:
        return fields
    raise reading.error(
        f"There are {len(fields)} fields where other lines have {len(full)}, and the spaces do not "
        "show which is missing. Write NA in its place, or list the line under data.skip.",
        f"line {line}",
    )
