"""Units of measure, and cells that hold a measure."""

import re
import unicodedata
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

from app.formats.headers import QUALIFIERS
from app.formats.reading.cells.numbers import NumberReader, roughly, western
from app.formats.reading.cells.sheet import Cell, Numeric
from app.formats.words import DASHES, spaced, word


class Unit(NamedTuple):
    name: str
    # A rate is anything else per time. An unknown unit stands where one of time is expected.
    kind: Literal["time", "distance", "takt", "speed", "rate", "other", "unknown"]
    size: float = 1.0  # in seconds, metres or takts
    per: "Unit | None" = None


class Measure(NamedTuple):
    value: float
    unit: Unit | None
    cell: Cell | None = None


UNREAD = Measure(1, None)  # stands in for one that is refused, so that it is not reported as missing too

_NAMES = {
    Unit("s", "time"): "sec,secs,second,seconds,sek,sekunde,sekunden,seconde,secondes,seg,segundos,sn,saniye,"
    "mm:ss,m:ss,h:mm:ss,hh:mm:ss,秒,초,ثانیه",
    Unit("min", "time", 60): "mins,minute,minutes,minuten,minutos,mn,dk,dakika,分,分钟,分鐘,분,دقیقه",
    Unit("h", "time", 3600): "hr,hrs,hour,hours,std,stunde,stunden,hh:mm,h:mm,heures,horas,saat,"
    "小时,小時,時間,시간,ساعت",
    Unit("ms", "time", 0.001): "msec,milliseconds",
    Unit("cmin", "time", 0.6): "centiminutes,0.01 min,1/100 min",
    Unit("TMU", "time", 0.036): "",
    Unit("days", "time", 86400): "day",
    Unit("m", "distance"): "metre,metres,meter,meters,metros,米,미터,متر",
    Unit("cm", "distance", 0.01): "",
    Unit("mm", "distance", 0.001): "",
    Unit("ft", "distance", 0.3048): "feet,foot",
    Unit("in", "distance", 0.0254): "inch,inches",
    Unit("takts", "takt"): "takt,x takt,× takt,takte,cycles,cycle,pitches,pitch,takt times,multiples of takt,of takt",
    Unit("% of the takt", "takt", 0.01): "% of takt,% takt",
    Unit("pieces", "other"): "pcs,pc,pce,piece,units,unit,ea,each,stk,stck,stück,st,adet,un,und,pza,pieza,pièce,peça,"
    "unidad,unidade,part,item,car,vehicle,veh,job,nos,u,台,个,個,件,대,개",
    Unit("kg", "other"): "kg,lb,lbs",
    Unit("money", "other"): "€,$,£,¥,eur,usd",
    Unit("%", "other"): "",
    **{Unit(f"{name}s", "unknown"): name for name in ("shift", "week", "fortnight", "month", "year", "microsecond")},
}
_UNITS = {word(name): unit for unit, names in _NAMES.items() for name in (unit.name, *names.split(",")) if name}
SECONDS, MINUTES, HOURS = TIME_UNITS = tuple(_UNITS[name] for name in ("s", "min", "h"))
_UNITS |= dict.fromkeys(("uph", "jph", "pph"), Unit("units per hour", "rate", 1, HOURS))

_BRACKETS = re.compile(r"(?P<name>.+?)\s*[(\[（](?:in )?(?P<unit>[^()\[\]（）]+)[)\]）][:\s]*", re.DOTALL)
_IN_WORDS = re.compile(
    r"(?P<before>[ _]per[ _]|(?:[ _]in)?[ _]|\s*[,/]\s*|(?=(?:分[钟鐘]|秒|小[时時])$)|^)"
    r"(?P<unit>(?P<top>[^\W\d_]+)(?:(?:[ _]per[ _]| ?/ ?).+)?)(?![^\W_])",
    re.IGNORECASE,
)
# These mean a unit wherever they stand. Others, such as min or second, do so only at a header's end.
_PLAINLY_UNITS = re.compile(r"(?i).{3,}s|hrs|sekunden|minuten|stunden|saniye|dakika|tmu|[cm]min|msec")
_PER_SEVERAL = re.compile(r"\bper (1\d|[2-9]|lot|batch|dozen|hundred|thousand|pallet|box|order).*")
_NO_UNITS = {"std", "sn", "day", "shift", "week", "month", "year", "時間", "시간"}
_WITH_UNIT = re.compile(r"(?P<number>[\d.,٫ ]*\d)\s*(?P<unit>[^\d.,:\s].{0,20})")
_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}):([0-5]\d(?:[.,]\d+)?)", re.ASCII)


@lru_cache(4096)
def unit_named(text: str) -> Unit | None:
    """`s`, `m/min`, `min/piece`, `h per 100 pcs` or `€/h`."""
    if whole := _UNITS.get(word(text[:40].replace(",", "."))):
        return whole
    top, divided, below = re.sub("(?i)[ _]per[ _]", "/", unicodedata.normalize("NFKC", text[:40])).partition("/")
    unit, per = _UNITS.get(word(top)), _UNITS.get(word(below))
    if not divided:
        return None
    if per and per.kind == "time":
        is_speed = unit and unit.kind == "distance"
        return Unit(text, "speed", unit.size, per) if unit and is_speed else Unit(text, "rate", 1, per)
    if not unit or unit.kind != "time":
        return unit if unit and unit.kind == "unknown" else None
    count, piece = re.findall(r"(?s)([1-9][0-9]*)? ?(.*)", word(below))[0]
    if piece and _UNITS.get(piece, _UNITS.get(piece.removesuffix("s"))) not in (_UNITS["pieces"], _UNITS["takt"]):
        return Unit(text, "unknown")
    return Unit(text, "time", unit.size / int(count)) if count else unit


