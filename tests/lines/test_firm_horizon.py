"""The first part of a release holds, whatever happens."""

import random

import pytest

from tests.support.saved import SPACING, WEEKDAYS, SavedLine, at, orders_of, small_plant

TWO_SHIFTS = [
    {"name": "early", "days": WEEKDAYS, "start": "06:00", "end": "10:00"},
    {"name": "late", "days": WEEKDAYS, "start": "10:00", "end": "14:00"},
]
RUSH = {"id": "R", "model": "Van", "due": at("06:00")}


def kept(line, job):
    frozen = line.request(job)["instance"].get("frozen", [])
    assert job["result"]["orders"][: len(frozen)] == frozen
    return " ".join(frozen).replace("K", "")


def warned(job, text):
    return [warning for warning in job["result"]["warnings"] if text in warning]


@pytest.mark.parametrize(
    ("keep", "launched", "start", "count"),
    [
        (None, 0, None, 2),
        (4, 1, None, 4),
        (at("08:30"), 0, None, 3),
        ("2031-05-05", 3, None, 5),
        ({"days": 1}, 3, None, 5),
        ({"days": 2}, 3, None, 13),
        ({"days": 1}, 8, None, 8),
        ({"days": 1}, 0, at("12:00"), 2),
        ({"days": 0}, 0, None, 0),
        ({"days": 99}, 0, None, 20),
        ({"shifts": 1}, 1, None, 3),
        ({"shifts": 3}, 5, None, 11),
    ],
)
def test_keep_becomes_a_number_of_positions(inline, keep, launched, start, count):
    line = SavedLine(inline, small_plant(shifts=TWO_SHIFTS), orders_of("s" * 20), keep=2)
    line.release_as_listed()
    if launched:
        line.post("/launches", {"next": launched})
    job = line.plan(keep=keep, start_time=start)
    assert kept(line, job).split() == [str(launched + 1 + at) for at in range(count)]


@pytest.mark.parametrize(
    ("event", "firm", "warning"),
    [
        (("/orders", {"remove": ["K2"]}), "1 3 4 5", None),
        (("/holds", {"orders": ["K2"]}), "1 3 4 5", "drop out"),
        (("/holds", {"orders": ["K2"], "until": at("08:00")}), "1 3 4 5", "drop out"),
        (("/holds", {"orders": ["K2"], "until": at("07:00")}), "1 2 3 4 5", None),
        (("/orders", {"orders": [{"id": "K3", "model": "Van", "earliest": at("09:00")}]}), "1 2 4 5", "drop out"),
        (("/orders", {"orders": [{"id": "L", "model": "Van", "latest": at("08:00")}]}), "1 2 3 4 5", "due date"),
        (("/orders", {"orders": [{"id": "K4", "model": "Van", "latest": at("07:00")}]}), "1 2 3 4 5", "due date"),
    ],
)
def test_a_unit_drops_out_and_the_rest_close_up(inline, event, firm, warning):
    line = SavedLine(inline, orders=orders_of("s" * 9), keep=5)
    line.release_as_listed()
    line.post(*event)
    line.post("/orders", {"orders": [RUSH]})
    job = line.release()
    assert kept(line, job) == firm and line.sequence().index("R") in (len(firm.split()), len(firm.split()) + 1)
    assert len(job["warnings"]) == bool(warning) and (not warning or warning in job["warnings"][0])
    assert set(line.sequence()) | {one["order"] for one in job["waiting"]} == set(line.book())
    assert "within the firm horizon" in line.get("/orders/R")["reason"]


def test_179_of_180_stay(inline):
    line = SavedLine(inline, small_plant(launch_interval=2, stations=[], models=[{"name": "Sedan"}], extra_times=[]))
    line.post("/orders", {"orders": orders_of("s" * 200)})
    line.release_as_listed()
    line.post("/orders", {"orders": [RUSH | {"model": "Sedan"}], "remove": ["K5"]})
    line.release(keep=180)
    assert line.sequence()[:180] == [f"K{number}" for number in range(1, 181) if number != 5] + ["R"]


def test_a_cancelled_unit_counts_until_the_next_launch(inline):
    line = SavedLine(inline, orders=orders_of("s" * 9), keep=4)
    line.release_as_listed()
    line.post("/orders", {"remove": ["K3"]})
    assert kept(line, line.plan()) == "1 2 4" and kept(line, line.plan(keep=at("09:00"))) == "1 2 4 5"
    line.post("/launches", {"next": 1})
    assert kept(line, line.plan()) == "2 4 5 6"


