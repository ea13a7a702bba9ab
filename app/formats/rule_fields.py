"""The fields that a rule's row may hold, taken from the rule's schema. Reading and writing share them."""

from functools import cache
from typing import Any, Literal, NamedTuple

from solver.rules import KINDS

FORBIDDEN = "forbidden"

Holds = Literal["feature", "value", "list", "name", "word", "text", "flag", "whole", "real", "position"]
_BY_TYPE: dict[str, Holds] = {"boolean": "flag", "integer": "whole", "number": "real", "position": "position"}


class RuleField(NamedTuple):
    path: tuple[str, ...]
    holds: Holds  # "list" is one entry of a list of values, and "name" one of a list of order ids


@cache
def fields_of(kind: str) -> dict[str, RuleField]:
    """By label. A changeover's pairs and a plan have rows of their own."""
    fields = dict(PICKING) if "value" in KINDS[kind].model_fields else {}
    for name, schema in KINDS[kind].model_json_schema()["properties"].items():
        if schema.get("$ref", "").endswith("/Pick"):
            fields |= {name: RuleField((name, "feature"), "feature"), **_picking((name,))}
        elif name == "free":
            fields[name] = RuleField((name,), "name")
        elif name in ("per", "name"):
            fields[name] = RuleField((name,), "word" if name == "per" else "text")
        elif name != "value" and (holds := _BY_TYPE.get(_type_of(schema))):
            fields[name.replace("_", " ")] = RuleField((name,), holds)
    return fields


def _picking(parent: tuple[str, ...]) -> dict[str, RuleField]:
    path = (*parent, "value")
    return {" ".join(path): RuleField(path, "value"), " ".join((*parent, "any of")): RuleField(path, "list")}


def _type_of(schema: dict[str, Any]) -> str:
    kinds = schema.get("anyOf", [schema])
    return "position" if any(kind.get("format") == "date" for kind in kinds) else str(kinds[0].get("type"))


PICKING = _picking(())
