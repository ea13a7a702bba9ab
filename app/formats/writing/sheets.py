"""Rows into a CSV file or a workbook. Text always stays text."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, BinaryIO, NamedTuple

from app.formats.reading.cells.sheet import inert

Row = Sequence[Any]
MOST_COLUMNS = 2**14  # of a workbook


class DateStyles(NamedTuple):
    """Their numbers in a workbook."""

    moment: int = 0
    day: int = 0


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Iterable[Row]
    header_row: int = 0
    widths: Sequence[int] = (22, 16)  # The last holds for all further columns.
    print_header: str = ""
    beside: str = ""  # a text box at the top, right of two columns


def write_csv(rows: Iterable[Row], file: BinaryIO) -> None:
    """With the byte-order mark that Excel needs to see UTF-8."""
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")
    csv.writer(text).writerows(map(_for_csv, row) for row in rows)
    text.detach()


def _for_csv(cell: Any) -> Any:
    return inert(cell) if isinstance(cell, str) else cell.isoformat() if isinstance(cell, date) else cell


def write_workbook(sheets: Iterable[Sheet], file: BinaryIO) -> DateStyles:
    from xlsxwriter import Workbook

    # A workbook knows no offsets, so it shows a time as the plant's clock does.
    with Workbook(file, {"constant_memory": True, "remove_timezone": True}) as workbook:
        day, moment = (workbook.add_format({"num_format": form}) for form in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss"))
        styles = DateStyles(
            int(moment._get_xf_index()), int(day._get_xf_index())
        )  # Styles are numbered as they are first used.
        bold = workbook.add_format({"bold": True, "bottom": 1})
        for sheet in sheets:
            page = workbook.add_worksheet(sheet.name)
            for column, width in enumerate(sheet.widths):
                page.set_column(column, column if column < len(sheet.widths) - 1 else 2_000, width)
            if sheet.beside:
                page.insert_textbox("C2", sheet.beside, {"width": 640, "height": 400, "x_offset": 20})
            page.fit_to_pages(1, 0)
            if sheet.print_header:
                page.set_header("&C")
                # Past set_header, which takes the &G in P&&G for a picture and then drops the whole header.
                page.header += sheet.print_header[:120].replace("&", "&&")
            if sheet.header_row < 20:
                page.repeat_rows(sheet.header_row)
                page.freeze_panes(sheet.header_row + 1, 0)
            for number, row in enumerate(sheet.rows):
                style = bold if number == sheet.header_row else None
                for column, cell in enumerate(row):
                    if isinstance(cell, str):
                        page.write_string(number, column, cell, style)
                    elif isinstance(cell, date):
                        page.write_datetime(number, column, cell, moment if isinstance(cell, datetime) else day)
                    elif cell is not None:
                        page.write(number, column, cell, style)
    return styles
