"""Dates, frequencies and gaps."""

import numpy as np
import pandas as pd
import pytest

from tvpshrink import InputError


def dated(dates, name="date"):
    dates = dates.split("|") if isinstance(dates, str) else dates
    return f"{name};y\n" + "".join(f"{date};{n * n}.5\n" for n, date in enumerate(dates))


def days(*arguments, **keys):
    return pd.date_range(*arguments, **keys).strftime("%Y-%m-%d").tolist()


@pytest.mark.parametrize(
    ("dates", "first", "last"),
    [
        ("2001|2002|2003", "2001", "2003"),
        ("2001|2002 (r)|2003p", "2001", "2003"),
        ("FY2001|FY2002|FY 2003*", "2001", "2003"),
        ("1999/2000|2000/01|2001/02", "1999", "2001"),
        ("2000-01|2001-02|2002-03", "2000", "2002"),
        ("2001:2|2001:3|2001:4|2002:1 p", "2001Q2", "2002Q1"),
        ("2001-12-31|2002-12-31|2003-12-31", "2001", "2003"),
        ("2001-S1|2001-S2|2002-S1", "2001H1", "2002H1"),
        ("2001q4|2002q1|2002q2", "2001Q4", "2002Q2"),
        ("4Q01|1Q02|2Q02", "2001Q4", "2002Q2"),
        ("47:Q4|48:Q1|48:Q2", "2047Q4", "2048Q2"),
        ("2001 IV|2002 I|2002 II", "2001Q4", "2002Q2"),
        ("2001-T4|2002-T1|2002-T2", "2001Q4", "2002Q2"),
        ("4. Quartal 2001|1. Quartal 2002|2. Quartal 2002", "2001Q4", "2002Q2"),
        ("2001.75|2002|2002.25", "2001Q4", "2002Q2"),
        ("2001:3|2001:4|2002:1|2002:2", "2001Q3", "2002Q2"),
        ("20013|20014|20021|20022|20023", "2001Q3", "2002Q3"),
        ("3/1/2001|6/1/2001|9/1/2001|12/1/2001|3/1/2002", "2001Q1", "2002Q1"),
        ("2001m11|2001m12|2002m1", "2001-11", "2002-01"),
        ("2001.833|2001.917|2002", "2001-11", "2002-01"),
        ("2001.09|2001.1|2001.11", "2001-09", "2001-11"),
        ("Dez 2001|Jän 2002|Feb 2002|März 2002", "2001-12", "2002-03"),
        ("janv.-01|févr.-01|mars-01", "2001-01", "2001-03"),
        ("2001年1月|2001年2月|2001年3月", "2001-01", "2001-03"),
        ("01.01.2001|01.02.2001|01.03.2001", "2001-01", "2001-03"),
        ("36892|36923|36951", "2001-01", "2001-03"),
        ("978307200|980985600|983404800", "2001-01", "2001-03"),
        ("2001-W01|2001-W02|2001-W03", "2001-01-01", "2001-01-15"),
        ("2001-04-06|2001-04-12|2001-04-20|2001-04-27", "2001-04-06", "2001-04-27"),
        ("30jan2001|31jan2001|01feb2001", "2001-01-30", "2001-02-01"),
        ("Tue, 30 January 2001|Wed, 31 January 2001", "2001-01-30", "2001-01-31"),
        ("2001-01-30 00:00:00-05:00|2001-01-31 00:00:00-05:00", "2001-01-30", "2001-01-31"),
        ("1/30/2001 4:00 PM|1/31/2001 4:00 PM", "2001-01-30", "2001-01-31"),
    ],
)
def test_dates_are_read_as_programs_and_offices_write_them(read, dates, first, last):
    labels = read(dated(dates)).timeline.labels
    assert (labels[0], labels[-1], len(labels)) == (first, last, dates.count("|") + 1)


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("year,month,y\n2001,12,1.5\n2002,1,2.5", ("2001-12", "2002-01")),
        ("Jahr;Monat;y\n2001;November;1,5\n;Dezember;2,5", ("2001-11", "2001-12")),
        ("year,quarter,y\n2001.0,4.0,1.5\n2002.0,1.0,2.5", ("2001Q4", "2002Q1")),
        (";;y\n2001;Dezember;1,5\n2002;Januar;2,5", ("2001-12", "2002-01")),
        ("Line,,2001,,2002\n,,Q3,Q4,Q1\n1,y,1.5,2.5,0.5", ("2001Q3", "2001Q4", "2002Q1")),
        ("Year,Period,y\n2001,M12,1.5\n2002,M01,2.5", ("2001-12", "2002-01")),
        ("y,year,month,day\n1.5,2001,1,31\n2.5,2001,2,1", ("2001-01-31", "2001-02-01")),
    ],
)
def test_dates_may_be_spread_over_columns(read, text, labels):
    table = read(text)
    assert (table.timeline.labels, table.names) == (labels, ("y",))


