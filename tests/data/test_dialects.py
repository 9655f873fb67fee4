"""A table that is written in a random dialect is read back equal."""

import bz2
import calendar
import datetime
import gzip
import lzma
import random

import numpy as np
import pytest

from tvpshrink import InputError

DAY_FORMATS = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y%m%d", "%d-%b-%y", "%b %d, %Y"]
DAY_FORMATS += ["%Y/%m/%d", "%d%b%Y", "%Y-%m-%dT00:00:00Z", "%m/%d/%y", "%Y-%m-%d 00:00:00"]
PERIOD_FORMATS = {
    "yearly": ["%Y"],
    "quarterly": ["%YQ{q}", "%Y-Q{q}", "Q{q} %Y", "%Yq{q}", "%Y Q{q}", "%Y:0{q}", "%Y.{q}"],
    "monthly": ["%Y-%m", "%Y%m", "%YM%m", "%b %Y", "%b-%y", "%m/%Y", "%Y%b", "%B %Y", "%Y.%m"],
}
NAMES = ["gdp", "Größe", "oil_price", "NO", "S&P", "rate(%)", "m3", "x.1"]


def random_dates(generator):
    """The frequency, the dates as written, and their labels."""
    frequency = generator.choice(["yearly", "quarterly", "monthly", "weekly", "weekdaily", "daily"])
    count, year = generator.randint(26, 40), generator.randint(1955, 1985)
    if months := {"yearly": 12, "quarterly": 3, "monthly": 1}.get(frequency):
        days = [
            datetime.date(year + n // 12, n % 12 + 1, 1) for n in range(0, count * months, months)
        ]
        label = {12: "%Y", 3: "%YQ{q}", 1: "%Y-%m"}[months]
        if generator.random() < 0.3:
            days = [day.replace(day=calendar.monthrange(day.year, day.month)[1]) for day in days]
    else:
        start, step = datetime.date(year, 3, 1), 7 if frequency == "weekly" else 1
        days = [start + datetime.timedelta(step * n) for n in range(count)]
        days = [day for day in days if frequency != "weekdaily" or day.weekday() < 5]
        label = "%Y-%m-%d"
    style = generator.choice(DAY_FORMATS + 3 * PERIOD_FORMATS.get(frequency, []))
    written, labels = (
        [day.strftime(form).format(q=(day.month + 2) // 3) for day in days]
        for form in (style, label)
    )
    return frequency, written, tuple(labels)


def random_file(generator, dates, names, numbers):
    pick = generator.choice
    separator, decimal = pick([",", ";", "\t", "|", "  "]), pick(".,")
    thousands = pick(["", "", "'", "\u00a0", ",."[decimal == ","]] if separator != "  " else [""])
    missing = pick(["NA", ".", "#N/A", "NaN", ":", "..", "n/a"] + [""] * (separator != "  "))
    quote_all, padding = generator.random() < 0.2, pick(["", "", " "])

    def number(value):
        marks = str.maketrans({",": thousands, ".": decimal})
        return missing if np.isnan(value) else f"{value:,.2f}".translate(marks)

    def line(cells):
        quoted = (f'"{cell}"' if quote_all or separator in cell else cell for cell in cells)
        return (separator + padding).join(quoted)

    rows = [[date, *map(number, row)] for date, row in zip(dates, numbers, strict=True)]
    rows = [[pick(["date", "Datum", "TIME", "period"]), *map(pick([str, str.upper]), names)]] + (
        rows[::-1] if generator.random() < 0.3 else rows
    )
    if generator.random() < 0.2:
        rows = [[str(n or "obs"), *row] for n, row in enumerate(rows)]
    lines = list(map(line, rows))
    if generator.random() < 0.3:
        lines.insert(generator.randint(2, len(lines)), "")
    lines[:0] = pick([[], [], ["Some series, 1950 to 2020", ""], ["# Exported on 2024-01-31"]])
    lines += pick([[], [], ["", "Source: an office, 2024"], ["Provisional figures"]])
    text = pick(["\n", "\r\n", "\r"]).join(lines)
    content = text.encode(pick(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))
    return pick([bytes, bytes, bytes, gzip.compress, bz2.compress, lzma.compress])(content)


def random_case(seed):
    generator, draws = random.Random(seed), np.random.default_rng(seed)
    frequency, dates, labels = random_dates(generator)
    names = generator.sample(NAMES, generator.randint(2, 4))
    scales = 10.0 ** draws.integers(0, 7, len(names))
    numbers = (draws.normal(size=(len(dates), len(names))) * scales).round(2)
    numbers[:, 1:][draws.random((len(dates), len(names) - 1)) < 0.1] = np.nan
    return random_file(generator, dates, names, numbers), frequency, labels, names, numbers


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_a_table_is_read_back_equal(read, first):
    for seed in range(first, first + 100):
        content, frequency, labels, names, numbers = random_case(seed)
        table = read(content, *names, rest=True)
        assert (table.timeline.frequency, table.timeline.labels) == (frequency, labels), seed
        assert table.names == tuple(names), seed
        assert np.array_equal(np.array([*table.columns.values()]).T, numbers, equal_nan=True), seed


def test_a_damaged_file_is_read_or_refused_but_never_crashes(read):
    generator, refused = random.Random(1), 0
    pieces = [
        *(bytes([byte]) for byte in b'",;\t\n\r .-:/#0\x00\xff'),
        b"9" * 30,
        b"1e999",
        b"\n\n",
    ]
    for seed in range(300):
        content = bytearray(random_case(seed)[0][: generator.choice([20, 60, 150, 9999])])
        for _ in range(generator.randint(1, 4)):
            place = generator.randrange(len(content))
            content[place : place + generator.randint(0, 3)] = generator.choice(pieces)
        try:
            read(bytes(content))
        except InputError:
            refused += 1
    assert 50 < refused < 290
