"""What no table has given, and how to give it."""

from collections import Counter

from app.formats.reading.cells.moments import lacks_its_year
from app.formats.reading.cells.sheet import file_error
from app.formats.reading.cells.units import Measure, unit_named
from app.formats.reading.draft import Draft, ModelEntry, Time
from app.formats.reading.layout.shifts import weekdays_in
from app.formats.reading.layout.table import Table, hint_at
from solver.rules.features import listed
from solver.schema.fields import quoted

_HOW = {
    "launch_interval": "Add a row `takt, 60` above the header, or set `launch_interval`.",
    "length": "Add a row named `length` below the header or a table `station, length`, or set `length`.",
}


def settle_demands(draft: Draft, tables: list[Table]) -> None:
    """A model's demand beside an order list is its total, unless its header says that the orders come on top."""
    ordered: Counter[str] = Counter()
    for order in draft.orders:
        name = order.fields["model"]
        ordered[draft.models[name].base or name] += order.fields.get("quantity", 1)
    if not draft.orders and not any("demand" in model.fields for model in draft.models.values()):
        if not draft.models:
            draft.miss(file_error("file", "No table names a model. Add one with the columns `model` and `demand`."))
            return
        found = f"The models {listed(draft.models)} have no demand."
        counts = (
            column
            for table in tables
            for column in table.having("feature", "time")
            if table.kind == "models" and column.is_in_doubt and all(map(str.isdecimal, table.texts(column)))
        )
        hint = hint_at(counts, "demand")
        if any(lacks_its_year(column.name) or weekdays_in(column.name) for column in counts):
            hint = " Days across the top need whole dates, as in 2031-05-06."
        draft.miss(file_error("file", f"{found} Add a column `demand` or an order list.{hint}"))
        return
    unwanted = [
        name
        for name, model in draft.models.items()
        if "demand" not in model.fields and not ordered[name] and not model.base
    ]
    differing = []
    for name, model in draft.models.items():
        demand = model.fields.setdefault("demand", 0)
        if draft.orders and not model.has_orders_on_top and "orders" not in model.fields and isinstance(demand, int):
            differing += [name] * (demand not in (0, ordered[name]))
            model.fields["demand"] = max(0, demand - ordered[name])
    if differing:
        more = sum(draft.models[name].fields["demand"] for name in differing)
        draft.warnings.append(
            f"The demand of {listed(differing)} is not that of the open orders that were read. Those were kept, and "
            f"{more:,} more units without an order were added."
        )
    wanted = {order.fields["model"] for order in draft.orders}
    if unwanted := [name for name in unwanted if name not in wanted]:
        draft.warnings.append(f"No demand is given for {listed(unwanted)}, so none is launched.")
    for name in unwanted:
        if _gaps(draft.models[name], draft) and not draft.models[name].is_routed:
            del draft.models[name]


def _gaps(model: ModelEntry, draft: Draft) -> list[str]:
    return (
        [] if len(model.times) == len(draft.stations) else [name for name in draft.stations if name not in model.times]
    )


def settle_times(draft: Draft) -> None:
    skipped, untimed = [], []
    for name, model in draft.models.items():
        gaps = _gaps(model, draft)
        if gaps and not model.times and not model.blanks:
            untimed.append(name)
        for station in gaps:
            model.times[station] = Time(0)
            if model.is_routed:
                skipped.append(f"{name} at {station}")
            elif name not in untimed[-1:]:
                cause = (
                    f"The time of {quoted(name)} at {quoted(station)} is missing. Write 0 if it needs no work there."
                )
                cell = model.blanks.get(station) or model.cell
                report = draft.refuse if station in model.blanks else draft.miss
                report(cell.error(cause) if cell else file_error("file", cause))
    if skipped:
        draft.warnings.append(f"No operation is listed for {listed(skipped)}, so there is no work.")
    if untimed:
        timed = [name for name in draft.models if name not in set(untimed)]
        others = f" There are times for {listed(timed)}." * bool(timed)
        draft.miss(
            file_error("file", f"No table has times for {listed(untimed)}.{others} Add a table of times or a routing.")
        )


def borrow_from_the_line(draft: Draft) -> None:
    """New times for a saved line keep its takt and its stations' lengths, unless their files have their own."""
    if not (line := draft.saved_line) or not line.get("launch_interval"):
        return
    unit, speed = unit_named(line["time_unit"]), line.get("conveyor_speed", 1)
    draft.settings.setdefault("launch_interval", Measure(line["launch_interval"], unit))
    lengths = {station["name"]: station["length"] for station in line.get("stations", ())}
    for name in (
        name for name, station in draft.stations.items() if name in lengths and "length" not in station.fields
    ):
        draft.stations[name].fields["length"] = Measure(lengths[name] / speed, unit)
        if speed != 1 and unit:
            draft.settings.setdefault("conveyor_speed", Measure(speed, None))


def ask_for_settings(draft: Draft) -> None:
    """In one message, since a file that lacks one usually lacks the other."""
    bare = {name: station for name, station in draft.stations.items() if "length" not in station.fields}
    needs, sentences = [], []
    if draft.stations and "launch_interval" not in draft.settings:
        needs.append("launch_interval")
        sentences.append(f"The launch interval is missing. {_HOW['launch_interval']}")
    if len(bare) == len(draft.stations) > 0 and not any("length" in station.cells for station in bare.values()):
        needs.append("length")
        sentences.append(f"The row of station lengths is missing, for {listed(bare)}. {_HOW['length']}")
        bare = {}
    if needs:
        draft.miss(file_error("file", " ".join(sentences)).needing(*needs))
    for name, station in bare.items():
        cause = f"The length of station {quoted(name)} is missing. Give it one, or set `length`."
        if station.column:
            cause += f" If it is no station, say so with {station.column.option('feature')}."
        cell = station.cells.get("length") or station.cell
        draft.miss((cell.error(cause) if cell else file_error("file", cause)).needing("length"))
