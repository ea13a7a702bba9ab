"""A saved line whose takts do not all carry a unit."""

import csv
import io
import random
from itertools import groupby

import pytest

from tests.support.saved import SPACING, SavedLine, at, orders_of, small_plant

START = {"start_time": at("06:00")}
CHANGE = {"type": "changeover", "feature": "model", "time": 120}
SUPPLY = {"type": "supply", "feature": "sunroof", "stock": 1, "since": at("05:00")}


def rows(line, **query):
    """Such as "1 - - 2", where a dash is a gap."""
    return " ".join((name or "-").lstrip("K") for name in line.sequence(**query))


def delivering(*times, **fields):
    return SUPPLY | {"deliveries": [{"at": time, "quantity": 1} for time in times]} | fields


@pytest.fixture
def changing(inline):
    line = SavedLine(inline, small_plant(CHANGE), orders_of("ssvvs"))
    line.release_as_listed()
    return line


def test_the_sequence_has_a_row_for_each_gap(changing):
    assert rows(changing) == "1 2 - - 3 4 - - 5" and changing.sequence("position") == list(range(1, 10))
    assert changing.sequence("number") == [1, 2, None, None, 3, 4, None, None, 5]
    assert changing.sequence("launch_at") == [*(at(f"{hour:02}:00") for hour in range(6, 14)), at("06:00", 6)]
    assert rows(changing, day="2031-05-06") == "5" and rows(changing, feature="tall") == "3 4"
    state = changing.get()
    assert (state["open_units"], state["released"]["units"]) == (5, 5)
    table = list(csv.DictReader(io.StringIO(changing.send("GET", "/sequence.csv").content.decode("utf-8-sig"))))
    assert [row["order"] for row in table] == ["K1", "K2", "", "", "K3", "K4", "", "", "K5"]
    assert changing.sequence("arrive_at", station="Roof")[4] == at("11:30")


@pytest.mark.parametrize("limit", [1, 2, 3, 4])
def test_pages_hold_each_row_once(changing, limit):
    pages = [changing.get("/sequence", limit=limit)]
    while cursor := pages[-1]["next_cursor"]:
        pages.append(changing.get("/sequence", limit=limit, cursor=cursor))
    assert [unit for page in pages for unit in page["units"]] == changing.get("/sequence")["units"]


def test_a_unit_reports_the_gaps_before_it(changing):
    assert changing.post("/launches", {"next": 3})["added"] == 3 and rows(changing) == "4 - - 5"
    assert [one["at"] for one in changing.get("/launches")["items"]] == [at("06:00"), at("07:00"), at("10:00")]
    assert changing.request(changing.plan())["instance"]["previous"] == ["K1", "K2", None, None, "K3"]
    day = changing.get("/adherence", day="2031-05-05")
    assert (day["planned"], day["launched"], day["in_sequence"]) == (4, 3, 3)
    assert rows(changing, release=1) == "1 2 - - 3 4 - - 5"


def test_a_gap_can_be_reported_alone_and_taken_back(changing):
    changing.post("/launches", {"next": 2})
    assert [changing.launch((None, "08:10"))["added"] for _ in range(2)] == [0, 0]
    assert rows(changing) == "- 3 4 - - 5" and changing.sequence("launch_at", limit=2) == [at("09:10"), at("10:10")]
    assert changing.get()["launched_units"] == 2 and changing.get()["attention"] == []
    job = changing.release(keep=3)
    assert job["result"]["orders"][:2] == [None, "K3"] and rows(changing) == "- 3 4 - - 5"
    changing.call("DELETE", "/launches", params={"since": at("08:00")})
    assert rows(changing) == "- - 3 4 - - 5"
    assert [one["type"] for one in changing.events()[-3:]] == ["gaps.added", "release.made", "gaps.removed"]


def test_through_reports_the_gaps_that_have_passed(changing):
    reply = changing.post("/launches", {"through": at("08:30")})
    assert reply["added"] == 2 and changing.sequence("launch_at", limit=1) == [at("09:00")]
    changing.post("/launches", {"next": 1})
    assert changing.request(changing.plan())["instance"]["previous"] == ["K1", "K2", None, None, "K3"]


def test_needed_gaps_are_worked_out_again(changing):
    changing.post("/orders", {"remove": ["K3"]})
    assert rows(changing) == "1 2 - - 4 - - 5"
    changing.launch(("K4", "06:00"))
    assert rows(changing) == "- - 1 2 5" and rows(changing, limit=3) == "- - 1"


def test_keep_counts_units_and_days_count_positions(changing):
    frozen = [changing.request(changing.plan(keep=keep))["instance"]["frozen"] for keep in (3, {"days": 1})]
    assert frozen == [["K1", "K2", None, None, "K3"], ["K1", "K2", None, None, "K3", "K4"]]


