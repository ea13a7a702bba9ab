"""Rows into a CSV file or a workbook. Text always stays text."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO

from app.formats.reading.cells.table import inert

Row = Sequence[Any]


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: Iterable[Row]
    header_row: int = 0
    widths: Sequence[int] = (22, 16)  # The last holds for all further columns.


def write_csv(rows: Iterable[Row], file: BinaryIO) -> None:
    """With the byte-order mark that Excel needs to see UTF-8."""
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")
    csv.writer(text).writerows([inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    text.detach()


def write_workbook(sheets: Iterable[Sheet], file: BinaryIO) -> None:
    from xlsxwriter import Workbook

    with Workbook(file, {"constant_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True, "bottom": 1})
        for sheet in sheets:
            page = workbook.add_worksheet(sheet.name)
            for column, width in enumerate(sheet.widths):
                page.set_column(column, column if column < len(sheet.widths) - 1 else 2_000, width)
            if sheet.header_row < 20:
                page.freeze_panes(sheet.header_row + 1, 0)
            for number, row in enumerate(sheet.rows):
                style = bold if number == sheet.header_row else None
                for column, cell in enumerate(row):
                    if isinstance(cell, str):
                        page.write_string(number, column, cell, style)
                    elif cell is not None:
                        page.write(number, column, cell, style)
