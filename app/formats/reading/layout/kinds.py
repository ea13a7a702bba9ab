"""What a table's rows are, and which of its columns play the parts that such a table has."""

import re

from app.errors import InvalidInputError
from app.formats.headers import GIVEN, LOOSE, OWN, VAGUE, is_still_open
from app.formats.reading.cells.sheet import literal, trimmed
from app.formats.reading.cells.units import figure_of
from app.formats.reading.layout.evidence import Elsewhere, Evidence
from app.formats.reading.layout.ids import ask_if_ids_are_the_models, likeliest_ids
from app.formats.reading.layout.table import Column, Kind, Table
from app.formats.words import STATION_ROWS, word

_OF_UNITS = {"model", "demand", "delivered", "status", "order", "earliest", "latest", "unit", "feature", "spread"}
_OF_STATIONS = {"station", "operation", "unit", "spread", *STATION_ROWS.values()}
_OF_WORK = {"model", "demand", "order", "serial", "operation", "unit", "spread"}
_OF_A_TIME = {"time", "sample", "start", "end", "std_dev", "variance", "base_quantity"}
# The parts that each kind of table has.
PARTS: dict[Kind, set[str]] = {
    "models": _OF_UNITS,
    "orders": _OF_UNITS | {"serial", "order_line", "day", "due", "late_cost", "early_cost"},
    "stations": _OF_STATIONS,
    "operations": _OF_WORK | _OF_STATIONS | _OF_A_TIME | {"applies"},
    "work": _OF_WORK,
}
# Any number of columns may play these.
_SHARED = {
    "feature",
    "spread",
    "sample",
    "operation",
    "status",
    "applies",
    "day",
}


