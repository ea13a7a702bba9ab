"""Remedies, prices and moves."""

import json
import math
from itertools import permutations

import pytest

from solver import Instance, evaluate
from tests.support import plain_orders
from tests.support.lines import (
    DATA,
    load,
    long_job,
    valid_lines_with_rules,
    with_any_rules,
    with_orders,
    worked_example,
)
from tests.support.processes import eventually, run_taktline

CONFLICTS = DATA / "inputs" / "conflicts"
SUNROOFS = {"type": "spacing", "feature": "roof", "at_most": 1, "in_any": 2, "name": "Sunroofs"}


def trade_offs(service, job, **body):
    path = f"/v1/jobs/{job['id']}/trade-offs"
    assert service.http.post(path, json=body).status_code == 202
    return eventually(lambda: (found := service.http.get(path).json())["status"] == "done" and found, 120)


def cause_of(item):
    return item["rule"] if item["without"] == "rule" else item["without"]


def without(line, cause):
    if isinstance(cause, int):
        return line | {"rules": line["rules"][:cause] + line["rules"][cause + 1 :]}
    fields = {"windows": ("earliest", "latest"), "due_dates": ("due",)}.get(cause, ())
    kept = {
        group: [{name: value for name, value in one.items() if name not in fields} for one in line[group]]
        for group in ("models", "orders")
        if group in line
    }
    return line | kept | ({"frozen": []} if cause == "frozen" else {})


def least_cost(line, units):
    instance = Instance.model_validate(line)
    results = (evaluate(instance, sequence, simulation_runs=0) for sequence in set(permutations(units)))
    return min((result.cost for result in results if result.feasible), default=math.inf)


@pytest.mark.parametrize(("add_rules", "count"), [(with_any_rules, 50), (with_orders, 12)])
def test_remedies_and_savings_equal_brute_force(laptop, add_rules, count):
    savings = remedies = 0
    for line, _ in valid_lines_with_rules(range(count), add_rules, units=(3, 5)):
        job = laptop.solve({"instance": line, "solver": {"simulation_runs": 0}})
        if len(units := plain_orders.names(job["result"])) > 6:
            continue
        found, best = trade_offs(laptop, job), least_cost(line, units)
        control = laptop.job(found["control"])["result"]
        for item in (item for item in found["items"] if item["without"] != "gap_limit"):
            least = least_cost(without(line, cause_of(item)), units)
            assert item["feasible"] == (least < math.inf) and item["proved"] and not item["within_noise"]
            if best == math.inf:
                assert item["saving"] is None
                remedies += item["feasible"]
                continue
            own = sum(
                one["cost"] for one in control["violations"] if one["type"] == "due" and item["without"] == "due_dates"
            )
            own += 0 if item["rule"] is None else control["rules"][item["rule"]]["cost"]
            assert item["saving"] == pytest.approx(max(0, best - own - least), abs=1e-6)
            savings += item["saving"] > 0
        prices = [item["saving"] or 0 for item in found["items"]]
        assert prices == sorted(prices, reverse=True)
    assert savings and (remedies or add_rules is with_orders)


@pytest.mark.parametrize("path", sorted(CONFLICTS.iterdir()), ids=lambda path: path.stem)
def test_each_side_of_a_conflict_is_named(laptop, path):
    reply = laptop.http.post("/v1/jobs", json={"instance": (line := load(path)), "solver": {"time_limit": 0.5}})
    if reply.status_code == 422:
        assert "before those with" in reply.text and "position windows" in reply.text
        return
    job = laptop.ended(reply.json()["id"])
    assert f"/v1/jobs/{job['id']}/trade-offs" in job["error"]
    found = trade_offs(laptop, job, time_limit=2)
    sides = [item for item in found["items"] if item["without"] != "gap_limit"]
    assert len(sides) == len(line["rules"]) + ("window" in path.stem)
    for item in sides:
        sequence = laptop.job(item["job"])["result"]["sequence"]
        assert item["feasible"] and evaluate(Instance.model_validate(without(line, cause_of(item))), sequence).feasible


