"""The processes that do the API's long work."""

import httpx
import psutil
import pytest

from tests.support.lines import generated, shuffled
from tests.support.processes import eventually, is_running

LINE = generated("day-1000") | {"variance_ratio": 0.1}
# Hours of simulation.
ENDLESS = {"instance": LINE, "sequence": shuffled(LINE, 0), "simulation_runs": 1_000_000}


def helpers(service):
    children = filter(is_running, service.front.root.children())
    return [child for child in children if "spawn_main" in " ".join(child.cmdline())]


def check_that_the_work_has_ended(service):
    eventually(lambda: not helpers(service), ignoring=psutil.Error)
    assert "Traceback" not in service.log.read_text()


def test_the_work_ends_when_its_client_leaves(start):
    service = start("embedded", max_simulation_draws=10**12)
    assert service.http.post("/v1/evaluations", json=ENDLESS | {"simulation_runs": 2_000}).status_code == 200
    assert helpers(service)
    with pytest.raises(httpx.ReadTimeout):
        service.http.post("/v1/evaluations", json=ENDLESS, timeout=2)
    check_that_the_work_has_ended(service)
    assert service.http.post("/v1/evaluations", json=ENDLESS | {"simulation_runs": 2_000}).status_code == 200


def test_the_work_ends_at_the_deadline(start):
    service = start("embedded", max_simulation_draws=10**12, helper_seconds=0.2)
    reply = service.http.post("/v1/evaluations", json=ENDLESS)
    assert reply.status_code == 422 and "limit of 2 seconds" in reply.text
    check_that_the_work_has_ended(service)