def test_a_breach_among_kept_units_is_a_warning_and_can_be_released(inline):
    line = SavedLine(inline, small_plant(SPACING), orders_of("SsSsSss"), keep=3)
    line.release_as_listed()
    line.post("/orders", {"remove": ["K2"]})
    job = line.release()
    assert kept(line, job) == "1 3" and line.sequence()[2] != "K5" and job["result"]["violations"] == []
    (warning,) = warned(job, "is excused")
    assert "At most 1 in any 2" in warning and "'K1', 'K3'" in warning


def test_a_unit_out_of_turn_does_not_move_the_kept_unit_behind_it(inline):
    line = SavedLine(inline, small_plant(SPACING), orders_of("SsSsSss"), keep=3)
    line.release_as_listed()
    line.launch(("K5", "06:00"))
    job = line.plan()
    (warning,) = warned(job, "is excused")
    assert kept(line, job) == "1 2 3" and "At most 1 in any 2" in warning and "'K1'" in warning
    job = line.plan(keep=0)
    assert job["result"]["orders"][0] not in ("K1", "K3") and not warned(job, "is excused")


def test_kept_units_use_up_a_quota(inline):
    quota = {"type": "quota", "feature": "sunroof", "per": "day", "at_most": 2}
    line = SavedLine(inline, small_plant(quota), orders_of("SSssssss" + "Ssss"), keep={"days": 2})
    line.release_as_listed()
    line.post("/orders", {"remove": ["K3"], "orders": orders_of("s" * 12 + "S")[12:]})
    job = line.release()
    assert len(line.sequence(feature="sunroof", day="2031-05-05")) == 3 and warned(job, "is excused")


@pytest.mark.parametrize(
    ("keep", "cause"),
    [
        ({"shifts": 1}, "has no shifts"),
        ({}, "either `days` or `shifts`"),
        ({"days": 1, "shifts": 1}, "either `days` or `shifts`"),
        ({"days": -1}, "greater than or equal to 0"),
        ({"weeks": 1}, "unknown"),
        ("2 days", "a number of units, a date or a time, or an object"),
    ],
)
def test_a_horizon_that_cannot_be_counted_is_refused(inline, keep, cause):
    line = SavedLine(inline, small_plant(shifts=[]), orders_of("s"))
    assert cause in line.refusal("/plans", {"keep": keep})
    assert cause in line.refusal("", line.body | {"keep": keep}, method="PUT")


RULES = [
    SPACING,
    SPACING | {"in_any": 3},
    {"type": "spacing", "feature": "tall", "at_least": 1, "in_any": 4},
    {"type": "quota", "feature": "sunroof", "at_most": 2, "per": "shift"},
    {"type": "quota", "feature": "tall", "at_least": 1, "per": "shift"},
    {"type": "quota", "feature": "tall", "at_least": 2, "at_most": 3, "in_each": 5},
    {"type": "changeover", "feature": "model", "max_run": 2},
    {"type": "changeover", "feature": "model", "min_run": 2},
    {"type": "changeover", "feature": "model", "max_run": 2, "carry_over": False},
    {"type": "precedence", "feature": "sunroof", "before": {"feature": "tall"}},
]


@pytest.mark.parametrize("seed", range(60))
def test_after_any_mishap_a_plan_keeps_the_firm_units_and_can_be_released(inline, seed):
    draw = random.Random(seed)
    orders = orders_of(draw.choices("ssSvvV", k=14))
    line = SavedLine(inline, small_plant(RULES[seed % len(RULES)], shifts=TWO_SHIFTS), orders, keep=draw.randint(2, 9))
    line.release(start_time=at("06:00"))
    if len(line.sequence()) > 3:
        line.post("/launches", {"next": draw.randint(1, 2)})
    firm = line.sequence(limit=line.body["keep"])
    cancelled, held = draw.sample(list(line.book(state="open")), 2)
    line.post("/orders", {"remove": [cancelled], "orders": [RUSH | {"features": {"sunroof": seed % 2 == 0}}]})
    line.post("/holds", {"orders": [held]})
    line.release()
    remaining = [name for name in firm if name not in (cancelled, held)]
    assert line.sequence()[: len(remaining)] == remaining
