"""The cells of an OpenDocument spreadsheet.

It is streamed, because a few bytes may say that a cell repeats a billion times, and libraries lay them all out.
"""

import re
import zipfile
from dataclasses import replace
from datetime import date, datetime, timedelta
from xml.etree.ElementTree import Element, iterparse

from app.formats.reading.cells.sheet import Place, Sheet
from app.formats.reading.files.values import UNCALCULATED, Room, error_text, text_of

OFFICE, TABLE, TEXT, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
LAST_COLUMN = 2**14
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_ods(archive: zipfile.ZipFile, place: Place, room: Room) -> list[Sheet]:
    sheets, hidden_styles = [], set[str | None]()
    sheet, number, column = Sheet(place, {}), 0, 0
    for _, element in iterparse(archive.open("content.xml")):
        is_hidden = element.get(f"{TABLE}visibility", "visible") != "visible"
        if element.tag == f"{TABLE}table-row":
            texts, count = _row(element, room), int(element.get(f"{TABLE}number-rows-repeated", 1))
            if texts:
                room.take(len(texts) * (count - 1), number + count - 1)
                sheet.rows |= dict.fromkeys(range(number, number + count), texts)
                sheet.hidden_rows.update(range(number, number + count * is_hidden))
            number += count
            element.clear()
        elif element.tag == f"{TABLE}table-column":
            first, column = column, min(LAST_COLUMN, column + int(element.get(f"{TABLE}number-columns-repeated", 1)))
            sheet.hidden_columns.update(range(first, column) if is_hidden else ())
        elif element.tag == f"{STYLE}style" and any(part.get(f"{TABLE}display") == "false" for part in element):
            hidden_styles.add(element.get(f"{STYLE}name"))
        elif element.tag == f"{TABLE}table":
            sheet.place = replace(place, sheet=element.get(f"{TABLE}name", ""))
            sheet.is_hidden = element.get(f"{TABLE}style-name") in hidden_styles
            sheets.append(sheet)
            sheet, number, column = Sheet(place, {}), 0, 0
    return sheets


def _row(row: Element, room: Room) -> list[str]:
    texts, blanks = list[str](), 0
    for cell in row:
        text, count = _text(cell), max(1, int(cell.get(f"{TABLE}number-columns-repeated", 1)))
        if text:
            room.take(blanks + count, 0)
            texts += [""] * blanks + [text] * count
        blanks = 0 if text else blanks + count
    return texts


def _text(cell: Element) -> str:
    kind, shown = cell.get(f"{OFFICE}value-type"), "\n".join(map(_paragraph, cell.findall(f"{TEXT}p")))
    if cell.get(CALC_TYPE) == "error":
        return error_text(shown)
    if kind in ("float", "percentage", "currency"):
        return text_of(
            float(cell.attrib[f"{OFFICE}value"]), "0" * len(shown) * shown.startswith("0") * shown.isdecimal()
        )
    if kind == "date":
        value = cell.attrib[f"{OFFICE}date-value"]
        return text_of((datetime if "T" in value else date).fromisoformat(value), "h:m:s" * (":" in shown))
    if kind == "time" and (found := _DURATION.fullmatch(cell.attrib[f"{OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups())
        duration = timedelta(days, seconds, minutes=minutes, hours=hours)
        in_hours = re.fullmatch(f"0?{hours:.0f}:{minutes:02.0f}", shown)
        return text_of(duration, "h:mm" if in_hours else "")
    if kind == "boolean":
        return text_of(cell.get(f"{OFFICE}boolean-value") == "true")
    return (
        UNCALCULATED if kind is None and not shown and cell.get(f"{TABLE}formula") and not len(cell) else text_of(shown)
    )


def _paragraph(element: Element) -> str:
    spacing = {
        f"{TEXT}s": " " * min(200, int(element.get(f"{TEXT}c", 1))),
        f"{TEXT}tab": "\t",
        f"{TEXT}line-break": "\n",
    }
    inner = (_paragraph(child) + (child.tail or "") for child in element)
    return spacing.get(element.tag, element.text or "") + "".join(inner)
