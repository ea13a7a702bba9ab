"""A saved line over HTTP: its speed with and without a long history, and how near a plan stays to its release."""

import contextlib
import json
import multiprocessing
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from datetime import datetime, timedelta
from http.client import HTTPConnection
from pathlib import Path
from statistics import mean, median, quantiles
from typing import Any

from sqlalchemy import insert, select, text, update

from app.store.database import connect
from app.store.tables import launches, lines, orders
from benchmarks.common import Library, table
from benchmarks.order_days import as_export, erp_rows, two_shift_plant
from solver.schema.moments import ticks_of
from tests.support.lines import long_job
from tests.support.processes import Postgres
from tests.support.saved import SavedLine, at
from tests.support.service import Embedded, Production

OPEN, HISTORY, IN_RANGE, ROUNDS = 20_000, 1_000_000, 250_000, 3
WAITING = 200  # clients, for events
START = {"start_time": at("06:00")}
LAST_LAUNCH = datetime.fromisoformat(at("20:00", 2))


@contextlib.contextmanager
def running(setup: str) -> Iterator[Any]:
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        if setup == "SQLite":
            service = Embedded(Path(folder))
        else:
            stack.callback((postgres := Postgres()).remove)
            service = Production(Path(folder), postgres)
        stack.callback(service.close)
        yield service.start()


def _timed(action: Callable[..., Any], *arguments: Any, **more: Any) -> float:
    began = time.perf_counter()
    action(*arguments, **more)
    return time.perf_counter() - began


def _add_history(line: SavedLine) -> None:
    """A million orders, each launched a minute after the one before. They go straight into the database."""
    engine = connect(line.service.database_url)
    order = {"model": "Van", "features": '{"colour":"red"}', "dates": "{}", "quantity": 1, "launched": 1}
    order |= {"built_before": 0, "added": 1, "changed": 0}
    with engine.begin() as connection:
        number = connection.scalar(select(lines.c.number).where(lines.c.name == line.name))
        for first in range(0, HISTORY, 50_000):
            part = {
                f"H{one:07}": LAST_LAUNCH - timedelta(minutes=HISTORY - one) for one in range(first, first + 50_000)
            }
            connection.execute(insert(orders), [order | {"line": number, "id": name} for name in part])
            launch = {"line": number, "model": "Van", "features": order["features"], "reported": 1}
            launch |= {"entry": 1, "gaps": 0}
            rows = [launch | {"order": name, "at": ticks_of(when), "day": when.date()} for name, when in part.items()]
            connection.execute(insert(launches), rows)
        connection.execute(update(lines).where(lines.c.number == number).values(launched=HISTORY))
        if engine.name != "sqlite":
            connection.execute(text("ANALYZE"))  # as autovacuum would have, over the years
    engine.dispose()


@contextlib.contextmanager
def _with_a_long_quota(line: SavedLine) -> Iterator[None]:
    """Its range holds the last 250,000 launches of the history, if the line has that."""
    plant, first = line.body["instance"], LAST_LAUNCH - timedelta(minutes=IN_RANGE)
    quota = {"type": "quota", "feature": "colour", "value": "red", "at_most": 10**6, "first": first.isoformat()}
    line.save(instance=plant | {"rules": [*plant["rules"], quota]})
    yield
    line.save(instance=plant)


def _round(line: SavedLine, number: int) -> dict[str, float]:
    """A new list, a plan, a release, and a day's use of it."""
    service, seconds = line.service, {}
    export = as_export(erp_rows(number * OPEN, OPEN, "2031-06-30"))
    seconds["20,000 new orders, as CSV"] = _timed(line.post, "/orders?replace=true", content=export)
    seconds["The same list again"] = _timed(line.post, "/orders?replace=true", content=export)
    began = time.perf_counter()
    job = line.post("/plans", START | {"solver": {"time_limit": 5}})
    while not service.http.get("/v1/jobs", params={"limit": 1}).json()["items"][0]["result"]:
        time.sleep(0.02)
    seconds["A plan's first sequence"] = time.perf_counter() - began
    service.ended(job["id"])
    seconds["A release"] = _timed(line.post, "/releases", {"job": job["id"]})
    seconds["Reporting one launch"] = median(_timed(line.post, "/launches", {"next": 1}) for _ in range(40))
    seconds["The line's state"] = median(_timed(line.get) for _ in range(5))
    with _with_a_long_quota(line):
        began = time.perf_counter()
        job = line.post("/plans", {"solver": {"time_limit": 0.1, "simulation_runs": 0}})
        seconds["Submitting a plan, with the quota"] = time.perf_counter() - began
        service.ended(job["id"])
        seconds["The line's state, with the quota"] = median(_timed(line.get) for _ in range(5))
        seconds["Reporting one launch, with the quota"] = median(
            _timed(line.post, "/launches", {"next": 1}) for _ in range(40)
        )
    seconds["A day's adherence"] = median(_timed(line.get, "/adherence", day="2031-05-05") for _ in range(9))
    busy = [service.submit(long_job(600, seed=0)) for _ in range(2)]
    service.with_sequence(busy[1])
    polls = []
    for _ in range(200):
        polls.append(_timed(line.get, "/sequence", limit=20))
        time.sleep(0.005)
    seconds["`sequence?limit=20` while both cores solve"] = median(polls)
    seconds["The same, 95th percentile"] = quantiles(polls, n=20)[-1]
    for job_id in busy:
        service.http.post(f"/v1/jobs/{job_id}/cancel")
    line.call("DELETE", "/launches", params={"since": "2031-05-05"})
    return seconds


