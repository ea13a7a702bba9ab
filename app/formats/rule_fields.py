"""The fields that a rule's row may hold, taken from the rule's schema. Reading and writing share them."""

from collections.abc import Mapping
from functools import cache
from typing import Any, Literal, NamedTuple

from solver.rules import KINDS

FORBIDDEN = "forbidden"
GAP = "(gap)"  # in a list of units

Holds = Literal[
    "feature", "value", "list", "name", "word", "text", "flag", "whole", "real", "amount", "time", "position", "moment"
]
_BY_NAME: dict[str, Holds] = {
    "free": "name",
    "per": "word",
    "name": "text",
    "stock": "amount",
    "time": "time",
    "since": "moment",
}
_BY_TYPE: dict[str, Holds] = {"boolean": "flag", "integer": "whole", "number": "real", "position": "position"}


class RuleField(NamedTuple):
    path: tuple[str, ...]
    holds: Holds  # "list" is one entry of a list of values, and "name" one of a list of order ids


@cache
def fields_of(kind: str) -> dict[str, RuleField]:
    """By label. A changeover's pairs, a supply's deliveries and a plan have rows of their own."""
    fields = dict(PICKING) if "value" in KINDS[kind].model_fields else {}
    for name, schema in KINDS[kind].model_json_schema()["properties"].items():
        if schema.get("$ref", "").endswith("/Pick"):
            fields |= {name: RuleField((name, "feature"), "feature"), **_picking((name,))}
        elif name != "value" and (holds := _BY_NAME.get(name) or _BY_TYPE.get(_type_of(schema))):
            fields[name.replace("_", " ")] = RuleField((name,), holds)
    return fields


def counts_amounts(rule: Mapping[str, Any]) -> bool:
    """Whether a rule counts its feature's numbers, so that digits there are no codes."""
    is_counting = rule["type"] in ("level", "supply") or rule.get("by_amount")
    return bool(is_counting) and (rule.get("value") is None or rule["value"] is True)


def _picking(parent: tuple[str, ...]) -> dict[str, RuleField]:
    path = (*parent, "value")
    return {" ".join(path): RuleField(path, "value"), " ".join((*parent, "any of")): RuleField(path, "list")}


def _type_of(schema: dict[str, Any]) -> str:
    kinds = schema.get("anyOf", [schema])
    return "position" if any(kind.get("format") == "date" for kind in kinds) else str(kinds[0].get("type"))


PICKING = _picking(())
