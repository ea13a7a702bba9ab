"""The cells of an Excel 97 workbook."""

import io
import re
from dataclasses import replace
from datetime import timedelta
from typing import Any

from app.formats.reading.cells.sheet import Place, Sheet
from app.formats.reading.files.room import Room
from app.formats.reading.files.values import LOCAL_FORMATS, error_text, text_of


def read_xls(data: bytes, place: Place, room: Room) -> list[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    sheets = []
    for page in book:
        sheet = Sheet(
            replace(place, sheet=page.name, counts_from_1904=bool(book.datemode)), {}, is_hidden=bool(page.visibility)
        )
        sheets.append(sheet)
        for number in range(0 if sheet.is_hidden else page.nrows):
            room.take(place, 0, page.row_len(number))
            if any(texts := [_text(book, cell) for cell in page.row(number)]):
                room.take(place, 1, 0)
                sheet.rows[number] = texts
        sheet.hidden_rows = {number for number, row in page.rowinfo_map.items() if row.hidden}
        sheet.hidden_columns = {number for number, column in page.colinfo_map.items() if column.hidden}
        book.unload_sheet(page.name)
    return sheets


def _text(book: Any, cell: Any) -> str:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_text(xlrd.error_text_from_code.get(cell.value))
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return text_of(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
    key = book.xf_list[cell.xf_index].format_key
    form = book.format_map[key].format_str or LOCAL_FORMATS.get(key, "")
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return text_of(cell.value, form)
    if cell.value < 1 or re.search(r"(?i)\[[hms]+\]", form):  # Other brackets hold a locale or a colour.
        return text_of(timedelta(milliseconds=round(cell.value * 86_400_000)), form)
    return text_of(xlrd.xldate_as_datetime(cell.value, book.datemode), form)
