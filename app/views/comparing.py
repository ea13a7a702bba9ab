"""A job beside another job, or beside a sequence that a planner pastes."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import zip_longest

from app.bodies.parsing import compact
from app.formats.reading.cells.names import Names
from app.store.records import Plan
from app.views.plans import lanes_of
from app.views.replies import Comparison, Lane
from app.wording.tally import GAP_MARK, SECONDS, counted, duration, tally
from solver import evaluate
from solver.line.problem import Problem
from solver.orders.lots import Lots
from solver.request.instance import Instance
from solver.schema.fields import rounded
from solver.schema.result import Result

COLOURED_LANES = 2


class _Side:
    """One of the two. Its figures are for all passes, and leave out the price of staying near another plan."""

    def __init__(self, name: str, instance: Instance, result: Result) -> None:
        self.name, self.instance, self.result = name, instance, result
        self.problem = Problem.of_result(instance, result)
        self.lots = self.problem.orders.lots.of_result(result.sequence, result.orders)
        self.names = self.problem.orders.lots.names_of(self.lots)
        rules = zip(instance.rules, result.rules, strict=False)
        self.staying_near = sum(figures.cost for rule, figures in rules if rule.type == "stability")

    @cached_property
    def changes(self) -> dict[str, int]:
        return tally(self.problem, self.lots, 0).changes

    @cached_property
    def lanes(self) -> dict[str, Lane]:
        return {lane["feature"]: lane for lane in lanes_of(self.problem, self.lots, self.result) if lane["feature"]}

    def fields(self) -> dict[str, object]:
        rules = [rule for rule in self.instance.rules if rule.type != "stability"]
        return dict(self.instance) | {"rules": rules}


def _side_of(name: str, job: Plan) -> _Side:
    instance = Instance.model_validate(json.loads(job.request)["instance"])
    return _Side(name, instance, Result.model_validate_json(job.result))


def with_job(job: Plan, other: Plan) -> str:
    return compact(
        _compared(_side_of("This job", job), _side_of(json.loads(other.request).get("name") or "The other job", other))
    )


def with_pasted(job: Plan, text: str) -> str:
    ours, seed = _side_of("This job", job), json.loads(job.request).get("solver", {}).get("seed", 0)
    names = pasted_names(text, [*Lots(ours.instance).names, *(model.name for model in ours.instance.models)])
    ours.instance.refuse_other_demand(("sequence",), names)
    result = evaluate(
        ours.instance, names, simulation_runs=ours.result.simulation.runs if ours.result.simulation else 0, seed=seed
    )
    return compact(_compared(ours, _Side("Today's sequence", ours.instance, result)))


def pasted_names(text: str, known: list[str]) -> list[str | None]:
    """One name in a line or cell. Of a table, the column that names the most units, without its headings."""
    names = Names([GAP_MARK, *known])
    lines = [line for line in text.splitlines() if line.strip()]
    rows = [
        [line.strip()] if names.find(line.strip()) else [cell.strip() for cell in re.split("[\t,;]", line)]
        for line in lines
    ]
    if len(rows) == 1:
        cells = [word for cell in rows[0] for word in ([cell] if names.find(cell) else cell.split())]
    else:
        column = max(zip_longest(*rows, fillvalue=""), key=lambda cells: _units_named(cells, names), default=())
        widths = {sum(map(bool, row)) for cell, row in zip(column, rows, strict=True) if names.find(cell)}
        first = next((at for at, cell in enumerate(column) if names.find(cell)), 0)
        cells = [
            GAP_MARK if GAP_MARK in row else cell
            for at, (cell, row) in enumerate(zip(column, rows, strict=True))
            if GAP_MARK in row or names.find(cell) or (at > first and _is_a_record(row, widths))
        ]
    return [None if cell == GAP_MARK and GAP_MARK not in known else names.find(cell) or cell for cell in cells]


def _units_named(cells: Sequence[str], names: Names) -> tuple[int, int]:
    """Ids tell units apart, where a column of models names as many."""
    found = [cell for cell in cells if cell != GAP_MARK and names.find(cell)]
    return len(found), len(set(found))


def _is_a_record(row: list[str], widths: set[int]) -> bool:
    """Such a row's unknown name is a slip. A shift's heading or a break between the units is none."""
    return widths == {1} or (len(row) > 1 and row[0].isdecimal())


def _compared(ours: _Side, theirs: _Side) -> Comparison:
    moved = sum(one != other for one, other in zip_longest(ours.names, theirs.names, fillvalue=""))
    differing = [
        name for (name, one), other in zip(ours.fields().items(), theirs.fields().values(), strict=True) if one != other
    ]
    notes = [f"The sequences differ at {counted(moved, 'position')}."]
    notes += [f"The lines differ in: {', '.join(differing)}."] * bool(differing)
    notes += ["The price of staying near an earlier plan is left out."] * bool(ours.staying_near or theirs.staying_near)
    if not (ours.result.feasible and theirs.result.feasible):
        notes.append("Costs are not compared with a sequence that breaks a hard rule.")
    features = [feature for feature in ours.lanes if feature in theirs.lanes][:COLOURED_LANES]
    return Comparison(
        header=["Figure", ours.name, theirs.name, "This job has"],
        rows=list(_rows(ours, theirs)),
        note=" ".join(notes),
        lanes=[
            Lane(label=f"{side.name}: {feature}", feature=feature, marks=side.lanes[feature]["marks"], broken={})
            for feature in features
            for side in (ours, theirs)
        ],
        sequence=theirs.names,
    )


def _rows(ours: _Side, theirs: _Side) -> Iterator[list[str]]:
    sides, is_real = (ours, theirs), ours.result.simulation and theirs.result.simulation
    is_fair = ours.result.feasible and theirs.result.feasible

    def row(label: str, figure: Callable[[_Side], float], *, compares: bool = True) -> Iterator[list[str]]:
        first, second = (figure(side) * side.result.repeats for side in sides)
        if first or second or label.startswith("Cost"):
            yield [label, rounded(first), rounded(second), _difference(first - second, rounded) * compares]

    for label, field in (("Utility work", "utility_time"), ("Idle time", "idle_time")) * any(
        side.result.stations for side in sides
    ):
        times = [
            side.result.repeats
            * (getattr(side.result.simulation, f"expected_{field}") if is_real else getattr(side.result, field))
            for side in sides
        ]
        units = [side.instance.time_unit for side in sides]
        first, second = (time * SECONDS[unit or "s"] for time, unit in zip(times, units, strict=True))
        more = _difference(first - second, lambda time: duration(time, "s" if ours.instance.time_unit else None))
        yield [label, *map(duration, times, units), more * (all(units) or not any(units))]
    for feature in ours.changes.keys() & theirs.changes.keys():
        yield from row(f"{feature[0].upper()}{feature[1:]} changes", lambda side: side.changes[feature])  # noqa: B023
    has_spread = any(side.result.simulation for side in sides)
    label = "Cost of a real day" if is_real else "Cost at planning times" if has_spread else "Cost"
    yield from row(
        label,
        lambda side: ((is_real and side.result.expected_cost) or side.result.cost) - side.staying_near,
        compares=is_fair,
    )
    yield from row("Rule costs", lambda side: round(side.result.rule_cost - side.staying_near, 9), compares=is_fair)
    yield from row("Rule violations", lambda side: sum(rule.violations for rule in side.result.rules))
    yield from row("Gaps", lambda side: side.result.gaps)
    yield from row("Late units", lambda side: side.result.late_units)
    if not is_fair:
        yield ["Hard rules", *("met" if side.result.feasible else "▲ broken" for side in sides), ""]


def _difference(more: float, shown: Callable[[float], str]) -> str:
    return "the same" if abs(more) < 1e-9 else f"{shown(abs(more))} {'more' if more > 0 else 'less'}"
