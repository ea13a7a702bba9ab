"""Under hard rules, orders wait sooner than a plan fails."""

import random

import numpy as np
import pytest

from benchmarks.crowded import crowded_book, longest_by_plain_search, planned_sequence
from solver import Instance
from solver.auto.reordering import tight
from solver.auto.reordering.longest import WORTH, Wish, longest_sequence
from solver.line.construction import even_spread
from solver.line.evaluator import score
from solver.line.problem import Problem
from tests.support.lines import DATA, generated, load
from tests.support.saved import SPACING, WEEKDAYS, SavedLine, at, small_plant

START = {"start_time": at("06:00")}
ONE_HYBRID = {"type": "quota", "feature": "hybrid", "at_most": 1, "per": "day"}
FOUR_A_DAY = [{"name": "early", "days": WEEKDAYS, "start": "06:00", "end": "10:00"}]


def orders(*groups):
    """Each group is a count, features, and perhaps more fields."""
    units = [({"features": features}, *more) for count, features, *more in groups for _ in range(count)]
    return [{"id": f"K{n}", "model": "Sedan", **own, **dict(*more)} for n, (own, *more) in enumerate(units, 1)]


def waiting(job):
    return {one["order"]: one["reason"] for one in job["waiting"]}


def test_a_hybrid_waits_so_that_four_latest_times_hold(inline):
    book = orders((12, {"hybrid": True}), (32, {}), (4, {}, {"latest": "2031-05-05"}))
    line = SavedLine(inline, small_plant(ONE_HYBRID, shifts=FOUR_A_DAY), book)
    job = line.release(**START)
    assert list(waiting(job)) == ["K12"] and "in each day" in waiting(job)["K12"] and job["warnings"] == []
    assert sorted(line.sequence(day="2031-05-05")) == ["K45", "K46", "K47", "K48"]


def test_nineteen_units_under_a_longest_run_and_a_spacing_rule(inline):
    case = load(DATA / "nineteen-units.json")
    line = SavedLine(inline, case["line"]["instance"], case["orders"]["orders"])
    job = line.release(**case["plan"])
    assert 0 < sum(one["units"] for one in job["waiting"]) < 19 and job["result"]["feasible"]


def test_the_one_order_that_can_begin_does(inline):
    rules = SPACING | {"in_any": 4}, {"type": "changeover", "feature": "colour", "max_run": 2}
    teal, roof = {"colour": "teal"}, {"sunroof": True}
    line = SavedLine(inline, small_plant(*rules), orders((4, teal), (2, teal | roof), (1, {"colour": "blue"} | roof)))
    line.launch(("K1", "06:00"), ("K2", "07:00"))
    assert line.plan()["result"]["orders"] == ["K7", "K3", "K4"]


def test_no_hybrid_waits_for_a_quota_that_no_hybrid_uses(inline):
    hybrid, roof = {"hybrid": True}, {"sunroof": True}
    book = orders((1, roof), (1, roof | hybrid), (1, hybrid), (1, {}))
    job = SavedLine(inline, small_plant(ONE_HYBRID, SPACING | {"in_any": 3}), book).plan(**START)
    assert "K3" in job["result"]["orders"] and list(waiting(job)) == ["K2"]


def test_a_rule_is_named_only_if_it_alone_has_no_room(inline):
    runs = {"type": "changeover", "feature": "colour", "min_run": 2, "max_run": 4}
    book = orders((5, {"colour": "red", "sunroof": True}), (5, {"colour": "black"}), (5, {"colour": "white"}))
    line = SavedLine(inline, small_plant(SPACING | {"in_any": 3}, runs), book)
    job = line.plan(**START)
    assert set(waiting(job).values()) == {"No place was found for it under the hard rules together."}
    assert len(job["waiting"]) == 4

    path = f"/v1/jobs/{job['id']}/trade-offs"
    for item in inline.http.post(path).json()["items"]:
        inline.ended(item["job"])
    found = inline.http.get(path).json()
    assert [item["more_units"] for item in found["items"]] == [4, 4]
    assert all("4 more units are planned" in item["message"] for item in found["items"])
    assert found["message"].startswith("4 units wait. More are planned without any one of these: rule 1")
    assert all(len(inline.job(item["job"])["result"]["orders"]) == 15 for item in found["items"])


def test_an_urgent_order_does_not_wait_to_make_room_for_one_other(inline):
    both = {"sunroof": True, "towbar": True}
    book = orders((3, {"sunroof": True}), (3, {"towbar": True}), (3, both), (1, both, {"due": "2031-05-05"}), (6, {}))
    rules = (SPACING | {"feature": name, "in_any": 3} for name in both)
    assert "K10" in SavedLine(inline, small_plant(*rules), book).plan(**START)["result"]["orders"]


@pytest.mark.parametrize("seed", range(12))
def test_a_crowded_book_gets_a_valid_plan_that_is_nearly_as_long_as_any(inline, seed):
    book = crowded_book(random.Random(seed))
    sequence = planned_sequence(inline, book)
    assert book.is_valid(sequence) and len(sequence) >= 0.95 * longest_by_plain_search(book, 20_000)


def test_a_book_that_only_just_meets_its_rules_is_planned_whole(monkeypatch):
    monkeypatch.setattr(tight, "LEAST_SECONDS", 600)
    monkeypatch.setattr(tight, "MOST_SECONDS", 600)
    problem = Problem.from_instance(Instance.model_validate(generated("hard-rules/runs-200")))
    units = even_spread(problem)
    found = longest_sequence(problem, Wish(units, np.full_like(units, WORTH)), 0, len(units))
    assert len(found) == 200 and score(problem, found).breaches == 0
