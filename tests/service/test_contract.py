"""The OpenAPI document, and the service's faithfulness to it."""

import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator, FormatChecker

from tests.support.lines import ROOT
from tests.support.processes import environment
from tests.support.saved import SavedLine, orders_of, small_plant

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def test_every_field_and_parameter_has_a_description(laptop):
    document = laptop.http.get("/openapi.json").json()
    schemas = document["components"]["schemas"]
    assert {"JobRequest", "Result", "Spacing"} <= set(schemas)
    fields = [
        (f"{name}.{field}", one)
        for name, schema in schemas.items()
        for field, one in schema.get("properties", {}).items()
    ]
    for path, operations in document["paths"].items():
        for operation in operations.values():
            fields += [(path, operation), *((f"{path} {one['name']}", one) for one in operation.get("parameters", []))]
    assert [name for name, one in fields if not one.get("description")] == []


def test_every_prefilled_example_succeeds(laptop):
    tried, job_id = [], ""
    for path, operations in laptop.http.get("/openapi.json").json()["paths"].items():
        for method, operation in operations.items():
            if content := operation.get("requestBody", {}).get("content", {}).get("application/json"):
                body = content["example"] | ({"job": job_id} if "job" in content["example"] else {})
                reply = laptop.http.request(method, path.format(job_id=job_id, line="Example"), json=body)
                job_id = laptop.ended(reply.json()["id"])["id"] if path.endswith(("/jobs", "/plans")) else job_id
                tried.append(reply.status_code)
    assert sorted(tried) == [*[200] * 5, *[201] * 4, *[202] * 5]


def test_the_schema_is_true_of_a_line_without_a_zone(inline):
    document = inline.http.get("/openapi.json").json()
    line = SavedLine(inline, small_plant(time_zone=None), orders_of("ssv", due="2031-05-05T09:00"))
    job = line.release(start_time="2031-05-05T06:00")
    line.post("/launches", {"next": 1})
    line.post("/stops", {"start": "2031-05-05T07:00", "minutes": 5})
    line.post("/holds", {"feature": "tall", "until": "2031-05-05T09:00"})
    parts = ("", "/orders", "/launches", "/stops", "/holds", "/releases", "/sequence", "/events", "/orders/{order_id}")
    urls = {f"/v1/lines/{{line}}{part}": line.path + part.format(order_id="K1") for part in parts}
    urls |= {f"/v1/jobs/{{job_id}}{part}": f"/v1/jobs/{job['id']}{part}" for part in ("", "/request", "/schedule.json")}
    formats = FormatChecker(())
    formats.checks("date-time")(lambda text: not isinstance(text, str) or datetime.fromisoformat(text).tzinfo)
    for path, url in urls.items():
        declared, reply = document["paths"][path]["get"]["responses"]["200"], inline.http.get(url)
        schema = declared["content"]["application/json"]["schema"] | {"components": document["components"]}
        Draft202012Validator(schema, format_checker=formats).validate(reply.json())
        assert ("ETag" in reply.headers) == ("ETag" in declared.get("headers", ()))


@pytest.mark.parametrize("saved_lines", ["include", "exclude"])
def test_schemathesis_finds_no_500_and_no_departure_from_the_schema_on_either_set_up(start, tmp_path, saved_lines):
    services = [start(setup, max_time_limit=10, max_simulation_draws=10**6) for setup in ("embedded", "postgres")]
    for service in services:
        SavedLine(service, orders=orders_of("sSvVss"), name="Line 3").release()
    command = [Path(sys.executable).parent / "schemathesis", "run", f"{services[0].url}/openapi.json"]
    command += ["--checks", f"{CHECKS},holds_on_the_second_service", "--seed", "1", "--max-examples", "25"]
    command += ["--generation-database", "none", "--suppress-health-check", "all"]
    command += ["--request-timeout", "90"]  # a batch of megabytes can take over its default of 10 s on a busy machine
    command += [f"--{saved_lines}-path-regex", "^/v1/lines"]
    mirror = {
        "SCHEMATHESIS_HOOKS": str(ROOT / "tests" / "support" / "mirror.py"),
        "MIRROR_URLS": " ".join(service.url for service in services),
        "MIRROR_CHECKS": CHECKS,
    }
    run = subprocess.run(
        command, cwd=tmp_path, env=environment() | mirror, capture_output=True, text=True, timeout=1800
    )
    assert run.returncode == 0, run.stdout[-6000:]
    for service in services:
        assert "Traceback" not in service.log.read_text()
        assert service.metric("taktline_jobs_finished_total") > 0