def test_years_of_two_digits_run_through_the_century(read):
    labels = read(dated([f"12/31/{year % 100:02}" for year in range(1929, 2024)])).timeline.labels
    assert (labels[0], labels[-1]) == ("1929", "2023")


def test_day_or_month_first_is_asked_if_both_make_sense(refusal, read):
    text = dated("01/01/2001|01/02/2001|01/03/2001")
    message = refusal(text)
    assert "line 3: The date '01/02/2001' may be 2001-01-02 or 2001-02-01" in message
    assert "data.day_first" in message
    assert read(text, day_first=True).timeline.labels[-1] == "2001-03"
    assert read(text, day_first=False).timeline.labels[-1] == "2001-01-03"


@pytest.mark.parametrize(
    ("dates", "style", "first"),
    [
        ("492|493", "%tm", "2001-01"),
        ("164|165", "%tq", "2001Q1"),
        ("14977|14978", "%td", "2001-01-02"),
        ("11324|11325", "unix", "2001-01-02"),
        ("01x2001|02x2001", "%mx%Y", "2001-01"),
    ],
)
def test_a_format_says_how_dates_are_written_or_counted(read, dates, style, first):
    assert read(dated(dates), date_format=style).timeline.labels[0] == first


def test_days_counted_from_an_unknown_origin_are_refused(refusal):
    assert "data.date_format" in refusal(dated("14977|14978|14979|14980|14983|14984"))


@pytest.mark.parametrize("bad", ["2001-02-30", "2001-13-01", "soon", ""])
def test_a_bad_date_is_named_with_its_line(refusal, bad):
    assert "line 3: " in refusal(dated(["2001-01-01", bad, "2001-03-01", "2001-04-01"]))


@pytest.mark.parametrize("dates", ["2001-1x|2001-02|2001-03", "2001-01|2001-02|2001-13"])
def test_a_bad_date_at_either_end_is_no_title_or_footer(refusal, dates):
    assert "is not a date" in refusal(dated(dates))


def test_a_missing_month_is_a_row_without_values(read):
    table = read(dated("2001-01|2001-02|2001-04"))
    assert np.array_equal(table["y"], [0.5, 1.5, np.nan, 4.5], equal_nan=True)
    assert "No values for 1 period (2001-03)" in table.dropped[0]


def test_rows_are_sorted_by_date(values):
    assert values(dated("2001-02|2001-03|2001-01"))["y"] == [4.5, 0.5, 1.5]


def test_weekends_and_holidays_are_no_gaps_even_as_empty_rows(read):
    dates = [day for day in days("2001-04-02", "2001-04-27", freq="B") if day != "2001-04-13"]
    table = read(dated(dates).replace("2001-04-16;81.5", "2001-04-16;."))
    assert table.timeline.labels == tuple(day for day in dates if day != "2001-04-16")
    assert "2001-04-16" in table.dropped[0]


def test_a_missing_month_in_daily_data_is_a_gap(read):
    dates = days("2001-01-01", "2001-03-30", freq="B")
    table = read(dated([day for day in dates if "-02-" not in day]))
    assert table.timeline.labels == tuple(dates)
    assert np.isnan(table["y"]).sum() == 20


def test_a_missing_day_is_a_gap_where_weekends_have_values(read):
    dates = days("2001-01-01", periods=30)
    assert np.isnan(read(dated(dates[:9] + dates[10:]))["y"][9])


def test_duplicate_dates_name_both_lines_and_the_key(refusal, values):
    text = dated("2001-01|2001-02|2001-02|2001-03")
    message = refusal(text)
    assert "line 4: 'y' has a second value for 2001-02, after that in line 3" in message
    assert "data.duplicates" in message
    kept = [values(text, duplicates=rule)["y"][1] for rule in ("first", "last", "mean")]
    assert kept == [1.5, 4.5, 3]


def test_the_last_of_a_period_goes_by_the_calendar(values):
    text = dated("2001-02-28|2001-02-01|2001-01-31|2001-01-02")
    assert values(text, frequency="monthly", duplicates="last")["y"] == [4.5, 0.5]


def test_labels_of_several_frequencies_need_the_key(refusal, read):
    text = dated("2001|2002|2001 Q1|2001 Q2|2001 JAN|2001 FEB")
    assert "line 4: Frequencies are mixed" in refusal(text)
    assert read(text, frequency="quarterly").timeline.labels == ("2001Q1", "2001Q2")


def test_quarters_that_turn_into_months_need_the_key(refusal, read):
    text = dated(days("2000-01", periods=8, freq="QS") + days("2002-01", periods=12, freq="MS"))
    assert "line 3: Frequencies are mixed" in refusal(text)
    assert len(read(text, frequency="monthly")) == 36


def test_a_quarterly_column_among_monthly_ones_needs_the_key(refusal, read):
    dates = days("2001-01", periods=24, freq="MS")
    text = "date,m,q\n" + "".join(
        f"{d},{n}.5,{'' if n % 3 else 1.5}\n" for n, d in enumerate(dates)
    )
    assert "'q' has a value only in one of every 3" in refusal(text)
    assert read(text, "q").timeline.frequency == "quarterly"
    assert read(text, frequency="quarterly", duplicates="mean")["m"][0] == 1.5


