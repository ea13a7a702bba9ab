import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from tests.support import plain
from tests.support.lines import PAPER_COSTS, generated, long_job, paper_line, quick_job, random_line, worked_example
from tests.support.processes import eventually


def test_a_job_goes_from_submission_to_result(service):
    request = quick_job(name="Frühschicht ۳")
    reply = service.http.post("/v1/jobs", json=request)
    assert reply.status_code == 202
    job = service.http.get(reply.headers["Location"], params={"wait": 600}).json()
    assert (job["status"], job["name"], job["attempts"], job["error"]) == ("succeeded", "Frühschicht ۳", 1, None)
    assert job["created_at"].endswith("Z")
    result = job["result"]
    assert (result["cost"], result["lower_bound"], result["gap"], result["optimal"]) == (5, 5, 0, True)
    assert service.http.get(f"/v1/jobs/{job['id']}/request").json() == request
    assert [entry["status"] for entry in eventually(lambda: service.entries(job["id"], "Ended"))] == ["succeeded"]


@pytest.mark.parametrize("solver", ["auto", "ihs", "cpsat"])
def test_the_papers_costs(service, solver):
    ids = [service.submit({"instance": paper_line(number), "solver": {"name": solver}}) for number in range(1, 7)]
    assert [round(service.ended(job_id)["result"]["cost"]) for job_id in ids] == PAPER_COSTS


@pytest.mark.parametrize("solver", ["auto", "cpsat"])
def test_equals_brute_force(service, solver):
    lines = [random_line(seed) for seed in range(1000, 1030)]
    batch = service.http.post(
        "/v1/batches",
        json={"jobs": [{"instance": line, "solver": {"name": solver, "time_limit": 60}} for line in lines]},
    )
    for line, job_id in zip(lines, batch.json()["job_ids"], strict=True):
        result, best = service.ended(job_id)["result"], plain.optimum(line)
        assert result["optimal"] and result["cost"] == pytest.approx(best, rel=1e-4, abs=1e-9)
        assert result["lower_bound"] <= best * (1 + 1e-9) + 1e-9


@pytest.mark.parametrize("solver", ["auto", "ihs", "cpsat"])
def test_cancelling_keeps_the_best_sequence(service, solver):
    request = long_job(600, solver, threads=None, seed=0)
    job_id = service.submit(request)
    running = service.with_sequence(job_id)
    assert service.http.post(f"/v1/jobs/{job_id}/cancel").status_code == 200
    job = service.ended(job_id)
    assert job["status"] == "cancelled"
    assert job["result"]["cost"] == pytest.approx(plain.cost(request["instance"], job["result"]["sequence"]))
    assert job["result"]["cost"] <= running["result"]["cost"]
    assert service.http.post(f"/v1/jobs/{job_id}/cancel").json() == job


def test_a_long_job_does_not_hold_up_short_ones(service):
    long = service.submit(long_job(600))
    service.with_sequence(long)
    assert {service.solve(quick_job())["status"] for _ in range(8)} == {"succeeded"}
    assert service.job(long, wait=0.2)["status"] == "running"
    assert service.http.delete(f"/v1/jobs/{long}").status_code == 204


def test_deleting_frees_the_worker_and_a_queued_job_can_be_cancelled(service):
    running = [service.submit(long_job(600)) for _ in range(2)]
    for job_id in running:
        service.with_sequence(job_id)
    queued, behind = service.submit(quick_job()), service.submit(quick_job())
    assert service.http.get(f"/v1/jobs/{queued}/schedule").status_code == 409
    cancelled = service.http.post(f"/v1/jobs/{queued}/cancel").json()
    assert (cancelled["status"], cancelled["result"], cancelled["attempts"]) == ("cancelled", None, 0)
    for job_id in running:
        assert service.http.delete(f"/v1/jobs/{job_id}").status_code == 204
        assert service.http.get(f"/v1/jobs/{job_id}/request").status_code == 404
    assert service.ended(behind)["status"] == "succeeded"
    assert service.job(queued) == cancelled


@pytest.mark.parametrize("job_id", [str(uuid.UUID(int=1)), "x", "%00"])
def test_an_unknown_id_is_not_found(service, job_id):
    routes = [
        ("GET", ""),
        ("DELETE", ""),
        ("POST", "/cancel"),
        ("GET", "/request"),
        ("GET", "/schedule"),
        ("GET", "/events"),
    ]
    assert {service.http.request(method, f"/v1/jobs/{job_id}{tail}").status_code for method, tail in routes} == {404}
    assert service.http.get(f"/v1/batches/{job_id}").status_code == 404


def test_listing_pages_newest_first_and_filters(service):
    name = f"50% of '{uuid.uuid4()}'"
    ids = [service.solve(quick_job(name=name))["id"] for _ in range(5)]
    seen, more = [], {}
    while more is not None:
        page = service.http.get("/v1/jobs", params={"name": name, "status": "succeeded", "limit": 2, **more}).json()
        seen += page["items"]
        more = page["next_cursor"] and {"cursor": page["next_cursor"]}
    assert [job["id"] for job in seen] == ids[::-1]
    assert seen[0]["result"]["cost"] == 5 and "sequence" not in seen[0]["result"]
    assert service.http.get("/v1/jobs", params={"name": name, "status": "failed"}).json()["items"] == []


