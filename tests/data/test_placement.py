"""Values that are carried forward, or merged within a period."""

import numpy as np
import pandas as pd
import pytest

DAYS = pd.to_datetime(["2001-01-10", "2001-01-22", "2001-02-03", "2001-05-01", "2001-08-31"])
RATES = pd.Series([4, 4.5, 3, 2.25, 5], DAYS.rename("date"), name="rate")


@pytest.mark.parametrize("rule", ["first", "last", "mean"])
@pytest.mark.parametrize(
    ("frequency", "period"), [("monthly", "MS"), ("quarterly", "QS"), ("daily", "D")]
)
def test_a_period_has_the_first_last_or_mean_of_the_values_in_force(read, rule, frequency, period):
    end = "2001-09-30" if frequency == "quarterly" else DAYS[-1]
    daily = RATES.reindex(pd.date_range(DAYS[0], end), method="ffill")
    table = read(RATES[::-1].to_csv(), carry_forward=True, frequency=frequency, duplicates=rule)
    assert table["rate"] == pytest.approx(daily.resample(period).agg(rule).to_numpy())
    assert "Carried the values of rate forward" in table.dropped[-1]


def test_every_weekday_gets_the_value_in_force(read):
    table = read(RATES.drop(DAYS[2]).to_csv(), carry_forward=True, frequency="weekdaily")
    assert np.array_equal(table.timeline.to_datetime64(), pd.bdate_range(DAYS[0], DAYS[-1]))
    assert not np.isnan(table["rate"]).any()


def test_nothing_is_carried_back_to_before_the_first_value(values):
    text = "y,x\n1.5,\n2.5,7\n0.5,\n3.5,4\n1.5,2"
    assert values(text, carry_forward=True)["x"] == [None, 7, 7, 4, 2]


def test_two_values_for_one_day_are_still_refused(refusal):
    text = RATES.to_csv() + "2001-08-31,6"
    assert "second value" in refusal(text, carry_forward=True, frequency="monthly")


def test_merging_values_and_sorting_rows_are_said(read):
    table = read("date,y\n2001-02,1.5\n2001-01,2.5\n2001-02,3.5\n2001-03,1", duplicates="mean")
    assert table.dropped == (
        "The rows were out of order, and were sorted by 'date' (data.time).",
        "Took the mean of several values in a period for y (data.duplicates).",
    )
