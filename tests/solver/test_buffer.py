"""The next unit from a buffer, held to the plain model and to brute force."""

import random
from itertools import permutations

import numpy as np
import pytest
from pydantic import ValidationError

from solver import Buffer, Instance, choose_next, evaluate, warm_up
from solver.buffer.choosing import Chooser
from solver.buffer.contents import Released
from solver.buffer.day import Day
from solver.buffer.loop import anneal, line_up
from solver.buffer.replay import Shape, after_rework, distances, replay
from solver.buffer.searching import Outlook
from solver.line.problem import Problem
from solver.plant.line import Line
from solver.terms.stepping import next_amounts
from tests.support import plain, plain_orders
from tests.support.gap_lines import any_order, with_gaps, with_parts
from tests.support.lines import valid_lines_with_rules

SPARE = 2  # gaps that the brute force tries
ONE_IN_TWO = {"type": "spacing", "feature": "sunroof", "at_most": 1, "in_any": 2}
CHANGE = {"type": "changeover", "feature": "family", "gaps": 2}


def any_buffer(units, draw):
    """The first of these units may be at the entrance, where some lane has room for it."""
    lanes, store = [[] for _ in range(draw.randint(0, 3))], []
    arriving = units[0] if draw.random() < 0.5 else None
    for unit in units[bool(arriving) :]:
        draw.choice([*lanes, *lanes, store]).append(unit)
    length = max([1, *map(len, lanes)])
    length += all(len(lane) == length for lane in lanes)
    return Buffer(lanes=lanes, lane_length=length, store=store, arriving=arriving)


def queues(buffer, put):
    """The lanes once the arriving unit has been put, and one for each unit in store."""
    lanes = [[*lane, *[buffer.arriving] * (put == at)] for at, lane in enumerate(buffer.lanes, 1)]
    return lanes + [[name] for name in [*buffer.store, buffer.arriving if not buffer.lanes else None] if name]


def pulled_from(lanes):
    """Every order in which they can be emptied."""
    if not any(lanes):
        yield ()
    for at, lane in enumerate(lanes):
        for rest in pulled_from([*lanes[:at], lane[1:], *lanes[at + 1 :]]) if lane else ():
            yield lane[0], *rest


def all_orders(buffer):
    puts = [lane + 1 for lane in buffer.open_lanes] if buffer.arriving and buffer.lanes else [None]
    return {order for put in puts for order in pulled_from(queues(buffer, put))}


def whole(choice):
    return [choice.order, *choice.then] if choice.order or choice.then else []


def assert_can_be_pulled(buffer, choice):
    lanes, order = queues(buffer, choice.put), tuple(filter(None, whole(choice)))
    assert choice.put is None or choice.put - 1 in buffer.open_lanes
    assert any(one[: len(order)] == order for one in pulled_from(lanes))
    if choice.order:
        assert choice.order in (lanes[choice.lane - 1][:1] if choice.lane else [*buffer.store, buffer.arriving])


def running_cost(line, sequence):
    """Where the line runs on, utility work and gaps each bring as much idle time as they take."""
    cost, stations = plain.rule_figures(line, sequence)[1], line.get("stations", [])
    for station, (utility, _, _) in zip(stations, plain.station_figures(line, sequence), strict=True):
        utility_cost, idle_cost = (station.get(name, line[name]) for name in ("utility_cost", "idle_cost"))
        in_gaps = sequence.count(None) * line["launch_interval"] * station.get("operators", 1)
        cost += (utility_cost + idle_cost) * utility + idle_cost * in_gaps
    return cost


def running_on(add_rules):
    """Without what only the end of a line has, and with a release of all its units."""

    def add(line, seed):
        line = add_rules(line | {"horizon": "open"}, seed)
        makes_gaps = add_rules is with_gaps
        ends = ("overhang", "in_each", "at_least") if makes_gaps else ("overhang",)
        kept = (one for one in line["rules"] if one["type"] in ("spacing", "changeover") or not set(ends) & set(one))
        rules = [one for one in kept if one["type"] != "stability" and not one.get("overhang")]
        release = {"type": "stability", "plan": any_order(line, -seed), "cost": [0, 0.4, 6][seed % 3]}
        return line | {"frozen": [], "rules": [*rules, release]}

    return add


