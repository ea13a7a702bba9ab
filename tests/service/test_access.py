from collections import defaultdict

import httpx
import pytest

from app.api.routes import page_forms, page_jobs, page_lines
from tests.support.lines import quick_job
from tests.support.processes import run_taktline
from tests.support.saved import MONDAY, SavedLine, orders_of


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:8000"}, 200),
        ({"Host": "[::1]:8000"}, 200),
        ({"Host": "localhost:8000", "Origin": "http://localhost:8000"}, 200),
        ({"Host": "plant.example"}, 403),
        ({"Host": "127.0.0.1.plant.example"}, 403),
        ({"Origin": "https://plant.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_without_a_key_only_this_machines_own_pages_are_served(laptop, headers, status):
    assert laptop.http.get("/v1/jobs", headers=headers).status_code == status


PAGE_ROUTES = defaultdict(list)
for route in (route for calls in (page_forms, page_jobs, page_lines) for route in calls.router.routes):
    PAGE_ROUTES[f"/page{route.path}"] += map(str.lower, route.methods)
QUERIES = {"adherence": {"day": MONDAY}, "moves": {"position": 1}}
ASKING = {
    "/page/pull": {"store": ["K2"]},
    "/page/rules": {"rules": []},
    "/page/jobs/{job_id}/comparison": {"text": "K1 K2"},
}


def test_an_open_service_takes_any_host_but_no_foreign_origin(start):
    service = start("embedded", allow_open=True)
    assert service.http.get("/v1/jobs", headers={"Host": "plant.example"}).status_code == 200
    assert service.http.get("/v1/jobs", headers={"Origin": "https://other.example"}).status_code == 403


def test_a_read_key_gets_403_on_every_route_that_writes(start):
    service = start("embedded", api_keys="writer", read_keys="screen, supplier")
    line = SavedLine(service, orders=orders_of("sv"), name="L")
    job, hold = line.release(), line.post("/holds", {"orders": ["K1"]})
    batch = service.http.post("/v1/batches", json={"jobs": [quick_job()]}).json()
    service.http.post(f"/v1/jobs/{job['id']}/trade-offs").raise_for_status()
    ids = {"line": "L", "job_id": job["id"], "hold_id": hold["id"], "batch_id": batch["id"]}
    ids |= {"order_id": "K1", "launch_id": 1, "stop_id": hold["id"], "other": job["id"]}
    with httpx.Client(base_url=service.url, headers={"Authorization": "Bearer supplier"}, timeout=60) as reader:
        paths = reader.get("/openapi.json").json()["paths"] | PAGE_ROUTES
        for path, operations in paths.items():
            for method in operations:
                query = QUERIES.get(path.rpartition("/")[2])
                if path in PAGE_ROUTES:
                    query = {"line": "L"} | (
                        {} if "sheet" in path else {"typed": "K1", "text": "K", "other": job["id"]}
                    )
                body = {"store": ["K2"]} if path.endswith("/next") else ASKING.get(path)
                status = reader.request(method, path.format(**ids), params=query, json=body).status_code
                assert status == (200 if method == "get" or body else 403), (method, path)


def test_read_keys_alone_are_refused():
    assert "needs TAKTLINE_API_KEYS too" in run_taktline("api", read_keys="screen").stderr


def test_with_keys_every_route_but_the_probes_needs_one(start):
    service = start("embedded", api_keys="first-key, second-key")
    with httpx.Client(base_url=service.url) as stranger:
        for path, operations in (stranger.get("/openapi.json").json()["paths"] | PAGE_ROUTES).items():
            for method in operations:
                assert stranger.request(method, path).status_code == (200 if "health" in path else 401), path
        for wrong in (b"Bearer first", b"Bearer first-key, second-key", b"Basic first-key", "Bearer clé".encode()):
            assert stranger.get("/v1/jobs", headers={b"Authorization": wrong}).status_code == 401
        assert (
            stranger.get(
                "/v1/jobs", headers={"Authorization": "Bearer second-key", "Host": "plant.example"}
            ).status_code
            == 200
        )
    assert service.solve(quick_job())["status"] == "succeeded"
    assert "first-key" not in service.log.read_text()
