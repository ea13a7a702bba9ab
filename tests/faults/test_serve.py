"""`taktline serve` as a whole."""

import contextlib
import os
import signal
import socket

import httpx
import pytest

from tests.support.lines import generated, long_job, quick_job, shuffled
from tests.support.outcome import assert_ended_once
from tests.support.processes import TAKTLINE, eventually, free_port, is_running, run_taktline
from tests.support.service import Embedded

pytestmark = pytest.mark.slow


def test_ctrl_c_leaves_no_process_and_jobs_survive_the_restart(start):
    service = start("embedded", program=TAKTLINE, lease_seconds=600)
    done, line = service.solve(quick_job()), generated("day-1000")
    running = service.submit(long_job(600, "cpsat"))
    service.with_sequence(running)
    # Large enough to start a helper process.
    assert service.http.post(
        "/v1/evaluations", json={"instance": line, "sequence": shuffled(line, 0), "simulation_runs": 1100}
    ).is_success
    family = service.front.family()
    os.killpg(service.front.popen.pid, signal.SIGINT)
    assert service.front.popen.wait(30) == 0
    eventually(lambda: not any(map(is_running, family)), 5)
    assert "Traceback" not in service.log.read_text()
    service.start()
    assert service.job(done["id"]) == done
    service.with_sequence(running, attempts=1)


def test_everything_is_killed_and_started_again(start):
    service = start("embedded", lease_seconds=3)
    requests = {service.submit(request): request for request in [long_job(3)] * 2 + [quick_job()] * 5}
    service.with_sequence(next(iter(requests)))
    service.front.kill()
    service.start()
    assert_ended_once(service, requests)


def test_if_only_serve_is_killed_no_orphan_stays_or_blocks_the_next_start(start):
    service = start("embedded")
    request = long_job(3)
    job_id = service.submit(request)
    service.with_sequence(job_id)
    family = service.front.family()
    service.front.root.kill()
    service.front.popen.wait()
    service.start()
    assert_ended_once(service, {job_id: request})
    eventually(lambda: not any(map(is_running, family)), 10)


def test_work_is_accepted_while_the_solvers_are_compiled(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "empty"))
    with contextlib.closing(Embedded(tmp_path, program=TAKTLINE)) as service:
        front = service.launch("serve", "--port", service.port, "--data-dir", tmp_path / "data")
        eventually(lambda: service.http.get("/").is_success, 120, ignoring=httpx.TransportError)
        job_id = service.submit(quick_job())
        eventually(lambda: "Compiling the solvers" in service.log.read_text(), 120)
        assert service.job(job_id)["status"] == "queued" and service.http.get("/health/ready").status_code == 503
        os.killpg(front.popen.pid, signal.SIGINT)
        assert front.popen.wait(60) == 0


def test_a_second_serve_on_the_same_folder_is_refused(laptop):
    second = run_taktline("serve", "--port", free_port(), "--data-dir", laptop.folder / "data")
    assert second.returncode == 1 and "in use by another" in second.stderr and "Traceback" not in second.stderr
    assert laptop.solve(quick_job())["status"] == "succeeded"


def test_a_taken_port_gets_a_plain_message(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        refused = run_taktline("serve", "--port", port, cwd=tmp_path)
    assert refused.returncode == 1
    assert refused.stderr == f"Port {port} is already in use. Stop what is using it, or choose another with --port.\n"


@pytest.mark.parametrize(
    ("arguments", "settings", "cause"),
    [
        (["serve", "--host", "0.0.0.0"], {}, "without a key"),
        (["api"], {}, "Set TAKTLINE_DATABASE_URL"),
        (
            ["worker"],
            {"database_url": "sqlite:///empty.db", "broker_url": "redis+socket:///nowhere"},
            "taktline migrate",
        ),
        (["migrate"], {"database_url": "mysql://localhost/x"}, "Postgres"),
        (["serve"], {"lease_seconds": "soon"}, "TAKTLINE_LEASE_SECONDS"),
    ],
)
def test_a_wrong_set_up_is_explained(tmp_path, arguments, settings, cause):
    refused = run_taktline(*arguments, cwd=tmp_path, **settings)
    assert refused.returncode == 1 and cause in refused.stderr and "Traceback" not in refused.stderr
