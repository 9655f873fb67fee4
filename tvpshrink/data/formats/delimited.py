"""Text files: find what separates the fields, and split the lines."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator

from tvpshrink.data.cells import is_number_or_date
from tvpshrink.data.formats.encodings import find_encoding
from tvpshrink.data.formats.space_aligned import aligned_rows, split_at_spaces
from tvpshrink.data.formats.text_size import check_text_size
from tvpshrink.data.grid import TextGrid
from tvpshrink.data.reading import Reading

# In order of precedence, where two split the lines equally well.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_SPELT_OUT = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_HEAD_BYTES = 1 << 24
_HEAD_LINES = 300
_SAMPLE_LINES = 30
_SAMPLE_LENGTH = 2_000
_SAMPLE_FIELDS = 16


def read_text(content: bytes, reading: Reading) -> TextGrid:
    """The cells of a CSV, TSV or space-aligned file."""
    encoding = find_encoding(content, reading)
    start = _lines(content[:_HEAD_BYTES], encoding)
    head = [line[:_SAMPLE_LENGTH] for line in itertools.islice(start, _HEAD_LINES)]
    _check_is_table("".join(head).lstrip(), reading)
    separator = _given_separator(reading) or _find_separator(head)
    check_text_size(content, encoding, separator, reading)
    reading.notes.append(
        f"Text in {encoding.removesuffix('-sig')} (data.encoding), separated by "
        f"{_SEPARATORS.get(separator, repr(separator))} (data.separator)."
    )
    if separator == " ":
        rows = aligned_rows(_lines(content, encoding), head, reading)
    else:
        rows = _delimited_rows(_lines(content, encoding), separator, reading)
    return TextGrid.of(rows, reading, separator)


def _lines(content: bytes, encoding: str) -> Iterator[str]:
    text = io.TextIOWrapper(io.BytesIO(content), encoding, errors="replace")
    # Files that were joined with `cat` have byte-order marks inside, and DOS ends on Ctrl-Z.
    return (line.lstrip("\ufeff\x1a") for line in text)


def _check_is_table(head: str, reading: Reading) -> None:
    if "\0" in head.rstrip("\0") or head.startswith("%PDF"):
        fault = "It is neither text nor an Excel, Stata, Parquet, R or MATLAB file"
    elif re.match(r"<(!doctype|html|\?xml|table)|[\[{]\s*[\[{]|\{\s*\"", head, re.IGNORECASE):
        fault = "It holds HTML, XML or JSON, perhaps the page of a failed download"
    else:
        return
    raise reading.error(f"{fault}. Download or save the table as CSV.")


def _given_separator(reading: Reading) -> str | None:
    given = reading.dialect.separator
    if given is None:
        return None
    separator = _SPELT_OUT.get(given.lower(), given)
    if len(separator) > 1 or separator in '"\r\n':
        raise reading.error(f"data.separator: {given!r} is not one character, tab or space.")
    return separator


def _find_separator(head: list[str]) -> str:
    """The separator that leaves most of the digits of a typical line in numbers and dates.

    `csv.Sniffer` counts characters instead, and so takes decimal commas for separators.
    """
    if head and (declared := re.fullmatch(r'"?sep=([^"\n])"?\W*', head[0], re.IGNORECASE)):
        return declared[1]
    present = [mark for mark in _SEPARATORS if any(mark in line for line in head)]
    if present == [","] and "," in head[0]:
        return ","
    present = [*dict.fromkeys([*present, " "])]
    sample = [line for line in head if re.search(r"\d", line)][-_SAMPLE_LINES:]
    shares = {mark: [_share_of_digits(_split(line, mark)) for line in sample] for mark in present}
    telling = [n for n in range(len(sample)) if any(share[n] for share in shares.values())]
    if not telling:
        return present[0]
    medians = {mark: sorted(shares[mark][n] for n in telling)[len(telling) // 2] for mark in shares}
    best = [mark for mark in present if medians[mark] == max(medians.values())]
    rows = [sample[n] for n in telling]
    names = [
        line for line in head if line.strip() and not all(map(is_number_or_date, _split(line, " ")))
    ]
    if best == [",", " "] and names and not any("," in line for line in names):
        return " "  # One column, with decimal commas.
    if best == [" "] and not _is_even([*names[:1], *rows], " "):
        # A year in a label, as in `Jnu 2001,1.5`, must not outweigh names that fit the rows.
        even = (m for m in present if m in rows[0] and _is_even([*names[:1], *rows], m))
        return next(even, " ")
    lined_up = [*rows, *(line for line in names if "\t" in line)]
    has_runs = best == ["\t", " "] and any("\t\t" in line for line in lined_up)
    if has_runs and _is_even(lined_up, " ") and not _is_even(lined_up, "\t"):
        return " "  # Runs of tabs that line the columns up.
    return best[0]


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return split_at_spaces(line)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _share_of_digits(fields: list[str]) -> float:
    """The share of a line's digits that lie in fields which are numbers or dates."""
    cells = [field.strip() for field in fields[:_SAMPLE_FIELDS]]
    digits = [sum(map(str.isdigit, cell)) for cell in cells]
    return sum(itertools.compress(digits, map(is_number_or_date, cells))) / max(sum(digits), 1)


def _is_even(lines: list[str], separator: str) -> bool:
    """Whether all lines split into the same number of fields."""
    return len({len(_split(line, separator)) for line in lines}) == 1


def _delimited_rows(
    lines: Iterable[str], separator: str, reading: Reading
) -> Iterator[tuple[int, list[str]]]:
    reader, line = csv.reader(lines, delimiter=separator, skipinitialspace=True), 1
    try:
        for row in reader:
            if reader.line_num > line and _swallows_rows(row, separator):
                raise csv.Error("it runs on into the rows below")
            yield line, row
            line = reader.line_num + 1
    except csv.Error as fault:
        raise reading.error(
            f"A field does not end ({fault}). Close or remove its quote.", f"line {line}"
        ) from None


def _swallows_rows(row: list[str], separator: str) -> bool:
    """Whether a quoted field of several lines holds what looks like rows of data."""
    inner = (line for field in row for line in field.split("\n")[1:] if separator in line)
    return any(
        is_number_or_date(field.strip()) for line in inner for field in line.split(separator)
    )
