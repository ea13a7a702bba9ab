"""The request that a re-plan makes."""

import json

import pytest

from app.errors import InvalidInputError
from app.planning.replanning import parse_replan
from solver import Instance, evaluate
from solver.schema.limits import Limits
from tests.support.lines import order_line, worked_example

PLAN = ["b2", "a1", "a2", "b1", "a3", "a4"]
LISTED = [{"name": "A", "demand": 3, "mean": [13], "orders": ["x", "y", "z"]}, {"name": "B", "demand": 2, "mean": [6]}]


def replanned(request, plan=PLAN, **changes):
    request = request if "instance" in request else {"instance": request}
    result = evaluate(Instance.model_validate(request["instance"]), plan).model_dump_json()
    (job,) = parse_replan(json.dumps(changes).encode(), "old", json.dumps(request), result, Limits()).jobs
    return json.loads(job.request)


def test_without_changes_it_only_starts_from_the_old_plan():
    assert replanned(order_line()) == {"instance": order_line(), "solver": {"initial_sequence": PLAN}}


@pytest.mark.parametrize(
    ("keep", "count"), [(3, 3), (0, 1), ("2031-05-06T20:00Z", 1), ("2031-05-06T22:20Z", 3), ("2031-05-07", 6)]
)
def test_kept_units_are_frozen_and_frozen_ones_stay_so(keep, count):
    assert replanned(order_line(frozen=["b2"]), keep=keep)["instance"]["frozen"] == PLAN[:count]


def test_a_models_own_ids_and_plain_demands_can_change():
    line = replanned(worked_example(models=LISTED), list("zBxyB"), keep=2, remove=["y"], demand={"B": 4})["instance"]
    assert [(model["demand"], model.get("orders")) for model in line["models"]] == [(2, ["x", "z"]), (4, None)]
    assert line["frozen"] == ["z", "B"]


def test_an_order_is_changed_by_removing_and_adding_it():
    changed = {"id": "a3", "model": "B", "due": 2}
    assert replanned(order_line(), remove=["a3"], add=[changed])["instance"]["orders"][-1] == changed


def test_the_last_order_with_a_feature_can_be_cancelled():
    assert Instance.model_validate(replanned(order_line(), remove=["a1"])["instance"]).units == 5


def test_each_replan_stays_near_its_own_parent_and_keeps_the_planners_rule():
    own = {"type": "stability", "plan": ["a4"]}
    second = replanned(order_line(rules=[own]), stability_cost=2)
    assert second["instance"]["rules"] == [own, {"type": "stability", "plan": PLAN, "cost": 2}]
    assert replanned(second, PLAN[::-1], stability_cost=3)["instance"]["rules"][1:] == [
        {"type": "stability", "plan": PLAN[::-1], "cost": 3}
    ]
    assert replanned(second, PLAN[::-1])["instance"]["rules"] == [own]


def test_the_current_sequence_follows_the_changes():
    new = replanned(order_line(current_sequence=list("AAAABB")), keep=1, remove=["a2"], add=[{"id": "n", "model": "A"}])
    assert new["instance"]["current_sequence"] == ["b2", "a1", "a3", "a4", "b1", "n"]


def test_solver_settings_are_the_old_jobs_but_for_those_given():
    request = {"name": "Old", "instance": order_line(), "solver": {"time_limit": 3, "seed": 1}}
    new = replanned(request, name="New", solver={"seed": 2})
    assert (new["name"], new["solver"]) == ("New", {"time_limit": 3, "seed": 2, "initial_sequence": PLAN})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"keep": 2, "remove": ["a4", "a1"]}, "remove.1: The order 'a1' is kept at position 2"),
        ({"remove": ["A"]}, "remove.0: The old job has no order 'A'"),
        ({"remove": ["a0"]}, "remove.0: The order 'a0' is in `previous`"),
        ({"remove": PLAN}, "there is nothing to sequence"),
        ({"keep": 7}, "keep: keep is 7, but the old plan has 6 units"),
        ({"keep": "2031-05-06T23:50"}, "keep: 2031-05-06 23:50 has no offset"),
        ({"add": [{"id": "n", "model": "A"}, {"id": "a1", "model": "A"}]}, "add.1.id: The order id 'a1' appears twice"),
        ({"add": [{"id": "n", "model": "C"}]}, "add.0.model: There is no model named 'C'"),
        ({"keep": 3, "add": [{"id": "n", "model": "A", "latest": 2}]}, "add.0.latest: The units of 'n' cannot"),
        ({"demand": {"C": 1}}, "demand.C: There is no model named 'C'"),
        ({"demand": {"A": 10**9}}, "the limit is 20,000"),
        ({"kept": 1}, "kept: This field is unknown"),
    ],
)
def test_a_refusal_names_the_field_and_the_cause(changes, message):
    line = order_line(previous=["a0"], current_sequence=PLAN)
    line["orders"].append({"id": "a0", "model": "A", "quantity": 0})
    with pytest.raises(InvalidInputError) as refusal:
        replanned(line, **changes)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"keep": 5, "demand": {"B": 1}}, "2 units of 'B' are kept"), ({"demand": {"A": 4}}, "Use add and remove")],
)
def test_a_demand_that_contradicts_the_plan_is_refused(changes, message):
    with pytest.raises(InvalidInputError, match=message):
        replanned(worked_example(models=LISTED), list("zBxyB"), **changes)


def test_a_repeated_pass_takes_new_demands_only():
    line = worked_example(models=[{"name": name, "demand": 4, "mean": [9]} for name in "AB"], reduce_demand=True)
    assert Instance.model_validate(replanned(line, ["A", "B"], demand={"B": 8})["instance"]).demands == [1, 2]
    with pytest.raises(InvalidInputError, match="repeated 4 times"):
        replanned(line, ["A", "B"], keep=1)
