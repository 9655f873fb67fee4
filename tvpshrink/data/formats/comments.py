"""Comments above columns that are separated by spaces: some name the columns, most are prose."""

import itertools
import re

from tvpshrink.data.vocabulary import YEAR_WORDS, is_time_name, word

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


def placed_names(line: str, spans: list[tuple[int, int]], data: list[str]) -> list[str] | None:
    """A name or a blank for each column, from a comment that names only some of them.

    `data` is a full row, whose fields stand at `spans`. Names go to the columns that they stand
    above; or else to the last columns, if the others hold a year and its parts.
    """
    line = line.replace("#", " ", 1)
    phrases = list(re.finditer(r"\S+( \S+)*", line))
    below = [
        [
            n
            for n, (start, stop) in enumerate(spans)
            if phrase.start() < stop and start < phrase.end()
        ]
        for phrase in phrases
    ]
    by_column = {n[0]: phrase[0] for n, phrase in zip(below, phrases, strict=True) if len(n) == 1}
    if len(by_column) == len(phrases) > 1:
        return [by_column.get(n, "") for n in range(len(data))]
    names = [phrase[0] for phrase in phrases] if len(phrases) > 1 else line.split()
    unnamed = len(data) - len(names)
    if not names or unnamed < 1 or not _YEAR_AND_PARTS.fullmatch(" ".join(data[:unnamed])):
        return None
    # In `year value` above a year, a month and a value, the first name is that of the first column.
    return None if word(names[0]) in YEAR_WORDS else [""] * unnamed + names


def _is_sentence(words: list[str]) -> bool:
    # Only the first word of a sentence has a capital; IS and ARE may well be names.
    return len(words) > 2 and not _PROSE.isdisjoint([words[0].lower(), *words[1:]])
