"""Units of measure, and cells that hold a measure."""

import re
import unicodedata
from dataclasses import replace
from functools import lru_cache
from typing import Literal, NamedTuple

from app.formats.reading.cells.numbers import NumberReader, roughly, western
from app.formats.reading.cells.sheet import Cell, Numeric
from app.formats.words import DASHES, word


class Unit(NamedTuple):
    name: str
    kind: Literal["time", "distance", "takt", "speed", "rate", "other"]  # A rate is anything else per time.
    size: float = 1.0  # in seconds, metres or takts
    per: "Unit | None" = None


class Measure(NamedTuple):
    value: float
    unit: Unit | None
    cell: Cell | None = None


_NAMES = {
    Unit(
        "s", "time"
    ): "sec,secs,second,seconds,sek,sekunde,sekunden,seconde,secondes,seg,segundos,sn,saniye,秒,초,ثانیه",
    Unit("min", "time", 60): "mins,minute,minutes,minuten,minutos,mn,dk,dakika,分,分钟,分鐘,분,دقیقه",
    Unit("h", "time", 3600): "hr,hrs,hour,hours,std,stunden,heures,horas,saat,小时,小時,時間,시간,ساعت",
    Unit("ms", "time", 0.001): "msec,milliseconds",
    Unit("cmin", "time", 0.6): "centiminutes",
    Unit("TMU", "time", 0.036): "",
    Unit("days", "time", 86400): "day",
    Unit("m", "distance"): "metre,metres,meter,meters,metros,米,미터,متر",
    Unit("cm", "distance", 0.01): "",
    Unit("mm", "distance", 0.001): "",
    Unit("ft", "distance", 0.3048): "feet,foot",
    Unit("in", "distance", 0.0254): "inch,inches",
    Unit("takts", "takt"): "takt,x takt,× takt,takte,cycles,cycle,pitches,pitch,takt times,multiples of takt,of takt",
    Unit("% of the takt", "takt", 0.01): "% of takt,% takt",
    Unit("pieces", "other"): "pcs,pc,piece,units,unit,ea,each,stk,stück,st,adet,un,台,个,個,件,대,개",
    Unit("kg", "other"): "kg,lb,lbs",
    Unit("money", "other"): "€,$,£,¥,eur,usd",
    Unit("%", "other"): "",
}
_UNITS = {word(name): unit for unit, names in _NAMES.items() for name in (unit.name, *names.split(",")) if name}
SECONDS, MINUTES, HOURS = TIME_UNITS = tuple(_UNITS[name] for name in ("s", "min", "h"))

_BRACKETS = re.compile(r"(?P<name>.+?)\s*[(\[（](?:in )?(?P<unit>[^()\[\]（）]+)[)\]）][:\s]*", re.DOTALL)
_TRAILING = re.compile(r"(?P<name>.+?)(?:(?:\s+in\s+|\s*[,/_]\s*)(?P<unit>\w+)|\s+(?P<long>[^\W\d]{3,}))", re.DOTALL)
_WITH_UNIT = re.compile(r"(?P<number>[\d.,٫ ]*\d)\s*(?P<unit>[^\d.,:\s].{0,20})")
_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}):([0-5]\d(?:[.,]\d+)?)", re.ASCII)


@lru_cache(4096)
def unit_named(text: str) -> Unit | None:
    """`s`, `m/min`, `min/piece` or `€/h`."""
    top, divided, below = re.sub(" per ", "/", unicodedata.normalize("NFKC", text[:40]), count=1).partition("/")
    unit, per = _UNITS.get(word(top)), _UNITS.get(word(below))
    if not divided or (unit and unit.kind == "time" and not (per and per.kind != "other")):
        return unit
    if not (per and per.kind == "time"):
        return None
    return Unit(text, "speed", unit.size, per) if unit and unit.kind == "distance" else Unit(text, "rate", 1, per)


@lru_cache(8192)
def split_unit(header: str) -> tuple[str, Unit | None]:
    """`Frame (min)` as its name and its unit. `Door (left)` and `Seat (M)` have none."""
    if len(header) > 250:
        return header, None
    found = _BRACKETS.fullmatch(header)
    if found and not (len(found["unit"]) == 1 and found["unit"].isupper()) and (unit := unit_named(found["unit"])):
        return found["name"], unit
    if (found := _TRAILING.fullmatch(header)) and (unit := unit_named(found["unit"] or found["long"])) in TIME_UNITS:
        is_unclear = word(found["unit"] or found["long"]) == "std" or (found["unit"] or "") in ("S", "H")
        return (header, None) if is_unclear else (found["name"], unit)
    return header, None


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


def figure_of(text: str) -> float | None:
    """Roughly, and whatever its unit. None if the text is no measure."""
    if (value := roughly(text)) is not None:
        return value
    seconds = _as_seconds(text, None)
    return roughly(_split_measure(text)[0]) if seconds is None else seconds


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
        raise cell.error(f"{what} is in {measure.unit.name}, which is no unit of time. Use s, min or h.")
    return measure
