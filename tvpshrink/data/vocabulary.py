"""The words by which publishers and programs label what is not a series."""

import re
import unicodedata

DATE_WORDS = {
    *("date", "dates", "datetime", "timestamp", "sasdate", "daten", "datestr", "caldt"),
    *("datum", "fecha", "stichtag", "zeitraum", "yearmon", "yyyymm", "yyyymmdd", "yyyyq"),
}
YEAR_WORDS = {"year", "years", "yr", "yyyy", "jahr", "annee", "ano", "anno", "jaar"}
MONTH_WORDS = {"month", "mon", "mm", "monat", "mois", "mes", "mese", "maand"}
QUARTER_WORDS = {"quarter", "qtr", "quartal", "trimestre", "kwartaal"}
DAY_WORDS = {"day", "dd", "tag", "jour", "dia", "giorno", "dag"}
PERIOD_WORDS = {"period", "periode", "periodo"}
_TIME_WORDS = {
    *(DATE_WORDS | YEAR_WORDS | MONTH_WORDS | QUARTER_WORDS | DAY_WORDS | PERIOD_WORDS),
    *("t", "time", "timeperiod", "zeit", "week", "woche", "weekday", "ym", "yq", "data"),
    *("yearmonth", "yearquarter", "yearqtr", "mdate", "qdate", "tradingday", "decimalyear"),
    *("时间", "日期", "年月", "日付"),
}
_ROW_WORDS = {"index", "obs", "id", "n", "no", "nr", "row", "rownames", "unnamed", "level"}
_FLAG_WORDS = {"flag", "flags", "status", "footnote", "footnotes"}
_TOTAL_WORDS = {
    *("total", "totals", "subtotal", "sum", "mean", "average", "avg", "median", "min", "max"),
    *("summe", "gesamt", "insgesamt", "mittelwert", "durchschnitt", "moyenne", "totale"),
}


def plain(text: str) -> str:
    """Text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words(name: str) -> list[str]:
    """The plain words of a name, without digits and punctuation."""
    return re.findall(r"[^\W\d_]+", plain(name))


def word(name: str) -> str:
    """A name as one plain word: `TIME_PERIOD` is `timeperiod`."""
    return "".join(words(name))


def is_date_name(name: str) -> bool:
    """Whether a column of this name can hold nothing but dates."""
    parts = words(name)
    if parts[-2:] == ["to", "date"]:
        return False  # As in `return to date`.
    return word(name) == "timeperiod" or (bool(parts) and parts[-1] in DATE_WORDS)


def is_time_name(name: str) -> bool:
    """Whether the name is one that dates and parts of dates go by. `t10` is a series."""
    return is_date_name(name) or (word(name) in _TIME_WORDS and not name[-1].isdigit())


def is_row_number_name(name: str) -> bool:
    """Whether the name is blank, or one that row numbers go by."""
    return not name or name in ("#", "X", "...1") or word(name) in _ROW_WORDS


def is_flag_name(name: str) -> bool:
    """Whether the name is that of a column of remarks on another."""
    return not _FLAG_WORDS.isdisjoint(words(name))


def is_total_label(label: str) -> bool:
    """Whether the label is that of a row that sums up the others."""
    return not _TOTAL_WORDS.isdisjoint(words(label)[:2])
