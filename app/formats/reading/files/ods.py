"""The cells of an OpenDocument spreadsheet.

It is streamed, because a few bytes may say that a cell repeats a billion times, and libraries lay them all out.
"""

import re
from dataclasses import replace
from datetime import date, datetime, timedelta
from xml.etree.ElementTree import Element

from app.formats.reading.cells.sheet import Sheet
from app.formats.reading.files.archive import Archive
from app.formats.reading.files.values import UNCALCULATED, error_text, text_of

OFFICE, TABLE, TEXT, STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
LAST_COLUMN = 2**14
MOST_REMEMBERED = 100_000
WORDINESS = 4  # The format takes that many times the bytes of xlsx for a cell.
_DURATION = re.compile(r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_REPEATED, _VISIBILITY = f"{TABLE}number-columns-repeated", f"{TABLE}visibility"
_SPACING = {f"{TEXT}s": " ", f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}


def read_ods(archive: Archive) -> list[Sheet]:
    archive.check_xml(["content.xml"])
    place, sheets, hidden_styles, known = archive.place, [], set[str | None](), dict[tuple[object, ...], str]()
    sheet, number, column = Sheet(place, {}), 0, 0
    for _, name, element in archive.elements("content.xml", ("table-row", "style")):
        is_hidden = element.get(_VISIBILITY, "visible") != "visible"
        if name == "table-row":
            count = max(1, int(element.get(f"{TABLE}number-rows-repeated", 1)))
            if texts := _row(element, archive, known):
                archive.room.take(place, count, len(texts) * count)
                sheet.rows |= dict.fromkeys(range(number, number + count), texts)
                sheet.hidden_rows.update(range(number, number + count) if is_hidden else ())
            number += count
        elif name == "table-column":
            first, column = column, min(LAST_COLUMN, column + max(1, int(element.get(_REPEATED, 1))))
            sheet.hidden_columns.update(range(first, column) if is_hidden else ())
        elif name == "style" and any(part.get(f"{TABLE}display") == "false" for part in element):
            hidden_styles.add(element.get(f"{STYLE}name"))
        elif name == "null-date":
            place = replace(place, counts_from_1904=element.get(f"{TABLE}date-value", "").startswith("1904"))
        elif element.tag == f"{TABLE}table":
            sheet.place = replace(place, sheet=element.get(f"{TABLE}name", ""))
            sheet.is_hidden = element.get(f"{TABLE}style-name") in hidden_styles
            sheets.append(sheet)
            sheet, number, column = Sheet(place, {}), 0, 0
    return sheets


def _row(row: Element, archive: Archive, known: dict[tuple[object, ...], str]) -> list[str]:
    """`known` has the text of each plain cell that was read before, since most recur."""
    texts, blanks = list[str](), 0
    for cell in row:
        if len(cell) != 1 or len(cell[0]):
            text = _text(cell)
        elif (text := known.get(key := (cell[0].tag, cell[0].text, *cell.attrib.values()), "")) == "":
            text = _text(cell)
            if len(known) < MOST_REMEMBERED:
                known[key] = text
        count = max(1, int(repeated)) if (repeated := cell.get(_REPEATED)) else 1
        if not text:
            blanks += count
        elif blanks or count > 1:
            archive.room.check_width(archive.place, len(texts) + blanks + count)
            texts += [""] * blanks + [text] * count
            blanks = 0
        else:
            texts.append(text)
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
    if element.tag in _SPACING:
        return _SPACING[element.tag] * min(20, int(element.get(f"{TEXT}c", 1)))
    return (element.text or "") + "".join(_paragraph(child) + (child.tail or "") for child in element)
