"""Which character encoding a text file has."""

import codecs
import json
import re

from tvpshrink.config.decoding import looks_garbled
from tvpshrink.data.reading import Reading
from tvpshrink.wording import quoted

_WESTERN = "cp1252"
# In order of precedence, where two fit equally well.
_CANDIDATES = (
    *(_WESTERN, "utf-8-sig", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "mac_roman"),
    *("cp850", "iso8859_2", "koi8_r", "cp932", "gb18030", "cp949", "cp950"),
)
_EAST_ASIAN_YEAR = re.compile(r"\d{4}\s?[年년]")
_PIECE_BYTES = 1 << 20


def find_encoding(content: bytes, reading: Reading) -> str:
    """The encoding that is set or marked, or else the one that spells the wanted names or dates.

    Digits are the same in all code pages, so a wrong guess can garble only words.
    """
    if (given := reading.dialect.encoding) is not None:
        return _checked(given, content, reading)
    # JSON's rule for telling UTF-8, UTF-16 and UTF-32 apart suits any text that starts in ASCII.
    unicode = json.detect_encoding(content)
    if unicode != "utf-8" or _first_faulty_line(content, unicode) is None:
        return unicode
    reading.is_encoding_guessed = True
    names = [name.casefold() for name in reading.wanted if not name.isascii()]
    heads = {name: content[:_PIECE_BYTES].decode(name, errors="replace") for name in _CANDIDATES}

    def evidence(encoding: str) -> tuple[int, int]:
        head = heads[encoding].casefold()
        return sum(name in head for name in names), len(_EAST_ASIAN_YEAR.findall(head))

    best = max(_CANDIDATES, key=evidence)
    if not any(evidence(best)):
        _note_if_garbled(heads[best], reading)
    return best


def _note_if_garbled(head: str, reading: Reading) -> None:
    lines = (line for line in head.splitlines() if not line.isascii())
    if line := next(filter(looks_garbled, lines), None):
        reading.changes.append(
            f"The text is not UTF-8, and as Windows-1252 it looks garbled: {quoted(line)}. Set "
            "data.encoding, such as cp1251 for Cyrillic or gb18030 for Chinese."
        )


def _checked(encoding: str, content: bytes, reading: Reading) -> str:
    try:
        "0".encode(encoding)  # Python also has codecs, such as hex, that are not for text.
        line = _first_faulty_line(content, encoding)
    except (LookupError, UnicodeError):
        raise reading.error(
            f"data.encoding: {encoding!r} is no encoding of it. Write one such as utf-8 or cp1252."
        ) from None
    if line is not None:
        raise reading.error(f"This is not {encoding} text. Change data.encoding.", f"line {line}")
    return "utf-8-sig" if codecs.lookup(encoding).name == "utf-8" else encoding


def _first_faulty_line(content: bytes, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    for start in range(0, len(content), _PIECE_BYTES):
        stop = start + _PIECE_BYTES
        try:
            decoder.decode(content[start:stop], final=stop >= len(content))
        except UnicodeDecodeError as fault:
            return content.count(b"\n", 0, start + fault.start) + 1
    return None
