"""Several files, joined by period."""

import pytest

MONTHS = "date,y\n2001-01-01,1.5\n2001-02-01,2.5\n2001-03-01,0.5\n2001-04-01,3.5"


@pytest.fixture
def two(write):
    return lambda first, second: [write(first, "a.csv"), write(second, "b.csv")]


def test_periods_match_however_each_file_writes_them(values, two):
    paths = two(MONTHS, "Datum;x\n31.05.2001;9,5\n30.04.2001;4,5\n31.03.2001;7,5")
    assert values(paths) == {"y": [1.5, 2.5, 0.5, 3.5, None], "x": [None, None, 7.5, 4.5, 9.5]}


def test_a_file_has_keys_of_its_own_over_those_of_the_section(values, two):
    first, second = two("t;y\n1;1,234\n2;5", "t;x\n1;1,234\n2;5")
    joined = values([first, {"path": second, "decimal": "."}], decimal=",")
    assert joined == {"y": [1.234, 5], "x": [1234, 5]}


def test_equal_names_are_told_apart_by_their_files(values, refusal, two):
    paths = two(MONTHS, MONTHS.replace("1.5", "9"))
    assert list(values(paths)) == ["a:y", "b:y"]
    assert values(paths, "b")["b"][0] == 9
    assert "'y' may be any of 'a:y', 'b:y'" in refusal(paths, "y")


def test_different_frequencies_need_the_key(values, refusal, two):
    paths = two(MONTHS, "date,x\n2001Q1,7\n2001Q2,4")
    assert "data.frequency" in refusal(paths)
    assert values(paths, frequency="quarterly", duplicates="mean") == {"y": [1.5, 3.5], "x": [7, 4]}


def test_a_file_that_is_not_used_does_not_matter(values, two):
    assert values(two(MONTHS, "date,x\n2001Q1,7\n2001Q2,4"), "x") == {"x": [7, 4]}


def test_a_holiday_in_one_market_is_no_gap(read, two):
    days = "date,y\n2001-07-02,1.5\n2001-07-03,2.5\n2001-07-04,0.5\n2001-07-05,3.5\n"
    table = read(two(days, days.replace("2001-07-04,0.5\n", "").replace("y", "x")))
    assert table["y"].tolist() == [1.5, 2.5, 3.5]
    assert "2001-07-04" in table.dropped[0]


def test_weeks_match_whichever_day_dates_them(values, two):
    paths = two("date,y\n2001-01-05,1.5\n2001-01-12,2.5", "date,x\n2001-01-03,7\n2001-01-10,4")
    assert values(paths) == {"y": [1.5, 2.5], "x": [7, 4]}


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        (MONTHS, "date,x\n2005-01,7\n2005-02,4", "ends in 2001-04, before"),
        (MONTHS, "x\n7\n4", "data.time"),
        ("y\n1.5\n2.5\n0.5", "x\n7\n4", "differ in their rows"),
    ],
)
def test_files_without_common_periods_are_refused(refusal, two, first, second, cause):
    assert cause in refusal(two(first, second))
