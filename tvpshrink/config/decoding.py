"""The text of a config file, and whether text that was read as Windows-1252 really is that."""

import json
import re
from collections.abc import Callable

from tvpshrink.errors import InputError

_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_COMMENT = re.compile(r"""(?<!\w)("[^"]*"|'[^']*')|(?<!\S)#.*""")
_NOT_ASCII = re.compile(r"[^\x00-\x7f\u00a0]+")
_LATIN_LETTER = re.compile("[A-Za-z]")
# What may stand between two letters of a Western word, other than a letter.
_JOINERS = "\u2019\u00b4\u00b7\u2013\u2014\u00ad\u00d7"


def decode(content: bytes, place: Callable[[int], str]) -> str:
    """Text from any Unicode encoding, or else from Windows-1252. `place` names a line."""
    try:
        # JSON and YAML share their rule for telling UTF-8, UTF-16 and UTF-32 apart.
        return content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        # Byte by byte, so that one stray in a comment does not garble the UTF-8 around it.
        escaped = content.decode("utf-8-sig", errors="surrogateescape")
    for number, line in enumerate(re.split(r"\r\n|\r|\n", escaped), 1):
        settings = _COMMENT.sub(r"\1", line)
        if _ESCAPED_BYTE.search(settings) and looks_garbled(_as_western(settings)):
            raise InputError(
                f"{place(number)}: The file's encoding is not UTF-8, and as Windows-1252 this line "
                f"would read {_as_western(settings).strip()!r}. Save the file as UTF-8."
            )
    return _as_western(escaped)


def looks_garbled(text: str) -> bool:
    """Whether text has what other scripts turn into when they are read as Windows-1252.

    Western words have at most two accented letters in a row, beside plain ones. Cyrillic, Greek
    and Chinese become whole runs of them, and Polish has signs such as ³ inside words.
    """
    for run in _NOT_ASCII.finditer(text):
        before = _LATIN_LETTER.match(text[max(run.start() - 1, 0) : run.start()])
        after = _LATIN_LETTER.match(text[run.end() : run.end() + 1])
        letters = sum(map(str.isalpha, run[0]))
        is_sign_in_word = before and after and not letters and run[0] not in _JOINERS
        is_foreign_word = letters > 2 or (letters == 2 and not (before or after))
        if "\ufffd" in run[0] or len(run[0]) > 3 or is_foreign_word or is_sign_in_word:
            return True
    return False


def _as_western(escaped: str) -> str:
    def character(match: re.Match[str]) -> str:
        return match[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")

    return _ESCAPED_BYTE.sub(character, escaped)
