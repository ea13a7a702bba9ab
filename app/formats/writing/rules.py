"""Rules, and the values of features, as cells."""

from collections.abc import Iterator
from typing import Any

from app.formats.reading.cells.numbers import is_number
from app.formats.rule_fields import FORBIDDEN, RuleField, fields_of
from app.formats.words import NO, YES
from app.formats.writing.names import as_json, flag_cell, name_cell
from app.formats.writing.sheets import Row
from solver.rules import Rule
from solver.rules.features import Value, key_of
from solver.schema.instance import Instance

FEW_PAIRS, PAIRS_PER_ROW = 20, 250


class Values:
    """Feature values as cells. In a column that may hold numbers, text that looks like one is quoted."""

    def __init__(self, instance: Instance) -> None:
        values = [(feature, value) for model in instance.models for feature, value in model.features.items()]
        values += [named for rule in instance.rules for named in _named_values(rule)]
        self.numeric = {feature for feature, value in values if not isinstance(value, str | bool)}
        self._guarded = self.numeric | {rule.feature for rule in instance.rules if rule.type == "level"}

    def cell(self, feature: str, value: Value | None) -> Value | None:
        if not isinstance(value, str):
            return flag_cell(value)
        return as_json(value) if feature in self._guarded and is_number(value) else name_cell(value, YES | NO)


def _fields(rule: Rule) -> Iterator[tuple[str, RuleField, str, Any]]:
    """The label, field, feature and value of each pair of cells in a rule's row."""
    given = rule.model_dump(exclude={"pairs"})
    for label, field in fields_of(rule.type).items():
        owner = given if len(field.path) == 1 else given[field.path[0]]
        value, default = owner[field.path[-1]], getattr(type(rule).model_fields.get(field.path[-1]), "default", True)
        if isinstance(value, list) != (field.holds == "list"):
            continue
        if field.holds == "feature" or key_of(value) != key_of(default):
            yield from (
                (label, field, owner["feature"], one) for one in (value if isinstance(value, list) else [value])
            )


def _named_values(rule: Rule) -> Iterator[tuple[str, Value]]:
    yield from ((feature, value) for _, field, feature, value in _fields(rule) if field.holds in ("value", "list"))
    yield from ((rule.feature, value) for pair in getattr(rule, "pairs", ()) for value in (pair.after, pair.next))


def rule_rows(rule: Rule, values: Values) -> Iterator[Row]:
    row: list[Any] = [rule.type, name_cell(rule.feature)]
    for label, field, feature, value in _fields(rule):
        row += [label, name_cell(value) if field.holds == "feature" else values.cell(feature, value)]
    yield row
    pairs = [
        (
            *(values.cell(rule.feature, one) for one in (pair.after, pair.next)),
            FORBIDDEN if pair.cost is None else pair.cost,
        )
        for pair in getattr(rule, "pairs", ())
    ]
    in_a_row = 1 if len(pairs) <= FEW_PAIRS else PAIRS_PER_ROW
    for first in range(0, len(pairs), in_a_row):
        yield "pair", *(cell for pair in pairs[first : first + in_a_row] for cell in pair)
