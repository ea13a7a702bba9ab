"""A file's sheets, whatever kind of file it is. The content decides, and never the name."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from app.errors import InvalidInputError
from app.formats.reading.cells.sheet import Place, Sheet
from app.formats.reading.files.archive import Archive
from app.formats.reading.files.markup import is_html
from app.formats.reading.files.ods import WORDINESS, read_ods
from app.formats.reading.files.room import Room
from app.formats.reading.files.text import NOT_TEXT, decode_text
from app.formats.reading.files.xls import read_xls
from app.formats.reading.files.xlsx import read_xlsx

MOST_FILES = 20
ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OTHER_KINDS = {
    rb"\x89PNG": "a PNG image",
    rb"\xff\xd8\xff": "a JPEG image",
    rb"GIF8[79]a": "a GIF image",
    rb"II\*\x00|MM\x00\*": "a TIFF image",
    rb"RIFF....WEBP": "a WebP image",
    rb"%PDF-": "a PDF document",
    rb"\{\\rtf": "an RTF document",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a": "a compressed archive",
    rb"SQLite format 3": "an SQLite database",
}
_OTHER_ARCHIVES = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "xl/workbook.bin": "a binary .xlsb workbook",
    "Index/Document.iwa": "a Numbers document",
}


@dataclass(frozen=True)
class Upload:
    data: bytes
    name: str = ""
    source: str = "file"  # the form field


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, OLE))


def may_grow(data: bytes) -> bool:
    """Whether a small file can stand for many cells: one that is packed, or a web page with its spans."""
    return is_workbook(data) or b"span" in data.lower().replace(b"\x00", b"") or b"base64" in data.lower()


def unpacked(upload: Upload, place: Place, room: Room) -> list[Upload]:
    """The files in a zip archive that is no workbook, or else the file itself."""
    if not upload.data.startswith(ZIP):
        return [upload]
    with _opened(upload.data, place, room) as archive:
        if any(name in archive for name in ("[Content_Types].xml", "mimetype", *_OTHER_ARCHIVES)):
            return [upload]
        archive.check_size(room.limits.max_body_bytes)
        names = [name for name in archive.names if not re.search(r"(^|/)(\.|__MACOSX)|/$", name)]
        if not 0 < len(names) <= MOST_FILES:
            raise place.error(f"The archive has {len(names):,} files. A line is 1 to {MOST_FILES} files.")
        return [Upload(archive.read(name), name.rpartition("/")[2], upload.source) for name in names]


def open_workbook(data: bytes, place: Place, room: Room) -> list[Sheet]:
    if data.startswith(OLE):
        with _refusing_damage(place, "This .xls workbook is damaged or has a password, or it is another kind of file."):
            return read_xls(data, place, room)
    with _opened(data, place, room) as archive:
        archive.check_size(WORDINESS * room.limits.max_body_bytes)
        for name in _OTHER_ARCHIVES.keys() & archive.names:
            raise _other_kind(place, _OTHER_ARCHIVES[name])
        if "mimetype" in archive and b"spreadsheet" not in archive.read("mimetype"):
            raise _other_kind(place, "an OpenDocument file that is no spreadsheet")
        return read_ods(archive) if "content.xml" in archive else read_xlsx(archive)


def open_text(data: bytes, place: Place, encoding: str | None, warnings: list[str]) -> str:
    if not data.strip():
        raise place.error("The file is empty.")
    for signature, kind in _OTHER_KINDS.items():
        if re.match(signature, data[:200], re.DOTALL):
            raise _other_kind(place, kind)
    text, guessed = decode_text(data, place, encoding)
    if "\x00" in (text := text.rstrip("\x1a\x00")):
        raise place.error(NOT_TEXT)
    if text.lstrip().startswith("<?xml") and not is_html(text):
        raise _other_kind(place, "XML, even if its name ends in .xls")
    warnings += guessed
    return text


def _other_kind(place: Place, kind: str) -> InvalidInputError:
    return place.error(f"This is {kind}, not a text file or a workbook. Save the table as CSV, .xlsx, .xls or .ods.")


@contextmanager
def _opened(data: bytes, place: Place, room: Room) -> Iterator[Archive]:
    with _refusing_damage(place, "This workbook or zip archive is damaged, or it is neither."):
        yield Archive(data, place, room)


@contextmanager
def _refusing_damage(place: Place, cause: str) -> Iterator[None]:
    try:
        yield
    except InvalidInputError:
        raise
    except Exception:  # The libraries pass on whatever a damaged part makes their parsers raise.
        raise place.error(f"{cause} Save it as .xlsx or CSV.") from None
