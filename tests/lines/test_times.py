"""When each released unit goes, and when an order may."""

from datetime import datetime, timedelta

import pytest

from tests.support.saved import MONDAY, SavedLine, at, orders_of, small_plant

FIVE_MINUTES = small_plant(launch_interval=5, stations=[], extra_times=[], models=[{"name": "Sedan"}, {"name": "Van"}])
NIGHT = [{"name": "night", "start": "22:00", "end": "06:00"}]


def released(service, plant=FIVE_MINUTES, count=30, **body):
    line = SavedLine(service, plant, orders_of("s" * count))
    line.release_as_listed(**body)
    return line


def times(line, count=2):
    """As the sequence, the launch list and each order's own view have them."""
    units = line.get("/sequence", limit=count)["units"]
    own = [line.get(f"/orders/{unit['order']}")["planned"][0] for unit in units]
    on_paper = [(row["Order"], row["Launch"] and row["Launch"][:5]) for row in line.sheet()[:count]]
    assert own == units and on_paper == [
        (unit["order"], unit["launch_at"] and unit["launch_at"][11:16]) for unit in units
    ]
    return [unit["launch_at"] for unit in units]


@pytest.mark.parametrize("form", ["minutes", "end", "break"])
def test_no_expected_time_falls_inside_a_stop(inline, form):
    line = released(inline)
    line.post("/launches", {"through": at("06:55")})
    job = line.plan()
    if form == "break":
        line.save(instance=FIVE_MINUTES | {"breaks": [{"start": at("07:00"), "end": at("07:25")}]})
    else:
        stop = line.post("/stops", {"start": at("07:00"), form: 25 if form == "minutes" else at("07:25")}, 201)
        assert line.get("/stops")["items"] == [stop] and (stop["end"], stop["minutes"]) == (at("07:25"), 25)
        assert (line.get()["revision"], line.get()["attention_codes"]) == (1, ["stopped"])
        line.release(job)
    assert times(line) == [at("07:25"), at("07:30")] == line.plan()["result"]["launch_at"][:2]
    line.post("/launches", {"next": 6})
    assert [one["at"] for one in line.get("/launches")["items"][-6::5]] == [at("07:25"), at("07:50")]
    assert line.plan()["result"]["launch_at"][0] == at("07:55")


def test_a_stop_can_be_removed(inline):
    line = released(inline)
    first, second = (line.post("/stops", {"start": at(time), "minutes": 10}) for time in ("06:02", "06:30"))
    assert times(line) == [at("06:00"), at("06:15")]
    assert line.get("/stops", cursor=line.get("/stops", limit=1)["next_cursor"])["items"] == [second]
    line.call("DELETE", f"/stops/{first['id']}", status=204)
    assert times(line) == [at("06:00"), at("06:05")]
    assert line.call("DELETE", f"/stops/{first['id']}", status=404)["code"] == "not_found"


@pytest.mark.parametrize(("day", "end"), [("03-30", "04:30:00+02:00"), ("10-26", "02:30:00+01:00")])
def test_a_stop_lasts_its_minutes_when_the_clocks_change(inline, day, end):
    stop = SavedLine(inline).post("/stops", {"start": f"2031-{day}T01:30", "minutes": 120})
    assert stop["end"] == f"2031-{day}T{end}"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({}, "either `end` or `minutes`"),
        ({"end": at("08:00"), "minutes": 5}, "either `end` or `minutes`"),
        ({"end": at("07:00")}, "must end after it starts"),
        ({"minutes": 0}, "above 0"),
        ({"minutes": 1e9}, "366 days at most"),
        ({"end": MONDAY}, "no time of day"),
        ({"start": "2031-03-30T02:30", "minutes": 5}, "does not occur"),
        ({"start": "9999-12-31T00:00", "minutes": 5}, "The year must be"),
    ],
)
def test_a_faulty_stop_changes_nothing(inline, body, cause):
    line = SavedLine(inline)
    assert cause in line.refusal("/stops", {"start": at("07:00")} | body)
    assert line.get("/stops")["items"] == [] and len(line.events()) == 1


