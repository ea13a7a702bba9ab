"""Which legacy encoding a file is in.

A table has too few letters for statistics, so each encoding is judged by how likely the words are that it makes. The
figures are about the logarithm of a character's frequency in its language.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import partial

from charset_normalizer import from_bytes

from app.formats.headers import meaning_of
from app.formats.words import SETTINGS, word

MIXED = "mixed"  # Some lines are UTF-8, and others are not.
SAMPLE_WORDS = 400
UNLIKELY, KNOWN_WORD = -14.0, 8.0

_SIGNS = "–—’‘“”€°×µ·ºª\xa0"
# Characters that are far more common in a plant than elsewhere.
_OF_PLANTS = (
    "組装立配線塗検査溶接車体工程型品部前後内外组车线焊涂检验机发动总门座底盘测试包色裝檢驗"
    "조립차체용접도장의검사공정부품"
)
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ"
# The likeliest first, with the letters that are usual in each.
_LATIN = {
    "cp1252": _WESTERN,
    "cp1254": "çğıİöşüâîû",
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
    "cp1250": "áäčďéěíĺľňóôŕřšťúůýžąćęłńśźżöőüűăâîşţđ",
    "cp1257": "ąčęėįšųūžāēģīķļņäöõü",
}
_RARITY = {"cp850": 3, "mac_roman": 3, "cp1257": 1, "big5": 1}
_ALPHABETS = ["cp1251", "cp1256", "cp1253", "cp1255"]
_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff](?:[^\r\n,;\t\"]){0,200}")


def guess_encoding(data: bytes) -> str | None:
    """None if no encoding can read it."""
    lines = [line for line in data.splitlines() if not line.isascii()][:SAMPLE_WORDS]
    words = list(dict.fromkeys(found for line in lines for found in _WORD.findall(line)))[:SAMPLE_WORDS]
    scores = {}
    for rank, (encoding, rate) in enumerate(_RATERS.items()):
        if _reads(data, encoding):
            scores[encoding] = sum(_score(one.decode(encoding, "ignore"), rate) for one in words)
            scores[encoding] -= 0.01 * rank + _RARITY.get(encoding, 0)
    if any(_reads(line, "utf-8") for line in lines):
        texts = (one.decode("utf-8" if _reads(one, "utf-8") else "cp1252", "replace") for one in words)
        scores[MIXED] = sum(_score(text, _any_letter) for text in texts)
    best = max(scores, key=scores.__getitem__, default=None)
    if best in _ALPHABETS:  # These differ only in how often each letter occurs.
        rivals = [encoding for encoding in _ALPHABETS if scores.get(encoding, -1e9) > scores[best] - 1]
        found = from_bytes(b" ".join(words), cp_isolation=rivals).best()
        return found.encoding if found else best
    return best


def _reads(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _score(text: str, rate: Callable[[str], float]) -> float:
    total = KNOWN_WORD * bool(word(text) in SETTINGS or meaning_of(text))
    accented = sum("\xbf" < char <= "\u036f" for char in text)
    total -= 3 * max(0, 2 * accented - sum(map(str.isalpha, text)) - 1)  # Latin words are mostly plain letters.
    for before, char, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if char.isascii():
            continue
        total += rate(char)
        # A wrong encoding puts capitals in the middle of words, and other scripts between Latin letters.
        total -= 4 * ((before.islower() and char.isupper()) or (char.islower() and after.isupper()))
        total -= 6 * (after in "{}|^~`@\\") - 3 * (char in _OF_PLANTS)
        if char.isalpha() and char > "\u036f":
            total -= 3 * sum(near.isascii() and near.islower() for near in (before, after))
        elif not (before.isascii() or after.isascii()):
            total -= 4
    return total


def _latin(letters: str, char: str) -> float:
    return -3.0 if char in letters else -4.0 if char.lower() in letters else -5.0 if char in _SIGNS else UNLIKELY


def _alphabetic(char: str) -> float:
    return -3.8 - char.isupper() if char.isalpha() and char > "\u036f" else -8.0 if char.isalpha() else UNLIKELY


def _any_letter(char: str) -> float:
    return (-3.5 if char < "\u0700" else -7.0) if char.isalpha() or char in _SIGNS else UNLIKELY


def _ideograph(encoding: str, common: range, rare: range, char: str) -> float:
    """The national standards list their common characters first."""
    code = char.encode(encoding, "replace")
    if "\u3000" <= char <= "\u303f" or "\uff01" <= char <= "\uff5e":
        return -7.5  # punctuation and wide Latin
    if len(code) != 2 or not "\u4e00" <= char <= "\u9fff" or (encoding == "gb18030" and code[1] < 0xA1):
        return UNLIKELY
    return -7.0 if code[0] in common else -11.0 if code[0] in rare else UNLIKELY


def _japanese(char: str) -> float:
    if "\u3041" <= char <= "\u30fc":
        return -4.5
    return -6.0 if "\uff66" <= char <= "\uff9f" else _ideograph("cp932", range(0x88, 0x98), range(0x98, 0xEB), char)


def _korean(char: str) -> float:
    """Chinese read as Korean gives syllables of every shape, and real Korean mostly plain ones."""
    if not "가" <= char <= "힣" or min(char.encode("cp949")) < 0xA1:
        return _ideograph("cp949", range(0), range(0xCA, 0xFE), char) - 1
    _, vowel, *final = list(unicodedata.normalize("NFD", char))
    is_plain = vowel in "ᅡᅢᅥᅦᅧᅩᅪᅬᅭᅮᅯᅱᅲᅳᅵ" and "".join(final) in "ᆨᆫᆯᆷᆸᆼ"
    return -6.0 if is_plain else -9.0


_RATERS: dict[str, Callable[[str], float]] = {
    **{encoding: partial(_latin, letters) for encoding, letters in _LATIN.items()},
    **dict.fromkeys(_ALPHABETS, _alphabetic),
    "cp932": _japanese,
    "cp949": _korean,
    "gb18030": partial(_ideograph, "gb18030", range(0xB0, 0xD8), range(0xD8, 0xF8)),
    "big5": partial(_ideograph, "big5", range(0xA4, 0xC7), range(0xC9, 0xFA)),
}
