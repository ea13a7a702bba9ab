"""What a saved line's plan starts from, keeps, and leaves waiting."""

import random
from datetime import datetime
from itertools import permutations

import pytest

from solver import Instance, evaluate
from tests.support import plain_rules
from tests.support.saved import MONDAY, SPACING, SavedLine, at, orders_of, small_plant

START = {"start_time": at("06:00")}
PER_DAY = {"type": "quota", "feature": "sunroof", "per": "day"}


def waiting(job):
    return {one["order"]: one["reason"] for one in job["waiting"]}


def test_the_request_is_an_ordinary_instance(inline):
    line = SavedLine(inline, small_plant(SPACING, SPACING | {"feature": "towbar"}), orders_of("SSSsSvs"))
    line.launch(("K1", "06:00"), ("K2", "07:00"), ("K3", "08:00"))
    job = line.plan()
    again = evaluate(Instance.model_validate(line.request(job)["instance"]), job["result"]["orders"])
    assert again.cost == job["result"]["cost"] and not again.violations and job["result"]["orders"][0] != "K5"


def test_after_a_stop_only_the_start_changes(inline):
    line = SavedLine(inline, small_plant(SPACING), orders_of("SsvVssSvsV"))
    order = line.release(**START)["result"]["orders"]
    line.post("/launches", {"next": 3})
    line.release(start_time=at("09:25"))
    assert line.sequence() == order[3:] and line.sequence("launch_at", limit=2) == [at("09:25"), at("10:25")]
    early = line.plan(start_time=at("07:00"))
    assert (
        early["result"]["launch_at"][0] == at("09:00") and "so the plan starts after" in early["result"]["warnings"][0]
    )


def test_a_plan_starts_now_if_the_next_launch_has_passed(inline):
    line = SavedLine(inline, small_plant(shifts=[]), orders_of("ss"))
    line.post("/launches", {"units": [{"order": "K1", "at": "2020-01-01T06:00"}]})
    before = datetime.now().astimezone()
    start = datetime.fromisoformat(line.plan()["result"]["launch_at"][0])
    assert 0 <= (start - before).total_seconds() < 60


def test_stability_can_be_turned_off(inline):
    line = SavedLine(inline, small_plant(utility_cost=0.001, idle_cost=0), orders_of("SSSSssss"))
    line.release_as_listed()
    assert line.plan(stability_cost=100)["result"]["orders"] == list(line.book())
    free = line.plan(stability_cost=0)
    assert not line.request(free)["instance"]["rules"] and free["result"]["orders"] != list(line.book())


def test_an_awkward_order_waits_or_becomes_due(inline):
    odd = [
        {"id": "later", "model": "Van", "earliest": "2031-06-01"},
        {"id": "passed", "model": "Van", "latest": "2031-05-01"},
        {"id": "first", "model": "Van", "latest": at("06:00")},
        {"id": "second", "model": "Van", "latest": at("06:30")},
    ]
    line = SavedLine(inline, orders=[*orders_of("ss"), *odd])
    job = line.plan(**START)
    assert waiting(job) == {"later": "It may not go before 2031-06-01. The plan ends before that."}
    assert job["result"]["orders"][0] == "first" and job["result"]["late_units"] == 2
    assert "'passed', 'second' has passed or cannot be met" in job["warnings"][0]


def test_the_surplus_with_the_latest_due_waits(inline):
    orders = [order | {"due": f"2031-05-{20 - at:02}"} for at, order in enumerate(orders_of("SSSSSs"))]
    job = SavedLine(inline, small_plant(SPACING), orders).plan(**START)
    assert set(waiting(job)) == {"K1", "K2", "K3"} and "At most 1 in any 2" in waiting(job)["K1"]