def test_where_no_single_removal_is_enough_the_nearest_is_named(laptop):
    models = [{"name": "A", "demand": 3, "features": {"roof": True}}, {"name": "B", "demand": 3}]
    rules = [SUNROOFS, SUNROOFS, *[{"type": "changeover", "feature": "model", "min_run": 3}] * 2]
    found = trade_offs(laptop, laptop.solve({"instance": {"models": models, "rules": rules}}))
    assert found["message"].startswith("No single removal is enough, and that is proved. Doing without rule ")
    assert all("that is proved" in item["message"] and not item["feasible"] for item in found["items"])


def painted():
    models = [
        {"name": "A", "demand": 3, "mean": [130], "features": {"roof": True, "colour": "red"}},
        {"name": "B", "demand": 3, "mean": [60], "features": {"colour": "blue"}},
    ]
    line = {"launch_interval": 100, "time_unit": "s", "horizon": "open", "stations": [{"name": "S", "length": 130}]}
    return line | {"models": models, "rules": [SUNROOFS, {"type": "changeover", "feature": "colour", "cost": 100}]}


def test_a_price_is_in_the_plants_terms(service):
    found = trade_offs(service, service.solve({"instance": painted()}))
    assert (
        found["items"][0]["message"]
        == "Without rule 1 (Sunroofs): 3 fewer colour changes, at the price of 60 s more utility work."
    )


def test_the_command_does_the_same_without_a_server(tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(painted()))
    assert "Without rule 1 (Sunroofs): 3 fewer colour changes" in run_taktline("explain", tmp_path / "line.json").stdout
    found = json.loads(
        run_taktline("explain", CONFLICTS / "spacing-vs-window.json", "--time-limit", "1", "--json").stdout
    )
    assert {item["without"] for item in found["items"] if item["result"]["feasible"]} == {"rule", "windows"}


def test_they_are_one_batch_that_starts_once_and_is_cancelled_as_one(service):
    request = long_job(0.2)
    request["instance"] = request["instance"] | {"rules": [{"type": "level", "feature": "model"}] * 4}
    job = service.solve(request)
    path = f"/v1/jobs/{job['id']}/trade-offs"
    assert service.http.get(path).status_code == 404
    first, second = (service.http.post(path, json={"time_limit": seconds}).json() for seconds in (600, 1))
    assert (second["batch"], second["time_limit"], second["status"]) == (first["batch"], 600, "running")
    assert 1_800 <= first["seconds_left"] < 1_810
    jobs = service.http.get("/v1/jobs", params={"batch": first["batch"]}).json()["items"]
    assert [(one["priority"], one["parent"]) for one in jobs] == [("low", job["id"])] * 5
    service.http.post(f"/v1/batches/{first['batch']}/cancel")
    stopped = trade_offs(service, job)
    assert {item["status"] for item in stopped["items"]} == {"cancelled"} and "incomplete" in stopped["message"]
    assert service.http.delete(path).status_code == 204
    assert trade_offs(service, job, time_limit=0.1)["batch"] != first["batch"]


def test_a_line_with_very_many_rules_is_refused(laptop):
    job = laptop.solve({"instance": worked_example(rules=[{"type": "level", "feature": "model"}] * 51)})
    assert "the limit is 50" in laptop.http.post(f"/v1/jobs/{job['id']}/trade-offs").text


def test_moves_name_what_is_in_the_way(laptop):
    line = painted() | {"frozen": ["A"]}
    job = laptop.solve({"instance": line, "solver": {"name": "none", "initial_sequence": list("ABABAB")}})
    path = f"/v1/jobs/{job['id']}/moves"
    moves = laptop.http.get(path, params={"position": 5}).json()["moves"]
    assert [move["breaks"] for move in moves] == [["rule 1 (Sunroofs)"]] * 4 + [[], []]
    assert moves[4:] == [
        {"to": 5, "lands_at": 5, "cost_change": 0, "feasible": True, "breaks": []},
        {"to": 6, "lands_at": 6, "cost_change": -100 + 40, "feasible": True, "breaks": []},
    ]
    assert laptop.http.get(path, params={"position": 2}).json()["moves"][0]["breaks"] == [
        "rule 1 (Sunroofs)",
        "the frozen units",
    ]
    assert laptop.http.get(path, params={"position": 7}).status_code == 422
