"""Urgent jobs first."""

import json

from tests.support.lines import long_job, quick_job
from tests.support.processes import free_port, run_taktline


def test_a_free_slot_takes_the_oldest_job_of_the_highest_priority_even_after_a_broker_restart(start, setup, tmp_path):
    service = start(setup, worker_concurrency=1)
    service.with_sequence(running := service.submit(long_job(600)))
    batch = {"priority": "low", "jobs": [quick_job(name="low"), quick_job(name="normal", priority="normal")]}
    ids = service.http.post("/v1/batches", json=batch).json()["job_ids"]
    ids.append(service.submit(quick_job(name="later")))
    ids.append(service.submit(quick_job(name="high", priority="high")))
    replan = {"name": "replan", "priority": "high", "solver": {"time_limit": 0.1}}
    ids.append(service.http.post(f"/v1/jobs/{running}/replan", json=replan).json()["id"])
    service.broker.kill()
    service.replace_broker()
    service.http.post(f"/v1/jobs/{running}/cancel")
    jobs = sorted(map(service.ended, ids), key=lambda job: job["started_at"])
    assert [job["name"] for job in jobs] == ["high", "replan", "normal", "later", "low"]
    assert [job["priority"] for job in jobs] == ["high", "high", "normal", "normal", "low"]


def test_the_command_line_sets_a_priority_past_any_proxy_and_jobs_record_their_version(laptop, tmp_path):
    (file := tmp_path / "job.json").write_text(json.dumps(quick_job()))
    proxy = dict.fromkeys(("http_proxy", "HTTP_PROXY", "all_proxy"), f"http://127.0.0.1:{free_port()}")
    proxy |= {"no_proxy": "", "NO_PROXY": ""}
    sent = run_taktline(
        "submit", file, "--url", laptop.url, "--priority", "low", "--patience", 0, cwd=tmp_path, env=proxy
    )
    job = json.loads((tmp_path / "taktline-results" / "job.result.json").read_text())
    assert sent.returncode == 0 and job["priority"] == "low"
    assert run_taktline("--version").stdout == f"taktline {job['version']}\n"
    assert run_taktline("submit", file, "--url", "localhost:8000").returncode == 2
