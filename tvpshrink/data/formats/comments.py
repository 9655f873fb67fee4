"""Comments above columns that are separated by spaces: some name the columns, most are prose."""

import itertools
import re

from tvpshrink.data.vocabulary import is_time_name

# Words that sentences have and names lack.
_PROSE = {
    *("the", "an", "our", "your", "this", "these", "is", "are", "was", "were", "be", "has", "have"),
    *("please", "see", "for", "from", "with", "and", "der", "die", "das", "und", "les", "des"),
}
_YEAR_AND_PARTS = re.compile(r"(1[5-9]|2[01])\d\d( \d\d?)*")


def prose_lines(head: list[str]) -> set[int]:
    """The numbers of the comment lines that cannot hold names, among the first lines of a file.

    Names stand in the last paragraph of comments, or include one such as `year`.
    """
    comments = list(itertools.takewhile(lambda line: line.lstrip()[:1] in ("#", ""), head))
    has_words = [re.search(r"\w", line) is not None for line in comments]
    starts = [n for n, has in enumerate(has_words) if has and (n == 0 or not has_words[n - 1])]
    prose = set()
    for n, line in enumerate(comments):
        text = line.strip("# \t\r\n")
        words = text.split()
        is_sentence = "  " not in text and "\t" not in text and _is_sentence(words)
        is_apart = bool(starts) and n < starts[-1] and not any(map(is_time_name, words))
        if has_words[n] and (is_sentence or is_apart):
            prose.add(n + 1)
    return prose


def after_unnamed_dates(names: list[str], data: list[str]) -> list[str] | None:
    """Too few names, moved to the right if a row of `data` has a year and its parts to spare."""
    unnamed = len(data) - len(names)
    if unnamed < 1 or not names or not _YEAR_AND_PARTS.fullmatch(" ".join(data[:unnamed])):
        return None
    # In `year value` above a year, a month and a value, the first name is that of the first column.
    return None if names[0].lower() in ("year", "yr", "yyyy") else [""] * unnamed + names


def _is_sentence(words: list[str]) -> bool:
    # Only the first word of a sentence has a capital; IS and ARE may well be names.
    return len(words) > 2 and not _PROSE.isdisjoint([words[0].lower(), *words[1:]])
