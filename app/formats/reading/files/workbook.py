"""The cells of an xlsx workbook, streamed so that a sparse or padded sheet costs nothing."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from itertools import repeat
from typing import Any

from app.errors import InvalidInputError
from app.formats.reading.cells.table import Dated, Numeric, Unreadable, file_error, trimmed
from solver.schema.limits import Limits

Rows = dict[int, list[str]]
LAST_ROW = 2**20


def most_cells(limits: Limits) -> int:
    """A mean, a deviation and a variance for each pair, and as much again for everything else."""
    return max(6 * limits.max_pairs, 100_000)


def read_sheets(data: bytes, source: str, limits: Limits) -> dict[str, Rows]:
    """The visible sheets, by name."""
    try:
        has_formulas = _inspect(data, source, limits)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
            return _read(data, source, has_formulas, most_cells(limits))
    except InvalidInputError:
        raise
    except Exception:  # openpyxl passes on whatever a damaged part makes its parsers raise.
        raise file_error(source, "This is not an xlsx workbook, or it is damaged. Save it as .xlsx or CSV.") from None


def _inspect(data: bytes, source: str, limits: Limits) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # `zipfile` never yields more than a member's stated size, so the statement can be trusted.
        if (size := sum(member.file_size for member in archive.infolist())) > limits.max_body_bytes:
            raise file_error(
                source, f"The workbook unpacks to {size:,} bytes; the limit is {limits.max_body_bytes:,}. Use CSV."
            )
        sheets = [member for member in archive.infolist() if "worksheets/" in member.filename]
        return any(re.search(rb"<(\w+:)?f[ >]", archive.open(sheet).read(sheet.file_size)) for sheet in sheets)


def _read(data: bytes, source: str, has_formulas: bool, room: int) -> dict[str, Rows]:
    from openpyxl import load_workbook

    values = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    formulas = load_workbook(io.BytesIO(data), read_only=True, keep_links=False) if has_formulas else None
    sheets: dict[str, Rows] = {}
    for sheet in (sheet for sheet in values.worksheets if sheet.sheet_state == "visible"):
        rows = sheets[sheet.title] = {}
        written = _all_rows(formulas[sheet.title]) if formulas else repeat(())
        for number, (row, as_written) in enumerate(zip(_all_rows(sheet), written, strict=False)):
            room -= len(row)
            if room < 0 or number > LAST_ROW:
                raise file_error(source, "The workbook has too many cells. Delete its unused rows and columns.")
            texts = [_text(cell) for cell in row]
            for column, cell in enumerate(as_written):
                # A formula whose saved result is empty text has the type "str".
                if cell.data_type == "f" and row[column].value is None and row[column].data_type != "str":
                    texts[column] = Unreadable("its formula has no saved result. Open the workbook and save it.")
            if any(texts):
                rows[number] = texts
    return sheets


def _all_rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # The stated size is often wrong.
    return sheet.iter_rows()


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return Unreadable(f"it holds the error {str(value)[:20]}.")
    if isinstance(value, str | bool):
        return trimmed(str(value))
    if not isinstance(value, int | float):
        dated = Dated("it is a date or a time of day. Format the cell as a number or as text, and type it again.")
        whole_day = isinstance(value, datetime) and value.time() == time.min and "h" not in cell.number_format.lower()
        dated.value = value.date() if whole_day else value
        return dated
    shown = repr(value)
    if value == int(value):
        # The number 7 in the format 000 is how a spreadsheet holds the name 007.
        padded = re.fullmatch("0+", cell.number_format or "")
        shown = str(int(value)).zfill(len(padded[0]) if padded else 0)
    numeric = Numeric(shown)
    numeric.value = value
    return numeric
