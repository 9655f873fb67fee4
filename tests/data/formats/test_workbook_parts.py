"""A workbook's day 0 and the extent of its sheets."""

import datetime
import io

import openpyxl
import pytest
from openpyxl.styles import Font
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

DAYS = [datetime.datetime(2001, month, 1) for month in range(1, 7)]


def workbook(dates, epoch=WINDOWS_EPOCH):
    book = openpyxl.Workbook()
    book.epoch = epoch
    for row in [("date", "y"), *((date, n * n + 0.5) for n, date in enumerate(dates))]:
        book.active.append(row)
    return book


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
@pytest.mark.parametrize("keys", [{}, {"date_format": "excel"}])
def test_day_numbers_count_from_the_workbooks_own_origin(read, epoch, keys):
    numbers = [(day - epoch).days for day in DAYS]
    for dates in (numbers, DAYS)[: 1 if keys else 2]:
        assert read(saved(workbook(dates, epoch)), **keys).timeline.labels[0] == "2001-01"


def test_text_that_was_saved_from_a_1904_workbook_has_a_style(read):
    assert (
        read("date,y\n35430,1.5\n35461,2.5", date_format="excel_1904").timeline.labels[0]
        == "2001-01"
    )


def test_a_stray_value_in_the_far_corner_is_refused_but_a_stray_font_is_not(read, refusal):
    book = workbook(DAYS)
    book.active["XFD20000"].font = Font(bold=True)
    assert len(read(saved(book))) == 6
    book.active["XFD20000"] = 1
    assert "over 150,000,000 cells" in refusal(saved(book))


def test_a_sheet_that_is_not_read_may_have_any_size(read):
    book = workbook(DAYS)
    book.create_sheet("Scratch")["XFD20000"] = 1
    assert len(read(saved(book), sheet=1)) == 6


def test_a_large_number_in_a_cell_formatted_as_a_date_is_a_number(values):
    book = workbook(DAYS)
    book.active["B2"] = 5_000_000
    book.active["B2"].number_format = "yyyy-mm-dd"
    assert values(saved(book))["y"][0] == 5_000_000
