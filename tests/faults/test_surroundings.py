"""Databases, brokers and hosts as a plant's IT provides them."""

import contextlib
import json
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import urllib.error
import urllib.request

import pytest
from sqlalchemy import text

from app.errors import SetupError
from app.queue.broker import Broker
from app.queue.broker_url import read_broker_url
from app.setup.settings import load_settings
from app.store.database import connect
from app.store.migrating import migrate, require_migrated
from app.store.outages import UNAVAILABLE, StatementFailedError
from tests.support.lines import quick_job, worked_example
from tests.support.processes import Redis, eventually, free_port, need
from tests.support.service import Production

pytestmark = pytest.mark.slow


def not_ready(service):
    return eventually(lambda: (reply := service.http.get("/health/ready")).status_code == 503 and reply.json())


def test_another_applications_variables_are_ignored(start, monkeypatch):
    monkeypatch.setenv("CELERY_RESULT_BACKEND", "django-db")
    monkeypatch.setenv("CELERY_BROKER_URL", f"redis://127.0.0.1:{free_port()}/0")
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "shop.settings")
    assert start("postgres", port="tcp://127.0.0.1:8000").solve(quick_job())["status"] == "succeeded"


def test_ready_says_why_a_living_worker_takes_no_job(start):
    service = start("postgres")
    service.worker.send_signal(signal.SIGSTOP)  # Its pool processes go on reporting.
    job_id = service.submit(quick_job())
    ready = not_ready(service)
    assert ready["workers"] == 1 and "no queued job reaches it" in ready["problems"][0]
    service.worker.send_signal(signal.SIGCONT)
    service.ended(job_id)
    service.await_ready()


def test_a_statement_that_fails_is_no_outage(start):
    service = start("embedded")
    with contextlib.closing(sqlite3.connect(service.folder / "data" / "taktline.db", timeout=30)) as other:
        other.execute("CREATE TRIGGER odd BEFORE UPDATE OF claims ON jobs BEGIN SELECT no_such_function(); END")
        job_id = service.submit(quick_job())
        ready = not_ready(service)
        assert ready["database"] == "ok" and "no such function" in ready["problems"][0]
        other.execute("DROP TRIGGER odd")
    assert service.ended(job_id)["status"] == "succeeded" and "database is away" not in service.log.read_text()


def test_errors_are_told_from_outages(database_url):
    with connect(database_url).connect() as connection, pytest.raises(StatementFailedError) as raised:
        connection.execute(text("SELECT FROM WHERE"))
    assert not isinstance(raised.value, UNAVAILABLE)


def test_an_old_sqlite_is_refused_at_start(monkeypatch, tmp_path):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(SetupError, match=r"needs 3\.35 or later"):
        connect(f"sqlite:///{tmp_path}/taktline.db")


@pytest.mark.parametrize("revision", ["3f2a9c1b7d4e", "0001"])
def test_another_applications_database_is_called_that(database_url, revision):
    with (engine := connect(database_url)).begin() as connection:
        connection.execute(text("CREATE TABLE alembic_version (version_num VARCHAR(32))"))
        connection.execute(text("INSERT INTO alembic_version VALUES (:revision)"), {"revision": revision})
    for action in (migrate, require_migrated):
        with pytest.raises(SetupError, match="belongs to another application"):
            action(engine)


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_any_name_in_any_encoding(start, postgres, encoding):
    service = start("postgres", database_url=postgres.new_database(encoding))
    for name in ("Linka č. 3 🚗", "Coupé"):
        request = {"name": name, "instance": worked_example(stations=[{"name": name, "length": 14}])}
        job = service.solve(request)
        assert job["name"] == job["result"]["stations"][0]["name"] == name
        assert service.http.get(f"/v1/jobs/{job['id']}/request").json() == request
        assert [one["id"] for one in service.http.get("/v1/jobs", params={"name": name}).json()["items"]] == [job["id"]]


def test_through_pgbouncer_into_a_schema(start, postgres):
    direct = postgres.new_database()
    with connect(direct).begin() as connection:
        connection.execute(text("CREATE SCHEMA planning"))
        database = direct.rpartition("/")[2]
        connection.execute(text(f"ALTER ROLE taktline IN DATABASE {database} SET search_path = planning"))
    pooler, port = postgres.pooler()
    try:
        service = start("postgres", database_url=direct.replace(str(postgres.port), str(port), 1))
        ids = service.http.post("/v1/batches", json={"jobs": [quick_job()] * 30}).json()["job_ids"]
        assert {service.ended(job_id)["status"] for job_id in ids} == {"succeeded"}
        assert "Traceback" not in service.log.read_text() and "away" not in service.log.read_text()
    finally:
        pooler.kill()
    with connect(direct).begin() as connection:
        assert connection.scalar(text("SELECT count(*) FROM planning.jobs")) == 30