@pytest.mark.parametrize(
    ("gaps", "cancelled", "frozen"),
    [({}, "K2", ["K1", None, "K3", "K4"]), (None, "K2", ["K1", "K3", "K4"]), ({}, "K1", ["K2", "K3", "K4"])],
)
def test_a_hole_stays_only_where_closing_up_would_break_a_rule(inline, gaps, cancelled, frozen):
    line = SavedLine(inline, small_plant(SPACING, gaps=gaps), orders_of("SsSsSs"), keep=4)
    line.release_as_listed()
    line.post("/orders", {"remove": [cancelled]})
    assert line.request(line.release())["instance"]["frozen"] == frozen


def test_the_line_waits_for_its_parts_and_launches_use_them_up(inline):
    line = SavedLine(inline, small_plant(delivering(at("04:00"), at("10:00")), gaps={}), orders_of("SSSs"))
    job = line.release(**START)
    ((name, reason),) = [(one["order"], one["reason"]) for one in job["waiting"]]
    assert name == "K3" and reason.startswith("The plan ends before its parts come.")
    assert line.sequence("launch_at", feature="sunroof")[1] == at("10:00") and job["result"]["gaps"] == 2
    line.launch(("K3", "06:00"), ("K1", "07:00"), ("K4", "08:00"))  # One more than there were.
    assert "No unit can be launched" in line.refusal("/plans", {}, 409)
    line.save(instance=small_plant(delivering(at("10:00"), at("11:00")), gaps={}))
    job = line.release()
    assert line.sequence("launch_at", feature="sunroof") == [at("11:00")] and job["result"]["violations"] == []


def test_a_cancelled_unit_leaves_its_wait_to_the_next(inline):
    line = SavedLine(inline, small_plant(delivering(at("09:00"), at("09:00")), gaps={}), orders_of("SSS"))
    line.release(**START, solver={"name": "none", "initial_sequence": ["K1", None, None, "K2", "K3"]})
    line.post("/orders", {"remove": ["K2"]})
    assert rows(line) == rows(line, limit=9) == "1 - - 3"


def test_a_kept_unit_drops_out_if_its_parts_are_late(inline):
    line = SavedLine(inline, small_plant(delivering(at("07:00"))), orders_of("SSss"), keep=3)
    line.release_as_listed()
    line.save(instance=small_plant(delivering(at("09:00"))))
    job = line.release()
    assert rows(line) == "1 3 4 2" and "drop out" in job["warnings"][0]


@pytest.mark.parametrize(("ready", "planned"), [(at("06:00", 6), 2), (at("07:00", 6), 1)])
def test_a_plan_ends_before_a_whole_shift_of_spare_gaps(inline, ready, planned):
    orders = [{"id": "K1", "model": "Van"}, {"id": "K2", "model": "Van", "earliest": ready}]
    job = SavedLine(inline, small_plant(gaps={}), orders).plan(**START)
    assert (len(job["waiting"]), job["result"]["gaps"]) == (2 - planned, 7 * (planned - 1))


def test_a_quota_by_amount_counts_what_launches_have_used(inline):
    quota = {"type": "quota", "feature": "packs", "by_amount": True, "at_most": 5, "per": "day"}
    orders = [{"id": f"K{n}", "model": "Van", "features": {"packs": packs}} for n, packs in enumerate(["3", 3, 2], 1)]
    line = SavedLine(inline, small_plant(quota, gaps={}), orders)
    line.launch(("K1", "06:00"))
    line.release()
    assert [one for one in line.sequence(day="2031-05-05") if one] == ["K3"] and line.sequence()[-1] == "K2"


def test_an_early_cost_holds_a_unit_back_in_every_plan(inline):
    order = {"id": "K1", "model": "Van", "due": at("09:00"), "early_cost": 500}
    line = SavedLine(inline, small_plant(gaps={}), [order])
    for _ in range(2):
        line.release(**START)
        assert rows(line) == "- - - 1" and line.book()["K1"]["early_cost"] == 500


def test_gaps_that_the_line_does_not_allow_are_not_released(inline):
    line = SavedLine(inline, orders=orders_of("ss"))
    request = line.request(line.plan(**START))
    request["instance"]["gaps"], request["solver"] = {}, {"name": "none", "initial_sequence": ["K1", None, "K2"]}
    job = inline.solve(request)
    assert "1 gaps that no rule needs" in line.refusal("/releases", {"job": job["id"]}, 409)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"since": None}, "needs `since`"),
        ({"deliveries": [{"at": 3, "quantity": 1}]}, "Positions move"),
        ({"used_before": 1}, "counts its launches"),
    ],
)
def test_a_supply_that_a_line_cannot_follow_is_refused(inline, fields, cause):
    line = SavedLine(inline)
    assert cause in line.refusal("", {"instance": small_plant(SUPPLY | fields)}, method="PUT")


@pytest.mark.parametrize("seed", range(25))
def test_after_any_steps_a_plan_can_be_released_and_has_the_times_that_it_planned(inline, seed):
    take_random_steps(inline, seed)


@pytest.mark.parametrize("seed", range(25, 29))
def test_the_same_holds_on_each_database(service, seed):
    take_random_steps(service, seed)


