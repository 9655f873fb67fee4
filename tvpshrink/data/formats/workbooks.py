"""Excel and OpenDocument workbooks."""

import io

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tvpshrink.config import suggest
from tvpshrink.data.cells import is_number_or_date
from tvpshrink.data.formats.cell_text import cell_text
from tvpshrink.data.formats.library_errors import reading_as
from tvpshrink.data.formats.workbook_parts import check_sheet_size, counts_from_1904
from tvpshrink.data.grid import Grid, TextGrid
from tvpshrink.data.limits import check_size
from tvpshrink.data.reading import Reading
from tvpshrink.wording import listed

_SEARCHED_ROWS = 300
# A cover sheet has a date and a number or two.
_FEWEST_NUMBERS = 10


def read_workbook(content: bytes, reading: Reading) -> Grid:
    """The cells of the sheet that is asked for, or else of the only one that has the data."""
    with reading_as("a workbook", reading, "Save it again without a password"):
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        reading.counts_from_1904 = counts_from_1904(content)
        name = _asked_sheet(book, reading) or _data_sheet(book, content, reading)
        check_sheet_size(content, name, reading)
        rows = _rows(book, name, reading)
    reading.notes.append(f"Read the sheet {name!r} (data.sheet).")
    return TextGrid.of(enumerate(rows, 1), reading)


def _rows(
    book: CalamineWorkbook, name: str, reading: Reading, most: int | None = None
) -> list[list[str]]:
    sheet = book.get_sheet_by_name(name)
    check_size(sheet.total_height, sheet.total_width, reading)
    rows = sheet.to_python(skip_empty_area=False, nrows=most)
    return [[cell_text(value, reading.dialect.decimal_mark) for value in row] for row in rows]


def _asked_sheet(book: CalamineWorkbook, reading: Reading) -> str | None:
    if (asked := reading.dialect.sheet) is None:
        return None
    numbered = {str(number): name for number, name in enumerate(book.sheet_names, 1)}
    spellings = numbered | {name.strip().casefold(): name for name in book.sheet_names}
    if (name := spellings.get(asked.strip().casefold())) is None:
        raise reading.error(
            f"data.sheet: There is no sheet {asked!r}. {suggest(asked, book.sheet_names)}"
        )
    return name


def _data_sheet(book: CalamineWorkbook, content: bytes, reading: Reading) -> str:
    names = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ] or book.sheet_names
    if len(names) == 1:
        return names[0]
    for name in names:
        check_sheet_size(content, name, reading)
    tops = {
        name: [cell.strip() for row in _rows(book, name, reading, _SEARCHED_ROWS) for cell in row]
        for name in names
    }
    wanted = {name.casefold() for name in reading.wanted}
    filled = [name for name in names if sum(map(is_number_or_date, tops[name])) >= _FEWEST_NUMBERS]
    fitting = [name for name in filled if wanted <= set(map(str.casefold, tops[name]))]
    if len(found := fitting or filled or names) > 1:
        sheets = listed([repr(name) for name in found])
        raise reading.error(f"The data may be in any of {sheets}. Choose one with data.sheet.")
    return found[0]