@pytest.mark.parametrize(
    ("options", "timeout"),
    [("", "10s"), ("-csearch_path%3Dpublic", "10s"), ("-cidle_in_transaction_session_timeout%3D7s", "7s")],
)
def test_the_transaction_timeout_holds_beside_a_urls_own_options(postgres, options, timeout):
    with connect(postgres.url("postgres") + f"?options={options}" * bool(options)).begin() as connection:
        assert connection.scalar(text("SHOW idle_in_transaction_session_timeout")) == timeout


def test_options_in_a_redis_url(postgres, tmp_path):
    with contextlib.closing(Production(tmp_path, postgres)) as service:
        service.settings["broker_url"] = service.redis.url + "?db=7&socket_timeout=5&retry_on_timeout=true"
        assert service.start().solve(quick_job())["status"] == "succeeded"
        assert list(service.redis.client.info("keyspace")) == ["db7"]
    assert read_broker_url("redis+socket:///run/redis.sock?db=3").url.endswith("sock?virtual_host=3")
    for query, cause in (("colour=red", "unknown option 'colour'"), ("db=x", "db in TAKTLINE_BROKER_URL cannot be")):
        with pytest.raises(SetupError, match=cause):
            load_settings(broker_url=f"redis://127.0.0.1/0?{query}")


def certificate(folder, name):
    command = [need(shutil.which("openssl"), "openssl"), "req", "-x509", "-newkey", "rsa:2048", "-nodes"]
    command += ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    command += ["-keyout", folder / f"{name}.key", "-out", folder / f"{name}.pem"]
    subprocess.run(command, check=True, capture_output=True)
    return folder / f"{name}.pem"


def test_a_brokers_certificate_is_verified_if_the_url_says_so_and_otherwise_warned_of(start, tmp_path):
    ours, other, port = certificate(tmp_path, "ours"), certificate(tmp_path, "other"), free_port()
    keys = ["--tls-cert-file", ours, "--tls-key-file", ours.with_suffix(".key"), "--tls-auth-clients", "no"]
    redis = Redis(tmp_path, "--tls-port", str(port), *keys)
    try:
        url = f"rediss://127.0.0.1:{port}/0"
        verifying = Broker(f"{url}?ssl_cert_reqs=required&ssl_ca_certs={ours}")
        assert verifying.depth() == 0 and not verifying.warnings and not Broker(f"{url}?ssl_cert_reqs=none").warnings
        assert Broker(f"{url}?ssl_cert_reqs=required&ssl_ca_certs={other}").depth() is None
        assert Broker(f"rediss://localhost:{port}/0?ssl_cert_reqs=required&ssl_ca_certs={ours}").depth() is None
        service = start("embedded", broker_url=url)
        assert service.solve(quick_job())["status"] == "succeeded"
        (warning,) = service.http.get("/health/ready").json()["warnings"]
        assert "ssl_cert_reqs=required" in warning and warning in service.log.read_text()
    finally:
        redis.process.kill()


KERNEL = """
from solver.compiling.jit import kernel
@kernel
def double(number):
    return 2 * number
print(double(21), sum(double.stats.cache_hits.values()))
"""


def test_a_damaged_cache_is_compiled_again(tmp_path):
    (script := tmp_path / "doubling.py").write_text(KERNEL)

    def run():
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.run([sys.executable, script], env=variables, capture_output=True, text=True).stdout.split()

    assert run() == ["42", "0"]
    for pattern in ("*.nbi", "*.nbc"):
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(b"")
        assert run() == ["42", "0"]
    assert run() == ["42", "1"]


@pytest.mark.parametrize(
    ("headers", "size", "status"), [({}, 40 * 2**20, 413), ({"Origin": "http://other.test"}, 20 * 2**20, 403)]
)
def test_a_client_that_sends_before_it_reads_gets_its_refusal(laptop, headers, size, status):
    with pytest.raises(urllib.error.HTTPError) as refusal:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        opener.open(urllib.request.Request(f"{laptop.url}/v1/jobs", b" " * size, headers))
    assert refusal.value.code == status and json.load(refusal.value)["detail"]
