"""A database that goes away."""

import contextlib
import sqlite3
import time

from tests.support.lines import long_job, quick_job
from tests.support.outcome import assert_ended_once
from tests.support.processes import eventually


def test_postgres_restarts_during_a_solve(start, postgres):
    service = start("postgres", lease_seconds=4)
    # One ends during the outage, one outlives it and its own lease, and one is still queued.
    requests = {service.submit(request): request for request in (long_job(3), long_job(14), quick_job())}
    for job_id in list(requests)[:2]:
        service.with_sequence(job_id)
    postgres.crash()
    try:
        for reply in (service.http.get(f"/v1/jobs/{job_id}?wait=5"), service.http.post("/v1/jobs", json=quick_job())):
            assert (reply.status_code, reply.headers["Retry-After"]) == (503, "2")
        assert service.http.get("/health/ready").json()["database"] == "down"
        assert service.http.get("/health/live").status_code == 200
        time.sleep(6)
    finally:
        postgres.start()
    assert_ended_once(service, requests)
    assert {service.job(job_id)["attempts"] for job_id in requests} == {1}


def test_sqlite_is_locked_during_a_solve(start):
    service = start("embedded")
    request = long_job(2)
    job_id = service.submit(request)
    service.with_sequence(job_id)
    with contextlib.closing(sqlite3.connect(service.folder / "data" / "taktline.db", timeout=30)) as other:
        other.execute("BEGIN IMMEDIATE")
        reply = service.http.post("/v1/jobs", json=quick_job())
        assert (reply.status_code, reply.headers["Retry-After"]) == (503, "2")
    assert_ended_once(service, {job_id: request})


def test_old_jobs_are_removed_only_when_asked(start, setup):
    service = start(setup, retention_days=2 / 86_400)
    running = service.submit(long_job(600))
    batch = service.http.post("/v1/batches", json={"jobs": [quick_job()]}).json()
    eventually(lambda: service.http.get(f"/v1/batches/{batch['id']}").status_code == 404)
    assert [job["id"] for job in service.http.get("/v1/jobs").json()["items"]] == [running]
