"""Jobs with gaps, part supply and early costs, through every route that reads a sequence."""

import csv
import io
import json
from contextlib import closing

import openpyxl
import pytest

from app.cli.explain import explain_request
from app.cli.summary import summarise
from app.formats.writing.launch_list import launch_list
from app.setup.settings import Settings
from solver import Instance, Result, evaluate
from tests.support.gap_lines import FAMILIES, any_sequence, family_line, with_gaps
from tests.support.inline import Inline
from tests.support.lines import valid_lines_with_rules
from tests.support.plain_orders import names

QUICK = {"max_iterations": 5_000, "threads": 1, "time_limit": 2, "simulation_runs": 20}
PLAN = ["B", None, None, "A1", None, "A2"]
NO_TWO = {"type": "spacing", "feature": "model", "value": "A", "at_most": 1, "in_any": 2}


def solved(service, line, **solver):
    return service.solve({"instance": line, "solver": QUICK | solver})


def kept(service, line, sequence, **solver):
    return solved(service, line, name="none", initial_sequence=sequence, **solver)


def get(service, job, part, **query):
    reply = service.http.get(f"/v1/jobs/{job['id']}/{part}", params=query)
    assert reply.status_code == 200, reply.text
    return reply


def figures(service, job):
    return {one["label"]: (one["text"], one["baseline"]) for one in get(service, job, "verdict").json()["figures"]}


def replanned(service, job, **changes):
    reply = service.http.post(f"/v1/jobs/{job['id']}/replan", json=changes)
    assert reply.status_code == 202, reply.text
    return service.ended(reply.json()["id"])


def trade_offs(service, job):
    reply = service.http.post(f"/v1/jobs/{job['id']}/trade-offs", json={})
    assert reply.status_code == 202, reply.text
    for one in (reply.json()["control"], *(item["job"] for item in reply.json()["items"])):
        service.ended(one)
    found = get(service, job, "trade-offs").json()
    return {item["without"] if item["rule"] is None else item["rule"]: item for item in found["items"]}


def without_parts(**more):
    line = family_line(rules=[FAMILIES], **more)
    del line["gaps"]
    return line


@pytest.fixture(scope="module")
def job(inline):
    job = solved(inline, family_line())
    assert names(job["result"]) == PLAN
    return job


def test_an_evaluation_takes_gaps_and_adds_the_needed_ones(inline, job):
    body = {"instance": family_line(), "sequence": ["B", "A1", None, "A2", None]}
    result = inline.http.post("/v1/evaluations", json=body).json()
    assert (names(result), result["gaps"], result["cost"]) == (PLAN, 3, job["result"]["cost"])
    assert inline.http.get("/v1/jobs").json()["items"][0]["result"]["gaps"] == 3


def test_each_export_has_a_row_with_its_time_for_a_gap(inline, job):
    units = get(inline, job, "schedule").json()["units"]
    assert [unit["model"] for unit in units] == job["result"]["sequence"]
    assert (units[1]["launch_at"], units[1]["idle_time"]) == ("2031-05-06T06:05:00", [5])
    marked = ["Van", "(gap)", "(gap)", "Car", "(gap)", "Car"]
    rows = list(csv.DictReader(io.StringIO(get(inline, job, "schedule", format="csv").text)))
    assert [row["model"] for row in rows] == marked and "06:20" in rows[4]["launch_at"]
    book = openpyxl.load_workbook(io.BytesIO(get(inline, job, "schedule", format="xlsx").content))
    for sheet in ("Launch list", "Detail"):
        assert [row[1] for row in book[sheet].values][1:] == marked
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert (summary["units"], summary["gaps"]) == (3, 3)
    listing = get(inline, job, "launch-list").json()
    assert listing["rows"][1][:5] == [2, "06:05", None, "(gap)", None] and "3 units · 3 gaps" in listing["subtitle"]
    assert "Van, (gap), (gap), Car" in summarise({"instance": family_line()}, Result(**job["result"]))


def test_positions_past_the_last_shift_are_listed_without_a_time(inline):
    line = without_parts(shifts=[{"name": "Early", "start": "06:00", "end": "06:30", "until": "2031-05-06"}])
    job = kept(inline, line, ["B", "A1", "A2"])
    result = evaluate(Instance(**line | {"shifts": []}), ["A1", "B", "A2"])
    listing = launch_list({"instance": line}, result)
    assert [row[1] for row in listing.rows[-2:]] == ["06:25", None] and len(listing.rows) == 7
    assert not get(inline, job, "moves", position=1).json()["moves"][3]["feasible"]


def test_the_verdict_gives_the_time_of_changeovers_and_of_waiting(inline, job):
    verdict = get(inline, job, "verdict").json()
    assert (
        "10 minutes of changeover time, 5 minutes of waiting for parts, 1 family change, 3 gaps" in verdict["headline"]
    )
    assert "This sequence has 3 gaps: 2 for changeovers and 1 to wait for parts." in verdict["explanation"]
    found = figures(inline, kept(inline, family_line(current_sequence=["A1", "B", "A2"]), PLAN))
    assert found["Changeover time"] == ("10 minutes", "20 minutes") and found["Gaps"] == ("3", "4")
    assert found["Waiting for parts"] == ("5 minutes", "0 s") and found["Family changes"] == ("1", "2")


