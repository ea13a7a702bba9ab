"""Saving a line, its order book, and what happens on it."""

import csv
import io
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest

from tests.support.lines import quick_job
from tests.support.processes import eventually
from tests.support.saved import MONDAY, SPACING, SavedLine, at, orders_of, small_plant

START = {"start_time": at("06:00")}


def counts(reply):
    return [reply[name] for name in ("added", "changed", "unchanged", "removed")]


def test_a_line_is_saved_in_revisions(service):
    line = SavedLine(service)
    first = line.send("GET")
    assert first.json()["revision"] == 1 == line.call("PUT", "", line.body, 200)["revision"]
    slower = line.body | {"instance": small_plant(launch_interval=70)}
    assert line.call("PUT", "", slower, headers={"If-Match": first.headers["ETag"]})["revision"] == 2
    for headers in ({"If-Match": first.headers["ETag"]}, {"If-None-Match": "*"}):
        line.refusal("", line.body, 412, "PUT", headers=headers)
    assert line.get()["instance"]["launch_interval"] == 70
    assert line.name in [one["name"] for one in service.http.get("/v1/lines").json()["items"]]
    line.call("DELETE")
    line.refusal("", line.body, 412, "PUT", headers={"If-Match": "*"})
    assert line.send("GET").status_code == 404


@pytest.mark.parametrize("name", ["Hall 2/orders", "خط ۱", '50%2F "a"\n<b>?x#y', "=1+1", "../jobs", "長" * 200])
def test_a_name_is_text_everywhere(service, name):
    line = SavedLine(service, orders=orders_of("sv"), name=name)
    job = line.release(**START)
    assert line.get()["name"] == job["line"] == name
    assert [one["id"] for one in service.http.get("/v1/jobs", params={"line": name}).json()["items"]] == [job["id"]]
    disposition = line.send("GET", "/sequence?format=xlsx").headers["Content-Disposition"]
    assert disposition.isascii() and not set('\n/"') & set(disposition.partition("''")[2])
    label = name.replace('"', '\\"').replace("\n", "\\n")
    assert service.metric(f'taktline_line_open_orders{{line="{label}"}}') == 2
    assert 0 < service.metric(f'taktline_line_release_age_seconds{{line="{label}"}}') < 600
    line.call("DELETE")
    assert service.job(job["id"])["line"] is None


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"models": [{"name": "Sedan", "mean": [1, 1], "demand": 2}]}, "has no demand"),
        ({"orders": orders_of("s")}, "has no orders"),
        ({"start_time": at("06:00")}, "has no start_time"),
        ({"horizon": "cyclic"}, "'open'"),
        ({"time_unit": None}, "needs a time_unit"),
        ({"models": [{"name": "Sedan", "mean": [1]}]}, "the line has 2 stations"),
        ({"models": [{"name": "Sedan", "mean": [1, 1], "latest": 4}]}, "takes a date or a time"),
        ({"models": [{"name": "Van", "mean": [1, 1]}]}, "Open orders have the models 'Sedan'"),
        (
            {
                "shifts": [
                    {"name": "a", "start": "06:00", "end": "15:00"},
                    {"name": "b", "start": "14:00", "end": "22:00"},
                ]
            },
            "overlap",
        ),
        (
            {"shifts": [], "rules": [{"type": "quota", "feature": "tall", "at_most": 1, "per": "shift"}]},
            "needs `shifts`",
        ),
        ({"time_zone": None}, "cannot gain or lose its time_zone"),
    ],
)
def test_a_line_that_cannot_be_planned_is_not_saved(inline, changes, cause):
    line = SavedLine(inline, orders=orders_of("s"))
    assert cause in line.refusal("", {"instance": small_plant(**changes)}, method="PUT")
    assert line.get()["revision"] == 1


