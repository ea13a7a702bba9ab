"""The rows that need the whole line: sequences, extra times and rules.

A rule's row has its type, its feature, then pairs of a field and a value.
"""

import math
from collections import defaultdict
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

from app.formats.reading.assembly.scale import Scale
from app.formats.reading.cells.names import Names
from app.formats.reading.cells.numbers import NumberReader
from app.formats.reading.cells.sheet import Cell, is_quoted, literal
from app.formats.reading.cells.units import converted, read_time, split_unit, time_unit_in
from app.formats.reading.draft import Draft
from app.formats.reading.tables.changes import Pairs, change_time
from app.formats.reading.tables.deliveries import read_delivery_row
from app.formats.reading.tables.features import warn_of_lookalikes
from app.formats.reading.tables.settings_rows import MATRIX, SEQUENCES, Statement, pass_over
from app.formats.rule_fields import FORBIDDEN, GAP, PICKING, RuleField, fields_of
from app.formats.words import NO, YES, spread_column, word
from solver.schema.fields import quoted

SYNONYMS = {"longest run": "max run", "shortest run": "min run", "values": "any of"}
SYNONYMS |= dict.fromkeys(("changeover time", "setup time", "duration", "minutes"), "time")


class RuleRows:
    def __init__(self, draft: Draft, scale: Scale) -> None:
        self._draft, self._scale = draft, scale
        self._numbers: NumberReader  # of the sheet that the row is in
        self._moments = cache(draft.moments)  # A reader may go through all the dates of its file.
        self._pairs: dict[int, Pairs] = {}  # by their rule's number
        models, orders = draft.instance["models"], draft.instance.get("orders", ())
        self._features = Names({name for one in (*models, *orders) for name in one.get("features", ())})
        self._units = [model["name"] for model in models] + [order["id"] for order in orders]
        self._units += [order for model in models for order in model.get("orders") or () if isinstance(order, str)]

    @cached_property
    def _unit_names(self) -> Names:
        return Names(self._units)

    def read(self, statement: Statement, numbers: NumberReader) -> None:
        (name, label, values), self._numbers = statement, numbers
        if name in SEQUENCES:
            self._add_units(name, label, values)
        elif name == "plan" and self._plan is not None:
            self._plan.extend(None if self._is_gap(cell) else cell.name("The model") for cell in values)
        elif name == "plan" or (name == "delivery" and "supply" not in (rule["type"] for rule in self._rules)):
            pass_over(statement, self._draft, is_first=False)
        elif name == MATRIX:
            self._add_matrix(label, values)
        elif not values:
            raise replace(label, column=label.column + 1).error(f"The value of {label.shown} is missing.")
        elif name == "extra_time":
            self._add_extra_time(label, values)
        elif name == "pair":
            self._add_pair_row(label, values)
        elif name == "delivery":
            index = self._rule_above("supply", label, "A delivery belongs below the supply rule that it is for.")
            read_delivery_row(index, values, numbers, self._draft)
        elif name:
            self._add_rule(name, label, values)

    def _add_units(self, name: str, label: Cell, cells: list[Cell]) -> None:
        sequence = self._draft.instance.setdefault(name, [])
        self._draft.cells.setdefault((name,), label)
        for cell in cells:
            self._draft.cells[name, len(sequence)] = cell
            unit = cell.name("The model")
            sequence.append(None if self._is_gap(cell) else self._unit_names.find(unit) or unit)

    def _is_gap(self, cell: Cell) -> bool:
        """The word needs no brackets unless a unit is called so."""
        text = cell.text.casefold()
        return text == GAP or (text == "gap" and not self._unit_names.find(text))

    def _add_rule(self, kind: str, label: Cell, cells: list[Cell]) -> None:
        """`spacing, sunroof, at most, 1, in any, 3`"""
        rules = self._draft.instance.setdefault("rules", [])
        self._draft.cells["rules", len(rules)] = label
        rule: dict[str, Any] = {"type": kind, "plan": []}
        if kind != "stability":
            rule, cells = {"type": kind, "feature": self._feature(cells[0])}, cells[1:]
        rules.append(rule)  # even if it has a fault, so that its pairs are not reported as having no rule
        # A value is read as its feature's column is, so the features come first.
        given = sorted(self._labelled(kind, cells), key=lambda pair: pair[0].holds != "feature")
        for field, name, cell in given:
            unit = time_unit_in(name.text) or time_unit_in(label.text)
            if field.holds == "time":
                rule["time"] = change_time(cell, unit, self._numbers, self._scale, self._draft)
            else:
                self._set(rule if len(field.path) == 1 else rule.setdefault(field.path[0], {}), field, cell)
            if unit and kind == "changeover" and field.path == ("cost",):
                cause = f"The changeover's {name.shown} in row {cell.row + 1} is a cost, and takes no {unit.name}."
                self._draft.warn(cell.place, f"{cause} If the change takes time, write `time ({unit.name})`.")
            self._draft.cells[("rules", len(rules) - 1, *field.path)] = cell

    @property
    def _rules(self) -> list[dict[str, Any]]:
        return self._draft.instance.get("rules") or []

    @property
    def _plan(self) -> list[str | None] | None:
        """That of the last rule, which `plan` rows add to."""
        return next((rule.get("plan") for rule in self._rules[-1:]), None)

    def _add_extra_time(self, label: Cell, cells: list[Cell]) -> None:
        """`extra time, sunroof, Roof, 25, Roof std dev, 3`, perhaps with a `value` as in a rule."""
        extras, stations = self._draft.instance.setdefault("extra_times", []), self._draft.instance["stations"]
        self._draft.cells["extra_times", len(extras)] = label
        extra: dict[str, Any] = {"feature": self._feature(cells[0]), "mean": [0] * len(stations)}
        index = {station["name"]: at for at, station in enumerate(stations)}
        names = Names(index)
        if len(cells) % 2 == 0:
            raise cells[-1].error(f"{cells[-1].shown} needs a value in the next cell.")
        for name, cell in zip(cells[1::2], cells[2::2], strict=True):
            if not is_quoted(name.text) and (field := PICKING.get(word(name.text))):
                self._set(extra, field, cell)
                continue
            station, kind = (not is_quoted(name.text) and spread_column(name.text)) or (name.text, "mean")
            if (found := names.find(literal(station))) is None:
                raise name.error(f"Expected a station, its std dev or `value` here, and found {name.shown}.")
            measure = read_time(cell, "The extra time", self._numbers, None)
            time = converted(measure.value, self._scale.factor(measure.unit))
            row = extra.setdefault("mean" if kind == "mean" else "std_dev", [0] * len(stations))
            row[index[found]] = math.sqrt(time) if kind == "variance" and time > 0 else time
        extras.append(extra)

    def _rule_above(self, kind: str, label: Cell, otherwise: str) -> int:
        if not self._rules or self._rules[-1]["type"] != kind:
            raise label.error(otherwise)
        return len(self._rules) - 1

    def _add_pair_row(self, label: Cell, cells: list[Cell]) -> None:
        """`pair, black, white, 7`, as often as the row is long."""
        index = self._rule_above("changeover", label, "A pair belongs below the changeover that it is an exception to.")
        if len(cells) % 3:
            cause = "A pair takes three cells: a value, the next value, and a cost, a time, gaps or"
            raise cells[-1].error(f"{cause} `{FORBIDDEN}`.")
        self._add_pairs(index, [cell for at in range(0, len(cells), 3) for cell in (*cells[at : at + 3], label)])

    @cached_property
    def _values(self) -> dict[str, set[str]]:
        """By feature: those that a model or an order has."""
        instance = self._draft.instance
        values = defaultdict(set, model={model["name"] for model in instance["models"]})
        for owner in (*instance["models"], *instance.get("orders", ())):
            for name, value in owner.get("features", {}).items():
                values[name].add(str(value))
        return values

    def _add_matrix(self, corner: Cell, cells: list[Cell]) -> None:
        """It is for the feature that has most of its values: for that one's changeover, or else for a new one.

        If no unit has any of them, it is for the one changeover whose feature only orders still to come will have.
        """
        named, values = {literal(cell.text) for cell in (*cells[::4], *cells[1::4])}, self._values
        rules = self._draft.instance.setdefault("rules", [])
        ruled = {rule["feature"]: at for at, rule in enumerate(rules) if rule["type"] == "changeover"}
        found = {name: set(map(Names(own).find, named)) - {None} for name, own in values.items()}
        feature = max(found, key=lambda name: (len(found[name]), ruled.get(name, -1)))
        if not found[feature]:
            if len(unseen := [name for name in ruled if not values.get(name)]) != 1:
                cause = f"The matrix in row {corner.row + 1} was left out: no unit has its values."
                self._draft.warn(corner.place, cause)
                return
            feature = unseen[0]
        if feature not in ruled:
            ruled[feature], self._draft.cells["rules", len(rules)] = len(rules), corner
            rules.append({"type": "changeover", "feature": feature})
            self._draft.warn(
                corner.place, f"The matrix in row {corner.row + 1} became a changeover of {quoted(feature)}."
            )
        names = Names(values.get(feature, ()))
        for at, cell in enumerate(cells):
            if at % 4 < 2 and not is_quoted(cell.text) and (known := names.find(cell.text)):
                cells[at] = replace(cell, text=known)
        strangers = sorted(name for name in named if not names.find(name))
        warn_of_lookalikes(feature, [*sorted(values.get(feature, ())), *strangers], self._draft)
        self._add_pairs(ruled[feature], cells)

    def _add_pairs(self, index: int, cells: list[Cell]) -> None:
        self._pairs.setdefault(index, Pairs(index, self._scale, self._draft)).add(cells, self._numbers)

    def _labelled(self, kind: str, cells: list[Cell]) -> list[tuple[RuleField, Cell, Cell]]:
        """Each field with its label and its value."""
        fields, found = fields_of(kind), list[tuple[RuleField, Cell, Cell]]()
        for index in range(0, len(cells), 2):
            label = cells[index]
            name = word(label.text) if word(label.text) in fields else word(split_unit(label.text)[0])
            field = fields.get(SYNONYMS.get(name, name))
            if field is None or (
                field.holds not in ("value", "list", "name") and any(field == one for one, *_ in found)
            ):
                raise label.error(f"Expected one each of {', '.join(fields)} here, and found {label.shown}.")
            if index + 1 == len(cells):
                raise label.error(f"{label.shown} needs a value in the next cell.")
            found.append((field, label, cells[index + 1]))
        return found

    def _set(self, target: dict[str, Any], field: RuleField, cell: Cell) -> None:
        name = field.path[-1]
        match field.holds:
            case "feature":
                target[name] = self._feature(cell)
            case "value" if name not in target:
                target[name] = self._value(target.get("feature", ""), cell)
            case "value" | "list":
                earlier = target.get(name, [])
                target[name] = earlier if isinstance(earlier, list) else [earlier]
                target[name].append(self._value(target.get("feature", ""), cell))
            case "name":
                target.setdefault(name, []).append(cell.name("The order's id"))
            case "text":
                target[name] = cell.name("The rule's name")
            case "word":
                target[name] = word(cell.text)
            case "flag" if word(cell.text) in YES | NO:
                target[name] = word(cell.text) in YES
            case "flag":
                raise cell.error(f"{name} must be yes or no, not {cell.shown}.")
            case "whole":
                target[name] = self._numbers.whole(cell, name)
            case "position":
                target[name] = self._moments(cell.place).position(cell, name, self._numbers)
            case "moment":
                target[name] = self._moments(cell.place).moment(cell, name).isoformat()
            case "amount":
                target[name] = self._numbers.amount(cell, name)
            case "real":
                target[name] = self._numbers.real(cell, name)

    def _feature(self, cell: Cell) -> str:
        name = cell.name("The feature")
        return self._features.find(name) or (name.casefold() if name.casefold() in ("model", "order") else name)

    def _value(self, feature: str, cell: Cell) -> Any:
        return self._draft.feature_value(feature, cell, self._numbers)