@pytest.mark.parametrize(
    ("sequence", "causes"),
    [
        ([None, "B", "A1", "A2"], "2 for changeovers and 1 to wait for parts"),
        (["B", "A1", None, None, None, "A2"], "2 for changeovers, 1 to wait for parts and 2 spare"),
        (["A1", "B", None, None, None, "A2"], "4 for changeovers and 1 spare"),
        (["A1", None, "A2", "B"], "2 for changeovers and 1 spare"),  # A2 lacks its part all the same.
    ],
)
def test_a_spare_gap_waits_for_parts_only_if_a_unit_would_lack_them_without_it(inline, sequence, causes):
    assert f"gaps: {causes}." in get(inline, kept(inline, family_line(), sequence), "verdict").json()["explanation"]


def test_the_verdict_has_the_baseline_that_the_service_had_room_for(tmp_path):
    models = [{"name": name, "demand": 4} for name in "AB"]
    line = {"models": models, "horizon": "open", "rules": [{"type": "changeover", "feature": "model", "gaps": 5}]}
    with closing(Inline(tmp_path, max_units=20)) as service:
        found = figures(service, solved(service, line))
    assert found["Total cost"] == ("5", "5") and found["Changeover time"] == ("5 takts", "5 takts")


def test_a_window_may_bind_the_sequence_and_lie_past_the_end_of_its_baseline(inline):
    line = {"models": [{"name": "A", "demand": 2, "latest": 3}], "horizon": "open", "gaps": {}}
    assert figures(inline, kept(inline, line, ["A", None, None, "A"]))["Broken rules"] == ("1 with 1 violation", "0")


def test_early_units_and_gaps_too_many_are_named(inline):
    line = without_parts(early_cost=1)
    line["orders"][1]["due"] = 9
    job = kept(inline, line, PLAN)
    assert get(inline, job, "verdict").json()["problems"] == ["1 spare gap more than the line allows."]
    assert figures(inline, job)["Early units"][0] == "1"


def test_advice_calls_no_work_unavoidable_that_a_gap_would_avoid(inline):
    line = {"launch_interval": 10, "stations": [{"name": "S", "length": 15}], "horizon": "open", "gaps": {}}
    job = kept(inline, line | {"models": [{"name": "A", "demand": 4, "mean": [15]}]}, ["A", "A", "A", None, "A"])
    (station,) = get(inline, job, "advice").json()["stations"]
    assert (station["utility_time"], station["unavoidable_utility_time"]) == (10, 0)


def test_moves_work_out_the_needed_gaps_again(inline, job):
    moves = get(inline, job, "moves", position=1).json()["moves"]
    last = evaluate(Instance(**family_line()), ["A1", None, "A2", "B"])
    assert [move["lands_at"] for move in moves] == [1, 1, 1, 4, 5, 6]
    assert moves[5]["cost_change"] == last.cost - job["result"]["cost"] and "Packs" in moves[5]["breaks"][0]
    reply = inline.http.get(f"/v1/jobs/{job['id']}/moves", params={"position": 2})
    assert reply.status_code == 422 and "is a gap" in reply.text


def test_moves_on_a_very_long_line_with_gaps_are_refused(inline):
    line = {"models": [{"name": "A", "demand": 5_000}], "horizon": "open", "gaps": {}}
    reply = inline.http.get(f"/v1/jobs/{kept(inline, line, ['A'] * 5_000)['id']}/moves", params={"position": 1})
    assert reply.status_code == 422 and "too large" in reply.text


@pytest.mark.parametrize(("keep", "count"), [(2, 2), (6, 6), ("2031-05-06T06:20", 5), ("2031-05-09", 6)])
def test_a_replan_keeps_positions_with_their_gaps(inline, job, keep, count):
    new = replanned(inline, job, keep=keep, stability_cost=1)
    instance = get(inline, new, "request").json()["instance"]
    assert instance["frozen"] == PLAN[:count] and instance["rules"][-1]["plan"] == PLAN == names(new["result"])
    assert (get(inline, new, "verdict").json()["standing"] == "Wholly frozen") == (count == 6)


def test_kept_gaps_are_no_violation_when_their_changeover_is_called_off(inline):
    old = solved(inline, without_parts(current_sequence=["A1", None, None, "B", None, None, "A2"]))
    new = replanned(inline, old, keep=2, remove=["A1", "A2"], add=[{"id": "B2", "model": "Van"}])
    assert new["status"] == "succeeded" and names(new["result"]) == ["B", None, "B2"]
    assert get(inline, new, "request").json()["instance"]["current_sequence"] == ["B", None, "B2"]


def test_a_carried_baseline_keeps_its_spare_gaps_and_not_those_of_a_removed_order(inline):
    old = solved(inline, family_line(current_sequence=[None, "A1", None, None, "B", None, None, "A2"]))
    new = replanned(inline, old, remove=["B"])
    assert get(inline, new, "request").json()["instance"]["current_sequence"] == [None, "A1", "A2"]