def test_an_order_list_updates_the_book(service):
    line = SavedLine(service, orders=orders_of("ssv"))
    new = {"orders": [*orders_of("sS"), {"model": "Van", "quantity": 2}]}
    assert counts(line.post("/orders?replace=true&dry_run=true", new)) == [1, 1, 1, 1] and len(line.book()) == 3
    assert counts(line.post("/orders?replace=true", new)) == [1, 1, 1, 1]
    *known, unnamed = line.book().values()
    assert [one["features"]["sunroof"] for one in known] == [False, True] and unnamed["quantity"] == 2
    line.launch((unnamed["id"], "06:00"), ("K1", "07:00"))
    assert counts(line.post("/orders", {"orders": orders_of("sS"), "remove": [unnamed["id"]]})) == [0, 0, 2, 1]
    assert list(line.book(state="open")) == ["K2"] and line.book(state="launched")[unnamed["id"]]["launched"] == 1
    first = line.get("/orders", limit=2)
    assert [one["id"] for one in line.get("/orders", cursor=first["next_cursor"])["items"]] == [unnamed["id"]]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (
            {"orders": [{"id": "X", "model": "Bus"}, {"id": "Y", "model": "Van"}, {"model": "Cab"}]},
            "no model 'Bus', 'Cab'",
        ),
        ({"orders": [{"id": "X", "model": "Van", "due": 4}]}, "takes a date or a time"),
        ({"orders": [{"id": "X", "model": "Van", "due": "2031-03-30T02:30"}]}, "does not occur"),
        ({"orders": [{"id": "X", "model": "Van"}] * 2}, "appears twice"),
        ({"orders": [{"id": "Van", "model": "Van"}]}, "is a model's name"),
        ({"orders": [{"id": "X", "model": "Van", "quantity": 20_000}]}, "the limit is 20,000"),
        ({"orders": [{"id": "X", "model": "Van"}], "remove": ["K9"]}, "has no order 'K9'"),
    ],
)
def test_a_faulty_list_changes_nothing(inline, body, cause):
    line = SavedLine(inline, orders=orders_of("s"))
    assert cause in line.refusal("/orders", body) and list(line.book()) == ["K1"]


def test_an_export_is_read_against_the_line(inline):
    rules = SPACING, {"type": "changeover", "feature": "colour", "pairs": [{"after": "N", "next": "Y", "cost": 3}]}
    line = SavedLine(inline, small_plant(*rules), columns={"column": ["Beleg:order"], "where": ["Werk:W1"]})
    export = "Beleg;Material;Werk;SUNROOF;Colour;Weight;Due date\n"
    export += "7;sedan;W1;x;N;1500;47973\n8;Van;2;;Y;1900;\n9;Van;W1;?;Y;1900;\n"
    assert counts(line.post("/orders", content=export)) == [2, 0, 0, 0]
    first = line.book()["7"]
    assert (first["model"], first["due"]) == ("Sedan", MONDAY)
    assert first["features"] == {"sunroof": True, "colour": "N", "Weight": "1500", "Werk": "W1"}
    other = {"file": ("more.csv", "Model,Quantity,Colour,Werk\nVan,3,N,W1\nSedan,1,Y,W1\n")}
    assert line.post("/orders", files=other)["without_id"] == 2 and line.get()["open_units"] == 6
    assert "no model 'Bus'" in line.refusal("/orders", None, content="Order,Model,Werk\nA,Bus,W1\n")


def test_delivered_units_are_never_counted_twice(inline):
    line = SavedLine(inline)

    def left_after(rows, header="Order,Model,Quantity,Delivered"):
        line.post("/orders", content=f"{header}\n{rows}\n")
        return line.get()["open_units"]

    assert left_after("A,Van,10,3") == 7
    line.launch(*(("A", f"0{hour}:00") for hour in range(6, 10)))
    assert [left_after(f"A,Van,10,{delivered}") for delivered in (3, 5, 7, 8)] == [3, 3, 3, 2]
    assert left_after("A,Van,3", "Order,Model,Open quantity") == 2
    assert left_after("A,Van,10,10") == 0


def test_launches_are_facts(service):
    line = SavedLine(service, small_plant(SPACING), orders_of("SSSsss"))
    assert line.launch(("K2", "07:00"), ("K1", "06:00"), ("K1", "06:00")) == {"added": 2, "repeated": 1, "warnings": []}
    assert line.launch(("K2", "07:00"))["added"] == 0
    for order, cause in (("K2", "unit 2 of 'K2', which has 1"), ("K9", "no order 'K9'")):
        units = [{"order": "K4", "at": at("08:00")}, {"order": order, "at": at("09:00")}]
        assert cause in line.refusal("/launches", {"units": units})
    listed = line.get("/launches", day=MONDAY)["items"]
    assert [(one["order"], one["at"], one["shift"]) for one in listed] == [
        ("K1", at("06:00"), "early"),
        ("K2", at("07:00"), "early"),
    ]
    assert line.get("/launches", cursor=line.get("/launches", limit=1)["next_cursor"])["items"] == listed[1:]
    job = line.plan()
    assert line.request(job)["instance"]["previous"] == ["K1", "K2"] and job["result"]["launch_at"][0] == at("08:00")
    assert line.call("DELETE", "/launches", params={"since": at("07:00")}) == {"removed": 1}
    assert "taken back" in line.refusal("/releases", {"job": job["id"]}, 409) and "K2" in line.book(state="open")


