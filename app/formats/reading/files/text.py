"""Text from bytes, in whatever encoding it was saved."""

import codecs
import re

from charset_normalizer import from_bytes

from app.formats.reading.cells.table import file_error
from solver.schema.fields import quoted

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# What spreadsheet programs save Latin text in, the likeliest first, with the characters that are usual in each.
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœÀÁÂÄÅÆÇÉÊÍÑÓÖØÚÜ–—’‘“”€°×µ·\xa0"
_LATIN = {"cp1252": _WESTERN, "cp850": _WESTERN, "mac_roman": _WESTERN}
_OTHERS = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp1257",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
]
_SAMPLE = 100_000


def decode_text(data: bytes, source: str, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a warning if its encoding had to be guessed."""
    if known := encoding or _marked(data):
        try:
            return data.decode(known).lstrip("\ufeff"), []
        except (LookupError, ValueError) as error:
            cause = "there is no such encoding" if isinstance(error, LookupError) else "it is damaged, or in another"
            raise file_error(source, f"The file cannot be read as {quoted(known)}: {cause}.") from None
    try:
        return data.decode("utf-8"), []
    except UnicodeDecodeError as error:
        if re.search(rb"[\xc3\xd8-\xdb][\x80-\xbf][\x00-\x7f]", data):
            line = data.count(b"\n", 0, error.start) + 1
            raise file_error(
                source, f"Line {line} is not UTF-8, although other lines are. Save it again as UTF-8."
            ) from None
    guess = _guess(data[:_SAMPLE] if data[_SAMPLE:].isascii() else data)
    try:
        text = data.decode(guess)
    except ValueError:
        raise file_error(source, "The file's encoding is unknown. Save it as UTF-8, or set `encoding`.") from None
    return text, [f"The file is not UTF-8, so it was read as {guess}. If names look wrong, set `encoding`."]


def _marked(data: bytes) -> str | None:
    if data.startswith(codecs.BOM_UTF8):
        return "utf-8"
    if encoding := next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None):
        return encoding
    head = data[:2000]
    if head.count(0) > len(head) // 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def _guess(data: bytes) -> str:
    """A table has too few letters for statistics alone, so accents that stand alone among ASCII are taken as Latin."""
    if not re.search(rb"[\x80-\xff]{3}", data):
        high = bytes(byte for byte in set(data) if byte > 127)
        for encoding, usual in _LATIN.items():
            # A wrong code page tends to put capitals in the middle of words.
            odd = re.search("[a-z][À-Þ]", data.decode(encoding, errors="replace"))
            if not odd and set(high.decode(encoding, errors="replace")) <= set(usual):
                return encoding
    words = b" ".join(re.findall(rb"[A-Za-z]{0,30}[\x80-\xff][\x40-\xff ]{0,200}", data[: 10 * _SAMPLE])[:2000])
    best = from_bytes(words, cp_isolation=_OTHERS).best()
    return best.encoding if best else "cp1252"
