"""One number as people write it, and the marks that stand for none."""

import re
import unicodedata
from functools import cache

DASHES = ("-", "--", "---", "\u2013", "\u2014")
MISSING_MARKS = frozenset(
    {
        *("", ".", "..", "...", "…", ":", "?", "/", *DASHES),
        *("na", "n/a", "n.a.", "n.a", "<na>", "(na)", "nan", "nat", "null", "none", "missing"),
        *("nd", "n.d.", "n/d", "nc", "k.a.", "#n/a n/a", "#na"),
        *("#n/a", "#nv", "#n/d", "#div/0!", "#value!", "#wert!", "#ref!", "#num!", "#name?"),
    }
)
# Eurostat's colon with a flag, Stata's .a to .z, and the stars of NASA and of Fortran programs.
_OTHER_MISSING = re.compile(r":\s*@?[a-zA-Z]{1,3}|\.[a-z]|\*+")
_CURRENCY = "[$€£¥₹]"
# Eurostat's flags. Others, such as k, m and bn, would change the size of the number.
_FLAG = r"\s(?!bn)[bcdefinprsuz]{1,3}|\s?[(\[][a-zA-Z]{1,2}[)\]]|\s?\*{1,3}|[pre]"
_LOOKALIKES = str.maketrans("\u2212\u2013\u2010\u2019", "---'")


def is_missing(cell: str) -> bool:
    """Whether a cell is a common mark for a missing value."""
    return cell.lower() in MISSING_MARKS or _OTHER_MISSING.fullmatch(cell) is not None


def parse_number(cell: str, decimal: str, thousands: str | None = None) -> float | None:
    """The number that a cell shows under this decimal mark, or None if it shows none."""
    if not cell.isascii():
        # A superscript is a footnote, which normalising would turn into one more digit.
        cell = unicodedata.normalize("NFKC", cell.rstrip("⁰¹²³⁴⁵⁶⁷⁸⁹")).translate(_LOOKALIKES)
    match = _pattern(decimal, thousands).fullmatch(cell)
    if match is None:
        return None
    signs = [sign for sign in match.group("open", "sign", "inner", "trailing") if sign]
    if len(signs) > 1:
        return None
    whole = match["whole"].replace(match["group"], "") if match["group"] else match["whole"]
    size = float(f"{whole or 0}.{match['fraction'] or 0}e{match['exponent'] or 0}")
    return -size if signs and signs != ["+"] else size


@cache
def _pattern(decimal: str, thousands: str | None) -> re.Pattern[str]:
    marks = re.escape(thousands or ".,' ".replace(decimal, ""))
    point = re.escape(decimal)
    return re.compile(
        rf"""
        '?                                          # Excel's mark for a number kept as text
        (?P<open>\()?                               # accountants put a loss in brackets
        (?P<sign>[-+])?\s?
        (?:{_CURRENCY}\s?(?P<inner>-)?)?
        (?={point}?\d)                              # there is at least one digit
        (?P<whole>
            [1-9]\d{{0,2}}(?P<group>[{marks}])      # groups of three, or of two as in India
            (?:(?:\d{{3}}(?P=group))*|(?<=,)(?:\d\d,)+)\d{{3}}
            |\d*
        )
        (?:{point}(?P<fraction>\d*))?
        (?:[eEdD](?P<exponent>[-+]?\d{{1,3}}))?     # Fortran writes a D
        (?:\s?(?:%|{_CURRENCY}))?
        (?P<trailing>-)?
        (?(open)\))
        (?:{_FLAG})?
        """,
        re.VERBOSE,
    )