@pytest.mark.parametrize("add_rules", [with_parts, with_gaps])
@pytest.mark.slow
def test_where_all_turns_weigh_alike_the_order_is_that_of_a_brute_force(add_rules):
    warm_up()
    compared, kinds = 0, set()
    for seed, (line, instance) in enumerate(valid_lines_with_rules(range(600), running_on(add_rules), units=(2, 5))):
        buffer, day = any_buffer(any_order(line, seed), random.Random(seed)), Day(instance, Outlook(1, 1))
        choice = day.choose(day.problem.frozen, buffer, 2)
        assert_can_be_pulled(buffer, choice)
        *rules, release = line["rules"]
        written = plain_orders.written_out(line | {"rules": rules})

        def figures(sequence, written=written, release=release):
            moved = release["cost"] * sum(distances(release["plan"], sequence))
            return plain.rule_figures(written, sequence)[0], running_cost(written, sequence) + moved

        spare = min(SPARE, line.get("gaps", {"at_most": 0}).get("at_most", SPARE))
        every = (one for order in all_orders(buffer) for one in plain.with_spare_gaps(written, list(order), spare))
        breaches, best = min(map(figures, every))
        if not breaches and len([*filter(None, whole(choice))]) == len(release["plan"]):
            found = figures(whole(choice))
            assert found[0] == 0 and found[1] <= best * (1 + 1e-5) + 1e-5, (line, buffer)
            compared, kinds = compared + 1, kinds | {rule["type"] for rule in rules}
    assert [len(kernel.signatures) for kernel in (line_up, anneal, next_amounts)] == [1, 1, 1]  # None compiles later.
    assert compared > 200 and kinds >= {"spacing", "quota", "changeover", "precedence", "level", "supply"}


def drawn_line(draw):
    """Its costs add up turn by turn. One order may be held."""
    orders = [
        {
            "id": f"K{at}",
            "model": draw.choice("AB"),
            "quantity": 1,
            "due": draw.randint(1, 8),
            "late_cost": draw.choice([0, 0.7]),
        }
        | {"features": {"sunroof": draw.random() < 0.5, "family": draw.choice("xy")}}
        for at in range(draw.randint(3, 6))
    ]
    orders[0] |= draw.choice([{}, {"earliest": 2}])
    rules = [
        ONE_IN_TWO | draw.choice([{}, {"penalty": 7}]),
        CHANGE | {"gaps": draw.randint(0, 1), "cost": 3},
        {"type": "quota", "feature": "family", "value": "x", "at_most": 1, "last": 3, "penalty": 5},
    ]
    return {
        "horizon": "open",
        "ongoing": True,
        "launch_interval": 10,
        "idle_cost": 0,
        "stations": [{"name": "S", "length": 14}],
        "models": [{"name": "A", "demand": 0, "mean": [13]}, {"name": "B", "demand": 0, "mean": [7.5]}],
        "orders": [*orders, {"id": "P", "model": "A", "quantity": 0, "features": {"sunroof": True, "family": "x"}}],
        "previous": ["P"],
        "rules": rules,
    }


def faded(line, release, sequence):
    """The breaches of the first turn and of the later ones, and the cost. Dates and distances do not fade."""
    written = plain_orders.written_out(line | {"late_weight": 0})
    starts = [sequence[:end] for end, name in enumerate(sequence, 1) if name]
    sums = [(0, 0), *((plain.rule_figures(written, one)[0], plain.cost(written, one)) for one in starts)]
    turns = np.diff(sums, axis=0) * Outlook.fading ** np.arange(len(starts))[:, None]
    late = plain.cost(plain_orders.written_out(line), sequence) - sums[-1][1]
    cost = sum(cost for _, cost in turns) + late + 0.5 * sum(distances(release, sequence))
    return turns[0][0], round(sum(breaches for breaches, _ in turns), 9), cost