@lru_cache(8192)
def split_unit(header: str) -> tuple[str, Unit | None]:
    """`Frame (min)` or `run_hours_per_unit` as its name and its unit. `Door (left)` and `Seat (M)` have none."""
    if len(header) > 250:
        return header, None
    found = _BRACKETS.fullmatch(header)
    if found and not (len(found["unit"]) == 1 and found["unit"].isupper()) and (unit := unit_named(found["unit"])):
        return found["name"], unit
    text = spaced(header)
    for found in filter(None, (_IN_WORDS.match(text, at) for at in range(len(text)))):
        if unit := _unit_among_words(found, is_last=found.end() == len(text)):
            return (text[: found.start()] + text[found.end() :]).strip(" _") or header, unit
    return header, None


def _unit_among_words(found: re.Match[str], *, is_last: bool) -> Unit | None:
    top, before, unit = found["top"], found["before"].lower(), unit_named(found["unit"])
    if not (unit and _UNITS.get(word(top), unit).kind in ("time", "rate", "unknown")):
        return None
    if "per" in before or ("/" in before and (word(top) in _NO_UNITS or unit_named(found.string[: found.start()]))):
        return Unit(f"per {top}", "rate", 1, unit)
    is_letter = len(top) == 1 and top.isascii() and (top.isupper() or before == " ")
    is_unit = _PLAINLY_UNITS.fullmatch(top) or (is_last and (found.start() > 0 or top != found["unit"]))
    return unit if is_unit and not is_letter and word(top) not in _NO_UNITS else None


def stated_unit(label: str) -> Unit | None:
    """Of a label that names a measure. What stands in its brackets is meant as a unit, even if none is known by it."""
    if unit := split_unit(label)[1]:
        return unit
    if found := _BRACKETS.fullmatch(label) or re.fullmatch(r"(?i).+[ _]in[ _](?P<unit>\w+s)", label):
        return meant_unit(found["unit"])
    if found := _PER_SEVERAL.search(word(spaced(label))):
        return Unit(f"time {found[0]}", "unknown")
    return {"s": SECONDS, "h": HOURS}.get(word(spaced(label)).rpartition(" ")[2])


@lru_cache(1024)
def time_unit_in(title: str) -> Unit | None:
    """Wherever a title or a label names one, as in `Changeover (min) by family`."""
    parts = (part.strip() for part in (title[:250], *re.split(r"[()\[\]（）:,]", title[:250])))
    units = (split_unit(part)[1] or unit_named(part) for part in parts)
    return next((unit for unit in units if unit and unit.kind in ("time", "takt")), None)


def meant_unit(text: str) -> Unit | None:
    """Of text that stands where a unit would. None if it only says what the figure is, as `average` does."""
    words = [one for one in word(text.replace(",", " ")).split() if one not in QUALIFIERS and one != "in"]
    return unit_named(text) or (unit_named(" ".join(words)) or Unit(text, "unknown") if words else None)


def converted(value: float, factor: float) -> float:
    """Without the dust that would turn 1.15 min into 68.99999999999999 s."""
    if factor == 1:
        return value
    exact = float(f"{value * factor:.14g}")
    return int(exact) if exact.is_integer() and exact < 2**53 else exact


def _as_seconds(text: str, unit: Unit | None) -> float | None:
    """Of m:ss or h:mm:ss. Two figures are hours and minutes only under a header in hours."""
    if ":" not in text or not (found := _CLOCK.fullmatch(western(text[:30]))):
        return None
    seconds = 3600 * int(found[1] or 0) + 60 * int(found[2]) + float(found[3].replace(",", "."))
    return round(seconds, 6) * (60 if found[1] is None and unit == HOURS else 1)


def _split_measure(text: str) -> tuple[str, Unit | None]:
    if not (isinstance(text, Numeric) or text[-1:].isdigit()) and (found := _WITH_UNIT.fullmatch(text)):
        return (found["number"], unit) if (unit := unit_named(found["unit"])) else (text, None)
    return text, None


@lru_cache(4096, typed=True)
def figure_of(text: str) -> float | None:
    """Roughly, and whatever its unit. None if the text is no measure."""
    if (value := roughly(text)) is not None:
        return value
    seconds = _as_seconds(text, None)
    return roughly(_split_measure(text)[0]) if seconds is None else seconds


def has_figure(texts: list[str]) -> bool:
    return any(figure_of(text) is not None for text in texts if text)


def read_measure(cell: Cell, what: str, numbers: NumberReader, unit: Unit | None) -> Measure:
    """`unit` is that of its column or row. The cell's own goes before it."""
    if (seconds := _as_seconds(cell.text, unit)) is not None:
        return Measure(int(seconds) if seconds.is_integer() else seconds, SECONDS, cell)
    number, own = _split_measure(cell.text)
    return Measure(numbers.real(replace(cell, text=number) if own else cell, what), own or unit, cell)


def read_time(cell: Cell, what: str, numbers: NumberReader, unit: Unit | None) -> Measure:
    """A dash is no work."""
    measure = Measure(0, None, cell) if cell.text in DASHES else read_measure(cell, what, numbers, unit)
    if not 0 <= measure.value <= 1e9:
        raise cell.error(f"{what} must be from 0 to 1e9, not {cell.shown}.")
    if measure.unit and measure.unit.kind not in ("time", "takt"):
        raise cell.error(no_unit_of_time(what, measure.unit))
    return measure


def no_unit_of_time(what: str, unit: Unit) -> str:
    return f"{what} is in {unit.name[:40]}, which is no unit of time that is known. Use s, min or h."
