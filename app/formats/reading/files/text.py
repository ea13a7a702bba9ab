"""Text from bytes, in whatever encoding it was saved."""

import codecs

from app.formats.reading.cells.sheet import Place
from app.formats.reading.files.encodings import MIXED, guess_encoding
from solver.schema.fields import quoted

NOT_TEXT = "This is not a text file or a workbook. Save the table as CSV, .xlsx, .xls or .ods."
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def decode_text(data: bytes, place: Place, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a warning if its encoding had to be guessed."""
    if known := encoding or _marked(data):
        try:
            return data.decode(known).lstrip("\ufeff"), []
        except (LookupError, ValueError) as error:
            cause = "there is no such encoding" if isinstance(error, LookupError) else "it is damaged, or in another"
            raise place.error(f"The file cannot be read as {quoted(known)}: {cause}.") from None
    try:
        return data.decode("utf-8"), []
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if b"\x00" in data.rstrip(b"\x00"):
        raise place.error(NOT_TEXT)
    if (guess := guess_encoding(data)) is None:
        raise place.error("The file's encoding is unknown. Save it as UTF-8, or set `encoding`.")
    if guess == MIXED:
        raise place.error(f"Line {line} is not UTF-8, although other lines are. Save it again as UTF-8.")
    warning = f"The file is not UTF-8, so it was read as {guess}. If names look wrong, set `encoding`."
    return data.decode(guess), [place.say(warning)]


def _marked(data: bytes) -> str | None:
    if data.startswith(codecs.BOM_UTF8):
        return "utf-8"
    if encoding := next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None):
        return encoding
    head = data[:2000]
    if head.count(0) > len(head) // 5:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None
