"""Workbooks, Stata and Parquet files, archives and DataFrames; and the limits on their size."""

import datetime
import gzip
import io
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tvpshrink.config import DataConfig
from tvpshrink.data import limits, read_table

DATES = pd.date_range("2001-01-01", periods=6, freq="MS", name="date")
FRAME = pd.DataFrame({"y": [1.234, 2.5, np.nan, 4.125, 987, 1], "x": [7, 4, 9, 1, 1, 3]}, DATES)
TEXT = FRAME.to_csv()


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def archive(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return buffer.getvalue()


def sheet(name="y"):
    return [["date", name], *([datetime.date(2001, n, 1), n * n / 8] for n in range(1, 9))]


def assert_is_frame(table):
    assert table.timeline.labels == tuple(DATES.strftime("%Y-%m"))
    assert np.array_equal([*table.columns.values()], FRAME.T, equal_nan=True)


WRITERS = {
    "text": lambda buffer: buffer.write(TEXT.encode()),
    "excel": FRAME.to_excel,
    "parquet": FRAME.to_parquet,
    "old stata": lambda buffer: FRAME.to_stata(buffer, convert_dates={"date": "tm"}),
    "stata": lambda buffer: FRAME.astype("float32").to_stata(buffer, version=118),
}


@pytest.mark.parametrize("kind", WRITERS)
@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda content: archive(a=content)])
def test_a_format_is_known_by_its_content_packed_or_not(read, kind, pack):
    assert_is_frame(read(pack(saved(WRITERS[kind]))))


@pytest.mark.parametrize("kind", ["excel", "parquet", "old stata", "stata"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_that_was_cut_short_is_refused(refusal, kind, pack):
    content = pack(saved(WRITERS[kind]))
    assert "It cannot be" in refusal(content[: len(content) // 2])


@pytest.mark.parametrize(
    "frame",
    [FRAME, FRAME.to_period(), FRAME.reset_index(), FRAME.tz_localize("Asia/Tokyo")[::-1]],
)
def test_a_dataframe_is_read_like_a_file(frame):
    assert_is_frame(read_table(DataConfig(), frame))


def test_a_dataframe_keeps_every_digit_and_its_empty_rows():
    numbers = np.random.default_rng(1).normal(size=(50, 2)) * [1e-12, 1e17]
    numbers[7] = np.nan
    table = read_table(DataConfig(), pd.DataFrame(numbers))
    assert np.array_equal(np.array([table["0"], table["1"]]).T, numbers, equal_nan=True)


def test_typed_numbers_ignore_the_decimal_mark_of_text_beside_them(values):
    content = workbook(a=[["year", "y"], [2001, 1.234], [2002, "2,5"]])
    assert values(content, decimal=",") == {"y": [1.234, 2.5]}


def test_the_sheet_with_the_data_is_found(values):
    content = workbook(About=[["Made on", datetime.date(2024, 1, 1)]], A=sheet("x"), B=sheet())
    assert values(content, "y")["y"][0] == 0.125


def test_several_sheets_with_data_need_the_key(refusal, read):
    content = workbook(First=sheet("x"), Second=sheet())
    assert "'First', 'Second'. Choose one with data.sheet" in refusal(content)
    assert read(content, sheet="second").names == read(content, sheet=2).names == ("y",)
    assert "Did you mean 'First'?" in refusal(content, sheet="Frist")


def test_an_error_in_a_sheet_has_the_row_that_excel_shows(refusal):
    assert "row 5: 'y' is 'oops'" in refusal(workbook(a=[[], *sheet()[:3], ["2001-03-01", "oops"]]))


def test_several_files_in_an_archive_need_the_key(refusal, read):
    assert_is_frame(read(archive(**{"a.csv": TEXT, "Metadata_a.csv": "", "__MACOSX/._a.csv": ""})))
    assert "Choose one with data.member" in refusal(archive(a="", b=TEXT))
    assert_is_frame(read(archive(a="", b=TEXT), member="b"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "It is empty"),
        (b"date,y\n", "no rows of numbers"),
        (b"<!DOCTYPE html><p>404", "failed download"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text nor"),
    ],
)
def test_what_is_no_table_is_named_as_such(refusal, content, cause):
    assert cause in refusal(content)


def test_a_missing_file_gets_the_nearest(refusal, write, tmp_path):
    write(TEXT, "macro.csv")
    assert "Did you mean 'macro.csv'?" in refusal(tmp_path / "marco.csv")
    assert "directory" in refusal(tmp_path)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"encoding": "klingon"}, "data.encoding"),
        ({"encoding": "ascii"}, "line 1: This is not ascii"),
        ({"encoding": "hex"}, "data.encoding"),
        ({"encoding": "utf-16"}, "data.encoding"),
        ({"header": 7}, "no rows of numbers below the names"),
        ({"separator": ";;"}, "data.separator"),
        ({"time": "dat"}, "data.time: There is no column 'dat'. Did you mean 'date'?"),
        ({"header": 99}, "data.header"),
        ({"format": "excel"}, "as a workbook"),
        ({"date_format": "%tm"}, "data.date_format"),
    ],
)
def test_a_key_that_does_not_fit_the_file_is_blamed(refusal, keys, cause):
    assert cause in refusal(TEXT.replace("x", "ä"), **keys)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda content: archive(a=content)])
def test_bytes_are_limited_after_unpacking(refusal, monkeypatch, pack):
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    assert "over 1,000 bytes" in refusal(pack(b"1\n" * 1000))


@pytest.mark.parametrize("noun", ["rows", "columns", "cells"])
def test_rows_columns_and_cells_are_limited(refusal, monkeypatch, noun):
    monkeypatch.setattr(limits, f"MAX_{noun.upper()}", 2)
    assert f"over 2 {noun}" in refusal(TEXT)


def test_a_wild_index_does_not_make_a_huge_timeline(refusal):
    assert "over 10,000,000 rows" in refusal("t,y\n1,1.5\n2,2.5\n3,0.5\n999999999999,1.5")


def test_text_is_read_without_loading_pandas(write):
    script = (
        "import sys; from tvpshrink.config import DataConfig; from tvpshrink import data\n"
        "print(len(data.read_table(DataConfig(path=sys.argv[1]))), 'pandas' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script, write(TEXT)], capture_output=True)
    assert done.stdout.split() == [b"6", b"False"]


def test_an_empty_sheet_and_empty_margins_do_no_harm(values):
    content = workbook(
        Empty=[], Data=[[], [], *([None, *row] for row in sheet())], Note=[[], ["a"]]
    )
    assert values(content)["y"][0] == 0.125
