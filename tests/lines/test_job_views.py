"""What the page asks about a job: its plan, moves, comparisons, and the jobs that follow from it."""

import pytest

from app.views.comparing import pasted_names
from tests.support.gap_lines import family_line
from tests.support.lines import order_line, worked_example

COLOURS = {"type": "changeover", "feature": "model", "cost": 1}


def call(inline, job, path, body=None, **query):
    reply = inline.http.request(
        "GET" if body is None else "POST", f"/page/jobs/{job['id']}/{path}", json=body, params=query
    )
    assert reply.is_success, reply.text
    return reply.json()


def solved(inline, instance, **solver):
    return inline.solve({"name": "Day", "instance": instance, "solver": {"max_iterations": 5_000} | solver})


def rows_of(comparison):
    return {label: cells for label, *cells in comparison["rows"]}


def test_a_move_among_gaps_brings_the_gaps_that_it_needs(inline):
    job = solved(inline, family_line(), name="none", initial_sequence=["B", None, None, "A1", None, "A2"])
    plan = call(inline, job, "plan")
    moved = call(inline, job, "moves", {"sequence": plan["names"], "position": 0, "to": 1})
    assert [name for name in moved["plan"]["names"] if name] == ["A1", "B", "A2"]
    assert moved["plan"]["names"][moved["position"]] == "B" and moved["result"]["sequence"] == moved["plan"]["models"]


def test_a_lane_marks_the_units_that_its_rule_picks(inline):
    rule = {"type": "spacing", "feature": "roof", "at_most": 1, "in_any": 6, "penalty": 1}
    plan = call(inline, solved(inline, order_line(rules=[rule])), "plan")
    assert [bool(mark) for mark in plan["lanes"][1]["marks"]] == ["roof" in text for text in plan["features"]]
    assert any(plan["lanes"][1]["marks"])


def test_a_pasted_sequence_is_not_charged_for_staying_near(inline):
    line = worked_example(horizon="open", rules=[COLOURS])
    near = line | {"rules": [COLOURS, {"type": "stability", "plan": list("AABA"), "cost": 9}]}
    rows = rows_of(call(inline, solved(inline, near), "comparison", {"text": "b a a a"}))
    alone = inline.http.post("/v1/evaluations", json={"instance": line, "sequence": list("BAAA")}).json()
    assert float(rows["Cost"][1]) == alone["cost"] and rows["Model changes"] == ["2", "1", "1 more"]


def test_jobs_are_compared_each_in_its_own_unit(inline):
    jobs = [solved(inline, worked_example(time_unit=unit)) for unit in ("s", "min")]
    rows = rows_of(call(inline, jobs[0], "comparison", other=jobs[1]["id"]))
    assert rows["Utility work"] == ["5 s", "5 minutes", "4.9 minutes less"]


@pytest.mark.parametrize(
    "text",
    [
        "K1 k2 (gap) K3",
        "Order\nK1\nK2\n(gap)\nK3\n",
        "Day · 3 units\nNo.\tOrder\tModel\nMon 5 May, early\n1\tK1\tA\n2\tK2\tA\n"
        "Break, 09:00 to 09:30\n3\t\t(gap)\n4\tK3\tB\n",
    ],
)
def test_names_are_found_in_what_is_pasted(text):
    assert pasted_names(text, ["A", "B", "K1", "K2", "K3"]) == ["K1", "K2", None, "K3"]


def test_a_slip_in_a_pasted_list_stays_so_that_it_is_refused():
    assert pasted_names("No.,Order\n1,K1\n2,K22\n", ["K1", "K2"]) == ["K1", "K22"]


def test_a_suggestion_is_tried_under_the_jobs_own_rules(inline):
    first = solved(inline, line := worked_example(horizon="open"))
    body = {"instance": line, "solver": {"max_iterations": 5_000}, "sequence": list("AABA"), "stays_near": True}
    near = inline.ended(call(inline, first, "again", body)["id"])
    tried = call(inline, near, "what-if", {"change": "faster", "station": "S", "what": "Faster"})
    before, after = (inline.http.get(f"/v1/jobs/{job['id']}/request").json()["instance"] for job in (near, tried))
    assert after["rules"] == before["rules"] != [] and after["models"][0]["mean"] == [pytest.approx(13 * 0.95)]


def test_a_remedy_that_was_taken_outlasts_its_trade_offs(inline):
    models = [{"name": name, "demand": 3} for name in "AB"]
    rules = [{"type": "spacing", "feature": "model", "value": "A", "at_most": 1, "in_any": 2}, COLOURS | {"min_run": 3}]
    job = solved(inline, {"horizon": "open", "models": models, "rules": rules})
    path = f"/v1/jobs/{job['id']}/trade-offs"
    remedy = inline.ended(inline.http.post(path).json()["items"][0]["job"])
    taken = inline.ended(call(inline, job, f"remedies/{remedy['id']}", {})["id"])
    inline.http.delete(path)
    assert inline.job(taken["id"])["result"]["sequence"] == remedy["result"]["sequence"] and not taken["batch"]
