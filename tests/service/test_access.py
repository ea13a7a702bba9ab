import httpx
import pytest

from tests.support.lines import quick_job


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


def test_an_open_service_takes_any_host_but_no_foreign_origin(start):
    service = start("embedded", allow_open=True)
    assert service.http.get("/v1/jobs", headers={"Host": "plant.example"}).status_code == 200
    assert service.http.get("/v1/jobs", headers={"Origin": "https://other.example"}).status_code == 403


def test_with_keys_every_route_but_the_probes_needs_one(start):
    service = start("embedded", api_keys="first-key, second-key")
    with httpx.Client(base_url=service.url) as stranger:
        for path, operations in stranger.get("/openapi.json").json()["paths"].items():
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