def test_the_shifts_may_end_before_the_orders_do(inline):
    once = {"name": "once", "days": [MONDAY], "start": "06:00", "end": "08:00"}
    line = SavedLine(inline, small_plant(shifts=[once]), [{"id": "K", "model": "Van", "quantity": 5}])
    assert [(one["units"], "shifts end" in one["reason"]) for one in line.release(**START)["waiting"]] == [(3, True)]
    line.post("/launches", {"next": 2})
    assert "no shift left" in line.refusal("/plans", {}, 409)


def test_a_line_with_nothing_ready_starts_when_something_is(inline):
    line = SavedLine(inline)
    assert "no open orders" in line.refusal("/plans", {}, 409)
    line.post("/orders", {"orders": orders_of("ss", earliest="2031-05-06")})
    assert line.plan()["result"]["launch_at"][0] == at("06:00", 6)
    assert "may not go before" in line.refusal("/plans", START, 409)


@pytest.mark.parametrize(
    ("rule", "launched", "rest_of_the_day"),
    [
        (PER_DAY | {"at_most": 2}, "SS", 0),
        (PER_DAY | {"at_most": 2}, "SSS", 0),
        (PER_DAY | {"at_most": 2, "at_least": 2}, "Ssssss", 1),
        (PER_DAY | {"at_most": 3, "at_least": 3}, "sssssss", 1),
        ({"type": "quota", "feature": "sunroof", "at_most": 2, "at_least": 2, "in_each": 8}, "sS", 1),
        ({"type": "quota", "feature": "sunroof", "at_most": 1, "first": MONDAY, "last": MONDAY}, "sS", 0),
    ],
)
def test_launches_count_towards_their_quota(inline, rule, launched, rest_of_the_day):
    orders = orders_of(launched + "SS" + "s" * 12)
    line = SavedLine(
        inline, small_plant(rule), [one | {"due": MONDAY} if one["features"]["sunroof"] else one for one in orders]
    )
    line.launch(*((f"K{number + 1}", f"{6 + number:02}:00") for number in range(len(launched))))
    job = line.release()
    assert len(line.sequence(feature="sunroof", day=MONDAY)) == rest_of_the_day
    assert [one for one in job["result"]["violations"] if one["type"] != "due"] == []


def random_rule(draw):
    runs = {"type": "changeover", "feature": "model"}
    return draw.choice(
        [
            SPACING | {"in_any": draw.randint(2, 3)},
            {"type": "spacing", "feature": "sunroof", "at_least": 1, "in_any": 3},
            {"type": "quota", "feature": "sunroof", "at_most": 1, "in_each": 3},
            runs | {"max_run": draw.randint(1, 2)},
            {"type": "precedence", "feature": "tall", "before": {"feature": "sunroof"}},
        ]
    )


def is_allowed(rule, orders, launched, planned, ready_from):
    """Whether no planned unit is before its time, and the rule counts no more than the launched units alone cause."""
    models = [
        {"name": one["id"], "features": one["features"] | {"model": one["model"], "tall": one["model"] == "Van"}}
        for one in orders
    ]
    line = {"horizon": "open", "models": models}
    if rule["type"] == "precedence":
        is_met = not plain_rules.figures(line, rule, planned)[0]
    else:
        is_met = not plain_rules.figures(line, rule | {"overhang": "at_most" in rule}, [*launched, *planned])[0]
    return is_met and all(ready_from.get(name, 0) <= place for place, name in enumerate(planned))


@pytest.mark.parametrize("seed", range(40))
def test_no_more_units_wait_than_any_sequence_would_leave(inline, seed):
    draw = random.Random(seed)
    rule, orders = random_rule(draw), orders_of("S" + "".join(draw.choices("sSvV", k=6)))
    names = [order["id"] for order in orders[1:]]
    ready_from = {name: draw.randint(1, 6) for name in draw.sample(names, draw.randint(0, 2))}
    line = SavedLine(inline, small_plant(rule), orders)
    line.launch(("K1", "06:00"))
    for name, place in ready_from.items():
        line.post("/holds", {"orders": [name], "until": at(f"{7 + place:02}:00")})
    reply = line.send("POST", "/plans", {"start_time": at("07:00")})
    planned = inline.ended(reply.json()["id"])["result"]["orders"] if reply.status_code == 202 else []
    assert is_allowed(rule, orders, ["K1"], planned, ready_from)
    if rule["type"] in ("spacing", "changeover"):
        longer = (one for count in range(len(planned) + 1, 7) for one in permutations(names, count))
        assert not any(is_allowed(rule, orders, ["K1"], one, ready_from) for one in longer)


