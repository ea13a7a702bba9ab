"""Many rows added to a finished workbook. xlsxwriter takes ten seconds for a million cells, and this under one."""

import re
import zipfile
from collections.abc import Iterable
from datetime import date, datetime
from typing import Any, BinaryIO
from xml.sax.saxutils import escape

import numpy as np
from numpy.typing import NDArray

from app.formats.writing.sheets import DateStyles
from solver.arrays import Floats

_PLAIN = DateStyles()
_EPOCH = datetime(1899, 12, 30)
_LOOKS_ESCAPED = re.compile("_(x[0-9A-Fa-f]{4}_)")


def cell_xml(value: Any, styles: DateStyles = _PLAIN) -> str:
    """Without its address, so each row must have all its cells."""
    if value is None:
        return "<c/>"
    if isinstance(value, str):
        text = escape(_LOOKS_ESCAPED.sub(r"_x005F_\1", value), {"\r": "&#13;"})
        return f'<c t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
    if isinstance(value, datetime):
        return f'<c s="{styles.moment}"><v>{(value.replace(tzinfo=None) - _EPOCH).total_seconds() / 86_400!r}</v></c>'
    if isinstance(value, date):
        return f'<c s="{styles.day}"><v>{(value - _EPOCH.date()).days}</v></c>'
    return f"<c><v>{value:.16g}</v></c>"


def figures_xml(figures: Floats) -> NDArray[Any]:
    """Figures recur, so each is written out once."""
    distinct, index = np.unique(figures, return_inverse=True)
    return np.array([f"<c><v>{one:.16g}</v></c>" for one in distinct.tolist()], object)[index.reshape(figures.shape)]


def with_rows(book: BinaryIO, sheet: int, last_cell: str, rows: Iterable[str], file: BinaryIO) -> None:
    """Copies a workbook, with XML rows added at the end of one sheet, counted from 1."""
    with zipfile.ZipFile(book) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name in old.namelist():
            if name != f"xl/worksheets/sheet{sheet}.xml":
                new.writestr(name, old.read(name))
                continue
            head, end, tail = old.read(name).partition(b"</sheetData>")
            with new.open(name, "w") as part:
                part.write(
                    re.sub(rb'<dimension ref="[^"]*"', f'<dimension ref="A1:{last_cell}"'.encode(), head, count=1)
                )
                for chunk in rows:
                    part.write(chunk.encode())
                part.write(end + tail)
