"""DataFrames, Stata and Parquet keep their types, and get none of a text file's guesses."""

import datetime
import decimal
import io

import numpy as np
import pandas as pd
import pytest

from tvpshrink import InputError
from tvpshrink.config import DataConfig
from tvpshrink.data import read_table
from tvpshrink.data.formats import frames
from tvpshrink.data.index import real_dates

Y = [1.5, -999.0, 2.5, 0.5, 4.0, 3.0]
DAYS = pd.date_range("2001-01-01", periods=6, freq="MS")
MONTHS = tuple(DAYS.strftime("%Y-%m"))


def table_of(frame, *wanted, **keys):
    return read_table(DataConfig(**keys), frame, wanted or None)


def saved(write, **options):
    buffer = io.BytesIO()
    write(buffer, **options)
    return buffer.getvalue()


def test_typed_nines_are_numbers_unless_listed_and_either_is_said(read):
    frame = pd.DataFrame({"y": Y})
    files = saved(frame.to_parquet), saved(frame.to_stata, write_index=False)
    for table in (table_of(frame), *map(read, files)):
        assert table["y"].tolist() == Y
        assert "Kept -999 in y as a number" in table.dropped[0]
    listed = table_of(frame, missing=["-999"])
    assert np.isnan(listed["y"][1])
    assert "Took -999 in y" in listed.dropped[0]
    assert frame.y.tolist() == Y


@pytest.mark.parametrize(
    "column",
    [
        pd.Series([1, None, 3], dtype="Int64"),
        pd.Series([1, None, 3], dtype="Float32"),
        pd.Series([1, None, 3], dtype="float64[pyarrow]"),
        pd.Series([1, None, 3.0], dtype=object),
        pd.Series([1, None, 3], dtype="category"),
        pd.Series([decimal.Decimal("1.000"), None, decimal.Decimal("3.000")]),
    ],
    ids=lambda column: str(column.dtype),
)
def test_numbers_of_any_type_never_become_text(monkeypatch, column):
    monkeypatch.delattr(frames, "cell_text")
    table = table_of(pd.DataFrame({"y": column.array}, DAYS[:3]), decimal=",")
    assert np.array_equal(table["y"], [1, np.nan, 3], equal_nan=True)


def test_a_column_of_text_is_still_parsed():
    frame = pd.DataFrame({"a": ["1,5", "..", "3"], "b": [1.234, "n/a", 987]})
    assert np.array_equal(table_of(frame)["a"], [1.5, np.nan, 3], equal_nan=True)
    assert np.array_equal(table_of(frame)["b"], [1.234, np.nan, 987], equal_nan=True)


@pytest.mark.parametrize("dtype", [bool, "boolean", object])
def test_booleans_are_a_dummy_on_request(dtype):
    frame = pd.DataFrame({"y": Y[:2], "war": pd.Series([True, False], dtype=dtype)})
    assert (table_of(frame).names, table_of(frame, "war")["war"].tolist()) == (("y",), [1, 0])


@pytest.mark.parametrize(
    "index",
    [
        [6, 5, 4, 3, 2, 1],
        [0, 1, 2, 5, 6, 7],
        [3, 0, 5, 1, 4, 2],
        [5001, 5002, 5004, 5005, 5006, 5009],
    ],
)
def test_an_index_that_sorting_or_filtering_left_is_ignored(index):
    table = table_of(pd.DataFrame({"y": Y}, index))
    assert (table.names, table["y"].tolist(), table.timeline.dated) == (("y",), Y, False)
    assert real_dates(table.timeline.labels, table.timeline, pd.Index(index)).tolist() == index


@pytest.mark.parametrize(
    "index",
    [
        DAYS.date,
        DAYS.to_period(),
        pd.CategoricalIndex(DAYS),
        DAYS.tz_localize("Asia/Tokyo").astype("timestamp[s, Asia/Tokyo][pyarrow]"),
        [200101, 200102, 200103, 200104, 200105, 200106],
    ],
    ids=["date", "period", "category", "arrow", "integers"],
)
def test_dates_of_any_type_are_found(index):
    assert table_of(pd.DataFrame({"y": Y}, index)).timeline.labels == MONTHS