def test_where_later_turns_weigh_less_it_is_too():
    compared = 0
    for seed in range(150):
        line = drawn_line(draw := random.Random(seed))
        release, buffer = any_order(line, seed), any_buffer(any_order(line, -seed), draw)
        rules = [*line["rules"], {"type": "stability", "plan": release, "cost": 0.5}]
        # As on a saved line, no count of the units refuses a hard rule.
        choice = choose_next(Line.model_validate(line | {"rules": rules}), buffer)
        assert_can_be_pulled(buffer, choice)
        held = {order["id"] for order in line["orders"] if "earliest" in order}
        every = [plain.with_needed_gaps(plain_orders.written_out(line), list(one)) for one in all_orders(buffer)]
        if len([*filter(None, whole(choice))]) == len(release):
            best = min(faded(line, release, one) for one in every if one[0] not in held)
            assert faded(line, release, whole(choice)) == pytest.approx(best, abs=1e-4), (line, buffer)
            compared += 1
        assert choice.order not in held
    assert compared > 120


def line_of(letters, *rules, **fields):
    """K1, K2 and so on, released in that order. A letter is a family, and a capital has a sunroof."""
    orders = [
        {"id": f"K{at}", "model": "M", "features": {"family": one.lower(), "sunroof": one.isupper()}}
        | fields.pop(f"K{at}", {})
        for at, one in enumerate(letters, 1)
    ]
    release = {"type": "stability", "plan": [order["id"] for order in orders], "cost": fields.pop("stability_cost", 1)}
    line = {"horizon": "open", "ongoing": True, "models": [{"name": "M"}], "orders": orders}
    return Instance.model_validate(line | {"rules": [*rules, release]} | fields)


def test_a_high_stability_cost_restores_the_release_even_among_overdue_units():
    line = line_of("AAAAaaaa", ONE_IN_TWO | {"penalty": 5}, stability_cost=100, frozen=["K7", "K8"])
    for store in list(permutations(["K1", "K2", "K3", "K4"]))[::5]:
        assert whole(choose_next(line, Buffer(store=list(store)))) == ["K1", "K2", "K3", "K4"]


def test_a_hard_rule_is_not_broken_now_to_save_two_breaches_later():
    line = line_of("AAAAaaaaa", ONE_IN_TWO, frozen=["K1"], stability_cost=1e6)
    choice = choose_next(line, Buffer(lanes=[["K2", "K3", "K4"], ["K5"]]))
    assert (choice.order, choice.lane, choice.violations) == ("K5", 2, [])
    (broken,) = choose_next(line, Buffer(lanes=[["K2", "K5"]])).violations
    assert (broken.rule, broken.hard, broken.order, broken.position) == (0, True, "K2", 2)


def test_a_late_unit_is_not_put_off_because_later_turns_weigh_less():
    line = line_of("aaaaaa", K6={"due": 0, "late_cost": 50}, frozen=["K1", "K2"], stability_cost=0)
    choice = choose_next(line, Buffer(store=["K3", "K4", "K5", "K6"]))
    assert choice.order == "K6" and [(one.type, one.count) for one in choice.violations] == [("due", 3)]


def test_a_unit_that_is_not_ready_blocks_its_lane_until_it_is():
    line = line_of("aaaaaa", K1={"earliest": 3}, K2={"earliest": 6})
    assert whole(choose_next(line, Buffer(lanes=[["K1", "K3"], ["K4", "K5"], ["K2", "K6"]])))[:3] == ["K4", "K5", "K1"]
    nothing = choose_next(line, Buffer(lanes=[["K1", "K3"]], arriving="K4"))
    assert (nothing.order, nothing.gap, nothing.then, nothing.put) == (None, False, [], 1) and nothing.reason


def test_an_arriving_unit_goes_straight_through_an_empty_lane_or_waits_if_all_are_full():
    line = line_of("aaaa")
    choice = choose_next(line, Buffer(lanes=[["K2"], []], arriving="K1"))
    assert (choice.order, choice.lane, choice.put) == ("K1", 2, 2)
    choice = choose_next(line, Buffer(lanes=[["K3"], ["K2"]], lane_length=1, arriving="K1"))
    assert (whole(choice), choice.put) == (["K2", "K3"], None)
    choice = choose_next(line, Buffer(store=["K2"], arriving="K1"))
    assert (choice.order, choice.lane, choice.put) == ("K1", None, None)


