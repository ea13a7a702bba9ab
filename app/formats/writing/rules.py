"""Rules, extra times and the values of features, as cells."""

from collections.abc import Iterator, Sequence
from typing import Any

from app.formats.reading.cells.numbers import is_number
from app.formats.rule_fields import FORBIDDEN, RuleField, counts_amounts, fields_of
from app.formats.words import NO, YES
from app.formats.writing.names import (
    amount_cell,
    as_json,
    figure_text,
    name_cell,
    position_cell,
    sequence_rows,
    station_cell,
    value_cell,
)
from app.formats.writing.sheets import Row
from solver.plant.parts import ExtraTime
from solver.request.instance import Instance
from solver.rules import Rule
from solver.rules.changeover import Changeover, Pair
from solver.rules.features import Value, key_of
from solver.rules.stability import Stability
from solver.rules.supply import Supply

FEW_ENTRIES, ENTRIES_PER_ROW = 20, 250


class Values:
    """Feature values as cells. In a column that may hold numbers, text that looks like one is quoted."""

    def __init__(self, instance: Instance) -> None:
        values = [
            named for group in (instance.models, instance.orders) for owner in group for named in owner.features.items()
        ]
        values += [named for reader in (*instance.extra_times, *instance.rules) for named in reader.named_values()]
        self.numeric = {feature for feature, value in values if not isinstance(value, str | bool)}
        self._guarded = self.numeric | {
            feature for rule in instance.rules if counts_amounts(dict(rule)) for feature in rule.features
        }

    def header(self, feature: str) -> str:
        return f"{'numeric ' * (feature in self.numeric)}feature: {name_cell(feature)}"

    def cell(self, feature: str, value: Value | None) -> Value | None:
        if not isinstance(value, str):
            return value_cell(value)
        return as_json(value) if feature in self._guarded and is_number(value) else name_cell(value, YES | NO)


def _fields(rule: Rule) -> Iterator[tuple[str, RuleField, str, Any]]:
    """The label, field, feature and value of each pair of cells in a rule's row."""
    given = rule.model_dump(exclude={"pairs", "plan", "deliveries"})
    for label, field in fields_of(rule.type).items():
        owner = given if len(field.path) == 1 else given[field.path[0]]
        value, default = owner[field.path[-1]], getattr(type(rule).model_fields.get(field.path[-1]), "default", True)
        if value is None or isinstance(value, list) != (field.holds in ("list", "name")):
            continue
        if field.holds == "feature" or key_of(value) != key_of(default) or rule.type == "stability":
            yield from (
                (label, field, owner.get("feature", ""), one) for one in (value if isinstance(value, list) else [value])
            )


def rule_rows(rule: Rule, values: Values, time_unit: str | None) -> Iterator[Row]:
    row: list[Any] = [rule.type, *map(name_cell, rule.features[:1])]
    for label, field, feature, value in _fields(rule):
        if field.holds in ("feature", "name", "text"):
            row += [label, name_cell(value)]
        elif field.holds == "word":
            row += [label, value]
        elif field.holds == "time":
            row += [f"{label} ({time_unit})" if time_unit else label, value]
        elif field.holds == "amount":
            row += [label, amount_cell(value)]
        else:
            row += [label, position_cell(value) if field.holds == "position" else values.cell(feature, value)]
    yield row
    if isinstance(rule, Stability):
        yield from sequence_rows("plan", rule.plan)
    if isinstance(rule, Changeover):
        is_timed = any(one.has_length for one in (rule, *rule.pairs))
        pairs = [
            (
                *(values.cell(rule.feature, one) for one in (pair.after, pair.next)),
                _change_cell(pair, is_timed, time_unit),
            )
            for pair in rule.pairs
        ]
        yield from _entry_rows("pair", pairs)
    if isinstance(rule, Supply):
        yield from _entry_rows(
            "delivery", [(position_cell(one.at), amount_cell(one.quantity)) for one in rule.deliveries]
        )


def _change_cell(pair: Pair, is_timed: bool, time_unit: str | None) -> float | str:
    """A cost is a bare number, unless some change of its rule has a length."""
    if pair.is_forbidden or not is_timed:
        return FORBIDDEN if pair.cost is None else pair.cost
    forms = {"gaps": "{} gaps", "time": f"{{}} {time_unit}" if time_unit else "time {}", "cost": "cost {}"}
    return " + ".join(
        forms[name].format(figure_text(one)) for name in forms if (one := getattr(pair, name)) is not None
    )


def _entry_rows(label: str, entries: Sequence[Row]) -> Iterator[Row]:
    in_a_row = 1 if len(entries) <= FEW_ENTRIES else ENTRIES_PER_ROW
    for first in range(0, len(entries), in_a_row):
        yield label, *(cell for entry in entries[first : first + in_a_row] for cell in entry)


def extra_time_row(extra: ExtraTime, instance: Instance, values: Values) -> Row:
    """Only the stations that it adds to. A spread of 0 is spelled out once, since none would mean `variance_ratio`."""
    row: list[Any] = ["extra time", name_cell(extra.feature)]
    for value in [] if extra.value is True else extra.values:
        row += ["any of" if isinstance(extra.value, list) else "value", values.cell(extra.feature, value)]
    for at, station in enumerate(station_cell(station.name) for station in instance.stations):
        row += [station, extra.mean[at]] * bool(extra.mean[at])
        if extra.std_dev and (extra.std_dev[at] or not (at or any(extra.std_dev))):
            row += [f"{station} std dev", extra.std_dev[at]]
    return row