def test_the_sequence_follows_on_from_the_last_launch(service):
    line = SavedLine(service, orders=orders_of("sSvsVsvSsv"))
    planned = line.plan(**START)
    assert line.get("/sequence") == {"release": None, "units": []}
    order = line.release(planned)["result"]["orders"]
    tag = line.send("GET", "/sequence").headers["ETag"]
    assert line.sequence() == order and line.sequence(day="2031-05-06") == order[8:] and line.get()["attention"] == []
    assert line.send("GET", "/sequence", headers={"If-None-Match": tag}).status_code == 304
    line.post("/launches", {"next": 2})
    assert line.sequence("launch_at", limit=1) == [at("08:00")] and line.get()["attention"] == []
    line.launch((order[3], "08:20"))
    assert line.send("GET", "/sequence", headers={"If-None-Match": tag}).status_code == 200
    assert line.sequence() == [order[2], *order[4:]] and line.sequence("launch_at")[4:6] == [
        at("13:20"),
        at("06:20", 6),
    ]
    assert "out of the released sequence" in line.get()["attention"][0]
    assert line.post("/launches", {"through": MONDAY})["added"] == 5
    assert line.get("/adherence", day=MONDAY) == {
        "day": MONDAY,
        "release": 1,
        "planned": 8,
        "launched": 8,
        "in_sequence": 7,
    }
    assert "Only 2 released units" in line.refusal("/launches", {"next": 3})


def test_a_call_off_a_stations_list_and_spreadsheets(inline):
    orders = [*orders_of("SSs"), {"id": "=K4", "model": "Van"}]
    line = SavedLine(inline, orders=orders)
    line.release(**START, solver={"name": "none", "initial_sequence": [order["id"] for order in orders]})
    assert line.sequence(feature="sunroof") == ["K1", "K2"] and line.sequence(feature="model", value="Van") == ["=K4"]
    assert line.sequence("position", feature="tall", value="true") == [4]
    assert line.sequence("arrive_at", station="Roof", limit=2) == [at("07:30"), at("08:30")]
    line.post("/launches", {"next": 1})
    assert line.sequence("utility_time", station="Roof") == [20, 0, 0]
    rows = list(csv.DictReader(io.StringIO(line.send("GET", "/sequence?format=csv").content.decode("utf-8-sig"))))
    assert [(row["order"], row["launch_at"], row["day"]) for row in rows][2] == ("'=K4", at("09:00"), MONDAY)
    sheet = openpyxl.load_workbook(io.BytesIO(line.send("GET", "/sequence?format=xlsx").content)).active
    assert (sheet["B4"].value, sheet["B4"].data_type, sheet["D4"].value.hour) == ("=K4", "s", 9)
    assert "no station 'Paint'" in line.refusal("/sequence?station=Paint", None, method="GET")


def test_a_stations_expected_utility_time_is_that_of_the_simulation(inline):
    line = SavedLine(inline, small_plant(variance_ratio=1), orders_of("SsvVSs" * 3))
    result = line.release(**START, solver={"simulation_runs": 5_000})["result"]
    simulated = result["simulation"]["stations"][1]["expected_utility_time"]
    assert result["objective"] == "expected"
    assert sum(line.sequence("utility_time", station="Roof")) == pytest.approx(simulated, rel=0.04)


def test_held_units_wait(service):
    line = SavedLine(service, orders=orders_of("vvSssss"))
    line.release(**START)
    vans = line.post("/holds", {"feature": "model", "value": "Van", "until": at("09:30")}, 201)
    roof = line.post("/holds", {"orders": ["K3"], "reason": "No glass"}, 201)
    assert (vans["units"], line.get()["held_units"]) == (2, 3) and "held, but still" in line.get()["attention"][0]
    assert dict(zip(line.sequence(), line.sequence("held"), strict=True))["K3"]
    job = line.release()
    assert job["waiting"] == [{"order": "K3", "units": 1, "reason": "It is held: No glass."}]
    assert set(line.sequence()[4:]) == {"K1", "K2"} and not any(line.sequence("held")) and line.get()["attention"] == []
    line.call("DELETE", f"/holds/{roof['id']}", status=204)
    assert line.get("/holds")["items"] == [vans] and "'K3'" in line.get()["attention"][0]
    line.call("DELETE", f"/holds/{roof['id']}", status=404)
    assert "no order 'K9'" in line.refusal("/holds", {"orders": ["K9"]})


