"""The Compose file, without a Docker engine."""

import contextlib
import re
import subprocess
import sys

import yaml

from tests.support.lines import ROOT, quick_job
from tests.support.processes import TAKTLINE, eventually, free_port, run_taktline
from tests.support.service import Production

FILE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(FILE.read_text())["services"]


def test_it_meets_the_compose_schema():
    subprocess.run(
        [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", FILE], check=True
    )


def test_it_ships_no_secret_and_publishes_only_the_api():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    secrets = [
        value
        for service in SERVICES.values()
        for name, value in service.get("environment", {}).items()
        if re.search("PASSWORD|KEY", name)
    ]
    assert len(secrets) == 7 and all(re.fullmatch(r"\$\{\w+:\?.*\}", secret) for secret in secrets)
    assert re.search(r"^USER taktline$", (ROOT / "Dockerfile").read_text(), re.MULTILINE)


def test_its_commands_and_health_checks_work_with_two_workers(postgres, tmp_path):
    with contextlib.closing(Production(tmp_path, postgres, TAKTLINE, api_keys="secret")) as service:
        worker_check = SERVICES["worker"]["healthcheck"]["test"][2:]
        assert run_taktline(*SERVICES["migrate"]["command"], **service.settings).returncode == 0
        assert run_taktline(*worker_check, **service.settings).returncode == 1
        service.front = service.launch(*SERVICES["api"]["command"], "--host", "127.0.0.1", "--port", service.port)
        for _ in range(2):
            service.launch(*SERVICES["worker"]["command"])
        service.await_ready()
        eventually(lambda: service.metric("taktline_workers") == 2)
        assert run_taktline(*worker_check, **service.settings).returncode == 0
        subprocess.run(
            [sys.executable, "-c", SERVICES["api"]["healthcheck"]["test"][-1].replace("8000", str(service.port))],
            env={"http_proxy": f"http://127.0.0.1:{free_port()}"},
            check=True,
        )
        assert service.solve(quick_job())["status"] == "succeeded"
