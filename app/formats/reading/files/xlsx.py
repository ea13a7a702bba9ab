"""The cells of an xlsx workbook, streamed so that a sparse or padded sheet costs nothing.

openpyxl takes three seconds for 20,000 orders, and must read a sheet twice to tell a formula from its result. So the
XML is read here, and openpyxl only says what the number formats mean. Namespaces are ignored, which is all that sets a
Strict workbook apart.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser, fromstring

from app.formats.reading.cells.sheet import Place, Sheet, trimmed
from app.formats.reading.files.values import UNCALCULATED, Room, error_text, text_of

LAST_COLUMN = 2**14
TRUE = ("1", "true")
# Excel writes a carriage return as _x000D_, and a literal _x as _x005F_x.
_ESCAPE = re.compile("_x(00[01][0-9A-F]|005F)_", re.IGNORECASE)


def read_xlsx(archive: zipfile.ZipFile, place: Place, room: Room) -> list[Sheet]:
    (main,) = (path for kind, path in _relations(archive, "").values() if kind == "officeDocument")
    book, parts = fromstring(archive.read(main)), _relations(archive, main)
    cells, sheets = _Cells(archive, book, dict(parts.values())), []
    for entry in book.iterfind("{*}sheets/{*}sheet"):
        kind, path = parts[next(value for name, value in entry.items() if name.endswith("}id"))]
        sheet = Sheet(
            replace(place, sheet=entry.get("name", "")), {}, is_hidden=entry.get("state", "visible") != "visible"
        )
        sheets += [sheet] * (kind == "worksheet")
        if kind == "worksheet" and not sheet.is_hidden:
            _read_sheet(archive.open(path), sheet, cells, room)
    return sheets


def _relations(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to, by id."""
    folder, name = posixpath.split(part)
    return {
        one.attrib["Id"]: (
            one.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, one.attrib["Target"])).lstrip("/"),
        )
        for one in fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    }


def _read_sheet(file: IO[bytes], sheet: Sheet, cells: "_Cells", room: Room) -> None:
    builder, number = TreeBuilder(), -1
    tree = builder.start("tree", {})
    for row in _rows(file, XMLParser(target=builder), tree):
        number, texts, column = int(row.get("r", number + 2)) - 1, list[str](), -1
        for cell in row:
            column = _column(reference.rstrip("0123456789")) if (reference := cell.get("r")) else column + 1
            if len(cell) and (text := cells.text(cell)):
                if column > len(texts):
                    texts += [""] * (column - len(texts))
                texts[column : column + 1] = (text,)
        if texts:
            room.take(len(texts), number)
            sheet.rows[number] = texts
            if row.get("hidden") in TRUE:
                sheet.hidden_rows.add(number)
    for group in tree.findall("*/{*}cols/*")[:LAST_COLUMN]:
        if group.get("hidden") in TRUE and len(sheet.hidden_columns) < LAST_COLUMN:
            sheet.hidden_columns.update(
                range(max(1, int(group.attrib["min"])) - 1, min(LAST_COLUMN, int(group.attrib["max"])))
            )


def _rows(file: IO[bytes], parser: XMLParser, tree: Element) -> Iterator[Element]:
    """Taken out of the tree as it grows, which is much quicker than an event for each element."""
    while chunk := file.read(2**18):
        parser.feed(chunk)
        for rows in tree.iterfind("*/{*}sheetData"):
            yield from rows[:-1]
            del rows[:-1]
    parser.close()
    yield from tree.iterfind("*/{*}sheetData/*")


@cache
def _column(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return int(column_index_from_string(letters)) - 1


def _string(element: Element) -> str:
    """Plain or in runs, and without the phonetic guides that Japanese text has."""
    if len(element) == 1 and not len(element[0]):
        text = element[0].text or ""
    else:
        text = "".join(part.text or "" for part in (*element.iterfind("{*}t"), *element.iterfind("{*}r/{*}t")))
    return _unescaped(text)


def _unescaped(text: str) -> str:
    return trimmed(
        _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text).replace("\r\n", "\n") if "_x" in text else text
    )


class _Cells:
    def __init__(self, archive: zipfile.ZipFile, book: Element, parts: dict[str, str]) -> None:
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        def part(kind: str) -> Element:
            return fromstring(archive.read(parts[kind])) if parts.get(kind) in archive.namelist() else Element("")

        self._strings, styles = [_string(one) for one in part("sharedStrings")], part("styles")
        own = {int(one.attrib["numFmtId"]): one.get("formatCode", "") for one in styles.iterfind("{*}numFmts/*")}
        # These ids are dates in East Asian editions, which do not spell them out.
        forms = dict.fromkeys((*range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd") | BUILTIN_FORMATS | own
        self._formats = [forms.get(int(one.get("numFmtId", 0)), "") for one in styles.iterfind("{*}cellXfs/*")]
        self._from_1904 = any(one.get("date1904") in TRUE for one in book.iterfind("{*}workbookPr"))
        # A script cannot calculate, so it stores 0 and asks the next program to.
        self._is_stale = any(one.get("fullCalcOnLoad") in TRUE for one in book.iterfind("{*}calcPr"))
        self._plain = cache(self._read_plain)

    def text(self, cell: Element) -> str:
        kind, first = cell.get("t", "n"), cell[0]
        if len(cell) == 1 and first.text and first.tag[-1] == "v":
            return self._plain(first.text, kind, cell.get("s"))
        if first.tag.endswith("}is"):
            return _string(first)
        value = cell.findtext("{*}v", "")
        # A formula whose saved result is empty text has the type "str".
        if first.tag.endswith("}f") and ((not value and kind != "str") or (self._is_stale and value in ("0", "0.0"))):
            return UNCALCULATED
        return value and self._plain(value, kind, cell.get("s"))

    def _read_plain(self, value: str, kind: str, style: str | None) -> str:
        if kind == "s":
            return self._strings[int(value)]
        if kind in ("str", "inlineStr"):
            return _unescaped(value)
        if kind in ("b", "e"):
            return text_of(value in TRUE) if kind == "b" else error_text(value)
        return self._read_number(value, kind, int(style or 0))

    def _read_number(self, value: str, kind: str, style: int) -> str:
        from openpyxl.styles.numbers import is_date_format, is_timedelta_format
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

        form = self._formats[style] if style < len(self._formats) else ""
        if kind == "d":
            return text_of(from_ISO8601(value), form)
        if not is_date_format(form):
            return text_of(int(value) if value.isdecimal() else float(value), form)
        try:
            return text_of(
                from_excel(float(value), MAC_EPOCH if self._from_1904 else WINDOWS_EPOCH, is_timedelta_format(form)),
                form,
            )
        except (OverflowError, ValueError):
            return error_text("#VALUE!")
