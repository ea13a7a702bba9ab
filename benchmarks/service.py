"""The service's speed over HTTP, on both set-ups. It starts its own servers, with the tests' helpers."""

import contextlib
import json
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from typing import Any

import httpx
from sqlalchemy import insert, select

from app.store.database import connect
from app.store.tables import jobs
from benchmarks.common import HERE, Library, table
from benchmarks.drawn import own
from tests.support.lines import long_job
from tests.support.processes import Postgres, eventually
from tests.support.service import Embedded, Production

SMALL = json.loads((HERE.parent / "examples" / "job.json").read_text()) | {"solver": {}}


def _seconds(action: Callable[[], Any]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def _spread(seconds: list[float]) -> str:
    return f"{1000 * median(seconds):.1f} ms; {1000 * quantiles(seconds, n=100, method='inclusive')[98]:.1f} ms"


def _overhead(service: Any) -> str:
    extra = []
    for _ in range(101):
        began = time.perf_counter()
        job = service.job(service.submit(SMALL), 30)
        extra.append(time.perf_counter() - began - job["result"]["runtime"])
    return _spread(extra[1:])


def _jobs_a_second(service: Any, job: dict[str, Any], count: int) -> float:
    began = time.perf_counter()
    batch = service.http.post("/v1/batches", json={"jobs": [job] * count}).json()
    while service.http.get(f"/v1/batches/{batch['id']}").json()["counts"]["succeeded"] < count:
        time.sleep(0.2)
    return count / (time.perf_counter() - began)


def _poll(service: Any, job_id: str, more: Callable[[int], bool] = lambda count: count < 500) -> str:
    seconds: list[float] = []
    while more(len(seconds)):
        seconds.append(_seconds(lambda: service.job(job_id)))
        time.sleep(0.005)
    return _spread(seconds)


def _while_busy(service: Any) -> Iterator[tuple[str, str]]:
    first, second = (service.submit(long_job(600, seed=0)) for _ in range(2))
    service.with_sequence(second)
    yield "Polling while both cores solve", _poll(service, first)
    with (
        httpx.Client(base_url=service.url, timeout=90, limits=httpx.Limits(max_connections=200)) as many,
        ThreadPoolExecutor(200) as pool,
    ):
        waits = [pool.submit(many.get, f"/v1/jobs/{first}?wait=60") for _ in range(200)]
        time.sleep(2)
        yield "The same, beside 200 waiting clients", _poll(service, first)
        service.http.post(f"/v1/jobs/{first}/cancel")
        yield "Waiting clients answered with 200", f"{sum(wait.result().status_code == 200 for wait in waits)} of 200"
    service.http.delete(f"/v1/jobs/{second}")


def _cancelling(service: Any) -> str:
    seconds = []
    for solver in ("auto", "ihs", "cpsat"):
        job_id = service.submit(long_job(600, solver, seed=0))
        service.with_sequence(job_id)
        time.sleep(1.5)
        began = time.perf_counter()
        assert service.http.post(f"/v1/jobs/{job_id}/cancel").json()["status"] == "cancelled"
        seconds.append(time.perf_counter() - began)
    return f"{1000 * max(seconds):.0f} ms"


def _at_the_limits(service: Any) -> str:
    times = [50 + (7 * at) % 19 for at in range(519)]
    line = {
        "launch_interval": 60,
        "variance_ratio": 0.05,
        "stations": [{"name": f"S{at}", "length": 80} for at in range(500)],
        "models": [{"name": f"M{at}", "demand": 10, "mean": times[at % 19 :][:500]} for at in range(2000)],
    }
    job = service.solve({"instance": line, "solver": {"time_limit": 1}})
    body, small = json.dumps({"instance": line, "sequence": job["result"]["sequence"]}), service.solve(SMALL)["id"]

    def download() -> None:
        with httpx.stream("GET", f"{service.url}/v1/jobs/{job['id']}/schedule", timeout=600) as reply:
            for _ in reply.raise_for_status().iter_raw():
                pass

    with ThreadPoolExecutor(2) as pool:
        heavy = [
            pool.submit(download),
            pool.submit(lambda: service.http.post("/v1/evaluations", content=body).raise_for_status()),
        ]
        spread = _poll(service, small, lambda _: not all(one.done() for one in heavy))
    for one in heavy:
        one.result()
    return spread


def _listing(service: Any) -> float:
    queries = ("", "?status=succeeded", "?status=failed", f"?name={SMALL['name']}")
    return max(median(_seconds(partial(service.http.get, f"/v1/jobs{query}")) for _ in range(60)) for query in queries)


def _store_copies(service: Any, count: int) -> None:
    engine = connect(service.database_url)
    with engine.begin() as connection:
        row = connection.execute(select(jobs).order_by(jobs.c.number).limit(1)).one()._asdict()
        del row["number"]
        connection.execute(
            insert(jobs), [row | {"id": str(uuid.uuid4()), "created_at": datetime.now(UTC)} for _ in range(count)]
        )
    engine.dispose()


def _measure(service: Any) -> dict[str, str]:
    figures = {"A small job, beyond its solver's runtime": _overhead(service)}
    few = _listing(service)
    figures["A batch of 1,000 small jobs"] = f"{_jobs_a_second(service, SMALL, 1000):.0f} jobs a second"
    figures |= _while_busy(service)
    figures["Polling beside an evaluation and a schedule at the limits"] = _at_the_limits(service)
    figures["Cancelling, slowest of the three solvers"] = _cancelling(service)
    _store_copies(service, 99_000)
    many = _listing(service)
    figures["Listing with 100 stored jobs; with 100,000"] = f"{1000 * few:.1f} ms; {1000 * many:.1f} ms"
    return figures


@contextlib.contextmanager
def _production(**settings: Any) -> Iterator[Any]:
    postgres = Postgres()
    try:
        with (
            tempfile.TemporaryDirectory() as folder,
            contextlib.closing(Production(Path(folder), postgres, **settings)) as service,
        ):
            yield service.start()
    finally:
        postgres.remove()


def speed(_: Library) -> str:
    with tempfile.TemporaryDirectory() as folder, contextlib.closing(Embedded(Path(folder))) as service:
        embedded = _measure(service.start())
    with _production() as service:
        served = _measure(service)
    return table(
        ("Measure", "Embedded", "Postgres and Redis"), ((name, embedded[name], served[name]) for name in embedded)
    )


def workers(_: Library) -> str:
    """Each has one slot and one thread, so that the second has a core of its own to add."""
    searching = {"instance": own("orders-500"), "solver": {"max_iterations": 1_000_000, "simulation_runs": 0}}
    batches = {"500 small jobs": (SMALL, 500), "40 jobs of a million moves on `orders-500`": (searching, 40)}
    with _production(worker_concurrency=1, max_threads=1) as service:
        one = [_jobs_a_second(service, *batch) for batch in batches.values()]
        service.launch("worker")
        eventually(lambda: service.metric("taktline_workers") == 2)
        two = [_jobs_a_second(service, *batch) for batch in batches.values()]
    rows = zip(batches, one, two, strict=True)
    return table(
        ("Jobs a second", "One worker", "Two workers", "Ratio"),
        ((name, f"{alone:.1f}", f"{both:.1f}", f"{both / alone:.2f}") for name, alone, both in rows),
    )
