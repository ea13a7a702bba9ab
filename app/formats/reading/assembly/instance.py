"""A draft's settings, stations, models and orders as the fields of an instance, and back."""

import math
from typing import Any

from app.formats.reading.assembly.scale import Scale
from app.formats.reading.cells.units import Measure, converted, split_unit
from app.formats.reading.draft import Draft, ModelEntry, OrderEntry, StationEntry, Time

_FIGURES = ("launch_interval", "conveyor_speed", "utility_cost", "idle_cost", "confidence", "variance_ratio")
_MODEL_FIELDS = ("name", "demand", "earliest", "latest", "mean", "features", "orders", "std_dev", "variance")


def assemble(draft: Draft, scale: Scale) -> None:
    """Fills `draft.instance`."""
    instance = draft.instance
    for name, value in draft.settings.items():
        instance[name] = scale.cost(value) if isinstance(value, Measure) else value
    for name, value in {"launch_interval": scale.takt, "conveyor_speed": scale.speed}.items():
        instance.update({name: value} if name in instance else {})
    if scale.unit:
        instance["time_unit"] = scale.unit.name
    instance["stations"] = [_station(name, station, scale, draft) for name, station in draft.stations.items()]
    ratio, has_variants = max(0, instance.get("variance_ratio", 0)), any(model.base for model in draft.models.values())
    for entry in (*draft.models.values(), *draft.orders):
        for field in entry.cells.keys() & {"earliest", "latest", "due"}:
            if isinstance(since_start := entry.fields[field], Measure):
                entry.fields[field] = scale.position(since_start, is_earliest=field == "earliest")
    instance["models"] = []
    for name, model in draft.models.items():
        fields = (
            model.fields | {"name": name} | _times([model.times[station] for station in draft.stations], scale, ratio)
        )
        if has_variants:  # so that a rule on the feature `model` still means what the list says
            fields["features"] = {"model": model.base or name} | fields.get("features", {})
        instance["models"].append({field: fields[field] for field in _MODEL_FIELDS if field in fields})
    if draft.orders:
        instance["orders"] = [order.fields for order in draft.orders]
    _drop_unusable_clock(draft)


def note_cells(draft: Draft) -> None:
    """Only a refusal needs them."""
    groups = {"stations": draft.stations.values(), "models": draft.models.values(), "orders": draft.orders}
    for group, entries in groups.items():
        for index, entry in enumerate(entries):
            draft.cells |= {(group, index): entry.cell} if entry.cell else {}
            draft.cells |= {(group, index, field): cell for field, cell in entry.cells.items()}


def _station(name: str, station: StationEntry, scale: Scale, draft: Draft) -> dict[str, Any]:
    """`Frame (min)` is no longer a true name once its times are in seconds."""
    plain, unit = split_unit(name)
    is_converted = (
        unit
        and station.column
        and unit == station.column.unit
        and scale.factor(unit) != 1
        and plain not in draft.stations
    )
    fields = {field: scale.cost(measure) for field, measure in station.fields.items()}
    length = draft.either(1.0, scale.length, station) if "length" in fields else 1
    return {"name": plain if is_converted else name, **fields, "length": length}


def _times(times: list[Time], scale: Scale, ratio: float) -> dict[str, list[float]]:
    factors = [scale.factor(time.unit) for time in times]
    means = [converted(time.mean, factor) for time, factor in zip(times, factors, strict=True)]
    if not (kinds := {time.spread_is for time in times if time.spread is not None}):
        return {"mean": means}
    kind, spreads = "variance" if kinds == {"variance"} else "std_dev", []
    for time, mean, factor in zip(times, means, factors, strict=True):
        given_as = "variance" if time.spread is None else time.spread_is
        spread = (
            ratio * mean if time.spread is None else converted(time.spread, factor ** (1 + (given_as == "variance")))
        )
        spreads.append(spread if given_as == kind else math.sqrt(spread))
    return {"mean": means, kind: spreads}


def _drop_unusable_clock(draft: Draft) -> None:
    instance = draft.instance
    if "start_time" in instance and "time_unit" not in instance and "shifts" not in instance:
        del instance["start_time"]
        dated = [
            order for order in instance.get("orders", ()) if isinstance(order.get("due"), str) and order.pop("due")
        ]
        what = (
            "The start time and the due dates were left out. They need"
            if dated
            else "The start time was left out. It needs"
        )
        draft.warnings.append(f"{what} a row such as `time unit, s` as well.")


def take_apart(instance: dict[str, Any], draft: Draft) -> None:
    """A valid instance, so that tables can add to it."""
    given = {name: value for name, value in instance.items() if value is not None}
    for station in given.pop("stations", ()):
        figures = {
            field: Measure(value, None) for field, value in station.items() if field != "name" and value is not None
        }
        draft.stations[station["name"]] = StationEntry(None, figures)
    for model in given.pop("models"):
        fields = {field: value for field, value in model.items() if field not in ("mean", "std_dev", "variance")}
        spreads = model.get("std_dev") or model.get("variance") or [None] * len(draft.stations)
        times = (
            Time(mean, None, spread, "variance" if model.get("variance") else "std_dev")
            for mean, spread in zip(model.get("mean", ()), spreads, strict=True)
        )
        entry = ModelEntry(None, {"demand": 0} | fields, times=dict(zip(draft.stations, times, strict=True)))
        entry.has_orders_on_top = "orders" in given
        draft.models[model["name"]] = entry
    draft.orders = [OrderEntry(None, order) for order in given.pop("orders", ())]
    draft.settings |= {name: Measure(value, None) if name in _FIGURES else value for name, value in given.items()}