@pytest.mark.parametrize(
    ("fields", "colours", "left_out"),
    [
        ({"min_run": 3}, "aaabbc", ["K6"]),
        ({"min_run": 3, "max_run": 3}, "aaaabbbb", ["K8"]),
        ({"pairs": [{"after": one, "next": other} for one, other in ("ab", "ac", "ba", "bc", "cb")]}, "abc", ["K2"]),
    ],
)
def test_a_colour_that_fits_nowhere_waits(inline, fields, colours, left_out):
    orders = [
        order | {"features": {"colour": colour}} for order, colour in zip(orders_of("s" * 8), colours, strict=False)
    ]
    job = SavedLine(inline, small_plant({"type": "changeover", "feature": "colour"} | fields), orders).plan(**START)
    assert list(waiting(job)) == left_out


RUNS = {"type": "changeover", "feature": "colour", "min_run": 3}
NO_WHITE_AFTER_BLACK = {"type": "changeover", "feature": "colour", "pairs": [{"after": "k", "next": "w"}]}


@pytest.mark.parametrize(
    ("rules", "colours", "launched", "latest", "left_out", "warning"),
    [
        ([RUNS], "kkkkwwwwr", 0, {"K9": "08:00"}, 0, "became a due date"),
        ([RUNS], "kkkkwwww", 1, {"K5": "07:00"}, 0, "became a due date"),
        ([NO_WHITE_AFTER_BLACK], "krw", 1, {"K3": "07:00"}, 0, "became a due date"),
        ([NO_WHITE_AFTER_BLACK], "kkwwww", 1, {}, 0, "no first unit could keep"),
        ([SPACING, RUNS | {"min_run": 2}], "KK" + "wr" * 100, 1, {}, 0, "no first unit could keep"),
        ([SPACING, RUNS | {"min_run": 2}], "KKwwwwrrrr", 0, {}, 1, None),
        ([RUNS, RUNS | {"min_run": None, "max_run": 4}], "kwr" * 5, 0, {}, 2, None),
    ],
)
def test_rules_that_fail_only_together_do_not_block_the_plan(
    inline, rules, colours, launched, latest, left_out, warning
):
    """A capital letter has a sunroof."""
    orders = [
        {"id": f"K{number}", "model": "Van", "features": {"colour": colour.lower(), "sunroof": colour.isupper()}}
        | ({"latest": at(latest[f"K{number}"])} if f"K{number}" in latest else {})
        for number, colour in enumerate(colours, 1)
    ]
    line = SavedLine(inline, small_plant(*rules), orders)
    line.launch(*[("K1", "06:00")][:launched])
    job = line.plan(start_time=at(f"{6 + launched:02}:00"), solver={"max_iterations": 10**6})
    assert len(job["waiting"]) == left_out and [warning in one for one in job["warnings"]] == [True][: bool(warning)]


@pytest.mark.parametrize(
    ("rule", "start"),
    [
        (SPACING, at("09:00")),
        (PER_DAY | {"at_most": 1, "per": "shift"}, at("09:00")),
        (PER_DAY | {"at_most": 1}, at("06:00", 6)),
    ],
)
def test_a_line_whose_rules_allow_no_unit_next_starts_when_they_do(inline, rule, start):
    line = SavedLine(inline, small_plant(rule), orders_of("SSs"))
    line.launch(("K1", "06:00"))
    line.post("/holds", {"orders": ["K3"], "until": start if start == at("09:00") else None})
    assert line.plan()["result"]["launch_at"][0] == start
