"""The labels of the ECB's BEAR toolbox."""

import numpy as np
import pandas as pd
import pytest


def labelled(labels):
    return ",y\n" + "".join(f"{label},{n * n % 7}.5\n" for n, label in enumerate(labels))


@pytest.mark.parametrize(
    ("labels", "dates"),
    [
        ("1971y 1972y 1973y", "1971 1972 1973"),
        ("1971q4 1972q1", "1971Q4 1972Q1"),
        ("1971m12 1972m1", "1971-12 1972-01"),
        ("2010w52 2010w53 2011w1", "2010-12-24 2010-12-31 2011-01-07"),
        ("2012d365 2012d366 2013d1", "2012-12-30 2012-12-31 2013-01-01"),
        ("2012d260 2012d261 2013d1", "2012-12-28 2012-12-31 2013-01-01"),
        ("7u 8u 9u", "7 8 9"),
    ],
)
def test_every_kind_of_label_is_a_date(read, labels, dates):
    table = read(labelled(labels.split()))
    assert (table.names, table.timeline.labels) == (("y",), tuple(dates.split()))


@pytest.mark.parametrize("days", [245, 260, 261])
def test_years_of_working_days_follow_one_another_without_a_gap(read, days):
    labels = [f"{year}d{day}" for year in range(1999, 2008) for day in range(1, days + 1)]
    table = read(labelled(labels))
    assert table.timeline.frequency == "weekdaily"
    assert (len(table), np.isnan(table["y"]).sum()) == (len(labels), 0)


def test_days_that_skip_weekends_or_have_a_format_are_of_the_calendar(read):
    days = pd.bdate_range("2012-02-16", periods=12)
    table = read(labelled(f"2012d{day.day_of_year}" for day in days))
    assert np.array_equal(table.timeline.to_datetime64(), days)
    text = labelled(["2012d47", "2012d48"])
    assert read(text, date_format="%Yd%j").timeline.labels[0] == "2012-02-16"