class Survey:
    """The evidence on all columns of a table."""

    def __init__(self, table: Table, elsewhere: Elsewhere) -> None:
        self.table, self.elsewhere = table, elsewhere
        self.columns = [Evidence(table, column, elsewhere) for column in table.columns]

    def claiming(self, *parts: str) -> list[Evidence]:
        return [one for one in self.columns if one.claim in parts]

    def kind(self) -> Kind:
        has = self.claiming
        if self._station_names():
            if self._is_timed():
                return "operations"
            if not has("model") and (has("length") or not has("order")):
                return "stations"
            if not has("order", "demand"):
                return "operations"
        if not has("model", "order", "serial"):
            times = [one for one in has("") if one.holds_figures]
            if not has("operation") or len(times) < 2:
                return "unknown"
            return "stations" if any(one.is_known_model for one in times) else "work"
        if self._lists_work():
            is_by_station = any(one.may_be_times for one in self.columns) and not self._has_one_time()
            return "work" if is_by_station and has("model") else "operations"
        return "orders" if self._lists_orders() else "models"

    def parts(self, kind: Kind) -> dict[Column, str]:
        """The part that each column plays, if it has one. Two that have equal claims to one are refused."""
        claims = {part: self.claiming(part) for part in sorted(PARTS[kind])}
        if kind in ("operations", "stations"):
            # Models share their steps' names, even where each has step ids of its own.
            steps = sorted(claims["operation"], key=lambda one: (one.holds_figures, len(set(one.texts))))[:1]
            claims["station"] = self._station_names() or steps
            claims["operation"] = [one for one in claims["operation"] if one not in claims["station"]]
        if kind == "operations":
            claims["time"] = self._time_columns()
            claims["sample"] = [] if any(one.is_given for one in claims["time"]) else claims["sample"]
            claims["demand"] = [one for one in claims["demand"] if one.is_given or not self.elsewhere.has_demand]
        if claims.get("day"):
            claims["demand"] = claims["delivered"] = []
        parts: dict[Column, str] = {}
        for part, rivals in claims.items():
            # An export spreads a long list of ids over several columns.
            is_shared = part in _SHARED or (part == "order" and kind == "models")
            chosen = rivals if is_shared or len(rivals) < 2 else [self._strongest(part, rivals)]
            parts |= {one.column: part for one in chosen}
        if kind in ("orders", "models"):
            ask_if_ids_are_the_models(self.columns, parts)
        return self._with_one_id(parts) if kind == "orders" else parts

    def _station_names(self) -> list[Evidence]:
        """Figures under a station's word may be its times, or the stations' numbers."""
        claims, has = self.claiming("station"), self.claiming
        if self.table.row_of("length") is not None or sum(one.is_given for one in claims) > 1:
            return []
        is_long = has("operation") or (self._is_timed() and (not has("demand") or self._repeats_a_model()))
        is_given = any(one.is_given for one in claims) and self._is_timed()
        return claims if is_long or is_given or not has("model", "order") else [one for one in claims if one.holds_text]

    def _is_timed(self) -> bool:
        """Whether a row has one piece of work. Among stations, T1 and `Sedan (min)` are models."""
        has = self.claiming
        if has("time", "std_dev") or (has("start") and has("end")):
            return True
        if has("model"):
            return bool(has("sample") or self._time_columns())
        return bool(has("sample")) and all(len(one.column.name) > 3 for one in has("sample"))

    def _time_columns(self) -> list[Evidence]:
        """Beside measurements, a time is their average."""
        claims = self.claiming("time")
        if self.claiming("sample"):
            return [one for one in claims if one.is_given]
        if claims or (self.claiming("start") and self.claiming("end")):
            return claims
        return [one for one in self.claiming("") if one.holds_figures and one.has_time_unit]

    def _has_one_time(self) -> bool:
        """And not one for each station."""
        times = self._time_columns()
        if not self.claiming("operation") or any(one.has_length or one.is_known_station for one in self.columns):
            return False
        is_plain = any(one.claim and (one.rank or 0) < LOOSE for one in times)
        return is_plain or sum(one.may_be_times for one in self.columns) == len(times) == 1

    def _lists_work(self) -> bool:
        """Whether its rows are operations or measurements, so that several make one unit."""
        has = self.claiming
        if any(one.holds_text or one.rank != VAGUE for one in has("operation")):
            keys = ("order", "serial") if has("order", "serial") else ("model",)
            if not has("demand", "order", "serial") or self._distinct(*keys) < self._distinct(*keys, "operation"):
                return True
        is_timed = any(
            one.is_surely_times or (one.may_be_times and not self.elsewhere.has_times) for one in self.columns
        )
        if has("demand") or not has("model") or not is_timed:
            return False
        is_study = self.table.sheet.place.source == "observations"
        return is_study or (self.elsewhere.has_demand and not has("order", "serial", "due") and self._repeats_a_model())

    def _lists_orders(self) -> bool:
        """A table of models may list each one's order ids too, one for each unit."""
        has, texts = self.claiming, self.table.texts
        if (
            not has("model")
            or has("due", "serial", "day")
            or any(one.is_given for one in has("late_cost", "early_cost"))
        ):
            return True
        lists_ids = any(word(one.column.name).endswith("s") for one in has("order"))
        has_times = any(one.has_length or one.is_known_station for one in self.columns)
        if self.elsewhere.wants_orders and not (lists_ids or has_times):
            return True
        if self._repeats_a_model():
            # A model that is listed twice with different times is a slip.
            timed = [one for one in self.columns if one.has_length or one.claim == "model"]
            rows = zip(*(texts(one.column) for one in timed), strict=True)
            return bool(has("order")) or not has("demand") or len(set(rows)) == self._distinct("model")
        if not (ids := has("order")):
            return False
        if not has("demand") or any(one.rank != OWN for one in ids):
            return True
        if len(ids) > 1 or lists_ids:
            return False
        pairs = zip(texts(ids[0].column), texts(has("demand")[0].column), strict=True)
        is_one_each = all(len(order_ids(text)) == figure_of(units) for text, units in pairs if text and units)
        return not (is_one_each and any(one.may_be_times for one in self.columns))

    def _distinct(self, *parts: str) -> int:
        return len(set(zip(*(self.table.texts(one.column) for one in self.claiming(*parts)), strict=True)))

    def _repeats_a_model(self) -> bool:
        if not (rivals := self.claiming("model")):
            return False
        names = [literal(text) for text in self.table.texts(min(rivals, key=self._standing).column) if text]
        models = set(names)
        if self.elsewhere.has_times:  # The table that has them says which names are different models.
            models = {self.elsewhere.models.find(name) or name for name in models}
        return len(models) < len(names)

    def _standing(self, one: Evidence) -> tuple[object, ...]:
        """Of a column's claim: the lower, the stronger."""
        known = {"model": self.elsewhere.models, "station": self.elsewhere.stations}.get(one.claim)
        is_known = known is not None and any(map(known.find, one.texts))
        ids = len(set(self.table.texts(one.column))) if one.claim in ("order", "serial") else 0
        is_unfit = not one.texts or (one.holds_text and one.claim in ("time", "demand"))
        return (
            not (one.is_given or one.has_the_usual_ids),
            is_unfit,
            one.stands_apart,
            not is_known,
            min(one.rank or GIVEN, VAGUE),
            -ids,
        )

    def _strongest(self, part: str, rivals: list[Evidence]) -> Evidence:
        first, second, *_ = sorted(rivals, key=self._standing)
        ours, theirs = self.table.texts(first.column), self.table.texts(second.column)
        are_alike = len(set(ours)) == len(set(theirs)) == len(set(zip(ours, theirs, strict=True)))
        if self._standing(first) != self._standing(second) or part in ("unit", "order_line"):
            return first
        if are_alike and part in ("model", "station", "order", "serial"):
            return first
        if part == "demand":  # The hint is to keep the open quantity, or else the larger one.
            first, second = sorted(
                (first, second),
                key=lambda one: (not is_still_open(one.column.header, beside_delivered=True), -sum(one.figures)),
            )
        raise _asked(second.column, first.column, part)

    def _with_one_id(self, parts: dict[Column, str]) -> dict[Column, str]:
        """Where an order has several serial numbers, those name the units, and the order is a feature."""
        ids = [one for one in self.columns if parts.get(one.column) in ("order", "serial")]
        ids.sort(key=lambda one: (not (one.is_given or one.has_the_usual_ids), -len(set(self.table.texts(one.column)))))
        if not (ids or self.claiming("day")):
            ids = list(filter(None, [likeliest_ids(self.columns, parts)]))
        return parts | {one.column: "order" if one is ids[0] else "feature" for one in ids}


def _asked(second: Column, first: Column, part: str) -> InvalidInputError:
    if word(second.name) == word(first.name) and second.unit == first.unit:
        return second.repeating(first)
    built = f" If it counts what is built already, say {second.option('delivered')}." * (part == "demand")
    return second.cell.error(
        f"{second.cell.shown} is a second column for the {part}, beside {first.cell.shown}. "
        f"Say which is not, as in {second.option('ignore')}.{built}"
    )


def order_ids(text: str) -> list[str]:
    separator = r"[;,|\n]" if re.search(r"[;,|\n]", text) else r"\s"
    return [trimmed(order) for order in re.split(separator, text) if trimmed(order)]
