"""The next unit from a saved line's buffer."""

import pytest

from solver import warm_up
from solver.buffer import choosing
from tests.support.saved import SPACING, SavedLine, at, orders_of, small_plant

CHANGE = {"type": "changeover", "feature": "model", "time": 120}


def rules_alone(*rules, **changes):
    models = [{"name": "Sedan"}, {"name": "Van"}]
    return small_plant(*rules, stations=[], extra_times=[], models=models, **changes)


def released(service, plant, orders):
    line = SavedLine(service, plant, orders)
    line.release_as_listed()
    return line


def ask(line, **buffer):
    return line.post("/next", buffer, 200)


def whole(line, **buffer):
    choice = ask(line, **buffer)
    return " ".join((name or "-").lstrip("K") for name in [choice["order"], *choice["then"]])


def test_it_carries_on_from_the_launches_and_changes_nothing(inline):
    line = released(inline, rules_alone(SPACING), orders_of("SsSsSs"))
    line.launch(("K1", "06:00"))
    before = line.get()
    choice = ask(line, lanes=[["K3", "K5"], ["K4"], []], lane_length=2, arriving="K6")
    assert choice == {
        "release": 1,
        "order": "K4",
        "lane": 2,
        "put": 2,
        "then": ["K3", "K6", "K5"],
        "violations": [],
        "gap": False,
        "reason": None,
        "plain": False,
    }
    (broken,) = ask(line, lanes=[["K3", "K4"]])["violations"]
    assert (broken["rule"], broken["order"], broken["hard"], broken["launch_at"]) == (0, "K3", True, at("07:00"))
    assert line.get() == before


def test_stations_count_with_what_the_launches_left_them(inline):
    line = released(inline, small_plant(), orders_of("SSs"))
    line.launch(("K1", "06:00"))
    assert [whole(line, store=["K2", "K3"], stability_cost=cost) for cost in (0.1, 1e4)] == ["3 2", "2 3"]


def test_a_place_is_that_of_the_release_as_made_against_the_launches_since(inline):
    """K4 is two places early after one launch, and on time after three. It saves a change of model."""
    line = released(inline, rules_alone(CHANGE | {"time": None, "cost": 1.5}), orders_of("vsvvsv"))
    line.launch(("K1", "06:00"))
    assert ask(line, store=["K2", "K4"], stability_cost=1)["order"] == "K2"
    line.launch(("K3", "07:00"))
    line.launch(("K6", "08:00"))
    assert ask(line, store=["K2", "K4"], stability_cost=1)["order"] == "K4"


def test_units_launched_before_the_release_was_made_take_no_place(inline):
    line = SavedLine(inline, rules_alone(CHANGE | {"time": None, "cost": 1.5}), orders_of("svvv"))
    job = line.plan(start_time=at("06:00"), solver={"name": "none", "initial_sequence": ["K1", "K2", "K3", "K4"]})
    line.launch(("K4", "06:00"))
    line.release(job)
    assert whole(line, store=["K2", "K1"], stability_cost=1) == "1 2"


def test_each_unit_of_an_order_has_its_own_place_and_an_unplanned_one_is_last(inline):
    line = SavedLine(inline, rules_alone(), [{"id": "K1", "model": "Van", "quantity": 3}, {"id": "K2", "model": "Van"}])
    line.release(start_time=at("06:00"), solver={"name": "none", "initial_sequence": ["K1", "K1", "K2", "K1"]})
    line.post("/orders", {"orders": [{"id": "K0", "model": "Van"}]})
    line.post("/launches", {"next": 1})
    assert whole(line, store=["K0", "K2", "K1", "K1"]) == "1 2 1 0"


def test_a_held_unit_blocks_its_lane_until_its_hold_ends(inline):
    line = released(inline, rules_alone(), orders_of("ssss"))
    line.post("/holds", {"orders": ["K1"], "until": at("07:00"), "reason": "No seats"})
    line.post("/holds", {"orders": ["K4"]})
    assert whole(line, lanes=[["K1", "K2"], ["K3"], ["K4"]]) == "3 1 2"
    nothing = ask(line, lanes=[["K1", "K2"], ["K4", "K3"]])
    assert (nothing["order"], nothing["gap"]) == (None, False) and "'K1': It is held until" in nothing["reason"]
    assert ask(line, lanes=[["K1", "K2"]], at=at("07:00"))["order"] == "K1"


def test_a_hold_that_ends_overnight_still_holds_in_overtime(inline):
    line = released(inline, rules_alone(), orders_of("s"))
    line.post("/holds", {"orders": ["K1"], "until": at("23:00")})
    assert ask(line, store=["K1"], at=at("14:30"))["order"] is None


@pytest.mark.parametrize("date", ["due", "latest"])
@pytest.mark.parametrize("time", [at("06:00", 2), at("06:00")])
def test_a_rush_order_goes_first(inline, date, time):
    line = released(inline, small_plant(), orders_of("sss"))
    line.post("/orders", {"orders": [{"id": "K9", "model": "Van", date: time}]})
    assert ask(line, store=["K1", "K2", "K3", "K9"])["order"] == "K9"