def test_an_interrupted_job_goes_on_from_its_sequence_with_its_gaps(inline):
    line = {"models": [{"name": "A", "demand": 30, "mean": [15]}], "stations": [{"name": "S", "length": 15}]}
    line |= {"launch_interval": 10, "horizon": "open", "gaps": {}, "utility_cost": 100}
    best = evaluate(Instance(**line), ["A", None] * 30)
    job_id = inline.submit({"instance": line, "solver": QUICK | {"max_iterations": 1}})
    inline.connections.changes.hand_back(inline.connections.changes.claim(600), best)
    assert inline.ended(job_id)["result"]["sequence"] == best.sequence


def test_trade_offs_price_changeovers_and_supply(inline, job):
    found = trade_offs(inline, job)
    # Without the changeover, the line would wait that much longer for the packs.
    assert (found[0]["saving"], found[1]["saving"]) == (0, 6) and "1 fewer gap" in found[1]["message"]


def test_the_due_dates_saving_includes_what_their_gaps_cost(inline):
    line = without_parts(late_weight=100, stations=[], models=[{"name": "Car"}, {"name": "Van"}])
    line["rules"] = [FAMILIES | {"feature": "model"}]
    line["orders"] = [{"id": "A1", "model": "Car", "due": 1}, {"id": "B", "model": "Van", "due": 4}]
    line["orders"].append({"id": "A2", "model": "Car"})
    assert trade_offs(inline, solved(inline, line))["due_dates"]["saving"] == 2


def test_spare_gaps_are_offered_as_a_remedy(inline, capsys):
    models = [{"name": "A", "demand": 2}, {"name": "B", "demand": 1, "latest": 1}]
    line = {"models": models, "horizon": "open", "rules": [NO_TWO]}
    remedy = trade_offs(inline, solved(inline, line))["gap_limit"]
    assert remedy["feasible"] and remedy["message"].endswith("The sequence that was found has 1 spare gap.")
    explain_request({"instance": line, "solver": QUICK}, None, Settings(), as_json=False)
    assert "    B, A, (gap), A\n" in capsys.readouterr().out


def test_a_latest_before_the_parts_come_is_explained(inline):
    line = family_line()
    for order in line["orders"][:2]:
        order["latest"] = 5
    reply = inline.http.post("/v1/jobs", json={"instance": line})
    assert reply.status_code == 422 and "only 1 have come by then" in reply.text
    # This one takes a search: B must follow both cars.
    line = family_line()
    line["orders"][2]["latest"] = 7
    line["rules"].append({"type": "precedence", "feature": "model", "value": "Car", "before": {"feature": "van"}})
    failed = solved(inline, line)
    remedies = {cause for cause, item in trade_offs(inline, failed).items() if item["feasible"]}
    assert failed["status"] == "failed" and remedies == {0, 1, 2, "windows"}


def test_frozen_units_keep_the_gaps_of_a_rule_that_is_left_out(inline):
    line = without_parts(frozen=["B", "A1"])
    line["orders"][0]["earliest"] = 4
    item = trade_offs(inline, solved(inline, line))[0]
    assert item["feasible"] and names(inline.job(item["job"])["result"]) == ["B", None, None, "A1", "A2"]


def test_a_rule_whose_gaps_the_line_cannot_do_without_has_no_trade_off(inline):
    line = without_parts()
    line["orders"][0]["earliest"] = 5
    assert list(trade_offs(inline, solved(inline, line))) == ["windows", "due_dates"]


@pytest.mark.slow
def test_every_report_and_replan_of_random_lines(inline):
    with_a_gap = 0
    for seed, (line, _) in enumerate(valid_lines_with_rules(range(80), with_gaps, units=(2, 5))):
        expected = {"objective": "expected"} if seed % 5 == 0 else {}
        job = kept(inline, line, any_sequence(line, seed)) if seed % 3 == 1 else solved(inline, line, **expected)
        result, plan = job["result"], names(job["result"])
        with_a_gap += None in plan
        for part in ("advice", "launch-list.xlsx", "schedule?format=xlsx"):
            assert inline.http.get(f"/v1/jobs/{job['id']}/{part}").status_code == 200
        assert figures(inline, job).get("Gaps", ["0"])[0] == str(result["gaps"])
        units = get(inline, job, "schedule").json()["units"]
        assert sum(sum(unit["idle_time"]) for unit in units) == pytest.approx(result["idle_time"], abs=1e-6)
        assert get(inline, job, "moves", position=len(plan)).json()["moves"][-1]["feasible"] == result["feasible"]
        if seed % 4 == 0:
            trade_offs(inline, job)
        if result["feasible"]:
            keep = seed % len(plan) + 1
            new = replanned(inline, job, keep=keep, add=[{"id": "new", "model": "M0", "quantity": 0}])
            assert new["status"] == "succeeded" and names(new["result"])[:keep] == plan[:keep], json.dumps(line)
    assert with_a_gap > 10
