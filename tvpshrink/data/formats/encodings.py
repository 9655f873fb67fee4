"""Which character encoding a text file has."""

import codecs
import json

from tvpshrink.data.reading import Reading

_WESTERN = "cp1252"
_LEGACY = (
    *(_WESTERN, "utf-8-sig", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "mac_roman"),
    *("cp850", "iso8859_2", "koi8_r", "cp932", "gb18030", "cp949", "cp950"),
)
_HEAD = 1 << 20


def find_encoding(content: bytes, reading: Reading) -> str:
    """The encoding that is set or marked, or else the one that spells the wanted names.

    Digits are the same in all code pages, so a wrong guess can garble only names.
    """
    if (given := reading.dialect.encoding) is not None:
        return _checked(given, content, reading)
    # JSON's rule for telling UTF-8, UTF-16 and UTF-32 apart suits any text that starts in ASCII.
    unicode = json.detect_encoding(content)
    if unicode != "utf-8" or _first_fault(content, unicode) is None:
        return unicode
    names = [name.casefold() for name in reading.wanted if not name.isascii()]

    def names_found(encoding: str) -> int:
        head = content[:_HEAD].decode(encoding, errors="replace").casefold()
        return sum(name in head for name in names)

    return max(_LEGACY, key=names_found) if names else _WESTERN


def _checked(encoding: str, content: bytes, reading: Reading) -> str:
    try:
        "0".encode(encoding)
        line = _first_fault(content, encoding)
    except (LookupError, UnicodeError):
        raise reading.error(
            f"data.encoding: {encoding!r} is no encoding of it. Write one such as utf-8 or cp1252."
        ) from None
    if line is not None:
        raise reading.error(f"This is not {encoding} text. Change data.encoding.", f"line {line}")
    return "utf-8-sig" if codecs.lookup(encoding).name == "utf-8" else encoding


def _first_fault(content: bytes, encoding: str) -> int | None:
    try:
        codecs.getincrementaldecoder(encoding)().decode(content, final=True)
    except UnicodeDecodeError as fault:
        return content.count(b"\n", 0, fault.start) + 1
    return None