def test_an_unusual_spacing_is_refused_but_can_be_taken_as_it_comes(refusal, read):
    text = dated("1990-01-01|1995-01-01|2000-01-01")
    assert "data.time: none" in refusal(text)
    assert read(text, time="none").timeline.labels == ("1", "2", "3")


def test_an_index_keeps_its_gaps(read):
    assert read(dated("5|6|8|9", "t")).timeline.labels == ("5", "6", "7", "8", "9")


@pytest.mark.parametrize("cells", ["2001.3|2002.1|2003.6|2004.2|2005.9", "36892|36900|37100|37500"])
def test_a_rising_series_in_the_first_column_is_not_taken_for_dates(read, cells):
    assert read(dated(cells, "gdp")).names == ("gdp", "y")


def test_a_second_column_of_dates_as_numbers_is_no_series(read):
    rows = (f"2001-0{n + 1},{2001 + n / 12:.2f},20010{n + 1},{n * n}.5" for n in range(6))
    assert read("\n".join(["date,fraction,code,y", *rows])).names == ("y",)


@pytest.mark.parametrize("name", ["T", "t10", "return to date"])
def test_a_series_may_have_a_name_like_time(values, name):
    assert values(dated("12.5|9.1|14.2", name)) == {name: [12.5, 9.1, 14.2], "y": [0.5, 1.5, 4.5]}


def test_tables_side_by_side_are_refused(refusal):
    text = "Date,a,Date,b\n2001-01,1.5,2001-02,2.5\n2001-02,1.7,2001-03,2.1"
    assert "side by side" in refusal(text)


@pytest.mark.parametrize(
    ("date", "first", "last"),
    [("2001", 0, 3), ("2001Q2", 1, 1), ("2001.4", 3, 3), ("2001-05-17", 1, 1), ("May 2001", 1, 1)],
)
def test_a_setting_finds_its_rows(read, date, first, last):
    timeline = read(dated("2001Q1|2001Q2|2001Q3|2001Q4|2002Q1")).timeline
    assert (timeline.locate(date), timeline.locate(date, last=True)) == (first, last)


@pytest.mark.parametrize(("date", "fault"), [("01/02/2001", "month first"), ("x", "not a date")])
def test_a_setting_with_no_single_meaning_is_refused(read, date, fault):
    with pytest.raises(InputError, match=f"data.start: .*{fault}"):
        read(dated("2001-01|2001-02")).timeline.locate(date, key="data.start")


@pytest.mark.parametrize("position", [0, 5])
@pytest.mark.parametrize("garbled", ["Jnu-01", "########", "", "NA"])
def test_a_first_or_last_row_with_a_garbled_date_is_refused(refusal, position, garbled):
    dates = days("2001-01", periods=6, freq="MS")
    dates[position] = garbled
    assert f"line {position + 2}: " in refusal(dated(dates))


def test_dates_in_an_unknown_style_are_refused_and_not_taken_for_labels(read, refusal):
    text = dated("marzec 2001|luty 2001|styczeń 2001", "okres")
    assert "line 2: 'marzec 2001' is not a date" in refusal(text)
    assert len(read(text, time="none")) == 3


def test_a_mistyped_year_is_refused_until_the_frequency_is_set(read, refusal):
    dates = days("2001-01", periods=12, freq="MS")
    dates[4] = "2010-05-01"
    assert "line 7: 2001-06 follows 2010-05" in refusal(dated(dates))
    assert len(read(dated(dates), frequency="monthly")) == 113


def test_dates_of_which_excel_swapped_some_days_and_months_are_refused(refusal):
    dates = pd.bdate_range("2020-01-01", periods=300)
    written = [date.strftime("%d/%m/%Y" if date.day > 12 else "%m/%d/%Y") for date in dates]
    assert "against the order of the other rows" in refusal(dated(written))


def test_blocks_of_rows_may_come_in_any_order(read):
    dates = days("2001-01", periods=12, freq="MS")
    assert len(read(dated(dates[6:] + dates[:6]))) == 12


@pytest.mark.parametrize(
    ("name", "last", "labels"),
    [
        ("q", 4, ("2001Q4", "2002Q1", "2002Q2")),
        ("M", 12, ("2001-12", "2002-01", "2002-02")),
        ("week", 52, ("2001-12-24", "2001-12-31", "2002-01-07")),
    ],
)
def test_a_letter_beside_repeated_years_names_their_parts(read, name, last, labels):
    table = read(dated([f"2001;{last}", "2002;1", "2002;2"], f"year;{name}"))
    assert (table.timeline.labels, table.names) == (labels, ("y",))


def test_a_letter_beside_distinct_years_is_a_series(read):
    assert read(dated("2001;4|2002;1|2003;2", "year;q")).names == ("q", "y")