@pytest.mark.parametrize(
    ("event", "cause"),
    [
        (lambda line, order: line.release(**START), "another release"),
        (lambda line, order: line.call("PUT", "", line.body | {"instance": small_plant(SPACING)}), "line has changed"),
        (lambda line, order: line.post("/orders", {"orders": orders_of("s", due=MONDAY)}), "'K1' have changed"),
        (lambda line, order: line.post("/orders", {"remove": ["K2"]}), "no longer has, the orders 'K2'"),
        (lambda line, order: line.post("/holds", {"feature": "tall"}), "'K2' have been held"),
        (lambda line, order: line.launch((order[1], "06:00")), None),
        (lambda line, order: line.launch((order[0], "06:05")), None),
        (lambda line, order: line.post("/orders", {"orders": orders_of("svsS")}), None),
        (lambda line, order: line.post("/holds", {"feature": "sunroof"}), None),
        (lambda line, order: line.call("PUT", "", line.body), None),
    ],
)
def test_a_stale_job_cannot_be_released(inline, event, cause):
    line = SavedLine(inline, orders=orders_of("svs"))
    job = line.plan(**START)
    event(line, job["result"]["orders"])
    if cause:
        assert cause in line.refusal("/releases", {"job": job["id"]}, 409)
    else:
        line.release(job)
        assert line.sequence() == [one for one in job["result"]["orders"] if one not in line.book(state="launched")]


def test_a_job_that_is_made_from_a_lines_job_is_that_lines_too(inline):
    line, other = (SavedLine(inline, small_plant(SPACING), orders_of("SSss")) for _ in range(2))
    job = line.plan(**START)
    assert "another line's" in other.refusal("/releases", {"job": job["id"]}, 409)
    assert "not one of this line's" in line.refusal("/releases", {"job": inline.solve(quick_job())["id"]}, 409)
    rush = {"id": "R", "model": "Van", "due": at("06:00")}
    replanned = inline.ended(inline.http.post(f"/v1/jobs/{job['id']}/replan", json={"add": [rush]}).json()["id"])
    assert "does not have" in line.refusal("/releases", {"job": replanned["id"]}, 409)
    line.post("/orders", {"orders": [rush]})
    by_hand = {"solver": {"name": "none", "initial_sequence": ["R", "K1", "K2", "K3", "K4"]}}
    broken = inline.solve(line.request(replanned) | by_hand)
    assert broken["line"] == line.name and "accept_violations" in line.refusal("/releases", {"job": broken["id"]}, 409)
    line.post("/releases", {"job": broken["id"], "accept_violations": True, "note": "Agreed"}, 201)
    assert line.sequence()[:3] == ["R", "K1", "K2"] and line.get("/releases")["items"][0]["note"] == "Agreed"


def test_of_releases_that_race_one_wins(service):
    line = SavedLine(service, orders=orders_of("svs"))
    jobs = [line.plan(**START)["id"] for _ in range(6)]
    with ThreadPoolExecutor(6) as pool:
        replies = list(pool.map(lambda job: line.send("POST", "/releases", {"job": job}).status_code, jobs))
    assert sorted(replies) == [201, *[409] * 5] and line.get()["released"]["job"] == jobs[replies.index(201)]


def test_a_key_makes_each_post_happen_once(service):
    line, key = SavedLine(service), {"headers": {"Idempotency-Key": "the same"}}

    def raced(path, body, other):
        with ThreadPoolExecutor(4) as pool:
            replies = list(pool.map(lambda _: line.post(path, body, **key), range(4)))
        assert "another body" in line.refusal(path, other, 409, **key)
        assert len({reply.get("id") or str(reply) for reply in replies}) == 1
        return replies[0]

    raced("/orders", {"orders": [{"model": "Van", "quantity": 3}]}, {})
    job = service.ended(raced("/plans", START, {})["id"])
    raced("/releases", {"job": job["id"]}, {"job": job["id"], "note": "other"})
    raced("/launches", {"next": 1}, {"next": 2})
    raced("/holds", {"feature": "tall"}, {"feature": "short"})
    state = line.get()
    assert (state["open_units"], state["launched_units"], state["release"], len(line.get("/holds")["items"])) == (
        2,
        1,
        1,
        1,
    )