def test_a_time_is_the_same_before_a_release_and_after_it(inline):
    line = released(inline)
    line.post("/launches", {"through": at("06:50")})
    job = line.plan(start_time=at("08:00"), keep=3)
    line.post("/launches", {"next": 1})
    review = inline.http.get(f"/page/jobs/{job['id']}/review").json()["week"]["rows"]
    line.release(job)
    assert review == line.page("week")["rows"] and times(line, 1) == [at("08:00")]


def test_a_restart_keeps_its_start_when_an_earlier_launch_is_reported_late(inline):
    line = released(inline)
    line.launch(("K1", "06:00"), day=6)
    line.release(start_time=at("06:00", 8))
    line.launch(("K2", "06:05"), day=6)
    assert times(line) == [at("06:00", 8), at("06:05", 8)] and line.plan()["result"]["launch_at"][0] == at("06:00", 8)
    line.launch(("K3", "06:02"), day=8)
    assert times(line, 1) == [at("06:07", 8)]


def test_a_unit_that_moves_before_its_earliest_is_marked(inline):
    orders = [*orders_of("s" * 8), {"id": "next day", "model": "Van", "earliest": "2031-05-06"}]
    line = SavedLine(inline, orders=orders)
    line.release_as_listed()
    line.launch(("K1", "06:00"), ("K2", "06:59"))
    last = line.get("/sequence")["units"][-1]
    assert (last["launch_at"], last["held"]) == (at("13:59"), True) and "before 2031-05-06" in last["held_reason"]
    assert line.get()["attention_codes"] == ["too_early"] and "'next day'" in line.get()["attention"][0]
    assert "'next day'" in line.post("/launches", {"through": MONDAY})["warnings"][0]


@pytest.mark.parametrize("turn", [1, -1])
def test_the_later_hold_wins_as_a_production_day(inline, turn):
    line = SavedLine(inline, small_plant(shifts=NIGHT), orders_of("s" * 12))
    line.post("/orders", {"orders": orders_of("s", due="2031-05-06")})
    for until in ["2031-05-07", "2031-05-07T01:00"][::turn]:
        line.post("/holds", {"orders": ["K1"], "until": until, "reason": "No seats"})
    line.release(start_time=at("22:00", 6))
    order = line.get("/orders/K1")
    assert order["planned"][0]["launch_at"] == at("22:00", 7) and order["late"]
    assert order["reason"] == "It is due by 2031-05-06. It is held until 2031-05-07: No seats."


def test_a_models_latest_makes_units_late(inline):
    plant = small_plant()
    plant["models"][1]["latest"] = at("07:00")
    line = SavedLine(inline, plant, orders_of("vvvvvs"))
    line.release(start_time=at("06:00"))
    board = inline.http.get("/page/board", params={"line": line.name}).json()
    assert board["late_orders"] == 3 == sum(line.sequence("late"))


def test_a_quantity_is_that_many_more_units_a_takt_apart(inline):
    line = SavedLine(inline, orders=[{"id": "K", "model": "Van", "quantity": 9}])
    line.post("/stops", {"start": at("12:30", 2), "minutes": 30})
    entry = {"order": "K", "at": at("07:00"), "quantity": 4}
    assert line.post("/launches", {"units": [entry, entry]}) == {"added": 4, "repeated": 4, "warnings": []}
    listed = [one["at"] for one in line.get("/launches")["items"]]
    assert listed == [at("11:30", 2), at("13:00", 2), at("06:00"), at("07:00")]
    assert line.post("/launches", {"units": [entry]})["added"] == 0
    assert "from another entry" in line.refusal("/launches", {"units": [entry | {"quantity": 2}]})
    overlapping = line.post("/launches", {"units": [entry | {"at": at("08:00"), "quantity": 3}]})
    assert overlapping["added"] == 3 and "share takts" in overlapping["warnings"][0]
    assert "unit 10 of 'K', which has 9" in line.refusal(
        "/launches", {"units": [entry | {"at": at("12:00"), "quantity": 3}]}
    )
    assert line.book()["K"]["launched"] == 7 == len(line.get("/launches")["items"])