def test_a_missing_date_is_refused_with_its_row():
    frame = pd.DataFrame({"date": [datetime.date(2001, 1, 1), None], "y": Y[:2]})
    with pytest.raises(InputError, match="row 2: The date is blank"):
        table_of(frame)


@pytest.mark.parametrize(
    ("frequency", "first", "label"),
    [
        ("Y-JUN", "2001", "2001"),
        ("Y-MAR", "2001", "2001"),
        ("Q-JUN", "2001Q1", "2000Q3"),
        ("Q-NOV", "2001Q1", "2001Q1"),
    ],
)
def test_a_fiscal_period_keeps_its_year_or_its_months_and_says_which(frequency, first, label):
    table = table_of(pd.DataFrame({"y": Y}, pd.period_range(first, periods=6, freq=frequency)))
    assert (table.timeline.labels[0], len(table)) == (label, 6)
    assert f"Dated fiscal periods ({frequency})" in table.dropped[0]


def test_long_form_and_a_column_a_month_are_layouts_of_frames_too():
    long = pd.DataFrame({"id": [1] * 3 + [2] * 3, "year": [2001, 2002, 2003] * 2, "value": Y})
    assert table_of(long)["2"].tolist() == Y[3:]
    wide = pd.DataFrame([[2001, *Y[:4]]], columns=["Year", "Q1", "Q2", "Q3", "Q4"])
    assert table_of(wide)["value"].tolist() == Y[:4]


@pytest.mark.parametrize("display", [b"%-tm", b"%tmCCYY", b"%-tmMon_CCYY"])
@pytest.mark.parametrize("keys", [{}, {"date_format": "%tm"}])
def test_stata_dates_are_seen_however_they_are_displayed(read, display, keys):
    frame = pd.DataFrame({"when": DAYS, "y": Y})
    content = saved(frame.to_stata, convert_dates={"when": "tm"}, write_index=False)
    content = content.replace(b"%tm".ljust(len(display), b"\0"), display)
    assert read(content, **keys).timeline.labels == MONTHS


@pytest.mark.parametrize(
    ("unit", "frequency"), [("tc", "D"), ("td", "D"), ("tq", "QS"), ("th", "6MS"), ("ty", "YS")]
)
def test_each_of_statas_units_gives_the_days_that_were_written(read, unit, frequency):
    days = pd.date_range("1958-01-01", periods=6, freq=frequency)
    frame = pd.DataFrame({"when": days, "y": Y})
    content = saved(frame.to_stata, convert_dates={"when": unit}, write_index=False)
    assert np.array_equal(read(content).timeline.to_datetime64(), days)


def test_a_parquet_folder_is_its_parts_in_their_order(values, tmp_path):
    numbers = [n * n % 7 + 0.5 for n in range(12)]
    for part, number in enumerate(numbers):
        pd.DataFrame({"y": [number]}).to_parquet(tmp_path / f"part.{part}.parquet")
    (tmp_path / "_SUCCESS").touch()
    assert values(tmp_path) == {"y": numbers}


def test_partitions_are_columns(read, tmp_path):
    frame = pd.DataFrame({"year": [2001] * 3 + [2002] * 3, "month": [10, 11, 12, 1, 2, 3], "y": Y})
    frame.to_parquet(tmp_path / "parts", partition_cols=["year"])
    table = read(tmp_path / "parts")
    assert (table.timeline.labels[0], table["y"].tolist()) == ("2001-10", Y)


def test_a_folder_of_unlike_files_is_refused(refusal, tmp_path):
    for name in "xy":
        pd.DataFrame({name: Y}).to_parquet(tmp_path / f"{name}.parquet")
    assert "different columns" in refusal(tmp_path)
