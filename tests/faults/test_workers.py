"""Workers that are killed, frozen or asked to leave."""

import signal
import time

import pytest

from tests.support.lines import long_job, quick_job
from tests.support.outcome import assert_ended_once
from tests.support.processes import eventually, is_running, send


def whole(worker):
    return [worker, *worker.children(recursive=True)]


@pytest.mark.parametrize("victim", ["child", "whole worker"])
def test_a_killed_solve_runs_again_from_its_saved_sequence(start, setup, victim):
    service = start(setup)  # With the default lease, which is what the 30 s below are about.
    # Harmony search gains so slowly that only a retry which starts from the saved sequence is as good at once.
    request = long_job(600, "ihs")
    job_id = service.submit(request)
    service.with_sequence(job_id)
    time.sleep(3)
    send([service.solver_of(job_id)] if victim == "child" else whole(service.worker), signal.SIGKILL)
    if victim != "child":
        service.replace_worker()
    saved = service.job(job_id)["result"]
    service.until(job_id, lambda job: job["attempts"] == 2, seconds=30)
    retried = service.http.post(f"/v1/jobs/{job_id}/cancel").json()
    assert retried["result"]["cost"] <= saved["cost"]
    assert_ended_once(service, {job_id: request}, "cancelled")


def test_a_job_succeeds_after_two_losses_and_fails_after_three(start, setup):
    service = start(setup, lease_seconds=2)
    request = long_job(4)
    lucky, doomed = service.submit(request), service.submit(request)
    for attempt in (1, 2, 3):
        for job_id in [doomed, lucky] if attempt < 3 else [doomed]:
            service.with_sequence(job_id, attempt)
            service.solver_of(job_id, attempt).kill()
    assert (service.ended(lucky)["status"], service.ended(lucky)["attempts"]) == ("succeeded", 3)
    failed = service.ended(doomed)
    assert (failed["status"], failed["attempts"]) == ("failed", 3)
    assert "lost 3 times" in failed["error"] and failed["result"]["sequence"]
    assert service.solve(quick_job())["status"] == "succeeded"


def test_a_lease_is_renewed_while_every_core_really_solves(start, setup):
    """Without the seed that makes a search nap. Each job lasts three leases."""
    service = start(setup, lease_seconds=2)
    requests = {service.submit(one): one for one in (long_job(6, seed=seed, threads=None) for seed in (1, 2))}
    assert [service.ended(job_id)["attempts"] for job_id in requests] == [1, 1]
    assert_ended_once(service, requests)


def test_a_frozen_worker_cannot_overwrite_the_newer_result(start, setup):
    service = start(setup, lease_seconds=2)
    request = long_job(3)
    job_id = service.submit(request)
    service.with_sequence(job_id)
    frozen = freeze_outside_a_transaction(service, service.solver_of(job_id))
    job = service.ended(job_id)
    assert (job["status"], job["attempts"]) == ("succeeded", 2)
    frozen.resume()
    eventually(lambda: service.entries(job_id, "Dropped the result"))
    assert service.job(job_id) == job
    assert_ended_once(service, {job_id: request})


def freeze_outside_a_transaction(service, process):
    """SQLite has one write lock, and a process frozen while holding it stops every writer until it wakes."""
    while True:
        process.suspend()
        if service.http.delete("/v1/jobs/00000000-0000-0000-0000-000000000000").status_code == 404:
            return process
        process.resume()


def test_a_wholly_frozen_worker_is_replaced_by_another(start):
    service = start("postgres", lease_seconds=2)
    request = long_job(3)
    job_id = service.submit(request)
    service.with_sequence(job_id)
    frozen = whole(service.worker)
    send(frozen, signal.SIGSTOP)
    swallowed = service.submit(quick_job())
    service.replace_worker()
    job = service.ended(job_id)
    assert service.ended(swallowed)["status"] == "succeeded"
    send(frozen, signal.SIGCONT)
    eventually(lambda: service.entries(job_id, "Dropped the result"))
    assert service.job(job_id) == job
    assert_ended_once(service, {job_id: request, swallowed: quick_job()})


@pytest.mark.parametrize("whole_group", [False, True])
def test_sigterm_hands_jobs_back_without_using_an_attempt(start, setup, whole_group):
    service = start(setup, lease_seconds=600)  # So only a hand-back can free them.
    requests = {service.submit(request): request for request in (long_job(600), long_job(600, "cpsat"))}
    for job_id in requests:
        service.with_sequence(job_id)
    family = whole(service.worker)
    send(family if whole_group else family[:1], signal.SIGTERM)
    eventually(lambda: not any(map(is_running, family)))
    service.replace_worker()
    for job_id in requests:
        eventually(lambda job_id=job_id: len(service.entries(job_id, "Started")) == 2)
        assert service.http.post(f"/v1/jobs/{job_id}/cancel").json()["attempts"] == 1
    assert_ended_once(service, requests, "cancelled")
    assert "Traceback" not in service.log.read_text()


def test_cpsat_goes_on_when_its_own_process_is_killed(laptop):
    job_id = laptop.submit(long_job(3, "cpsat"))
    laptop.with_sequence(job_id)
    send(eventually(laptop.solver_of(job_id).children), signal.SIGKILL)
    assert (laptop.ended(job_id)["status"], laptop.job(job_id)["attempts"]) == ("succeeded", 1)


def test_a_job_cancelled_after_its_worker_died_does_not_run_again(start, setup):
    service = start(setup, lease_seconds=3)
    request = long_job(600)
    job_id = service.submit(request)
    service.with_sequence(job_id)
    service.solver_of(job_id).kill()
    service.http.post(f"/v1/jobs/{job_id}/cancel")
    assert service.ended(job_id)["attempts"] == 1
    assert_ended_once(service, {job_id: request}, "cancelled")


def test_a_busy_worker_leaves_jobs_to_an_idle_one(start):
    service = start("postgres", worker_concurrency=1)
    long = service.submit(long_job(600))
    service.with_sequence(long)
    waiting = [service.submit(quick_job()) for _ in range(5)]
    service.replace_worker()
    assert {service.ended(job_id)["status"] for job_id in waiting} == {"succeeded"}
    assert service.job(long)["status"] == "running"
    assert not any(service.entries(job_id, "Published") for job_id in waiting)
