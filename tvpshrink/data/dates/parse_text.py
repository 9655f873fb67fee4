"""One date or period as text: 2001-01-31, 31 Jan 2001, 2001Q1, 2001m1 and the like."""

import calendar
import datetime
import re
from functools import cache
from typing import NamedTuple

from tvpshrink.data.vocabulary import plain
from tvpshrink.errors import InputError

ORDERS = ("dmy", "mdy", "ymd")
_EPOCH = datetime.date(1970, 1, 1).toordinal()
_FIRST_YEAR, _LAST_YEAR = 1000, 2999
_LONGEST = 50

_MONTH_NAMES = (
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
_MARKERS = {
    **dict.fromkeys(("q", "qtr", "quarter", "quartal", "t", "trim", "trimestre", "k", "kw"), "Q"),
    **{"h": "H", "s": "H", "hj": "H", "m": "M", "mm": "M", "w": "W", "week": "W", "d": "D"},
    **dict.fromkeys(("季度", "季", "四半期"), "Q"),
}
_FILLERS = {"st", "nd", "rd", "th", "of", "de", "er", "fy"}
_FILLERS |= {"年", "年度", "年第", "月", "月份", "日", "년", "월", "일"}
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_FILLERS |= {*_WEEKDAYS, *(name[:3] for name in _WEEKDAYS)}
_TIME_OF_DAY = re.compile(
    r"(?<=\d)(t|,? +|:(?=\d\d:\d\d:))\d\d?:\d\d(:\d\d([.,]\d+)?)?"
    r"( ?[ap]m)?( ?[a-z]{1,4})?( ?[-+]\d\d(:?\d\d)?)?$"
)
_PROVISIONAL = re.compile(r"(?<=\d)\s?([per]|[(\[][per][)\]])$|\s?\*{1,3}$", re.IGNORECASE)
DAY_OF_YEAR = re.compile(r"(\d{4})d(\d{1,3})")
_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_PUNCTUATION = re.compile(r"\w[\w\s/.,:'\-\u2013]*")

# A shape has a letter for each token: Y a year, n a small number, N a month's name, R a Roman
# numeral, and Q, H, M, W, D those markers. Beside it is the part of a date that each token
# gives, with - for none.
_SHAPES = {
    **{"Y": "y", "Yn": "ym", "nY": "my", "YN": "ym", "NY": "my", "Nn": "my", "YMn": "y-m"},
    **{"Ynn": "ymd", "YNn": "ymd", "nNY": "dmy", "NnY": "mdy", "nNn": "dmy", "Nnn": "mdy"},
    **{"YQn": "y-q", "QnY": "-qy", "nQY": "q-y", "YnQ": "yq-", "Qnn": "-qy", "nQn": "y-q"},
    **{"YR": "yq", "RY": "qy", "YQR": "y-q", "RQY": "q-y", "YHn": "y-h", "HnY": "-hy"},
    **{"YMnDn": "y-m-d", "YWn": "y-w", "MnY": "-my", "nMn": "y-m"},
}


class Period(NamedTuple):
    """A period: its first day, counted from 1970-01-01, and its months, or 0 for a single day."""

    day: int
    months: int


def parse_period(text: str, order: str = "dmy", first_year: int = 1950) -> Period | None:
    """The period that a text names, or None.

    `order` reads dates such as 01/02/03, and a year of two digits falls in the hundred years
    from `first_year`.
    """
    parts = date_parts(text, order)
    if parts is None:
        return None
    year = parts["y"] if parts["y"] > 99 else first_year + (parts["y"] - first_year) % 100
    if not _FIRST_YEAR <= year <= _LAST_YEAR:
        return None
    try:
        if "w" in parts:
            return single_day(datetime.date.fromisocalendar(year, parts["w"], 1))
        if "j" in parts:
            date = datetime.date(year, 1, 1) + datetime.timedelta(parts["j"] - 1)
            return single_day(date) if date.year == year else None
        if "d" in parts:
            return single_day(datetime.date(year, parts["m"], parts["d"]))
        for part, months in ("m", 1), ("q", 3), ("h", 6):
            if part in parts:
                return whole_months(year, (parts[part] - 1) * months + 1, months)
        return whole_months(year, 1, 12)
    except ValueError:
        return None


def without_status_mark(text: str) -> str:
    """A date without the mark that says its values are provisional, estimated or revised."""
    return _PROVISIONAL.sub("", text)


def single_day(date: datetime.date) -> Period:
    """A single day."""
    return Period(date.toordinal() - _EPOCH, 0)


def whole_months(year: int, month: int, months: int) -> Period:
    """The period of so many months that starts with this one."""
    return Period(single_day(datetime.date(year, month, 1)).day, months)


def is_date(text: str) -> bool:
    """Whether a text names a period, in any order of day and month."""
    return any(parse_period(text, order) for order in ORDERS)


def is_compact_date(cell: str) -> bool:
    """Whether a cell is a number such as 200101 or 20010131."""
    return re.fullmatch(r"(18|19|20)\d{4}(\d\d)?", cell) is not None and is_date(cell)


def date_parts(text: str, order: str) -> dict[str, int] | None:
    """What a text gives of year y, half h, quarter q, month m, week w, day d and day of year j."""
    # Most files have ISO dates, which need none of the work below.
    if len(text) == 10 and text[4] == text[7] == "-" and text.replace("-", "", 2).isdecimal():
        return {"y": int(text[:4]), "m": int(text[5:7]), "d": int(text[8:])}
    if match := DAY_OF_YEAR.fullmatch(text):
        return {"y": int(match[1]), "j": int(match[2])}
    if len(text) > _LONGEST:
        return None
    bare = _TIME_OF_DAY.sub("", plain(without_status_mark(text)))
    if not _PUNCTUATION.fullmatch(bare):
        return None
    # BEAR writes a year as 2001y, and some programs as 2001y1.
    bare = re.sub(r"^(\d{4})y1?$", r"\1", bare)
    tokens = [token for token in _TOKEN.findall(bare) if token not in _FILLERS]
    if len(tokens) == 1 and tokens[0].isdecimal() and len(tokens[0]) in (6, 8):
        tokens = [part for part in (tokens[0][:4], tokens[0][4:6], tokens[0][6:]) if part]
    shape = "".join(map(_letter, tokens))
    roles = _SHAPES.get(shape)
    if shape == "nnn" or (shape == "nnY" and order != "ymd"):
        roles = order
    elif shape == "nQn" and len(tokens[0]) == 1:
        roles = "q-y"
    if roles is None or len(tokens[roles.index("y")]) == 1:
        return None
    return {role: _value(token) for role, token in zip(roles, tokens, strict=True) if role != "-"}


def day_range(text: str, key: str, *, quarterly: bool = False) -> tuple[int, int]:
    """The first and last day of the period in a setting. If `quarterly`, 2001.4 is a quarter."""
    spelt = re.sub(r"^(\d{4})[.:]([1-4])$", r"\1Q\2", text) if quarterly else text
    periods = {period for order in ORDERS[:2] if (period := parse_period(spelt, order))}
    if len(periods) != 1:
        fault = "may have the day or the month first" if periods else "is not a date"
        raise InputError(f"{key}: {text!r} {fault}. Write 2001, 2001Q1, 2001-01 or 2001-01-31.")
    first, months = periods.pop()
    start = datetime.date.fromordinal(first + _EPOCH)
    days = sum(calendar.monthrange(start.year, start.month + n)[1] for n in range(months))
    return first, first + max(days - 1, 0)


def is_part_of_year(cell: str) -> bool:
    """Whether a cell is one such as January, Q1 or M01, which needs a year to be a date."""
    has_letters = any(map(str.isalpha, cell))
    return has_letters and not is_date(cell) and is_date(f"2000 {cell}")


@cache
def _months() -> dict[str, int]:
    """Each month's number by its names and their starts. In French, `jui` starts two."""
    return {
        name[:length]: number
        for number, names in enumerate(_MONTH_NAMES, 1)
        for name in names.split()
        for length in (3, 4, 5, len(name))
        if name[:length] != "jui"
    }


def _letter(token: str) -> str:
    if token.isdecimal():
        return {1: "n", 2: "n", 4: "Y"}.get(len(token), "?")
    if token in _months():
        return "N"
    return "R" if token in _ROMAN else _MARKERS.get(token, "?")


def _value(token: str) -> int:
    return _months().get(token) or int(_ROMAN.get(token, token))
