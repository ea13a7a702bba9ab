"""The tables of a web page, which is what some programs export under the name of a workbook."""

import email
import re
from email.message import Message
from html.parser import HTMLParser

from app.formats.reading.cells.sheet import Place, Sheet, trimmed
from app.formats.reading.files.room import Room

WIDEST_SPAN = 1_000
_MIME = re.compile(rb"(?im)^content-type:\s*(multipart/related|text/html)")
_HTML = re.compile(r"(?is)\s*<.*?(?<=<)(!doctype html|html|head|meta|body|table(?![^>]*\bss:)|div|p)[\s>]")
_CHARSET = re.compile(rb"""(?i)<meta[^>]{0,200}charset=["']?([\w-]+)""")
_BLOCKS = {"p", "div", "br", "caption", "h1", "h2", "h3", "h4", "li"}


def pages_in(data: bytes) -> list[tuple[bytes, str | None]]:
    """The pages of an MHTML archive that have a table, or else the file itself. Each has the encoding that it names."""
    if not (re.match(rb"(\xef\xbb\xbf)?\s*[\w-]+:", data) and _MIME.search(data[:2_000])):
        return [(data, _charset(data))]
    parts: list[Message] = list(email.message_from_bytes(data.removeprefix(b"\xef\xbb\xbf").lstrip()).walk())
    pages = [(part.get_payload(decode=True), part) for part in parts if part.get_content_type() == "text/html"]
    return [
        (page, _charset(page, part.get_content_charset()))
        for page, part in pages
        # Excel's first page only frames the sheets, by a script that writes tables of its own.
        if isinstance(page, bytes) and re.search(rb"(?i)<table", page) and not re.search(rb"(?i)<frameset", page)
    ]


def _charset(data: bytes, otherwise: str | None = None) -> str | None:
    """A page in UTF-8 or UTF-16 tells that by its bytes."""
    found = _CHARSET.search(data[:2_000]) if data.lstrip().startswith(b"<") else None
    name = found[1].decode().lower() if found else otherwise or "utf"
    return None if name.startswith(("utf", "unicode", "us-ascii")) else name


def is_html(text: str) -> bool:
    return bool(_HTML.match(text[:2_000])) and "<Workbook" not in text[:2_000]


def read_html(text: str, place: Place, room: Room) -> Sheet:
    """Its tables stand one below the other, and each paragraph between them is a row."""
    room.check(place, text.count("<tr") + text.count("<TR"), text.count("<td") + text.count("<TD"))
    page = _Page(Sheet(place, {}), room)
    page.feed(text)
    page.end_row()
    return page.sheet


class _Page(HTMLParser):
    """End tags may be missing, so a cell also ends where the next begins."""

    def __init__(self, sheet: Sheet, room: Room) -> None:
        super().__init__()
        self.sheet, self._room, self._number = sheet, room, 0
        self._row: list[str] = []
        self._words: list[str] = []
        self._span: tuple[int, int] | None = None  # the open cell's columns and rows
        self._covered: dict[int, int] = {}  # by column: the last row that a cell from above covers
        self._is_hidden = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th"):
            self._end_cell()
            self._span = (_span(attrs, "colspan"), _span(attrs, "rowspan")) if attrs else (1, 1)
        elif tag in _BLOCKS and self._span:
            self._words.append(" ")
        elif tag in ("tr", "table") or tag in _BLOCKS:
            self.end_row()
        self._is_hidden = tag in ("script", "style", "title", "xml")

    def handle_endtag(self, tag: str) -> None:
        self._is_hidden = False
        if tag in ("tr", "table"):
            self.end_row()
        if tag == "table":
            self._number, self._covered = self._number + 1, {}

    def handle_data(self, data: str) -> None:
        if not self._is_hidden:
            self._words.append(data)

    def end_row(self) -> None:
        self._end_cell()
        if any(self._row):
            self._room.take(self.sheet.place, 1, 0)
            self.sheet.rows[self._number] = self._row
        if self._row:
            self._number, self._row = self._number + 1, []

    def _end_cell(self) -> None:
        text, self._words = trimmed(" ".join("".join(self._words).split())), []
        if not (text or self._span):
            return
        (columns, rows), self._span, before = self._span or (1, 1), None, len(self._row)
        while self._covered.get(len(self._row), -1) >= self._number:
            self._row.append("")
        if rows > 1:
            self._covered |= dict.fromkeys(range(len(self._row), len(self._row) + columns), self._number + rows - 1)
        self._row += [text, *[""] * (columns - 1)]
        self._room.check_width(self.sheet.place, len(self._row))
        self._room.take(self.sheet.place, 0, len(self._row) - before)


def _span(attrs: list[tuple[str, str | None]], name: str) -> int:
    value = next((value or "" for key, value in attrs if key == name), "")
    return max(1, min(WIDEST_SPAN, int(value))) if value.isdecimal() and len(value) < 9 else 1
