"""A job's sequence as the page draws it, and that sequence after a move by hand."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from app.bodies.parsing import BODY, compact
from app.errors import InvalidInputError
from app.store.records import Plan as StoredPlan
from app.views.replies import Lane, Moved, Plan
from app.wording.tally import counted
from solver import evaluate
from solver.arrays import Ints
from solver.line.moving import Moving
from solver.line.problem import Problem
from solver.orders.lots import GAP
from solver.request.instance import Instance
from solver.rules import Rule
from solver.rules.base import Pick
from solver.rules.features import Value
from solver.rules.units import Units
from solver.schema.fields import Count, Flag, NamesAndGaps, Strict
from solver.schema.result import Result

MOST_LANES = 40
MOST_FEATURES = 12


def plan_reply(job: StoredPlan) -> str:
    instance = Instance.model_validate(json.loads(job.request)["instance"])
    return compact(plan_of(instance, Result.model_validate_json(job.result)))


def plan_of(instance: Instance, result: Result) -> Plan:
    problem = Problem.of_result(instance, result)
    lots = problem.orders.lots.of_result(result.sequence, result.orders)
    orders = (result.orders or [None] * len(lots))[: len(lots)]
    of_model, of_order = (
        {one.name: one.features for one in instance.models},
        {one.id: one.features for one in instance.orders},
    )

    @cache
    def features(model: str | None, order: str | None) -> str:
        own = of_model.get(model or "", {}) | of_order.get(order or "", {})
        words = [name if value is True else f"{name} {value}" for name, value in own.items() if value is not False]
        return " · ".join(words[:MOST_FEATURES])

    return Plan(
        names=problem.orders.lots.names_of(lots),
        models=result.sequence,
        orders=orders,
        features=list(map(features, result.sequence, orders)),
        frozen=len(problem.frozen),
        lanes=list(lanes_of(problem, lots, result)),
    )


def lanes_of(problem: Problem, lots: Ints, result: Result) -> Iterator[Lane]:
    """One for the models, one for the gaps, one for each rule, and one for due dates and windows."""
    instance, kinds = problem.instance, problem.orders.of_sequence(lots).tolist()
    broken: dict[int | str | None, dict[int, str]] = defaultdict(dict)
    for one in result.violations:
        broken["gaps" if one.type == "gaps" else one.rule][one.position - 1] = one.message
    yield Lane(label="Model", feature="model", marks=[model or "" for model in result.sequence], broken={})
    if result.gaps:
        marks = ["" if model else "○" for model in result.sequence]
        yield Lane(label=f"{counted(result.gaps, 'gap')}.", feature=None, marks=marks, broken=broken["gaps"])
    readers = [at for at, rule in enumerate(instance.rules) if rule.features]
    for at in sorted(sorted(readers, key=lambda at: not broken[at])[:MOST_LANES]):
        feature, marks = _marks(instance.rules[at], problem.for_rules)
        label = f"{at + 1}. {result.rules[at].message}"
        yield Lane(label=label, feature=feature, marks=[marks[kind] for kind in kinds], broken=broken[at])
    dates = (
        getattr(one, name, None)
        for one in (*instance.models, *instance.orders)
        for name in ("due", "earliest", "latest")
    )
    if any(one is not None for one in dates):
        label = f"Due dates and windows: {f'{len(broken[None]):,} missed' if broken[None] else 'met'}."
        yield Lane(label=label, feature=None, marks=[""] * len(kinds), broken=broken[None])


def _marks(rule: Rule, units: Units) -> tuple[str | None, list[str]]:
    """For each kind of unit. They are a feature's values, if the rule is about all of those."""
    feature, value = rule.features[0], getattr(rule, "value", None)
    if feature not in units.columns:
        return None, [""] * len(units.is_gap)
    keys, code = units.columns[feature]
    if rule.type == "changeover" or (value is None and not all(isinstance(one, bool) for _, one in keys)):
        return feature, ["" if is_gap else _shown(keys[at][1]) for at, is_gap in zip(code, units.is_gap, strict=True)]
    pick = Pick(feature=feature, value=True if value is None else value)
    picked = pick.amounts(units) if rule.type == "supply" or getattr(rule, "by_amount", False) else pick.picked(units)
    waiting = rule.before.picked(units) if rule.type == "precedence" else 0 * picked
    return None, ["●" if first else "○" if second else "" for first, second in zip(picked, waiting, strict=True)]


def _shown(value: Value) -> str:
    return (
        ("yes" if value else "no")
        if isinstance(value, bool)
        else f"{value:g}"
        if isinstance(value, float)
        else str(value)
    )


class HandMove(Strict):
    """In a job's sequence as earlier moves have left it. Positions count from 0."""

    sequence: NamesAndGaps
    position: Count
    to: Count
    simulates: Flag = False  # That takes longer, so the page asks for it once the planner pauses.


def move_reply(job: StoredPlan, move: HandMove) -> str:
    """The sequence gets the gaps that it then needs."""
    request, before = json.loads(job.request), Result.model_validate_json(job.result)
    instance = Instance.model_validate(request["instance"])
    names, position = _moved(Problem.from_instance(instance.taking(move.sequence)), move)
    runs = before.simulation.runs if move.simulates and before.simulation else 0
    result = evaluate(instance, names, simulation_runs=runs, seed=request.get("solver", {}).get("seed", 0))
    return compact(Moved(plan=plan_of(instance, result), position=position, result=result))


def _moved(problem: Problem, move: HandMove) -> tuple[Sequence[str | None], int]:
    if move.position >= len(move.sequence) or move.to >= len(move.sequence):
        raise InvalidInputError.at(BODY, f"The sequence has {counted(len(move.sequence), 'position')}.")
    if move.to == move.position:
        return move.sequence, move.position
    lots = problem.orders.lots.whole_pass(("sequence",), move.sequence)
    if lots[move.position] == GAP:
        raise InvalidInputError.at(BODY, f"Position {move.position + 1} is a gap. Move the units around it instead.")
    if not problem.for_rules.has_gaps:
        moved = np.insert(np.delete(lots, move.position), move.to, lots[move.position])
        return problem.orders.lots.names_of(moved), move.to
    # A unit that has passed only needed gaps is where it was, so it passes the next unit too.
    moving, places = Moving(problem, lots), np.flatnonzero(lots != GAP)
    beyond = places[places > move.to][:1] if move.to > move.position else places[places < move.to][-1:]
    for to in (move.to, *beyond[beyond >= len(problem.frozen)].tolist()):
        if moving.length(move.position, to) > (room := problem.for_rules.room):
            raise InvalidInputError.at(BODY, f"With its gaps, that sequence would take over {room:,} positions.")
        moved, position = moving.lots(move.position, to)
        if position != move.position or not np.array_equal(moved, lots):
            break
    return problem.orders.lots.names_of(moved), position
