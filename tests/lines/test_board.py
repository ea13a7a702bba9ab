"""What the page is told of a saved line, and of a new plan beside its release."""

from tests.support.saved import SavedLine, at, orders_of, small_plant

NIGHT = {"name": "night", "start": "22:00", "end": "06:00", "breaks": [{"start": "23:30", "end": "00:30"}]}


def board_of(line, **query):
    return line.service.http.get("/page/board", params={"line": line.name, **query})


def kept(line, names, **more):
    return line.plan(solver={"name": "none", "initial_sequence": names}, **more)


def test_the_week_has_breaks_stops_late_and_waiting_orders(inline):
    plant = small_plant(shifts=[NIGHT], breaks=[{"start": "2031-05-06T02:00", "end": "2031-05-06T02:30"}])
    orders = orders_of("ssvv")
    for order, due in zip(orders, ("2031-05-05T20:00Z", "2031-05-05T22:59", "2031-05-05", "2031-05-04"), strict=True):
        order["due"] = due
    line = SavedLine(inline, plant, [*orders, {"id": "held", "model": "Van"}])
    line.post("/holds", {"orders": ["held"], "reason": "No doors"})
    line.release(kept(line, ["K1", "K2", "K3", "K4"], start_time=at("22:00")))
    line.post("/orders", {"orders": [{"id": "new", "model": "Van", "quantity": 2}]})
    board, week = board_of(line).json(), line.page("week")
    assert [one["order"] for one in week["late"]] == ["K2", "K4"]
    breaks = [row["cells"] for row in line.page("sheet")["rows"] if row["kind"] == "break"]
    assert breaks == [["Break, 23:30 to 00:30"], ["Break, 02:00 to 02:30"]]
    assert week["waiting"] == [
        {"order": "held", "units": 1, "reason": "It is held: No doors."},
        {"order": "new", "units": 2, "reason": "It came after the plan was made."},
    ]
    (overview,) = [
        one for one in inline.http.get("/page/overview").json()["lines"] if one["state"]["name"] == line.name
    ]
    assert (overview["late_orders"], overview["waiting_orders"]) == (2, 2)
    assert board["yesterday"] is None and board_of(line, known="old").status_code == 200


def test_yesterday_is_the_last_day_with_launches_before_the_present_one(inline):
    line = SavedLine(inline, orders=orders_of("s" * 20))
    line.release(start_time=at("06:00", 2))  # a Friday
    line.post("/launches", {"next": 10})
    assert line.sheet()[0]["No."] == 11
    assert board_of(line).json()["yesterday"] == line.get("/adherence", day="2031-05-02")


def test_a_review_compares_what_is_still_to_launch(inline):
    line, names = SavedLine(inline, orders=orders_of("s" * 12)), [f"K{number}" for number in range(1, 13)]
    first = line.release(kept(line, names, start_time=at("06:00")))
    line.post("/orders", {"orders": [{"id": "new", "model": "Van"}], "remove": ["K12"]})
    line.post("/holds", {"orders": ["K11"]})
    job = kept(line, ["K1", "K2", "K4", "K5", "K6", "K7", "K3", "new", "K8", "K9", "K10"])
    line.post("/launches", {"next": 1})
    review = inline.http.get(f"/page/jobs/{job['id']}/review").json()
    assert [(one["order"], one["what"]) for one in review["changes"]] == [
        ("K11", "Left out"),
        ("new", "New"),
        ("K3", "4 places later"),
        ("K8", "On another day"),
    ]
    assert review["summary"][:3] == [
        "It has 10 units, and begins on Mon 5 May 2031 at 07:00.",
        "The sequence is the same for 1 unit.",
        "Of the 9 units in both, 8 stay within 3 places.",
    ]
    assert review["refusal"] is None and review["released_as"] is None
    line.post("/orders", {"remove": ["K5"]})
    assert "no longer has, the orders 'K5'" in inline.http.get(f"/page/jobs/{job['id']}/review").json()["refusal"]
    assert inline.http.get(f"/page/jobs/{first['id']}/review").json()["released_as"] == 1
