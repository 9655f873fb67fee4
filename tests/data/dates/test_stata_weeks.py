"""Stata's years of 52 weeks, in each form that they come in."""

import io

import numpy as np
import pandas as pd
import pytest

from tvpshrink.data import Frequency

WEEKS = [(year, week) for year in range(1998, 2012) for week in range(1, 53)]
STARTS = [pd.Timestamp(year, 1, 1) + pd.Timedelta(weeks=week - 1) for year, week in WEEKS]
LABELS = tuple(f"{start:%Y-%m-%d}" for start in STARTS)
SPELT = [f"{year}w{week}" for year, week in WEEKS]


def text(dates, name="y"):
    return f"date,{name}\n" + "".join(f"{date},{n % 5}.5\n" for n, date in enumerate(dates))


def stata_file():
    buffer, frame = io.BytesIO(), pd.DataFrame({"date": STARTS, "y": np.arange(len(STARTS)) % 5})
    frame.to_stata(buffer, convert_dates={"date": "tw"}, write_index=False)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (stata_file(), {}),
        (text(SPELT), {}),
        (text(SPELT[::-1]), {"date_format": "%tw"}),
        (text(LABELS), {}),
        (text(52 * (year - 1960) + week - 1 for year, week in WEEKS), {"date_format": "%tw"}),
    ],
    ids=["dta", "spelt", "declared", "days", "counts"],
)
def test_every_year_has_52_rows_and_no_gap(read, content, keys):
    table = read(content, **keys)
    assert table.timeline.frequency is Frequency.WEEKLY_52
    assert table.timeline.labels == LABELS
    assert not np.isnan(table["y"]).any()


def test_an_absent_week_is_still_a_gap(read):
    table = read(text(SPELT[:51] + SPELT[52:]))
    assert table.timeline.labels == LABELS
    assert np.flatnonzero(np.isnan(table["y"])).tolist() == [51]


def test_one_year_continues_into_the_next_and_weeks_are_found_by_name(read):
    timeline = read(text(SPELT[:52])).timeline.extended(len(SPELT) - 52)
    assert timeline.labels == LABELS
    for last in (False, True):
        assert [timeline.locate(week, last=last) for week in SPELT] == list(range(len(SPELT)))
    assert timeline.seasons.tolist() == [start.month - 1 for start in STARTS]


@pytest.mark.parametrize("dates", ["2004w52 2004w53 2005w1", "2004-W52 2004-W53 2005-W01"])
def test_other_weeks_are_iso_weeks(read, dates):
    timeline = read(text(dates.split())).timeline
    assert timeline.frequency is Frequency.WEEKLY
    assert timeline.labels == ("2004-12-20", "2004-12-27", "2005-01-03")


def test_calendar_weeks_join_them_on_request(read, refusal, write):
    fridays = pd.date_range(LABELS[0], LABELS[-1], freq="W-FRI").strftime("%Y-%m-%d")
    paths = [write(text(SPELT), "stata.csv"), write(text(fridays, "x"), "fridays.csv")]
    assert "data.frequency: weekly_52, with data.duplicates" in refusal(paths)
    table = read(paths, frequency="weekly_52", duplicates="last")
    assert table.timeline.labels == LABELS
    assert not np.isnan(table["x"][:-1]).any()
