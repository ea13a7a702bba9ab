"""The request that a re-plan makes."""

import json
import random
from collections import Counter

import pytest

from app.bodies.requests import JobRequest
from app.errors import InvalidInputError
from app.planning.replanning import parse_replan
from app.store.records import NewJob, Plan
from solver import Instance, evaluate, solve
from solver.schema.limits import Limits
from tests.support.lines import DATA, load, order_line, valid_lines_with_rules, with_orders, worked_example
from tests.support.plain_orders import names

PLAN = ["b2", "a1", "a2", "b1", "a3", "a4"]
LISTED = [{"name": "A", "demand": 3, "mean": [13], "orders": ["x", "y", "z"]}, {"name": "B", "demand": 2, "mean": [6]}]


def replanned(request, plan=PLAN, **changes):
    request = request if "instance" in request else {"instance": request}
    result = evaluate(Instance.model_validate(request["instance"]), plan)
    return json.loads(next_job(NewJob(None, json.dumps(request), "normal"), result, changes).request)


def next_job(job, result, changes):
    plan = Plan(job.request, result.model_dump_json(), job.added_rule)
    return parse_replan(json.dumps(changes).encode(), "old", plan, Limits()).jobs[0]


def solved(job, **options):
    request = JobRequest.model_validate_json(job.request)
    return solve(request.instance, request.solver.model_copy(update=options))


def chain(name):
    """The request and the result of each job of a file in replans/."""
    file = load(DATA / "inputs" / "replans" / f"{name}.json")
    job = NewJob(None, json.dumps({field: file[field] for field in ("instance", "solver")}), "normal")
    jobs = [(json.loads(job.request), solved(job))]
    for changes in file["replans"]:
        job = next_job(job, jobs[-1][1], changes)
        jobs.append((json.loads(job.request), solved(job)))
    return jobs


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
    first, line = NewJob(None, json.dumps({"instance": order_line(rules=[own])}), "normal"), order_line()
    forwards, backwards = (evaluate(Instance.model_validate(line), plan) for plan in (PLAN, PLAN[::-1]))
    second = next_job(first, forwards, {"stability_cost": 2})
    jobs = second, next_job(second, backwards, {"stability_cost": 3}), next_job(second, backwards, {})
    assert [json.loads(job.request)["instance"]["rules"] for job in jobs] == [
        [own, {"type": "stability", "plan": PLAN, "cost": 2}],
        [own, {"type": "stability", "plan": PLAN[::-1], "cost": 3}],
        [own],
    ]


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


@pytest.mark.parametrize("name", ["kept-unit-and-rush-order", "kept-unit-and-demand"])
def test_a_unit_frozen_by_its_models_name_stays(name):
    assert [result.orders[0] for _, result in chain(name)] == ["K1", "K1"]


def test_the_users_own_stability_rule_is_never_taken_for_a_replans():
    assert [(result.sequence, len(result.rules)) for _, result in chain("own-stability-rule")] == [
        (list("ABAB"), 2)
    ] * 3


def test_a_replans_rule_goes_whatever_the_job_started_from():
    assert [len(result.rules) for _, result in chain("stability-carried-over")] == [1, 2, 1]


def test_an_added_order_takes_no_place_in_the_old_plan():
    request, result = chain("added-order-takes-a-place")[-1]
    assert names(result)[0] == "A"
    assert evaluate(Instance.model_validate(request["instance"]), list("NBBBBA")).rules[-1].cost == 500


def test_a_demand_counts_after_the_removals():
    assert Counter(names(chain("remove-and-demand")[-1][1])) == {"A": 2, "B": 2}
    with pytest.raises(InvalidInputError, match="Use add and remove"):
        replanned(worked_example(models=LISTED), list("zBxyB"), remove=["x"], demand={"A": 3})


def test_a_frozen_models_name_takes_the_order_that_must_be_first():
    assert chain("frozen-model-name")[0][1].orders == ["K", None]


def test_a_rush_order_cannot_take_the_place_of_a_kept_unit_without_an_id():
    with pytest.raises(InvalidInputError, match=r"add\.0\.latest: 'n' would have to take position 1"):
        replanned(worked_example(), list("AABA"), keep=1, add=[{"id": "n", "model": "A", "latest": 1}])


def test_the_last_order_with_a_feature_can_lose_it_or_come_back():
    plain = replanned(order_line(), remove=["a1"], add=[{"id": "a1", "model": "A"}])
    assert evaluate(Instance.model_validate(plain["instance"]), PLAN).orders == PLAN
    cancelled = replanned(order_line(), remove=["a1"])
    back = replanned(cancelled, [name for name in PLAN if name != "a1"], add=[order_line()["orders"][0]])
    assert sorted(back["instance"]["orders"], key=str) == sorted(order_line()["orders"], key=str)


def random_changes(draw, line, plan, step):
    models = [model["name"] for model in line["models"]]
    keep = draw.randint(0, len(plan))
    kept = plan[: max(keep, len(line.get("frozen", ())))]
    free = sorted(set(plan) - {*kept, *models, *line.get("previous", ())})
    add = [
        {"id": f"N{step}{at}", "model": draw.choice(models), "quantity": draw.randint(1, 2)}
        | draw.choice([{}, {"features": {"colour": "red"}}, {"latest": len(kept) + draw.randint(0, 2) or 1}])
        for at in range(draw.randint(0, 2))
    ]
    model = draw.choice(models)
    return kept, {
        "keep": keep,
        "add": add,
        "remove": draw.sample(free, draw.randint(0, min(2, len(free)))),
        "demand": draw.choice([{}, {model: kept.count(model) + draw.randint(0, 2)}]),
        "stability_cost": draw.choice([None, 0, 5]),
        "solver": draw.choice([{}, {"initial_sequence": models}]),
    }


@pytest.mark.slow
def test_chains_of_replans_keep_their_units_their_orders_and_the_users_rules():
    steps = 0
    for seed, (line, _) in enumerate(valid_lines_with_rules(range(300), with_orders)):
        draw, models = random.Random(seed), {order["id"]: order["model"] for order in line["orders"]}
        by_model = line | {"frozen": [models.get(name, name) for name in line["frozen"]]}
        job = NewJob(None, json.dumps({"instance": by_model}), "normal")
        result = solved(job, max_iterations=200, threads=1, simulation_runs=0)
        for step in range(4):
            plan = names(result)
            kept, changes = random_changes(draw, json.loads(job.request)["instance"], plan, step)
            try:
                job = next_job(job, result, changes)
            except InvalidInputError:  # A window or a hard rule cannot take the changes.
                continue
            result, steps = solved(job, max_iterations=200, threads=1, simulation_runs=0), steps + 1
            units = Counter(name for name in plan if name not in changes["remove"] and name not in changes["demand"])
            units += Counter(changes["demand"] | {order["id"]: order["quantity"] for order in changes["add"]})
            rules = json.loads(job.request)["instance"]["rules"]
            assert names(result)[: len(kept)] == kept and Counter(names(result)) == units
            assert (rules if changes["stability_cost"] is None else rules[:-1]) == line["rules"]
    assert steps > 400
