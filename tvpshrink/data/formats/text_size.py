"""Refuse a text file past the limits before its cells are split, which takes far longer."""

import codecs
import re

import numpy as np

from tvpshrink.data import limits
from tvpshrink.data.reading import Reading

_PIECE_BYTES = 1 << 24
# Enough of one line to count more fields than the limit allows.
_MOST_BYTES_OF_A_LINE = 1 << 23


def check_text_size(content: bytes, encoding: str, separator: str, reading: Reading) -> None:
    """Check the number of lines, with the fields of the longest line as the width."""
    line_end = b"\n" if b"\n" in content else b"\r"
    rows = content.count(line_end)
    limits.check_size(rows, 1, reading)
    start, stop = _longest_line(content, line_end[0])
    line = content[start : min(stop, start + _MOST_BYTES_OF_A_LINE)]
    if codecs.lookup(encoding).name.startswith(("utf-16", "utf-32")):
        line = line.replace(b"\0", b"")
    text = re.sub(r'"[^"]*"', "x", line.decode("latin-1"))
    # A lone \r also ends a line.
    text = max(text.split("\r"), key=len)
    width = len(text.split()) if separator == " " else text.count(separator) + 1
    limits.check_size(rows, width, reading)


def _longest_line(content: bytes, line_end: int) -> tuple[int, int]:
    """Where it starts and stops."""
    codes = np.frombuffer(content, np.uint8)
    ends = [np.array([-1])]
    for start in range(0, len(codes), _PIECE_BYTES):
        ends.append(start + np.flatnonzero(codes[start : start + _PIECE_BYTES] == line_end))
    bounds = np.concatenate([*ends, [len(codes)]])
    longest = int(np.diff(bounds).argmax())
    return int(bounds[longest]) + 1, int(bounds[longest + 1])
