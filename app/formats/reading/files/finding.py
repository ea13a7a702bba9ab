"""A table from a text file or a workbook."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice

from app.formats.reading.cells.table import Table, file_error, trimmed
from app.formats.reading.files.text import decode_text
from app.formats.reading.files.workbook import most_cells, read_sheets
from app.formats.reading.options import ReadOptions
from solver.schema.fields import quoted
from solver.schema.limits import Limits

SEPARATORS = (",", ";", "\t", "|", "،", "؛")
HEADER_WITHIN = 5_000

IsHeader = Callable[[list[str]], bool]


def read_table(
    data: bytes, source: str, is_header: IsHeader, header: str, options: ReadOptions, limits: Limits
) -> tuple[Table, int]:
    """The table, and the number of its header row. `header` describes that row, for the error if there is none."""
    if not data.strip():
        raise file_error(source, "The file is empty.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise file_error(
            source, "This is an old .xls workbook, or one with a password. Save it as a plain .xlsx or CSV."
        )
    if data.startswith(b"PK\x03\x04"):
        tables = _from_workbook(data, source, is_header, options.sheet if source == "file" else None, limits)
    else:
        tables = _from_text(data, source, is_header, options.encoding, limits)
    for table in tables:
        return table, next(number for number, row in table.rows.items() if is_header(row))
    raise file_error(source, f"No header row was found. {header}")


def _from_workbook(
    data: bytes, source: str, is_header: IsHeader, wanted: str | None, limits: Limits
) -> Iterator[Table]:
    sheets = read_sheets(data, source, limits)
    if wanted is not None:
        if wanted not in sheets:
            raise file_error(
                source, f"There is no sheet {quoted(wanted)}. The workbook has {quoted(', '.join(sheets))}."
            )
        sheets = {wanted: sheets[wanted]}
    for name, rows in sheets.items():
        if any(map(is_header, islice(rows.values(), HEADER_WITHIN))):
            others = ", ".join(other for other in sheets if other != name and sheets[other])
            warnings = [f"Only the sheet {quoted(name)} was read, not {quoted(others)}."] if others else []
            yield Table(source, rows, warnings=warnings)


def _from_text(data: bytes, source: str, is_header: IsHeader, encoding: str | None, limits: Limits) -> Iterator[Table]:
    """The separator is whichever makes a header row appear."""
    text, warnings = decode_text(data, source, encoding)
    text = re.sub(r'\A"?sep=."?(?=[\r\n])', "", text.rstrip("\x1a\x00"))
    if "\x00" in text:
        raise file_error(source, "This is not a text file or an xlsx workbook.")
    for separator in SEPARATORS:
        if any(is_header(row) for _, row in islice(_rows(text, source, separator, strict=False), HEADER_WITHIN)):
            if text.count(separator) + text.count("\n") > most_cells(limits):
                raise file_error(source, f"The table has more than {most_cells(limits):,} cells.")
            yield Table(source, dict(_rows(text, source, separator, strict=True)), separator, warnings)


def _rows(text: str, source: str, separator: str, *, strict: bool) -> Iterator[tuple[int, list[str]]]:
    number = -1
    try:
        for number, row in enumerate(
            csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
        ):
            if any(cells := [trimmed(cell) for cell in row]):
                # A stray quote makes the reader swallow the rows after it into one cell.
                if strict and any(cell.count(separator) > 2 and "\n" in cell for cell in cells):
                    raise csv.Error("a quote is opened and not closed")
                yield number, cells
    except csv.Error as error:
        if strict:
            raise file_error(source, f"Row {number + 1} or the next cannot be read: {error}.") from None
