"""What a line's events say, and who made them."""

import contextlib

import pytest
from pydantic import ValidationError

from app.setup.settings import Settings
from tests.support.inline import Inline
from tests.support.saved import MONDAY, SavedLine, at, orders_of


def test_each_change_has_one_event_and_nothing_else_has_any(inline):
    line, key = SavedLine(inline), {"headers": {"Idempotency-Key": "once"}}
    line.save()
    for _ in range(2):
        line.post("/orders?dry_run=true", {"orders": orders_of("vvvv")})
        line.post("/orders", {"orders": orders_of("sv")})
    line.post("/orders", {"orders": [*orders_of("S"), {"model": "Van"}], "remove": ["K2"]})
    job = line.release_as_listed()
    for _ in range(2):
        line.launch(("K1", "06:00"))
        stop = line.post("/stops", {"start": at("07:00"), "minutes": 5, "reason": '=1+1 "<b>'}, **key)
        hold = line.post("/holds", {"feature": "tall"}, **key)
    line.refusal("/launches", {"units": [{"order": "K9", "at": at("07:00")}]})
    (launch,) = line.get("/launches")["items"]
    for path in (f"/stops/{stop['id']}", f"/holds/{hold['id']}", *[f"/launches?since={MONDAY}"] * 2):
        line.call("DELETE", path)
    events = line.events()
    assert [event["id"] for event in events] == list(range(1, 11)) and line.get()["last_event"] == 10
    changed = {"added": [list(line.book())[1]], "changed": ["K1"], "removed": ["K2"]}
    assert [(event["type"], event["data"]) for event in events[2:]] == [
        ("orders.changed", {"added": 1, "changed": 1, "removed": 1, "orders": changed}),
        ("release.made", line.get()["released"] | {"job": job["id"]}),
        ("launches.added", {"count": 1, "launches": [launch]}),
        ("stop.added", stop),
        ("hold.placed", hold),
        ("stop.removed", stop),
        ("hold.lifted", hold),
        ("launches.removed", {"count": 1, "launches": [launch]}),
    ]
    assert line.get("/events", after=3, limit=2) == {"items": events[3:5], "last_event": 10}
    assert line.events(after=10, wait=0.01) == [] and line.events(after=9, wait=60) == events[9:]


def test_an_earlier_set_up_can_be_restored(inline):
    line = SavedLine(inline, keep={"days": 1})
    before = line.get()
    line.save(instance=line.body["instance"] | {"idle_cost": 3}, keep=0, late_weight=7)
    first, _ = line.events()
    restored = line.call("PUT", "", first["data"])
    assert first["type"] == "line.saved" and all(restored[name] == before[name] for name in first["data"])


def test_events_name_the_key_and_the_person(tmp_path):
    with contextlib.closing(
        Inline(tmp_path, api_keys="s3cret,other", api_key_names="mes", read_keys="reader")
    ) as service:
        service.http.headers["Authorization"] = "Bearer s3cret"
        line = SavedLine(service)
        for key, user in (("other", None), ("other", "Zoë <b>".encode()), ("s3cret", b"Ren\xe9")):
            headers = {"Authorization": f"Bearer {key}"} | ({"Taktline-User": user} if user else {})
            line.post("/holds", {"feature": "tall"}, headers=headers)
        assert "Taktline-User" in line.refusal("/holds", {"feature": "tall"}, headers={"Taktline-User": "x" * 201})
        service.http.headers["Authorization"] = "Bearer reader"
        assert [event["by"] for event in line.events()][:3] == ["mes", "key 2", "Zoë <b> (key 2)"]
        assert line.post("/holds", {"feature": "tall"}, 403)["code"] == "forbidden" and len(line.events()) == 4


@pytest.mark.parametrize(("names", "cause"), [("a,b", "2 names"), ("secret", "is a key")])
def test_key_names_that_do_not_fit_the_keys_are_refused(names, cause):
    with pytest.raises(ValidationError, match=cause):
        Settings(api_keys="secret", api_key_names=names)


def test_every_route_that_changes_a_line_refuses_an_unknown_parameter(inline):
    line, tried = SavedLine(inline), 0
    for path, operations in inline.http.get("/openapi.json").json()["paths"].items():
        for method in operations.keys() - {"get"} if path.startswith("/v1/lines/") else ():
            url = path.replace("/v1/lines/{line}", "").format(hold_id=1, stop_id=1, launch_id=1)
            reply = line.call(method, url, {}, 422, params={"ordr": "K1"})
            assert reply["code"] == "invalid" and ["query", "ordr"] in [one["loc"] for one in reply["detail"]]
            tried += 1
    assert tried == 13 and len(line.events()) == 1


@pytest.mark.parametrize(
    ("method", "path", "status", "code"),
    [
        ("GET", "/v1/nothing", 404, "not_found"),
        ("PATCH", "/v1/lines", 405, "method_not_allowed"),
        ("GET", "/v1/lines/none/events", 404, "not_found"),
        ("POST", "/v1/jobs", 422, "invalid"),
    ],
)
def test_every_refusal_has_a_code(inline, method, path, status, code):
    reply = inline.http.request(method, path)
    assert (reply.status_code, reply.json()["code"]) == (status, code) and reply.json()["detail"]
    assert inline.http.request(method, path, headers={"Host": "other.test"}).json()["code"] == "forbidden"
