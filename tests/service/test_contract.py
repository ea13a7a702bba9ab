"""The OpenAPI document, and the service's faithfulness to it."""

import subprocess
import sys
from pathlib import Path

from tests.support.processes import environment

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
    tried = []
    for path, operations in laptop.http.get("/openapi.json").json()["paths"].items():
        if content := operations.get("post", {}).get("requestBody", {}).get("content", {}).get("application/json"):
            tried.append(laptop.http.post(path, json=content["example"]).status_code)
    assert sorted(tried) == [200, 200, 202, 202]


def test_schemathesis_finds_no_500_and_no_departure_from_the_schema(start, setup, tmp_path):
    service = start(setup, max_time_limit=10, max_simulation_draws=10**6)
    command = [Path(sys.executable).parent / "schemathesis", "run", f"{service.url}/openapi.json", "--checks", CHECKS]
    command += [
        "--seed",
        "1",
        "--max-examples",
        "25",
        "--generation-database",
        "none",
        "--suppress-health-check",
        "all",
    ]
    run = subprocess.run(command, cwd=tmp_path, env=environment(), capture_output=True, text=True, timeout=900)
    assert run.returncode == 0, run.stdout[-6000:]
    assert "Traceback" not in service.log.read_text()
