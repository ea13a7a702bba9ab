import json
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, date, datetime
from urllib.parse import quote

import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Date, DateTime, MetaData, text

from app.errors import SetupError
from app.store.database import connect
from app.store.migrating import _alembic, migrate, require_migrated
from app.store.tables import metadata
from solver import Result
from tests.support.lines import DATA, load
from tests.support.processes import run_taktline

REVISIONS = [script.revision for script in ScriptDirectory.from_config(_alembic()).walk_revisions()]


@pytest.fixture
def engine(database_url):
    engine = connect(database_url)
    yield engine
    engine.dispose()


def test_the_migrations_build_the_table_definitions(engine):
    migrate(engine)
    migrate(engine)
    with engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection, opts={"compare_type": True}), metadata) == []


def test_several_processes_may_migrate_at_once(database_url, engine):
    with ThreadPoolExecutor(3) as pool:
        runs = list(pool.map(lambda _: run_taktline("migrate", database_url=database_url), range(3)))
    assert [(run.returncode, run.stderr) for run in runs] == [(0, "")] * 3
    require_migrated(engine)


def test_a_newer_database_is_left_alone(engine):
    migrate(engine)
    with engine.begin() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    for action in (migrate, require_migrated):
        with pytest.raises(SetupError, match="from a newer Taktline"):
            action(engine)


def store_as_of(revision, engine, tables):
    config, then = _alembic(), MetaData()
    with engine.begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, revision)
        then.reflect(connection)
        for name, rows in tables.items():
            moments = [column.name for column in then.tables[name].c if isinstance(column.type, DateTime)]
            days = [column.name for column in then.tables[name].c if isinstance(column.type, Date)]
            for row in rows:
                times = {one: datetime.fromisoformat(row[one]).replace(tzinfo=UTC) for one in moments if row[one]}
                connection.execute(
                    then.tables[name].insert(), row | times | {one: date.fromisoformat(row[one]) for one in days}
                )


def holds(now, then):
    """Later releases may add fields."""
    if isinstance(then, dict):
        return all(name in now and holds(now[name], value) for name, value in then.items())
    if isinstance(then, list):
        return len(now) == len(then) and all(map(holds, now, then))
    return now == then


@pytest.mark.parametrize("revision", REVISIONS)
def test_data_stored_in_every_format_opens_whole(revision, start, setup, database_url, engine):
    """Each revision has a file of rows as its release wrote them, and of the replies that it gave. Never edit one."""
    stored = load(DATA / "formats" / f"{revision}.json")
    store_as_of(revision, engine, stored["tables"])
    service = start(setup, database_url=database_url)
    for reply in stored["replies"]:
        job = service.job(reply["id"])
        assert holds(job, reply)
        result = job["result"]
        late = [violation for violation in result["violations"] if violation["type"] == "due"]
        assert sum(one["cost"] for one in result["rules"] + late) == result["rule_cost"]
        assert result == Result.model_validate(result).model_dump(mode="json")  # No field is missing.
        assert result["expected_cost"] == (result["simulation"] or {}).get("expected_cost")
        assert result["baseline_feasible"] == all("the baseline is not" not in one for one in result["warnings"])
        assert service.http.get(f"/v1/jobs/{reply['id']}/schedule?format=xlsx").status_code == 200
    for path, reply in stored.get("reads", {}).items():
        assert holds(service.http.get(path).json(), reply), path
    for line in stored["tables"].get("lines", ()):
        path = f"/v1/lines/{quote(line['name'], safe='')}"
        assert service.http.post(f"{path}/launches", json={"next": 1}).json()["added"] == 1
    for row in stored["tables"]["requests"]:
        assert service.http.get(f"/v1/jobs/{row['job_id']}/request").json() == json.loads(row["body"])
        assert service.ended(row["job_id"])["status"] == "succeeded"
    first = stored["tables"]["requests"][0]
    assert service.submit(json.loads(first["body"]), headers={"Idempotency-Key": "first"}) == first["job_id"]
    assert len(service.http.get("/v1/jobs").json()["items"]) == len(stored["tables"]["jobs"])
    assert service.http.post(f"/v1/jobs/{first['job_id']}/replan", json={}).status_code == 202


def test_the_rule_that_an_old_replan_added_is_told_from_the_users_own(engine):
    own, added = ({"type": "stability", "plan": list(plan), "cost": 1} for plan in ("AB", "BA"))
    chain = {  # each job's parent, rules and initial sequence
        "first": (None, [own], "AB"),
        "starts as its own rule says": ("first", [own], "AB"),
        "starts from elsewhere": ("first", [own, added], "AB"),
        "the same again": ("starts from elsewhere", [own, added], "BA"),
        "orphan": ("deleted", [own, added], "BA"),
        "orphan without one": ("deleted", [own], "BA"),
    }
    row = load(DATA / "formats" / "0005.json")["tables"]["jobs"][1]
    tables = {"jobs": [], "requests": []}
    for name, (parent, rules, start) in chain.items():
        body = {"instance": {"rules": rules}, "solver": {"initial_sequence": list(start)}}
        tables["jobs"].append(row | {"id": name, "parent": parent, "idempotency_key": None})
        tables["requests"].append({"job_id": name, "body": json.dumps(body)})
    store_as_of("0005", engine, tables)
    migrate(engine)
    with engine.connect() as connection:
        marked = connection.scalars(text("SELECT added_rule FROM jobs ORDER BY number")).all()
    assert marked == [None, None, 1, 1, 1, None]


def test_a_line_from_before_there_were_events_goes_on(start, setup, database_url, engine):
    tables = load(DATA / "formats" / "0007.json")["tables"]
    (row,) = tables["lines"]
    instance = json.loads(row["instance"])
    instance["rules"].append({"type": "quota", "feature": "tall", "at_most": 9, "last": "2031-06-01"})
    row |= {"instance": json.dumps(instance), "rules_since": "[0,0,2]"}
    store_as_of("0007", engine, tables)
    service, path = start(setup, database_url=database_url), f"/v1/lines/{quote(row['name'], safe='')}"
    line = service.http.get(path).json()
    assert (line["late_weight"], line["late_weight_in_use"], line["attention_codes"]) == (1, 1, ["orders_cancelled"])
    assert service.http.get(f"{path}/events").json() == {"items": [], "last_event": 0}
    first = service.http.get(f"{path}/sequence", params={"release": 1}).json()["units"]
    assert [(one["order"], one["launch_at"][11:16]) for one in first[::4]] == [("K4", "06:00"), ("Größe 2", "10:00")]
    job = service.ended(service.http.post(f"{path}/plans").json()["id"])
    planned = service.http.get(f"/v1/jobs/{job['id']}/request").json()["instance"]
    assert [(rule.get("units_before"), rule.get("picked_before")) for rule in planned["rules"][1:3]] == [(3, 2), (1, 1)]
    assert [one["features"]["sunroof"] for one in planned["orders"] if one["id"] == "K4"] == [True]
    assert service.http.post(f"{path}/releases", json={"job": job["id"]}).json()["number"] == 3


def test_a_new_file_that_another_process_is_writing_is_waited_for(tmp_path):
    """SQLite refuses the change to a write-ahead log at once, whatever the timeout."""
    with closing(sqlite3.connect(tmp_path / "new.db", check_same_thread=False)) as other:
        other.execute("BEGIN IMMEDIATE")
        (release := threading.Timer(0.3, other.rollback)).start()
        engine = connect(f"sqlite:///{tmp_path / 'new.db'}")
        try:
            with engine.connect() as connection:
                assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"
        finally:
            release.join()
            engine.dispose()