def test_one_launch_can_be_taken_back(inline):
    line, other = released(inline), released(inline)
    line.post("/launches", {"next": 3})
    wrong = line.get("/launches")["items"][1]
    other.call("DELETE", f"/launches/{wrong['id']}", status=404)
    assert "'order' is unknown" in line.refusal(f"/launches?order=K2&since={MONDAY}", None, method="DELETE")
    line.call("DELETE", f"/launches/{wrong['id']}", status=204)
    assert [one["order"] for one in line.get("/launches")["items"]] == ["K1", "K3"]
    assert line.sequence(limit=2) == ["K2", "K4"] and line.sequence("number", limit=2) == [2, 4]
    line.call("DELETE", f"/launches/{wrong['id']}", status=404)


@pytest.mark.parametrize(("days", "is_odd"), [(0, False), (30, True)])
def test_a_launch_that_is_dated_far_ahead_gets_a_warning(inline, days, is_odd):
    now = datetime.now().astimezone().replace(microsecond=0)
    line = released(inline, FIVE_MINUTES | {"shifts": []}, start_time=now.isoformat())
    reply = line.post("/launches", {"units": [{"order": "K1", "at": (now + timedelta(days=days)).isoformat()}]})
    assert ["still to come" in warning for warning in reply["warnings"]] == [True] * is_odd


def test_the_first_launch_after_a_shutdown_gets_no_warning(inline):
    line = released(inline, small_plant(closed=[{"from": "2031-05-06", "until": "2031-05-25"}]))
    assert line.post("/launches", {"next": 12})["warnings"] == [] and times(line, 1) == [at("10:00", 26)]


def test_a_shift_with_more_units_than_takts_gets_a_warning(inline):
    plant = small_plant(shifts=[{"name": "early", "start": "06:00", "end": "14:00", "units": 9}])
    line = SavedLine(inline, plant, orders_of("ss"))
    (warning,) = line.get()["warnings"]
    assert "9 units, but the launch interval allows only 8" in warning and warning in line.plan()["result"]["warnings"]


def test_a_start_that_only_a_stop_delayed_follows_that_stop(inline):
    line = released(inline)
    for launched, start, end in ((0, "06:00", "07:00"), (1, "07:02", "08:05")):
        if launched:
            line.post("/launches", {"next": launched})
        typo = line.post("/stops", {"start": at(start), "minutes": 300})
        line.release()
        line.call("DELETE", f"/stops/{typo['id']}")
        line.post("/stops", {"start": at(start), "minutes": 60})
        assert times(line, 1) == [at(end)] == line.plan()["result"]["launch_at"][:1]


def test_a_plan_need_not_wait_for_a_hold_that_the_release_waited_for(inline):
    line = released(inline, count=3)
    line.post("/launches", {"next": 1})
    hold = line.post("/holds", {"feature": "model", "value": "Sedan", "until": at("12:00")})
    line.release()
    assert times(line, 1) == [at("12:00")] and line.get()["attention"] == []
    line.call("DELETE", f"/holds/{hold['id']}")
    assert line.get()["attention_codes"] == ["waiting"]
    line.release()
    assert times(line, 1) == [at("06:05")] and line.get()["attention"] == []


def test_units_that_a_stop_pushes_past_the_last_shift_say_so(inline):
    line = released(
        inline, small_plant(shifts=[{"name": "early", "start": "06:00", "end": "14:00", "until": MONDAY}]), 8
    )
    line.post("/stops", {"start": at("12:30"), "minutes": 90})
    assert times(line, 8)[-2:] == [at("12:00"), None] and line.get()["attention_codes"] == ["stopped", "no_shift"]
    assert "shifts end" in line.get("/orders/K8")["reason"] and "shifts end" in line.refusal("/launches", {"next": 8})
    assert "during a stop: 'K1'" in line.launch(("K1", "13:00"))["warnings"][0]
