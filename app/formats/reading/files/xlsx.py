"""The cells of an xlsx workbook, streamed so that a sparse or padded sheet costs nothing.

openpyxl takes three seconds for 20,000 orders, and must read a sheet twice to tell a formula from its result. So the
XML is read here, and openpyxl only says what the number formats mean. Namespaces are ignored, which is all that sets a
Strict workbook apart.
"""

import posixpath
import re
from dataclasses import replace
from functools import cache
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from app.formats.reading.cells.sheet import Sheet, trimmed
from app.formats.reading.files.archive import Archive
from app.formats.reading.files.values import LOCAL_FORMATS, UNCALCULATED, error_text, text_of

LAST_COLUMN = 2**14
TRUE = ("1", "true")
# Excel writes a carriage return as _x000D_, and a literal _x as _x005F_x.
_ESCAPE = re.compile("_x(00[01][0-9A-F]|005F)_", re.IGNORECASE)


def read_xlsx(archive: Archive) -> list[Sheet]:
    archive.check_size(archive.room.limits.max_body_bytes)
    (main,) = (path for kind, path in _relations(archive, "").values() if kind == "officeDocument")
    parts, sheets, flags = _relations(archive, main), dict[Sheet, str](), dict[str, str]()
    for _, name, element in archive.elements(main):
        if name in ("workbookPr", "calcPr"):
            flags |= element.attrib
        elif name == "sheet":
            kind, path = parts[next(value for key, value in element.items() if key.endswith("}id"))]
            if kind == "worksheet":
                place = replace(
                    archive.place, sheet=element.get("name", ""), counts_from_1904=flags.get("date1904") in TRUE
                )
                sheets[Sheet(place, {}, is_hidden=element.get("state", "visible") != "visible")] = path
    shown = {sheet: path for sheet, path in sheets.items() if not sheet.is_hidden}
    shared = {kind: path for kind, path in parts.values() if kind in ("sharedStrings", "styles") and path in archive}
    archive.check_xml([*shown.values(), *shared.values()])
    cells = _Cells(archive, shared, flags)
    for sheet, path in shown.items():
        _read_sheet(archive, path, sheet, cells)
    return list(sheets)


def _relations(archive: Archive, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to, by id."""
    folder, name = posixpath.split(part)
    found = {}
    for _, tag, one in archive.elements(posixpath.join(folder, "_rels", f"{name}.rels")):
        if tag == "Relationship":
            path = posixpath.normpath(posixpath.join(folder, one.attrib["Target"])).lstrip("/")
            found[one.attrib["Id"]] = one.attrib["Type"].rpartition("/")[2], path if path in archive else unquote(path)
    return found


def _read_sheet(archive: Archive, path: str, sheet: Sheet, cells: "_Cells") -> None:
    number = -1
    for parent, name, element in archive.elements(path, ("row",)):
        if parent == "sheetData":
            number = int(element.get("r", number + 2)) - 1
            if texts := _row(element, cells):
                archive.room.take(archive.place, 1, len(texts))
                sheet.rows[number] = texts
                if element.get("hidden") in TRUE:
                    sheet.hidden_rows.add(number)
        elif name == "col" and element.get("hidden") in TRUE and len(sheet.hidden_columns) < LAST_COLUMN:
            first, last = int(element.attrib["min"]), int(element.attrib["max"])
            sheet.hidden_columns.update(range(max(1, first) - 1, min(LAST_COLUMN, last)))


def _row(row: Element, cells: "_Cells") -> list[str]:
    texts, column = list[str](), -1
    for cell in row:
        column = _column(reference.rstrip("0123456789")) if (reference := cell.get("r")) else column + 1
        if len(cell) and (text := cells.text(cell)):
            if column > len(texts):
                texts += [""] * (column - len(texts))
            texts[column : column + 1] = (text,)
    return texts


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
    def __init__(self, archive: Archive, parts: dict[str, str], flags: dict[str, str]) -> None:
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        self._strings, forms, styles = list[str](), LOCAL_FORMATS | BUILTIN_FORMATS, []
        for parent, name, element in (found for path in parts.values() for found in archive.elements(path, ("si",))):
            if name == "si":
                self._strings.append(_string(element))
            elif parent == "numFmts":
                forms[int(element.attrib["numFmtId"])] = element.get("formatCode", "")
            elif parent == "cellXfs":
                styles.append(int(element.get("numFmtId", 0)))
        self._formats = [forms.get(style, "") for style in styles]
        self._from_1904 = flags.get("date1904") in TRUE
        # A script cannot calculate, so it stores 0 and asks the next program to.
        self._is_stale = flags.get("fullCalcOnLoad") in TRUE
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
