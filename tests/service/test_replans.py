import csv
import io
import json
import uuid
from datetime import datetime

import openpyxl
import pytest

from tests.support import plain_orders
from tests.support.lines import long_job, order_line, quick_job
from tests.support.processes import run_taktline

RUSH = {"id": "rush", "model": "B", "due": 3, "late_cost": 100}


def replan(service, job_id, headers=None, **changes):
    return service.http.post(f"/v1/jobs/{job_id}/replan", json=changes, headers=headers)


def test_a_replan_is_a_job_of_its_own(service):
    request = {"name": "Night", "instance": order_line(), "solver": {"seed": 7}}
    old = service.solve(request)
    plan, key = old["result"]["orders"], {"Idempotency-Key": str(uuid.uuid4())}
    changes = {"keep": "2031-05-06T23:59+02:00", "add": [RUSH], "remove": plan[-1:], "stability_cost": 0.5}
    reply = replan(service, old["id"], key, **changes)
    assert (reply.status_code, reply.headers["Location"]) == (202, f"/v1/jobs/{reply.json()['id']}")
    new = service.ended(reply.json()["id"])
    assert (new["parent"], new["name"], new["status"], old["parent"]) == (old["id"], "Night", "succeeded", None)
    assert new["result"]["orders"][:3] == [*plan[:2], "rush"]
    assert sorted(new["result"]["orders"]) == sorted([*plan[:-1], "rush"])
    assert new["result"]["launch_at"] == old["result"]["launch_at"]
    assert service.job(old["id"]) == old and service.http.get(f"/v1/jobs/{old['id']}/request").json() == request
    assert replan(service, old["id"], key, keep=1).status_code == 409

    assert service.http.delete(f"/v1/jobs/{old['id']}").status_code == 204
    assert replan(service, old["id"], key, **changes).json() == service.job(new["id"]) == new
    stored = service.http.get(f"/v1/jobs/{new['id']}/request").json()
    assert stored["solver"]["seed"] == 7
    assert new["result"]["cost"] == pytest.approx(plain_orders.cost(stored["instance"], new["result"]))
    assert service.ended(replan(service, new["id"]).json()["id"])["result"]["orders"][:2] == plan[:2]


def test_a_job_without_a_sequence_cannot_be_replanned(start):
    service = start("embedded", worker_concurrency=1)
    running = service.submit(long_job())
    service.with_sequence(running)
    refused = replan(service, service.submit(quick_job()))
    assert (refused.status_code, refused.json()["detail"]) == (409, "The job has no sequence: it is queued.")
    assert replan(service, uuid.uuid4()).status_code == 404
    assert service.http.post(f"/v1/jobs/{running}/replan").status_code == 202


def test_schedules_name_each_order_and_its_time(laptop):
    job = laptop.solve({"instance": order_line()})
    result, path = job["result"], f"/v1/jobs/{job['id']}/schedule"
    assert result["launch_at"][2:4] == ["2031-05-07T00:00:00+02:00", "2031-05-07T00:30:00+02:00"]
    units = laptop.http.get(path).json()["units"]
    assert [(unit["order"], unit["launch_at"]) for unit in units] == list(
        zip(result["orders"], result["launch_at"], strict=True)
    )
    assert sum(unit["utility_time"][0] for unit in units) == pytest.approx(result["utility_time"])
    header, *rows = csv.reader(io.StringIO(laptop.http.get(path, params={"format": "csv"}).content.decode("utf-8-sig")))
    assert ",".join(header) == (
        "position,model,order,launch_time,station,start_position,end_position,utility_time,idle_time,launch_at"
    )
    assert [row[-1] for row in rows] == result["launch_at"]
    book = openpyxl.load_workbook(io.BytesIO(laptop.http.get(path, params={"format": "xlsx"}).content))
    header, *rows = book["Launch list"].values
    assert header[-3:] == ("roof", "launch_at", "due")
    assert rows[3][-2] == datetime(2031, 5, 7, 0, 30) and rows[result["orders"].index("a1")][-3] is True
    assert list(book["Violations"].values)[1][-2:] == ("b2", datetime(2031, 5, 6, 23, 40))


def test_the_command_replans_once_however_often_it_is_run(laptop, tmp_path):
    old = laptop.solve({"instance": order_line()})
    command = ["replan", old["id"], "--url", laptop.url, "--keep", 2, "--add", json.dumps(RUSH), "--demand", "A=1"]
    first = run_taktline(*command, "--json", "--schedule", tmp_path / "plan.csv")
    job = json.loads(first.stdout)
    assert (first.returncode, job["parent"], job["result"]["orders"][2]) == (0, old["id"], "rush")
    assert None in job["result"]["orders"] and "rush" in (tmp_path / "plan.csv").read_text()
    assert job["id"] in run_taktline(*command).stdout
    refused = run_taktline(*command, "--remove", "a9")
    assert (refused.returncode, refused.stderr) == (2, "remove.0: The old job has no order 'a9'.\n")
