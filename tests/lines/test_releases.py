"""What may be released, and what is known of a release afterwards."""

import csv
import io
import random
from itertools import combinations
from unittest.mock import patch

import openpyxl
import pytest

from app.lines.adherence import most_in_sequence
from tests.support.saved import MONDAY, SPACING, SavedLine, at, orders_of, small_plant


def refused(line, job, **more):
    reply = line.post("/releases", {"job": job["id"], **more}, 409)
    return reply["code"], reply["detail"]


def by_hand(line, job, sequence, **changes):
    """The job's request again, with this sequence and these changes to its instance."""
    request = line.request(job)
    solver = {"name": "none", "initial_sequence": sequence.split()}
    return line.service.solve(request | {"instance": request["instance"] | changes, "solver": solver})


def test_launched_units_drop_out_of_a_job(inline):
    line = SavedLine(inline, orders=[*orders_of("sss"), {"id": "X", "model": "Van", "quantity": 2}])
    job = by_hand(line, line.plan(start_time=at("06:00")), "K1 X K2 X K3")
    line.launch(("K2", "06:00"), ("X", "07:00"))
    line.release(job)
    assert [line.sequence(name) for name in ("order", "number")] == [["K1", "X", "K3"], [1, 4, 5]]
    assert line.sequence("launch_at", limit=1) == [at("08:00")] and line.get()["attention"] == []
    assert line.get("/sequence", release=1) == line.get("/sequence")


def test_what_is_left_must_keep_the_hard_rules(inline):
    line = SavedLine(inline, small_plant(SPACING), orders_of("sSsSs"))
    job = by_hand(line, line.plan(start_time=at("06:00")), "K1 K2 K3 K4 K5")
    line.launch(("K3", "06:00"))
    code, detail = refused(line, job)
    assert code == "violations" and "At most 1 in any 2 with 'sunroof') is broken at 'K4'" in detail
    assert inline.http.get(f"/page/jobs/{job['id']}/review").json()["breaches"][0] in detail
    line.post("/releases", {"job": job["id"], "accept_violations": True}, 201)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"rules": []}, "is broken at 'K2'"),
        ({"rules": [SPACING | {"penalty": 1}]}, "is broken at 'K2'"),
        ({"frozen": ["K1", "K2"], "frozen_excused": True}, "is broken at 'K2'"),
        ({"rules": [], "orders": orders_of("SSss")}, "'K4' would go at 2031-05-05 09:00+02:00, and its latest time"),
    ],
)
def test_a_job_is_checked_against_the_line_and_not_its_own_copy(inline, changes, cause):
    line = SavedLine(inline, small_plant(SPACING), orders_of("SSs") + orders_of("ssss", latest=at("08:00"))[3:])
    job = by_hand(
        line, line.plan(start_time=at("06:00")), "K1 K2 K3 K4" if "orders" in changes else "K1 K2 K4 K3", **changes
    )
    code, detail = refused(line, job)
    assert job["result"]["feasible"] and code == "violations" and cause in detail


@pytest.mark.parametrize(
    ("dates", "cause"), [({}, "It is held: No glass."), ({"earliest": "2031-06-02"}, "may not go before 2031-06-02")]
)
def test_a_replan_cannot_smuggle_in_an_order_that_must_wait(inline, dates, cause):
    line = SavedLine(inline, orders=[*orders_of("ss"), {"id": "W", "model": "Van"} | dates])
    if not dates:
        line.post("/holds", {"orders": ["W"], "reason": "No glass"})
    job = line.plan(start_time=at("06:00"))
    again = inline.http.post(f"/v1/jobs/{job['id']}/replan", json={"add": [{"id": "W", "model": "Van"}]})
    code, detail = refused(line, inline.ended(again.json()["id"]))
    assert code == "violations" and cause in detail


def test_accepting_violations_never_overrides_staleness(inline):
    line = SavedLine(inline, orders=orders_of("ss"))
    job = line.plan(start_time=at("06:00"))
    line.post("/orders", {"remove": ["K1"]})
    assert refused(line, job, accept_violations=True)[0] == "stale"


def test_a_wrong_report_that_is_taken_back_leaves_no_trace(inline):
    line = SavedLine(inline, orders=orders_of("ssss"))
    line.release_as_listed()
    job = line.plan()
    line.launch(("K3", "06:00"))
    assert line.get()["attention_codes"] == ["out_of_sequence"]
    line.call("DELETE", f"/launches/{line.get('/launches')['items'][0]['id']}")
    assert line.get()["attention_codes"] == []
    line.post("/launches", {"next": 1})
    line.release(job)
    line.call("DELETE", "/launches", params={"since": MONDAY})
    assert line.get()["attention_codes"] == ["taken_back"] and len(line.sequence()) == 4


def test_an_earlier_release_is_as_it_was_made(inline):
    line = SavedLine(inline, orders=orders_of("sSv"))
    job = line.release_as_listed()
    before = line.get("/sequence")
    line.post("/launches", {"next": 1})
    line.post("/stops", {"start": at("07:00"), "minutes": 30})
    line.post("/orders", {"orders": orders_of("sss")[1:2], "remove": ["K3"]})
    line.release()
    assert line.get("/sequence", release=1) == before and line.sequence(release=1, feature="tall") == ["K3"]
    assert before["units"][2]["features"] == {"tall": True, "sunroof": False}
    line.call("GET", "/sequence?release=3", status=404)
    inline.http.delete(f"/v1/jobs/{job['id']}").raise_for_status()
    assert "has been deleted" in line.refusal("/sequence?release=1", None, 404, "GET")


