"""Re-planning, and very many orders."""

import json
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from app.bodies.requests import JobRequest
from app.planning.replanning import parse_replan
from app.store.records import Plan
from benchmarks.common import SEEDS, Library, table, with_peak_memory
from benchmarks.order_days import DAY, distinct_orders, order_day
from solver import Instance, Monitor, Options, solve
from solver.schema.limits import Limits
from tests.support.service import Embedded


def replanning(_: Library) -> str:
    request = {"instance": order_day(), "solver": {"simulation_runs": 0}}
    old = solve(Instance.model_validate(request["instance"]), Options(simulation_runs=0))
    was = {order: position for position, order in enumerate(old.orders or ())}
    rush = {"id": "rush", "model": "Van", "features": {"colour": "red"}, "due": f"{DAY}T08:00", "late_cost": 100}
    changes = {"keep": 100, "add": [rush], "remove": [list(was)[at] for at in (300, 650)], "solver": {"time_limit": 5}}
    rows = []
    for cost in (None, 0.01, 0.1, 1):
        body = json.dumps(changes | {"stability_cost": cost}).encode()
        (job,) = parse_replan(body, "", Plan(json.dumps(request), old.model_dump_json()), Limits()).jobs
        parsed = JobRequest.model_validate_json(job.request)
        new = solve(parsed.instance, parsed.solver)
        moved = np.array([abs(at - was[order]) for at, order in enumerate(new.orders or ()) if order in was][100:])
        real_cost = new.cost - (new.rules[-1].cost if cost else 0)
        places = (f"{np.median(moved):.0f}", f"{moved.mean():.1f}", f"{np.mean(moved <= 3):.0%}".replace("%", " %"))
        rows.append(
            (cost or "none", *places, f"{real_cost:,.0f}", f"{new.utility_time:,.0f}", new.late_units, new.feasible)
        )
    assert all(row[-1] for row in rows)
    header = ("`stability_cost`", "Median places moved", "Mean", "Within 3 places", "Cost without stability's")
    before = f"The old plan cost {old.cost:,.0f}, with {old.utility_time:,.0f} of utility time."
    return f"{table((*header, 'Utility time', 'Late units'), (row[:-1] for row in rows))}\n\n{before}"


def _in_the_library(text: str) -> tuple[float, float]:
    began, first = time.perf_counter(), list[float]()
    monitor = Monitor(lambda _: first.append(time.perf_counter() - began))
    solve(Instance.model_validate_json(text), Options(time_limit=0.5), monitor)
    return first[0], time.perf_counter() - began


def _over_http(service: Any, text: str) -> float:
    began = time.perf_counter()
    job_id = service.http.post("/v1/jobs", content=f'{{"instance": {text}}}').raise_for_status().json()["id"]
    while not service.job(job_id)["result"]:
        time.sleep(0.02)
    seconds = time.perf_counter() - began
    service.http.post(f"/v1/jobs/{job_id}/cancel")
    service.ended(job_id)
    return seconds


def many_orders(_: Library) -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        service = Embedded(Path(folder)).start()
        try:
            for count in (2_000, 5_000, 10_000, 20_000):
                text = json.dumps(distinct_orders(count))
                (first, whole), megabytes = with_peak_memory(_in_the_library, text)
                polled = median(_over_http(service, text) for _ in SEEDS)
                rows.append((f"{count:,}", *(f"{one:.2f} s" for one in (first, whole, polled)), f"{megabytes:.0f} MB"))
        finally:
            service.close()
    header = ("Orders", "First sequence", "Result of a 0.5 s job", "First sequence over HTTP", "Peak memory")
    return table(header, rows)
