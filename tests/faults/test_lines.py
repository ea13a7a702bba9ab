"""API processes that are killed while a line is being changed."""

import contextlib
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import httpx

from tests.support.processes import eventually, free_port
from tests.support.saved import SavedLine, small_plant

CLIENTS, ROUNDS, KILLS = 3, 8, 8


def test_every_acknowledged_change_is_there_exactly_once(start, setup):
    service = start(setup)
    service.settings |= {"database_url": service.database_url, "broker_url": service.broker_url}
    bulk = {"id": "bulk", "model": "Van", "quantity": 400}
    line = SavedLine(service, small_plant(shifts=[]), [bulk], solver={"time_limit": 0.2, "max_iterations": 20_000})
    line.release(start_time="2031-05-05T06:00")
    ports, killed, unanswered = [free_port(), free_port()], threading.Event(), []
    over = threading.Event()
    processes = {port: service.launch("api", "--port", port) for port in ports}

    def kill_in_turn():
        draw = random.Random(0)
        try:
            for port in ports * (KILLS // 2):
                eventually(
                    lambda port=port: httpx.get(f"http://127.0.0.1:{port}/health/live"), ignoring=httpx.HTTPError
                )
                time.sleep(draw.uniform(0.05, 0.4))
                processes[port].kill()
                processes[port] = service.launch("api", "--port", port)
        finally:
            killed.set()

    def acknowledged(http, draw, path, key, body):
        """It is sent until it is answered. A client may give up early, or lose an answer and ask again."""
        while True:
            url, patience = f"http://127.0.0.1:{draw.choice(ports)}{line.path}{path}", draw.choice([0.005, 30, 30])
            try:
                reply = http.post(url, json=body, headers={"Idempotency-Key": key}, timeout=patience)
                if reply.status_code != 503 and draw.random() < 0.7:
                    return reply
            except httpx.TransportError as error:
                unanswered.append(error)
                time.sleep(0.02)

    def client(number):
        draw, done = random.Random(number), {"orders": [], "launches": [], "stops": [], "holds": [], "releases": []}
        with httpx.Client() as http:
            while len(done["orders"]) < ROUNDS or not killed.is_set():
                key = f"{number}-{len(done['orders'])}"
                bodies = {"orders": {"orders": [{"model": "Sedan", "features": {"key": key}}]}, "launches": {"next": 1}}
                bodies["stops"] = {"start": "2031-05-05T05:00", "minutes": 1, "reason": key}
                for kind, body in (bodies | {"holds": {"feature": "unknown", "reason": key}}).items():
                    assert acknowledged(http, draw, f"/{kind}", key, body).is_success
                    done[kind].append(key)
                job = service.ended(acknowledged(http, draw, "/plans", key, {"name": key, "keep": 30}).json()["id"])
                reply = acknowledged(http, draw, "/releases", key, {"job": job["id"], "note": key})
                assert reply.status_code in (201, 409)
                done["releases"] += [key] if reply.is_success else []
        return done

    def follow():
        """From whichever process answers, until there is nothing more."""
        draw, seen = random.Random(0), []
        while True:
            was_over, query = over.is_set(), {"after": seen[-1]["id"] if seen else 0, "wait": 0.5}
            with contextlib.suppress(httpx.HTTPError):
                reply = httpx.get(f"http://127.0.0.1:{draw.choice(ports)}{line.path}/events", params=query)
                seen += (events := reply.raise_for_status().json()["items"])
                if was_over and not events:
                    return seen

    with ThreadPoolExecutor(CLIENTS + 2) as pool:
        killer, follower = pool.submit(kill_in_turn), pool.submit(follow)
        try:
            results = list(pool.map(client, range(CLIENTS)))
        finally:
            over.set()
        killer.result()
    sent = {kind: sorted(key for done in results for key in done[kind]) for kind in results[0]}
    book, launches = line.book(), line.get("/launches")["items"]
    assert sorted(order["features"]["key"] for order in book.values() if order["id"] != "bulk") == sent["orders"]
    assert len(launches) == sum(order["launched"] for order in book.values()) == len(sent["launches"])
    assert sorted(hold["reason"] for hold in line.get("/holds")["items"]) == sent["holds"]
    releases = line.get("/releases", limit=1_000)["items"]
    assert sorted(release["note"] for release in releases[:-1]) == sent["releases"] != []
    assert [release["number"] for release in releases] == list(range(len(releases), 0, -1))
    jobs = service.http.get("/v1/jobs", params={"line": line.name, "limit": 1_000}).json()["items"]
    assert sorted(job["name"] for job in jobs[:-1]) == sent["orders"] and unanswered
    events = follower.result()
    assert [event["id"] for event in events] == list(range(1, line.get()["last_event"] + 1)) and events == line.events()
    kinds = ("launches.added", "stop.added", "hold.placed", "release.made", "orders.changed")
    told = {kind: [event["data"] for event in events if event["type"] == kind] for kind in kinds}
    assert [one["launches"][0] for one in told["launches.added"]] == launches
    assert told["stop.added"] == line.get("/stops")["items"] and len(told["stop.added"]) == len(sent["stops"])
    assert told["hold.placed"] == line.get("/holds")["items"] and told["release.made"] == releases[::-1]
    assert [name for one in told["orders.changed"] for name in one["orders"]["added"]] == list(book)


def test_a_line_in_any_script_works_in_a_database_that_is_not_unicode(start, postgres):
    service = start("postgres", database_url=postgres.new_database("LATIN1"))
    orders = [{"id": f"سفارش {number}", "model": "Van", "features": {"色": "青"}} for number in range(30)]
    line = SavedLine(service, orders=orders, name="خط ۱")
    assert line.post("/orders", {"orders": orders})["unchanged"] == 30
    line.release()
    line.post("/launches", {"next": 20})
    line.post(
        "/stops",
        {"start": "2031-05-05T06:00", "minutes": 1, "reason": "停止"},
        headers={"Taktline-User": "علی".encode()},
    )
    assert [(one["by"], one["data"]["reason"]) for one in line.events()[-1:]] == [("علی", "停止")]
    assert len(line.sequence(feature="色", value="青")) == 10 and set(line.book()) == {one["id"] for one in orders}