def test_pages_follow_each_other_while_units_are_launched(inline):
    line = SavedLine(inline, orders=orders_of("sSsSsS"))
    line.release_as_listed()
    first = line.get("/sequence", limit=2)
    line.post("/launches", {"next": 1})
    second = line.get("/sequence", limit=4, cursor=first["next_cursor"])
    assert [one["number"] for one in first["units"] + second["units"]] == [1, 2, 3, 4, 5, 6] and not second[
        "next_cursor"
    ]
    assert line.sequence(feature="sunroof", cursor=first["next_cursor"]) == ["K4", "K6"]
    line.release()
    assert line.call("GET", "/sequence", status=409, params={"cursor": first["next_cursor"]})["code"] == "stale"


def test_the_files_have_numbers_features_and_the_release(inline):
    features = {"=cmd": "=1+1", "Order": "x", "seats": 5}
    line = SavedLine(inline, orders=[*orders_of("s"), {"id": "K2", "model": "Van", "features": features}], name="लाइन")
    line.release_as_listed()
    line.post("/launches", {"next": 1})
    reply = line.send("GET", "/sequence.csv")
    header, row = csv.reader(io.StringIO(reply.content.decode("utf-8-sig")))
    assert header[7:] == ["number", "release", "tall", "'=cmd", "feature Order", "seats"]
    assert (
        row[7:] == ["2", "1", "True", "'=1+1", "x", "5"]
        and "%E0%A4%B2%E0%A4%BE%E0%A4%87" in reply.headers["Content-Disposition"]
    )
    sheet = openpyxl.load_workbook(io.BytesIO(line.send("GET", "/sequence.xlsx").content)).active
    assert [(cell.value, cell.data_type) for cell in sheet["K"]] == [("=cmd", "s"), ("=1+1", "s")]


@pytest.mark.parametrize("mark", ["{}", "W/{}", '"other", {}', "{}-gzip", "{}-zstd"])
def test_a_tag_works_as_a_proxy_that_compresses_has_rewritten_it(inline, mark):
    def rewritten(reply):
        tag = reply.headers["ETag"]
        return f'"{mark.format(tag[1:-1])}"' if "-" in mark else mark.format(tag)

    line, body = SavedLine(inline), {"orders": orders_of("sv")}
    tried = line.send("POST", "/orders?dry_run=true", body)
    line.post("/orders", body, headers={"If-Match": rewritten(tried)})
    guard = {"If-Match": rewritten(line.send("GET"))}
    line.call("PUT", "", line.body | {"keep": 1}, 200, headers=guard)
    assert line.call("PUT", "", line.body, 412, headers=guard)["code"] == "precondition_failed"
    line.release_as_listed()
    line.call("GET", "/sequence", status=304, headers={"If-None-Match": rewritten(line.send("GET", "/sequence"))})


def test_a_stations_list_that_has_not_changed_is_not_simulated(inline):
    line = SavedLine(inline, orders=orders_of("SSs"))
    line.release_as_listed()
    known = {"If-None-Match": line.send("GET", "/sequence?station=Roof").headers["ETag"]}
    with patch("app.lines.sequence.expected_utility", side_effect=AssertionError):
        line.call("GET", "/sequence?station=Roof", status=304, headers=known)
    line.save(instance=small_plant(extra_times=[{"feature": "sunroof", "mean": [0, 30]}]))
    line.call("GET", "/sequence?station=Roof", status=200, headers=known)


def test_one_unit_of_an_order_is_as_good_as_another(inline):
    line = SavedLine(
        inline, small_plant(launch_interval=30), [*orders_of("sssss"), {"id": "X", "model": "Van", "quantity": 5}]
    )
    planned = [name for number in range(1, 6) for name in ("X", f"K{number}")]
    line.release(start_time=at("06:00"), solver={"name": "none", "initial_sequence": planned})
    line.launch(*((name, f"{6 + turn // 2:02}:{turn % 2 * 3}0") for turn, name in enumerate([*planned[1:], "X"])))
    assert line.get("/adherence", day=MONDAY)["in_sequence"] == 9


def test_in_sequence_is_the_longest_common_subsequence():
    draw = random.Random(0)
    for _ in range(200):
        planned, launched = (draw.choices("ABCD", k=draw.randint(0, 7)) for _ in range(2))
        common = (size for size in range(8) if set(combinations(planned, size)) & set(combinations(launched, size)))
        assert most_in_sequence(planned, launched) == max(common)


def test_an_order_says_where_it_is_and_why(inline):
    orders = [{"id": "A/1 %", "model": "Van", "quantity": 3}, *orders_of("ss")]
    line = SavedLine(inline, orders=orders)
    assert line.get("/orders/K1")["reason"] == "No plan has been released."
    hold = line.post("/holds", {"orders": ["K2"], "reason": "No seats"})
    line.release(start_time=at("06:00"), solver={"name": "none", "initial_sequence": ["A/1 %", "K1", "A/1 %", "A/1 %"]})
    line.post("/launches", {"next": 2})
    order = line.get("/orders/A%2F1%20%25")
    assert [one["at"] for one in order["launches"]] == [at("06:00")] and order["reason"] is None
    assert [(one["number"], one["launch_at"]) for one in order["planned"]] == [(3, at("08:00")), (4, at("09:00"))]
    assert [line.get("/orders/K2")[name] for name in ("waiting", "reason")] == [1, "It is held: No seats."]
    line.call("DELETE", f"/holds/{hold['id']}")
    assert "was held when the plan was made" in line.get("/orders/K2")["reason"]
    assert line.call("GET", "/orders/K9", status=404)["code"] == "not_found"