@pytest.mark.parametrize(
    ("path", "wrap"), [("/v1/jobs", lambda job: job), ("/v1/batches", lambda job: {"jobs": [job]})]
)
def test_concurrent_retries_with_one_key_make_one_job(service, path, wrap):
    key = str(uuid.uuid4())
    headers, body = {"Idempotency-Key": key}, wrap(quick_job(name=key))
    with ThreadPoolExecutor(16) as pool:
        replies = list(pool.map(lambda _: service.http.post(path, json=body, headers=headers), range(32)))
    assert {(reply.status_code, reply.json()["id"]) for reply in replies} == {(202, replies[0].json()["id"])}
    relaid = service.http.post(path, content=json.dumps(body, indent=2, sort_keys=True), headers=headers)
    assert relaid.json()["id"] == replies[0].json()["id"]
    assert service.http.post(path, json=wrap(quick_job(name="other")), headers=headers).status_code == 409
    assert len(service.http.get("/v1/jobs", params={"name": key}).json()["items"]) == 1


def test_an_empty_key_is_no_key(service):
    assert len({service.submit(quick_job(), headers={"Idempotency-Key": ""}) for _ in range(2)}) == 2


def test_a_batch_is_accepted_whole_or_not_at_all(service):
    name = str(uuid.uuid4())
    refused = service.http.post(
        "/v1/batches", json={"jobs": [quick_job(name=name), {"instance": worked_example(confidence=2)}]}
    )
    assert refused.status_code == 422
    assert refused.json()["detail"][0]["loc"] == ["body", "jobs", 1, "instance", "confidence"]
    assert service.http.get("/v1/jobs", params={"name": name}).json()["items"] == []

    accepted = service.http.post("/v1/batches", json={"jobs": [quick_job(name=str(index)) for index in range(20)]})
    batch = accepted.json()
    assert [service.ended(job_id)["name"] for job_id in batch["job_ids"]] == [str(index) for index in range(20)]
    assert service.http.get(accepted.headers["Location"]).json()["counts"]["succeeded"] == 20
    assert len(service.http.get("/v1/jobs", params={"batch": batch["id"]}).json()["items"]) == 20


def read_events(service, job_id):
    with service.http.stream("GET", f"/v1/jobs/{job_id}/events") as reply:
        assert reply.headers["content-type"].startswith("text/event-stream")
        return [json.loads(line[6:]) for line in reply.iter_lines() if line.startswith("data: ")]


def test_events_follow_a_job_to_its_end(service):
    job_id = service.submit({"instance": generated("day-1000"), "solver": {"time_limit": 3}})
    events = read_events(service, job_id)
    costs = [event["cost"] for event in events if event["cost"]]
    assert len(set(costs)) > 1 and costs == sorted(costs, reverse=True)
    assert (events[-1]["status"], events[-1]["cost"]) == ("succeeded", service.job(job_id)["result"]["cost"])
    assert 0 < events[-1]["lower_bound"] < events[-1]["cost"]
    assert read_events(service, job_id) == events[-1:]


def test_200_waiting_clients_leave_room_for_others(service):
    job_id = service.submit(long_job(600))
    with (
        httpx.Client(base_url=service.url, timeout=90, limits=httpx.Limits(max_connections=200)) as many,
        ThreadPoolExecutor(200) as pool,
    ):
        waits = [pool.submit(many.get, f"/v1/jobs/{job_id}?wait=60") for _ in range(200)]
        service.with_sequence(job_id)
        assert {service.solve(quick_job())["status"] for _ in range(5)} == {"succeeded"}
        assert not any(wait.done() for wait in waits)
        service.http.post(f"/v1/jobs/{job_id}/cancel")
        assert {wait.result().json()["status"] for wait in waits} == {"cancelled"}


def test_a_line_that_cannot_meet_its_hard_rules_fails_with_the_closest_sequence(service):
    models = [{"name": name, "demand": 2, "mean": [9], "features": {name: True}} for name in "AB"]
    rules = [
        {"type": "spacing", "feature": "A", "at_most": 1, "in_any": 3},
        {"type": "changeover", "feature": "B", "max_run": 1},
    ]
    job = service.solve({"instance": worked_example(horizon="open", models=models, rules=rules)})
    assert job["status"] == "failed" and "this is proved" in job["error"]
    assert job["result"]["proved_infeasible"] and len(job["result"]["violations"]) == 1
    broken = job["result"]["violations"][0]["rule"]
    assert f"Rule {broken + 1}: {job['result']['rules'][broken]['message']}" in job["error"]
    assert f"Rule {2 - broken}" not in job["error"]

    unproved = service.solve(
        {"instance": worked_example(horizon="open", models=models, rules=rules), "solver": {"name": "ihs"}}
    )
    assert unproved["status"] == "failed" and "not proved" in unproved["error"]


def test_metrics_count_each_job_once_and_survive_its_deletion(service):
    eventually(lambda: service.metric("taktline_queue_depth") + service.metric("taktline_jobs_running") == 0)
    names = [
        'taktline_jobs_finished_total{status="succeeded"}',
        "taktline_job_wait_seconds_count",
        "taktline_job_solve_seconds_count",
    ]
    before = [service.metric(name) for name in names]
    service.http.delete(f"/v1/jobs/{service.solve(quick_job())['id']}")
    assert [service.metric(name) for name in names] == [count + 1 for count in before]


def test_the_probes(service):
    assert service.http.get("/health/live").json() == {"status": "ok"}
    ready = {"status": "ok", "database": "ok", "broker": "ok", "workers": 1, "problems": [], "warnings": []}
    assert service.http.get("/health/ready").json() == ready