def speed(_: Library) -> str:
    """The two lines are in services of their own, and take turns."""
    columns: dict[str, list[str]] = {}
    for setup in ("SQLite", "Postgres"):
        with running(setup) as first, running(setup) as second:
            new, old = (SavedLine(service, two_shift_plant(), solver={}) for service in (first, second))
            _add_history(old)
            rounds = [[_round(line, number) for line in (new, old)] for number in range(ROUNDS)]
        for what in rounds[0][0]:
            without, with_history = (median(both[side][what] for both in rounds) for side in (0, 1))
            shown = f"{with_history:.2f} s" if with_history > 0.1 else f"{1000 * with_history:.1f} ms"
            columns.setdefault(what, []).extend((shown, f"{with_history / without:.2f}"))
    header = "With a million launches", "SQLite", "Ratio to none", "Postgres", "Ratio to none"
    return table(header, ((what, *cells) for what, cells in columns.items()))


def waiting_clients(_: Library) -> str:
    """One line is polled and reports launches, with and without clients that wait for another's events or its own."""
    rows = []
    for setup in ("SQLite", "Postgres"):
        with running(setup) as service:
            line, other = (SavedLine(service, two_shift_plant(), solver={"time_limit": 1}) for _ in range(2))
            line.post("/orders", content=as_export(erp_rows(0, 900, "2031-06-30")))
            line.release(**START)
            figures = []
            for followed in (None, other, line):
                with _followed(followed):
                    figures.append(_takts(line))
        for index, what in enumerate(("`sequence?limit=20`", "Reporting one launch")):
            alone, *others = (one[index] for one in figures)
            rows.append((what, setup, f"{1000 * alone:.1f} ms", *(f"{one / alone:.2f}" for one in others)))
    return table(("Call", "Database", "Alone", f"Ratio, {WAITING} wait on another line", "On this line"), rows)


def _takts(line: SavedLine) -> tuple[float, float]:
    """The medians of a poll and of a report, over 20 takts of a second, with 20 polls in each."""
    polls, reports = [], []
    for _ in range(20):
        reports.append(_timed(line.post, "/launches", {"next": 1}))
        for _ in range(20):
            time.sleep(0.05)
            polls.append(_timed(line.get, "/sequence", limit=20))
    return median(polls), median(reports)


@contextlib.contextmanager
def _followed(line: SavedLine | None) -> Iterator[None]:
    """The clients are in a process of their own."""
    if line is None:
        yield
        return
    arguments = line.service.port, line.path, line.get()["last_event"]
    (process := multiprocessing.get_context("spawn").Process(target=_follow, args=arguments)).start()
    time.sleep(5)
    yield
    assert process.is_alive()
    process.kill()


def _follow(port: int, path: str, first: int) -> None:
    def client() -> None:
        connection, after = HTTPConnection("127.0.0.1", port), first
        while True:
            connection.request("GET", f"{path}/events?after={after}&wait=60")
            after = json.load(connection.getresponse())["last_event"]

    with ThreadPoolExecutor(WAITING) as pool:
        next(as_completed(pool.submit(client) for _ in range(WAITING)))
        os._exit(1)


def staying_near(_: Library) -> str:
    """After one rush order and two cancellations, or another day's orders, with the default prices."""
    plant, rows = two_shift_plant(), []
    rules_alone = {name: value for name, value in plant.items() if name not in ("stations", "extra_times")}
    rules_alone["models"] = [{"name": model["name"]} for model in plant["models"]]
    cases = [
        ("One day", plant, 1, _mishaps),
        ("A week", plant, 5, _mishaps),
        ("One day, stations alone", plant | {"rules": []}, 1, _mishaps),
        ("One day, rules alone", rules_alone, 1, _mishaps),
        ("Two days, and then a third", plant, 2, lambda line, _: line.post("/orders", content=as_export(_day(2)))),
    ]
    with running("SQLite") as service:
        for name, instance, days, change in cases:
            line = SavedLine(service, instance, solver={})
            line.post("/orders", content=as_export([row for day in range(days) for row in _day(day)]))
            released = line.release(**START)["result"]
            change(line, released["orders"])
            new = line.plan(solver={"time_limit": 5})["result"]
            places = {order: place for place, order in enumerate(released["orders"])}
            near = mean(abs(place - places[order]) <= 3 for place, order in enumerate(new["orders"]) if order in places)
            late, cost = f"{released['late_units']}, {new['late_units']}", line.get()["stability_cost_in_use"]
            rows.append((name, f"{len(new['orders']):,}", f"{cost:g}", f"{100 * near:.1f} %", late))
    return table(("Line", "Units", "`stability_cost`", "Within 3 places", "Late units before, after"), rows)


def _day(number: int) -> list[list[str]]:
    return erp_rows(1_000 * number, 960, f"2031-05-{5 + number:02}")


def _mishaps(line: SavedLine, old: list[str]) -> None:
    rush = {"id": "RUSH", "model": "Van", "features": {"colour": "red"}, "due": at("07:00")}
    line.post("/orders", {"orders": [rush], "remove": [old[len(old) // 3], old[2 * len(old) // 3]]})