def test_a_gap_is_the_answer_only_where_it_is_needed_or_pays():
    buffer = Buffer(store=["K2"])
    assert whole(choose_next(line_of("ab", CHANGE, frozen=["K1"]), buffer)) == [None, None, "K2"]
    assert whole(choose_next(line_of("ab", CHANGE, frozen=["K1", None]), buffer)) == [None, "K2"]
    assert choose_next(line_of("AA", ONE_IN_TWO, frozen=["K1"], gaps={}), buffer).gap
    assert choose_next(line_of("Aa", ONE_IN_TWO, frozen=["K1"], gaps={"cost": 0}), buffer).order == "K2"
    for cost, is_gap in (1, True), (9, False):
        line = line_of("AA", ONE_IN_TWO | {"penalty": 5}, frozen=["K1"], gaps={"cost": cost})
        assert choose_next(line, buffer).gap == is_gap


def test_a_line_that_may_wait_pulls_no_unit_whose_parts_are_far_off():
    parts = {"type": "supply", "feature": "sunroof", "deliveries": [{"at": 900, "quantity": 1}]}
    choice = choose_next(line_of("A", parts, gaps={}), Buffer(store=["K1"]))
    assert (choice.order, choice.gap, choice.then) == (None, True, []) and "Parts for 'sunroof'" in choice.reason


def test_a_level_carries_on_from_the_previous_units():
    for previous, first in (["K1", "K1", "K1"], "K2"), (["K2", "K2", "K2"], "K1"):
        line = line_of("Aa", {"type": "level", "feature": "sunroof"}, previous=previous, stability_cost=0)
        assert choose_next(line, Buffer(store=["K1", "K2"])).order == first


def test_without_kernels_the_plain_answer_is_the_same():
    for seed, (line, instance) in enumerate(valid_lines_with_rules(range(150), running_on(with_gaps), units=(2, 9))):
        buffer, problem = any_buffer(any_order(line, seed), random.Random(seed)), Problem.from_instance(instance)
        kinds = dict(zip(problem.orders.lots.names, problem.orders.of_lot.tolist(), strict=True))
        asked = problem.frozen, buffer, Released({}, 0, 1)
        interpreted = Chooser(problem, kinds, is_compiled=False).choose(*asked, 0.02)
        assert interpreted.plain and interpreted == Chooser(problem, kinds, is_compiled=True).choose(*asked, 0)


def test_a_plain_answer_keeps_the_hard_rules():
    choice = choose_next(line_of("AAaa", ONE_IN_TWO, frozen=["K1"]), Buffer(store=["K4", "K3", "K2"]), time_limit=0)
    assert choice.plain and whole(choice) == ["K3", "K2", "K4"]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"store": ["K9"]}, "no model or order named 'K9'"),
        ({"lanes": [["K2"]], "arriving": "K2"}, "more units of 'K2' than the 1"),
        ({"store": ["K1"]}, "more units of 'K1' than the 0"),
        ({"lanes": [["K2", "K3"]], "lane_length": 1}, "Lane 1 has 2 units"),
        ({"lanes": [[]] * 101}, "101 lanes"),
        ({"store": ["K2"] * 1_001}, "1,001 units"),
    ],
)
def test_a_buffer_that_cannot_be_is_refused(fields, cause):
    with pytest.raises(ValidationError, match=cause):
        choose_next(line_of("aaa", frozen=["K1"]), Buffer(**fields))


@pytest.mark.parametrize("shape", [Shape(3, 3, 8), Shape(0, 1, 8)])
def test_a_replay_launches_each_unit_once_and_beats_the_first_planned(shape):
    line = line_of("Aa" * 30, ONE_IN_TWO | {"penalty": 50})
    release = line.rules[-1].plan
    arrivals, costs = after_rework(release, 0.2, (5, 20), 1), []
    for seconds in (None, 0.02):
        warm_up()
        sequence = list(replay(Day(line), arrivals, shape, seconds))
        assert sorted(sequence) == sorted(release) != arrivals
        assert all(arrivals.index(name) < at + shape.fill for at, name in enumerate(sequence))
        costs.append(evaluate(line, sequence).cost)
    assert costs[1] < 0.7 * costs[0]


@pytest.mark.parametrize(("arrival", "expected"), [(3, [None, None, "K1"]), (4, ["K1"])])
def test_it_waits_for_parts_only_if_the_gaps_that_are_allowed_are_enough(arrival, expected):
    parts = {"type": "supply", "feature": "sunroof", "deliveries": [{"at": arrival, "quantity": 1}]}
    assert whole(choose_next(line_of("Aaaa", parts, gaps={"at_most": 2}), Buffer(store=["K1"]))) == expected
