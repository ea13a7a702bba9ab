"""What the page asks about a saved line: its lists, its week, its parts, its buffer, and launches by number."""

import csv
import io

import openpyxl
import pytest

from tests.support.saved import SPACING, SavedLine, at, orders_of, small_plant

CHANGE = {"type": "changeover", "feature": "model", "time": 100}
ROOFS = {
    "type": "supply",
    "name": "Roofs",
    "feature": "sunroof",
    "stock": 2,
    "since": at("05:00"),
    "deliveries": [{"at": at("09:00"), "quantity": 5}],
}


def released(inline, letters, plant=None, **settings):
    line = SavedLine(inline, plant, orders_of(letters), **settings)
    line.release_as_listed()
    return line


def headings(line, **query):
    return [row["cells"][0] for row in line.page("sheet", **query)["rows"] if row["kind"] != "unit"]


@pytest.mark.parametrize(("keep", "firm"), [(0, [0, 0]), (3, [3, 0]), ({"shifts": 1}, [8, 0]), ({"days": 2}, [8, 4])])
def test_the_firm_horizon_is_marked_as_a_new_plan_keeps_it(inline, keep, firm):
    line = released(inline, "sv" * 6, keep=keep)
    assert [row["firm"] for row in line.page("week")["rows"]] == firm
    marked = [row["unit"]["order"] for row in line.page("sheet")["rows"] if row["unit"] and row["unit"]["is_firm"]]
    assert marked == line.request(line.plan())["instance"].get("frozen", [])


def test_changeovers_and_stops_stand_on_paper_and_on_the_time_line(inline):
    line = released(inline, "ssv", small_plant(CHANGE))
    line.post("/stops", {"start": at("06:30"), "minutes": 30, "reason": "A jam"})
    assert headings(line) == [
        "Mon 5 May 2031, early, 06:00 to 14:00",
        "Stop, 06:30 to 07:00: A jam",
        "Changeover from Sedan to Van: 2 gaps, 120 minutes",
    ]
    (row,) = line.page("week")["rows"]
    assert (row["gaps"], row["counts"]) == (2, [1, 1])  # one tall unit, and one change of model
    hours = [(one["kind"], 6 + 8 * one["start"], 6 + 8 * one["end"]) for one in row["stretches"]]
    assert hours == [("units", 6, 8.5), ("changeover", 8.5, 10.5), ("units", 10.5, 11.5), ("stop", 6.5, 7)]


def test_a_late_order_is_listed_with_its_hold(inline):
    line = SavedLine(inline, orders=[*orders_of("ssss"), {"id": "RUSH", "model": "Van", "due": at("07:00")}])
    line.post("/holds", {"orders": ["RUSH"], "until": at("09:00"), "reason": "No doors"})
    job = line.release(start_time=at("06:00"))
    (late,) = line.page("week")["late"]
    assert late["order"] == "RUSH" and late["reason"].endswith("It is held until 2031-05-05 09:00+02:00: No doors.")
    moves = inline.http.get(f"/v1/jobs/{job['id']}/moves", params={"position": line.sequence().index("RUSH") + 1})
    assert moves.json()["moves"][0]["breaks"] == ["the holds, and the orders' earliest and latest times"]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_a_download_has_what_the_paper_has(inline, form):
    line = released(inline, "sSvS" * 3)
    line.post("/launches", {"next": 2})
    query = {
        "kind": "call-off",
        "feature": "Sunroof",
        "day": "2031-05-05",
        "column": ["number", "order", "feature sunroof"],
    }
    reply = inline.http.get("/page/sheet", params={"line": line.name, "format": form, **query})
    if form == "csv":
        rows = list(csv.reader(io.StringIO(reply.content.decode("utf-8-sig"))))
    else:
        rows = [
            [str(cell) for cell in row if cell]
            for row in openpyxl.load_workbook(io.BytesIO(reply.content)).active.values
        ]
    assert rows[2:] == [
        ["No.", "Order", "Sunroof"],
        headings(line, **query),
        *([f"{n}", f"K{n}", "x"] for n in (4, 6, 8)),
    ]
    assert "Call-off%20for%20Sunroof%202031-05-05" in reply.headers["Content-Disposition"]


def test_a_helpers_list_goes_by_when_units_reach_the_station(inline):
    stations = [{"name": "Doors", "length": 180}, {"name": "Roof", "length": 70}]
    line = released(inline, "sSsssSsSss", small_plant(stations=stations))
    query = {"kind": "helper", "station": "Roof"}

    def listed(day):
        return [(row["Order"], row["Enters the station"]) for row in line.sheet(day=day, **query)]

    before = [listed("2031-05-05"), listed("2031-05-06")]
    assert before[0] == [("K2", "10:00")] and [order for order, _ in before[1]][-1] == "K8"
    line.post("/launches", {"next": 3})
    assert [listed("2031-05-05"), listed("2031-05-06")] == before
    line.post("/launches", {"next": 5})
    assert "K2" not in [row["Order"] for row in line.sheet(**query)]


