"""Saving a line, and saying how it stands."""

import json
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from app.bodies.line_requests import LineRequest
from app.bodies.parsing import BODY, compact, decode_json, validate
from app.errors import ConflictError, InvalidInputError
from app.planning.timing import timing_of
from app.store.line_changes import LineEdit
from app.store.line_queries import LineReader
from app.store.line_records import Saved
from solver.plant.line import Plant
from solver.rules.features import Value, listed
from solver.schema.limits import Limits

MOST_LINES = 1_000


@lru_cache(16)
def plant_of(instance: str) -> Plant:
    return Plant.model_validate_json(instance)


def features_of_models(line: LineReader) -> dict[str, dict[str, Value]]:
    return {model.name: model.features for model in plant_of(line.saved.instance).models}


def parse_line(body: bytes, limits: Limits) -> Saved:
    """Its `rules_since` is still to be filled in."""
    data = decode_json(body, limits)
    request = validate(LineRequest, data, limits)
    instance = {name: value for name, value in data["instance"].items() if name in Plant.model_fields}
    settings = request.model_dump(mode="json", exclude={"instance"}, exclude_unset=True)
    saved = Saved(compact(instance | {"horizon": "open"}), compact(settings), "[]")
    timing_of(saved.instance).check(request.keep, (*BODY, "keep"))
    return saved


def save(line: LineEdit, new: Saved) -> None:
    """Saving what is saved changes nothing, so a script may do it every night."""
    plant = plant_of(new.instance)
    if not line.row.revision:
        if line.count_lines() > MOST_LINES:
            raise ConflictError(f"There are {MOST_LINES:,} saved lines, which is the limit. Delete one first.", "limit")
        line.save(new._replace(rules_since=compact([0] * len(plant.rules))))
        return
    old = plant_of(line.saved.instance)
    if _spelled_out(plant) == _spelled_out(old) and json.loads(new.settings) == json.loads(line.saved.settings):
        return
    _check_against_the_book(line, old, plant)
    since = dict(
        zip(
            (rule.model_dump_json(exclude={"name"}) for rule in old.rules),
            json.loads(line.saved.rules_since),
            strict=True,
        )
    )
    line.save(
        new._replace(
            rules_since=compact(
                [since.get(one.model_dump_json(exclude={"name"}), line.row.launched) for one in plant.rules]
            )
        )
    )


def _spelled_out(plant: Plant) -> str:
    """As JSON, where 1 is not true."""
    return json.dumps(plant.model_dump(mode="json"), sort_keys=True)


def _check_against_the_book(line: LineEdit, old: Plant, new: Plant) -> None:
    orders, models, path = line.open_orders(), {model.name for model in new.models}, (*BODY, "instance")
    if missing := sorted({order.model for order in orders} - models):
        cause = f"Open orders have the models {listed(missing)}. Keep those, or remove the orders first."
        raise InvalidInputError.at((*path, "models"), cause)
    if shadowed := [order.id for order in orders if order.id in models]:
        raise InvalidInputError.at((*path, "models"), f"A model cannot be named as an open order: {listed(shadowed)}.")
    has_times = line.row.launched or line.row.release or (old.time_zone and (orders or line.holds()))
    if (old.time_zone is None) != (new.time_zone is None) and has_times:
        raise InvalidInputError.at(
            (*path, "time_zone"),
            "A line cannot gain or lose its time_zone once it has launches or a release, nor lose it while it has "
            "orders or holds, since their times would shift. Save it under a new name.",
        )


def saved_fields(line: LineReader) -> dict[str, Any]:
    """As a `SavedLine` has them. Only what was set is spelled out, so that they can be saved again as they are."""
    settings = {"solver": {}, "keep": 0, "columns": {}} | json.loads(line.saved.settings)
    warnings = list(_warnings(plant_of(line.saved.instance)))
    return {"instance": json.loads(line.saved.instance), **settings, "warnings": warnings}


def _warnings(plant: Plant) -> Iterator[str]:
    if plant.time_zone is None:
        yield "The line has no time zone, so its clock is the server's, and never changes for daylight saving time."
    for rule in plant.rules:
        if rule.type == "quota" and not (rule.per or rule.in_each or rule.last):
            yield f"{rule.describe()}: this counts every launch from now on. Make it one per day or shift."