def test_quotas_and_parts_count_what_has_been_launched(inline):
    quota = {"type": "quota", "feature": "model", "value": "Van", "at_most": 1, "per": "day"}
    supply = {"type": "supply", "feature": "sunroof", "stock": 1, "since": at("05:00")}
    line = SavedLine(inline, rules_alone(quota, supply), orders_of("VvSs"))
    line.launch(("K1", "06:00"))
    choice = ask(line, store=["K2", "K3", "K4"])
    assert (choice["order"], choice["release"]) == ("K4", None)
    assert [ask(line, store=[name])["violations"][0]["type"] for name in ("K2", "K3")] == ["quota", "supply"]
    assert ask(line, store=["K2"], at=at("06:00", 6))["violations"] == []


def test_a_changeover_is_answered_gap_by_gap(inline):
    line = released(inline, rules_alone(CHANGE), orders_of("sv"))
    line.launch(("K1", "06:00"))
    for time, expected in ("07:00", "- - 2"), ("08:00", "- 2"):
        assert whole(line, store=["K2"]) == expected and ask(line, store=["K2"])["gap"]
        line.launch((None, time))
    assert whole(line, store=["K2"]) == "2"


def test_gaps_do_not_count_as_places(inline):
    line = released(inline, rules_alone(CHANGE), orders_of("svs"))
    line.launch(("K1", "06:00"))
    assert whole(line, store=["K3", "K2"], stability_cost=100) == "- - 2 - - 3"


def test_a_process_without_kernels_answers_plainly(inline, monkeypatch):
    line = released(inline, small_plant(SPACING), orders_of("SsSs"))
    line.launch(("K1", "06:00"))
    warm_up()
    monkeypatch.setattr(choosing._compiled, "_flag", False)
    choice = ask(line, lanes=[["K3", "K2"], ["K4"]])
    assert (choice["order"], choice["lane"], choice["plain"]) == ("K4", 2, True)


@pytest.mark.parametrize(
    ("body", "location", "cause"),
    [
        ({"lanes": [[], ["K2", "K7"]]}, ["lanes", 1, 1], "no order 'K7'"),
        ({"store": ["K2"], "arriving": "K2"}, ["arriving"], "than the 1 that are open"),
        ({"store": ["K1"]}, ["store", 0], "than the 0 that are open"),
        ({"store": ["K2"] * 50_000}, ["store"], "the limit is 1,000"),
        ({"store": ["K2"], "time_limit": 60}, ["time_limit"], "2"),
    ],
)
def test_a_buffer_that_cannot_be_is_refused(inline, body, location, cause):
    line = SavedLine(inline, orders=orders_of("ss"))
    line.launch(("K1", "06:00"))
    (problem,) = line.post("/next", body, 422)["detail"]
    assert problem["loc"] == ["body", *location] and cause in problem["msg"]


def test_an_empty_buffer_and_a_line_without_a_shift_say_so(inline):
    assert ask(SavedLine(inline), lanes=[[], []])["reason"] == "The buffer is empty."
    shifts = [{"name": "early", "start": "06:00", "end": "14:00", "until": "2031-05-05"}]
    line = SavedLine(inline, rules_alone(shifts=shifts), orders_of("s"))
    assert line.post("/next", {"store": ["K1"], "at": at("06:00", 6)}, 409)["code"] == "no_shift"


def test_the_largest_buffers_are_answered_on_each_database(service):
    line = released(service, rules_alone(SPACING, shifts=[]), orders_of("Ss" * 500))
    names = [f"K{number}" for number in range(1_000, 0, -1)]
    assert whole(line, store=names).startswith("1 2 3 4")
    choice = ask(line, lanes=[names[at::20][::-1] for at in range(20)])
    assert (choice["order"], choice["lane"], len(choice["then"])) == ("K1", 20, 999)


def test_without_a_release_ties_go_to_the_order_that_came_first(inline):
    line = SavedLine(inline, rules_alone(), orders_of("s" * 12))
    assert whole(line, lanes=[["K10", "K11"], ["K9", "K12"], ["K2"]]) == "2 9 10 11 12"


@pytest.mark.parametrize("rule", [{"pairs": [{"after": "Sedan", "next": "Van"}]}, {"min_run": 3}])
def test_a_change_that_the_buffer_cannot_avoid_is_named(inline, rule):
    line = SavedLine(inline, rules_alone({"type": "changeover", "feature": "model"} | rule), orders_of("svs"))
    line.launch(("K1", "06:00"))
    assert [(one["type"], one["hard"]) for one in ask(line, store=["K2"])["violations"]] == [("changeover", True)]


@pytest.mark.parametrize("per", [{}, {"per": "day"}])
def test_it_waits_for_a_quota_only_if_that_starts_afresh(inline, per):
    quota = {"type": "quota", "feature": "sunroof", "at_most": 1} | per
    line = SavedLine(inline, rules_alone(quota, gaps={}, launch_interval=1), orders_of("SSs"))
    assert whole(line, lanes=[["K1", "K2"], ["K3"]], at=at("06:00")) == "1 3 2"
    line.launch(("K1", "06:00"))
    choice = ask(line, store=["K2"])
    assert (choice["gap"], choice["order"], len(choice["violations"])) == ((True, None, 0) if per else (False, "K2", 1))
