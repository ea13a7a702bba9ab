"""A broker that is away, comes back empty, or repeats itself."""

import signal
import time

import httpx

from app.queue.broker import Broker
from tests.support.lines import long_job, quick_job
from tests.support.outcome import assert_ended_once
from tests.support.processes import eventually


def test_jobs_are_accepted_while_the_broker_hangs(start, setup):
    service = start(setup)
    broker = service.broker
    broker.send_signal(signal.SIGSTOP)
    requests = {service.submit(quick_job()): quick_job() for _ in range(5)}
    ready = service.http.get("/health/ready")
    assert (ready.status_code, ready.json()["broker"], ready.json()["database"]) == (503, "down", "ok")
    broker.send_signal(signal.SIGCONT)
    assert_ended_once(service, requests)


def test_jobs_are_accepted_while_the_broker_is_down(start):
    service = start("postgres")
    service.broker.kill()
    requests = {service.submit(quick_job()): quick_job() for _ in range(5)}
    eventually(lambda: all(service.entries(job_id, "The broker is away") for job_id in requests))
    service.replace_broker()
    assert_ended_once(service, requests)


def test_a_broker_restarted_empty_loses_no_job(start, setup):
    service = start(setup)
    requests = {service.submit(request): request for request in [long_job(4)] * 2 + [quick_job()] * 10}
    watcher = Broker(service.broker_url)
    eventually(lambda: watcher.depth() == 10)
    service.broker.kill()
    service.replace_broker()
    assert_ended_once(service, requests)
    assert {service.job(job_id)["attempts"] for job_id in requests} == {1}


def test_a_message_delivered_again_changes_nothing(start, setup):
    service = start(setup)
    request, broker = long_job(2), Broker(service.broker_url)
    job_id = service.submit(request)
    service.with_sequence(job_id)
    broker.publish([job_id] * 3)
    job = service.ended(job_id)
    broker.publish([job_id, "no such job"])
    behind = service.solve(quick_job())["id"]
    assert service.job(job_id) == job and len(service.entries(job_id, "Started")) == 1
    assert_ended_once(service, {job_id: request, behind: quick_job()})


def test_a_queue_that_is_merely_long_is_not_flooded_and_a_full_one_says_so(start, setup):
    service = start(setup, max_queued_jobs=30)
    for job_id in [service.submit(long_job(600)) for _ in range(2)]:
        service.with_sequence(job_id)
    key = {"Idempotency-Key": "first"}
    first = service.submit(quick_job(), headers=key)
    assert service.http.post("/v1/batches", json={"jobs": [quick_job()] * 29}).status_code == 202
    full = service.http.post("/v1/jobs", json=quick_job())
    assert (full.status_code, full.headers["Retry-After"]) == (httpx.codes.TOO_MANY_REQUESTS, "5")
    assert service.submit(quick_job(), headers=key) == first
    time.sleep(5)  # Several sweeps past the grace.
    assert Broker(service.broker_url).depth() == service.metric("taktline_queue_depth") == 30