def test_the_job_of_the_latest_release_stays(start, setup):
    service = start(setup, retention_days=3 / 86_400)
    line = SavedLine(service, orders=orders_of("sv"))
    old, latest = line.release(**START), line.release()
    assert service.http.delete(f"/v1/jobs/{latest['id']}").status_code == 409
    newer = service.solve(quick_job())
    eventually(lambda: service.http.get(f"/v1/jobs/{newer['id']}").status_code == 404)
    assert [job["id"] for job in service.http.get("/v1/jobs").json()["items"]] == [latest["id"]]
    assert [one["job"] for one in line.get("/releases")["items"]] == [latest["id"], old["id"]]


def test_a_changed_order_shows_in_the_sequence_as_it_now_is(service):
    line = SavedLine(service, orders=orders_of("s"))
    line.release(**START)
    line.post("/orders", {"orders": [{"id": "K1", "model": "Van", "features": {"Colour": "Blue"}}]})
    assert line.sequence("model", feature="colour", value="blue") == ["Van"] and "changed" in line.get()["attention"][0]


def test_a_release_whose_launches_are_long_overdue_needs_attention(inline):
    line = SavedLine(inline, orders=orders_of("s"))
    line.release(start_time="2020-05-05T06:00")
    assert "was due at 2020-05-05 06:00" in line.get()["attention"][0]


def test_lists_that_could_empty_or_mislead_the_book(inline):
    line = SavedLine(inline, small_plant(SPACING))
    rows = "Order,Model,Status\n9,Van,{0}\n9,Sedan,{0}\n8,Van,REL\n"
    assert [counts(line.post("/orders", content=rows.format(one))) for one in ("REL", "TECO")] == [
        [3, 0, 0, 0],
        [0, 0, 1, 2],
    ]
    assert "needs `orders`" in line.refusal("/orders?replace=true", {})
    line.refusal("", None, 412, "DELETE", headers={"If-Match": '"7"'})
    odd = [{"id": "Y", "model": "Van", "features": {"sunroof": "yes"}}]
    assert "neither true nor false in 'Y'" in line.post("/orders", {"orders": odd})["warnings"][0]
    whole = line.post("/orders", content="takt,60\nmodel,demand,Doors,Roof\nlength,,90,75\nVan,4,1,2\n")
    assert (
        whole["without_id"] == 1 and "Only orders and demands" in whole["warnings"][1] and line.get()["open_units"] == 6
    )


def test_a_dry_run_names_its_orders_and_its_tag_guards_the_real_one(inline):
    line = SavedLine(inline, orders=orders_of("sSv"))
    body = {"orders": [*orders_of("sV"), {"id": "new", "model": "Van", "quantity": 2, "due": "2031-05-06"}]}
    tried = line.send("POST", "/orders?replace=true&dry_run=true", body)
    assert [tuple(one.values()) for one in tried.json()["differences"]] == [
        ("K3", "removed", "1 × Van"),
        ("K2", "changed", "model from Sedan to Van"),
        ("new", "added", "2 × Van, due 2031-05-06"),
    ]
    guard = {"headers": {"If-Match": tried.headers["ETag"]}}
    line.post("/orders", {"orders": [{"id": "rush", "model": "Van"}]})
    assert "dry run" in line.refusal("/orders?replace=true", body, 412, **guard)
    line.launch(("rush", "06:00"))  # The list then does what it said, although the line has moved on.
    assert line.post("/orders?replace=true", body, **guard) == tried.json() | {"differences": []}


def test_a_short_list_that_lacks_what_is_batched_gets_a_warning(inline):
    line = SavedLine(inline, small_plant({"type": "changeover", "feature": "colour", "cost": 1}))
    (warning,) = line.post("/orders", content="Order,Model,Lack\nK1,Van,red\nK2,Van,blue\n")["warnings"]
    assert "The line reads 'colour', which no order of this list has" in warning


def test_a_list_may_give_other_station_lengths_which_are_not_taken(inline):
    line = SavedLine(inline)
    reply = line.post("/orders", content="order,model,Doors,Roof\n,length,72,76\nK1,Van,48,68\n")
    assert reply["added"] == 1 and "Only orders and demands were taken" in reply["warnings"][0]
    assert line.get()["instance"]["stations"] == small_plant()["stations"]
