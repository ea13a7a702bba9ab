"""The parts of a zip archive, unpacked a piece at a time and never beyond the size that the archive states."""

import bz2
import copy
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Collection, Iterable, Iterator
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from app.formats.reading.cells.sheet import Place
from app.formats.reading.files.room import Room

PIECE = 2**18
MOST_PARTS = 10_000
LONGEST_ELEMENT = 2**23  # A row is held whole, and takes 20 times its bytes.
BYTES_PER_ELEMENT = 8  # of `max_body_bytes`. No program writes less than twice that.
_VALUE = re.compile(rb"[/:][vtp]>")

Found = tuple[str, str, Element]  # the parent's name and its own, without namespaces


class Archive:
    """Parts are found whatever the case of their names, as the workbook formats ask."""

    def __init__(self, data: bytes, place: Place, room: Room) -> None:
        if data.count(b"PK\x01\x02") > MOST_PARTS:
            raise place.error(f"The archive has more than {MOST_PARTS:,} parts.")
        self.place, self.room, self._zip = place, room, zipfile.ZipFile(io.BytesIO(data))
        self.names = self._zip.namelist()
        self._by_case = {name.casefold(): name for name in self.names}

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self._by_case

    def check_size(self, most: int) -> None:
        if (size := sum(part.file_size for part in self._zip.infolist())) > most:
            raise self.place.error(f"The file unpacks to {size:,} bytes; the limit is {most:,}.")

    def check_xml(self, names: Iterable[str]) -> None:
        """Counts rows and elements, which is ten times as quick as parsing them to find that they are too many."""
        rows, elements, rest = 0, 0, b""
        for piece in (piece for name in names for piece in self._pieces(name)):
            if b"<!ENTITY" in rest[-8:] + piece[:8] or b"<!ENTITY" in piece:
                raise self.place.error("The workbook defines XML entities, which no spreadsheet program does.")
            *whole, rest = (rest[-PIECE:] + piece).split(b"row>")
            rows += sum(1 for row in whole if _VALUE.search(row))
            elements += piece.count(b"<") - piece.count(b"</")
            self.room.check(self.place, rows)
            if elements > self.room.limits.max_body_bytes // BYTES_PER_ELEMENT:
                raise self.place.error("The workbook has too many cells. Delete its unused rows and columns.")

    def read(self, name: str) -> bytes:
        return b"".join(self._pieces(name))

    def elements(self, name: str, whole: Collection[str] = ()) -> Iterator[Found]:
        """Those of an XML part, as they end. The ones named in `whole` come with their children, the others after them.

        They are taken out of the tree as it grows, which is much quicker than an event for each.
        """
        builder, pending = TreeBuilder(), 0
        tree, parser = builder.start("tree", {}), XMLParser(target=builder)
        for piece in self._pieces(name):
            parser.feed(piece)
            pending += len(piece)
            for found in _ended(tree, whole, is_open=True):
                pending = 0
                yield found
            if pending > LONGEST_ELEMENT:
                raise self.place.error(f"A row of the workbook is longer than {LONGEST_ELEMENT:,} bytes.")
        parser.close()
        yield from _ended(tree, whole, is_open=False)

    def _pieces(self, name: str) -> Iterator[bytes]:
        part = self._zip.getinfo(name if name in self.names else self._by_case[name.casefold()])
        file, size, checksum = self._open(part), 0, 0
        while piece := file.read(min(PIECE, part.file_size - size)):
            size, checksum = size + len(piece), zlib.crc32(piece, checksum)
            yield piece
        if checksum != part.CRC:
            raise zipfile.BadZipFile(name)

    def _open(self, part: zipfile.ZipInfo) -> IO[bytes] | io.BufferedIOBase:
        """`zipfile` unpacks bzip2 and LZMA without a bound before it cuts them short, so those are read as stored."""
        if part.compress_type not in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
            return self._zip.open(part)
        stored = copy.copy(part)
        stored.compress_type, stored.file_size = zipfile.ZIP_STORED, part.compress_size
        del stored.CRC
        packed = self._zip.read(stored)
        if part.compress_type == zipfile.ZIP_BZIP2:
            return bz2.BZ2File(io.BytesIO(packed))
        # Four bytes of version and five of properties. The .lzma format has the properties, and then a size.
        return lzma.LZMAFile(io.BytesIO(packed[4:9] + b"\xff" * 8 + packed[9:]), format=lzma.FORMAT_ALONE)


def _ended(parent: Element, whole: Collection[str], *, is_open: bool) -> Iterator[Found]:
    """The last child of an element that is still open may be open too."""
    parent_name, children = parent.tag.rpartition("}")[2], list(parent)
    del parent[: -1 if is_open else None]
    for child in children:
        name, goes_on = child.tag.rpartition("}")[2], is_open and child is children[-1]
        if name not in whole and len(child):
            yield from _ended(child, whole, is_open=goes_on)
        if not goes_on:
            yield parent_name, name, child