def take_random_steps(service, seed):
    draw = random.Random(seed)
    supply = delivering(*(at(f"{draw.randint(7, 13):02}:00", draw.randint(5, 7)) for _ in range(5)))
    clearance = {"type": "clearance", "feature": "sunroof"}
    quota = {"type": "quota", "feature": "tall", "at_most": 2, **draw.choice([{"per": "day"}, {"in_each": 5}])}
    rules = draw.sample([CHANGE | {"max_run": 3}, SPACING | {"in_any": 3}, supply, clearance, quota], 3)
    plant = small_plant(*rules, gaps=draw.choice([{}, {}, {"at_most": 2}, None]))
    line = SavedLine(service, plant, orders_of(draw.choices("sssSvvV", k=16)), keep=draw.choice([0, 4, {"days": 1}]))
    line.release(**START)
    for _ in range(5):
        coming = line.get("/sequence")["units"]
        if not (units := [unit for unit in coming if unit["order"]]):
            break
        name = draw.choice(units[:4])["order"]
        path, body = draw.choice(
            [
                ("/launches", {"next": 1}),
                ("/launches", {"through": draw.choice(coming[:5])["launch_at"]}),
                ("/launches", {"units": [{"order": draw.choice([name, None]), "at": coming[0]["launch_at"]}]}),
                ("/orders", {"remove": [name]}),
                ("/holds", {"orders": [name], "until": coming[-1]["launch_at"]}),
            ]
        )
        line.post(path, body)
        if (reply := line.send("POST", "/plans", {})).status_code == 409:
            assert reply.json()["code"] == "nothing_to_plan", reply.text
            break
        job = service.ended(reply.json()["id"])
        assert job["status"] == "succeeded", job["error"]
        line.release(job)
        assert (line.sequence(), line.sequence("launch_at")) == (job["result"]["orders"], job["result"]["launch_at"])
        assert max(len(list(run)) for _, run in groupby(line.sequence())) < 16


def test_a_unit_that_moves_up_before_its_parts_is_marked(inline):
    line = SavedLine(inline, small_plant(delivering(at("09:00"))), orders_of("SssS"))
    line.release_as_listed()
    assert not any(line.sequence("held")) and line.get()["attention"] == []
    line.post("/orders", {"remove": ["K2"]})
    assert line.sequence("held") == line.sequence("held", limit=3) == [False, False, True]
    assert "no_parts" in line.get()["attention_codes"] and "parts have not come" in line.get("/orders/K4")["reason"]
    assert not any(line.sequence("held", release=1)) and "K4" in line.post("/launches", {"next": 3})["warnings"][0]


@pytest.mark.parametrize("keep", [0, 2])
def test_an_order_that_is_late_for_its_parts_says_so(inline, keep):
    plant = small_plant(delivering(at("07:00")), gaps={})
    line = SavedLine(inline, plant, orders_of("SS", due=at("08:00")), keep=keep)
    line.release(**START)
    line.save(instance=plant | {"rules": [delivering(at("11:00"))]})
    line.release(**START)
    assert "too few of its parts come by then" in line.get(f"/orders/{line.sequence()[-1]}")["reason"]


def test_an_order_behind_gaps_alone_is_not_said_to_be_due_before_the_next_launch(inline):
    line = SavedLine(inline, small_plant(delivering(at("11:00"), stock=0), gaps={}), orders_of("S", due=at("08:00")))
    line.release(**START)
    assert "too few of its parts come by then" in line.get("/orders/K1")["reason"]


def test_a_plan_that_ends_before_a_shift_of_gaps_says_so_and_so_does_its_verdict(inline):
    line = SavedLine(inline, small_plant(delivering(at("13:00", 6)), gaps={}), orders_of("SS"))
    job = line.plan(**START)
    assert job["waiting"][0]["reason"].endswith("A plan ends before a whole shift of spare gaps.")
    assert "leaves 1 unit waiting" in inline.http.get(f"/v1/jobs/{job['id']}/verdict").json()["explanation"]


def test_units_beyond_the_limit_on_positions_wait_for_that_reason(inline):
    plant = small_plant({"type": "clearance", "feature": "tall", "gaps": 7_000}, shifts=[], stations=[], extra_times=[])
    plant["models"] = [{"name": "Van", "features": {"tall": True}}]
    job = SavedLine(inline, plant, [{"id": "K1", "model": "Van", "quantity": 5}]).plan(**START)
    assert [(one["units"], "limit of 20,000" in one["reason"]) for one in job["waiting"]] == [(2, True)]


@pytest.mark.parametrize("gaps", [None, {}])
def test_changeovers_that_only_fill_positions_get_a_warning(inline, gaps):
    job = SavedLine(inline, small_plant(CHANGE, SPACING, gaps=gaps), orders_of("SVSVSV")).plan(**START)
    assert any("only for their gaps" in one for one in job["result"]["warnings"]) == (gaps is None)