def test_the_row_that_went_out_of_turn_is_the_one_that_leaves(inline):
    line = SavedLine(inline, orders=[{"id": "A", "model": "Sedan", "quantity": 6}, {"id": "B", "model": "Van"}])
    line.release_as_listed()
    line.page("launches", {"release": 1, "number": 5, "alone": True})
    assert line.sequence("number") == [1, 2, 3, 4, 6, 7] and line.get("/launches")["items"][0]["at"] == at("06:00")
    line.page("launches", {"release": 1, "number": 2})
    assert line.sequence("number") == [3, 4, 6, 7]
    line.call("DELETE", "/launches", params={"since": at("06:00")})
    assert line.sequence("number") == [1, 2, 3, 4, 5, 6, 7]


def test_a_launch_by_number_is_refused_if_the_planner_saw_something_else(inline):
    line = released(inline, "svsvsv")
    line.post("/holds", {"orders": ["K4"]})
    assert line.page("launches", {"release": 1, "number": 3, "skipped": ["K2"]})["added"] == 2
    assert line.page("launches", {"release": 1, "number": 3}, 409)["code"] == "stale"
    assert line.page("launches", {"release": 2, "number": 2}, 409)["code"] == "stale"
    assert line.page("launches", {"release": 1, "number": 4}, 409)["code"] == "held"
    assert line.page("launches", {"release": 1, "number": 4, "with_held": True})["added"] == 2
    assert line.sequence() == ["K5", "K6"]


def test_launches_are_taken_back_only_as_many_as_the_planner_was_told(inline):
    line = released(inline, "svsvsv")
    line.post("/launches", {"next": 3})
    assert line.page("take-back", {"since": at("07:00")}) == {"count": 2, "is_done": False}
    line.post("/launches", {"next": 1})
    assert line.page("take-back", {"since": at("07:00"), "count": 2}) == {"count": 3, "is_done": False}
    assert line.page("take-back", {"since": at("07:00"), "count": 3})["is_done"] and line.get()["launched_units"] == 1


def test_a_stock_falls_with_each_unit_and_rises_with_each_delivery(inline):
    line = released(inline, "SSsSSs", small_plant(ROOFS))
    line.post("/launches", {"next": 1})
    (stock,) = line.page("stocks")
    assert stock["parts"] == [0, 0, 4, 3, 3] and (stock["lowest"], stock["lowest_at"]) == (0, at("07:00"))


def test_order_ids_are_found_in_any_case(inline):
    line = SavedLine(inline, orders=[{"id": name, "model": "Van"} for name in ("Ab1", "cd", "CD")])
    assert line.page("ids", typed=["aB1", "CD", "Cd", "new"]) == ["Ab1", "CD", "Cd", "new"]
    assert [one["order"]["id"] for one in line.page("orders", search="D")["orders"]] == ["cd", "CD"]


def test_a_pull_says_why_the_other_heads_stay(inline):
    line = released(inline, "SsSsv", small_plant(SPACING))
    line.post("/launches", {"next": 1})
    line.post("/holds", {"orders": ["K2"], "reason": "No seats"})
    pull = line.page("pull", {"lanes": [["K3"], ["K2"], ["K4"]]})
    assert pull["choice"]["order"] == "K4" and pull["why"][0] == "'K4' goes 2 places before its turn in the release."
    assert pull["why"][-2] == "'K3' would break rule 1 (At most 1 in any 2 with 'sunroof')."
    assert "No seats" in pull["why"][-1]


def test_a_replay_sets_two_buffers_beside_none(inline):
    line = released(inline, "Ss" * 30, small_plant(SPACING))
    sizes = [{"lanes": 1, "lane_length": 1}, {"lanes": 6, "lane_length": 4}]
    replay = line.page("replay", {"sizes": sizes, "rework": 20, "delay": 12})
    assert replay["header"][1:] == ["As released", "No buffer", "1 lane of 1", "6 lanes of 4"]
    planned, without, small, large = map(int, replay["rows"][0][1:])
    assert planned == 0 and large < small == without


def test_every_refusal_of_a_list_says_how_its_columns_were_read(inline):
    listed = "Order,Material,Material description,Order quantity\nK1,10004711,Sedan,1\n"
    refusal = SavedLine(inline).post("/orders", None, 422, content=listed)
    assert [column["meaning"] for column in refusal["tables"][0]["columns"]][:2] == ["order", "model"]


def test_a_view_sees_a_change_that_comes_right_after_its_board(inline):
    line, other = (SavedLine(inline, orders=orders_of(letters)) for letters in ("sv", "sss"))
    line.page("board")
    assert other.page("orders")["count"] == 3 and line.page("orders")["count"] == 2
    line.post("/orders", {"remove": ["K1"]})
    assert line.page("orders")["count"] == 1
