"""A client as openapi-python-client makes it from the OpenAPI document."""

import io
import json
import re
import shutil
import subprocess
import sys
from datetime import date, datetime
from importlib import import_module
from pathlib import Path

import openpyxl
import pytest

from tests.support.gap_lines import family_line
from tests.support.lines import DATA, ROOT, quick_job, worked_example
from tests.support.processes import need
from tests.support.saved import orders_of, small_plant


@pytest.fixture(scope="module")
def generated(laptop, tmp_path_factory):
    """The OpenAPI document. The client is imported as `made`."""
    generator = need(shutil.which("openapi-python-client", path=Path(sys.executable).parent), "openapi-python-client")
    document, folder = laptop.http.get("/openapi.json").json(), tmp_path_factory.mktemp("client")
    (folder / "openapi.json").write_text(json.dumps(document))
    (folder / "config.json").write_text('{"post_hooks": []}')
    command = [generator, "generate", "--path", "openapi.json", "--config", "config.json", "--meta", "none"]
    made = subprocess.run(
        [*command, "--output-path", "made", "--fail-on-warning"], cwd=folder, capture_output=True, text=True
    )
    assert made.returncode == 0, made.stdout + made.stderr
    sys.path.insert(0, str(folder))
    yield document
    sys.path.remove(str(folder))


class Caller:
    def __init__(self, service, document):
        self.client = import_module("made").Client(service.url, raise_on_unexpected_status=True)
        self._tags = {
            one["operationId"]: one["tags"][0] for path in document["paths"].values() for one in path.values()
        }
        self.unused = set(self._tags)

    def __call__(self, name, *path, **more):
        self.unused.discard(name)
        reply = import_module(f"made.api.{self._tags[name]}.{name}").sync_detailed(*path, client=self.client, **more)
        assert reply.status_code < 300, reply.content
        return reply.content if reply.parsed is None else reply.parsed


def test_every_route_works_with_it(laptop, generated):
    call, models = Caller(laptop, generated), import_module("made.models")
    job = call("submit_job", body=models.JobRequest.from_dict(quick_job(priority="high"))).id
    assert call("get_job", job, wait=30).result.cost == 5 and call("list_jobs").items
    assert call("get_request", job).instance.launch_interval == 10 and b"succeeded" in call("follow_job", job)
    assert len(call("get_schedule_as_json", job).units) == 4
    files = {form.value: call("get_schedule", job, format_=form).payload for form in models.GetScheduleFormat}
    assert b"position,model" in files["csv"].read() and json.load(files["json"])["units"]
    assert openpyxl.load_workbook(files["xlsx"]).active.max_row == 5
    assert call("get_advice", job).stations and call("get_verdict", job).headline and call("get_launch_list", job).rows
    assert openpyxl.load_workbook(call("get_launch_workbook", job).payload).active.max_row == 8
    assert len(call("get_moves", job, position=1).moves) == 4
    started = call("start_trade_offs", job, body=models.TradeOffsRequest(time_limit=1))
    assert call("get_trade_offs", job).batch == started.batch == call("cancel_batch", started.batch).id
    assert call("delete_trade_offs", job) == b""
    new = call("replan_job", job, body=models.ReplanRequest.from_dict({"keep": 1}))
    assert new.parent == job == call("cancel_job", job).id and call("delete_job", new.id) == b""
    batch = call("submit_batch", body=models.BatchRequest.from_dict({"jobs": [quick_job()]}))
    assert call("get_batch", batch.id).job_ids == batch.job_ids
    line = {"instance": worked_example()}
    assert (
        call("evaluate_sequence", body=models.EvaluationRequest.from_dict(line | {"sequence": list("BAAA")})).cost == 13
    )
    file = import_module("made.types").File
    for workbook in (call("export_line", body=models.ExportRequest.from_dict(line)), call("get_template")):
        assert call("import_line", body=file(workbook.payload)).tables
    form = models.ImportLineFilesBody(file=file(io.BytesIO((DATA / "inputs" / "line.csv").read_bytes()), "line.csv"))
    assert len(call("import_line", body=form).instance.models) == 3
    saved = call("save_line", "Hall 2/3", body=models.LineRequest.from_dict({"instance": small_plant()})).name
    assert call("send_orders", saved, body=models.OrdersRequest.from_dict({"orders": orders_of("svs")})).added == 3
    plan = laptop.ended(call("plan_line", saved, body=models.PlanRequest()).id)["id"]
    assert call("release_plan", saved, body=models.ReleaseRequest.from_dict({"job": plan})).number == 1
    assert call("report_launches", saved, body=models.LaunchesRequest(next_=1)).added == 1
    (launch,) = call("list_launches", saved).items
    assert call("get_adherence", saved, day=launch.day).in_sequence == 1 and len(call("get_sequence", saved).units) == 2
    assert call("take_launches_back", saved, since=launch.at).removed == len(call("list_releases", saved).items) == 1
    call("report_launches", saved, body=models.LaunchesRequest(next_=1))
    assert call("take_launch_back", saved, call("get_order", saved, launch.order).launches[0].id) == b""
    stop = call("note_stop", saved, body=models.StopRequest(start=launch.at, minutes=5), taktline_user="Kim")
    assert call("list_events", saved).items[-1].by == "Kim"
    assert call("list_stops", saved).items == [stop] and call("delete_stop", saved, stop.id) == b""
    assert len(call("get_sequence_as_csv", saved).payload.readlines()) == 4
    assert openpyxl.load_workbook(call("get_sequence_as_xlsx", saved).payload).active.max_row == 4
    choice = call("choose_next_unit", saved, body=models.NextRequest(lanes=[[]], arriving=launch.order))
    assert (choice.order, choice.lane, choice.put, choice.then) == (launch.order, 1, 1, [])
    hold = call("place_hold", saved, body=models.HoldRequest(feature="tall"))
    assert call("list_holds", saved).items == [hold] and call("lift_hold", saved, hold.id) == b""
    assert call("get_line", saved).open_orders == len(call("list_orders", saved).items) == 3
    assert call("list_lines").items and call("delete_line", saved) == b""
    assert call("live").status == call("ready").status == "ok" and "taktline_workers" in call("metrics")
    assert not call.unused
    foreign = call.client.with_headers({"Origin": "http://other.test"})
    assert import_module("made.api.operations.metrics").sync(client=foreign).detail


def test_it_does_the_tutorials_steps_and_its_dates_stay_dates(laptop, generated):
    call, models, name = Caller(laptop, generated), import_module("made.models"), "Generated L1"
    blocks = re.findall(r"^```csv\n(.*?)^```", (ROOT / "docs" / "tutorial.md").read_text(), re.MULTILINE | re.DOTALL)
    plant, orders, rush = (import_module("made.types").File(io.BytesIO(block.encode())) for block in blocks)
    instance = laptop.http.post("/page/plant", content=plant.payload.read()).json()["instance"]
    instance["rules"].append({"type": "quota", "feature": "sunroof", "at_most": 9, "last": "2031-05-06"})
    solver = models.Options(seed=7, objective=models.OptionsObjective.EXPECTED)
    call("save_line", name, body=models.LineRequest(models.LineInstance.from_dict(instance), solver=solver))
    line = call("get_line", name)
    again = models.LineRequest(line.instance, solver=line.solver, keep=line.keep)
    assert line.instance.rules[-1].last == date(2031, 5, 6) and call("save_line", name, body=again).revision == 1

    assert call("send_orders", name, body=orders).added == 12
    listed = call("list_orders", name).items
    back = [
        models.LineOrder(one.model, one.id, one.quantity, one.features, due=one.due, late_cost=one.late_cost)
        for one in listed
    ]
    assert type(listed[0].due) is date and call("send_orders", name, body=models.OrdersRequest(back)).unchanged == 12

    def plan_and_release(**fields):
        job = call("plan_line", name, body=models.PlanRequest(**fields, solver=models.Options(time_limit=0.5)))
        result = call("get_job", job.id, wait=60).result
        call("release_plan", name, body=models.ReleaseRequest(job.id))
        return result, call("get_request", job.id).solver

    result, used = plan_and_release(start_time=datetime(2031, 5, 5, 6))
    assert (result.late_units, used.seed, used.objective) == (0, 7, solver.objective)
    call("report_launches", name, body=models.LaunchesRequest(next_=3))
    call("place_hold", name, body=models.HoldRequest("colour", "blue", until=datetime(2031, 5, 5, 9, 30)))
    call("note_stop", name, body=models.StopRequest(datetime(2031, 5, 5, 7, 30), minutes=15))
    call("send_orders", name, body=rush)
    plan_and_release()
    first = call("get_sequence", name).units[0]
    assert (first.order, first.launch_at.isoformat(), first.day) == (
        "RUSH",
        "2031-05-05T07:45:00+02:00",
        date(2031, 5, 5),
    )
    assert call("report_launches", name, body=models.LaunchesRequest(through=date(2031, 5, 5))).added == 5
    assert call("send_orders", name, body=models.OrdersRequest([models.LineOrder(model="Van")])).without_id == 1


def test_it_sends_and_reads_gaps(laptop, generated):
    call, models = Caller(laptop, generated), import_module("made.models")
    solver = {"name": "none", "initial_sequence": ["B", "A1", None, "A2"]}
    job = call("submit_job", body=models.JobRequest.from_dict({"instance": family_line(), "solver": solver})).id
    sequence = call("get_job", job, wait=30).result.sequence
    assert sequence == [unit.model for unit in call("get_schedule_as_json", job).units] and sequence.count(None) == 3
    body = models.EvaluationRequest.from_dict({"instance": family_line(), "sequence": sequence})
    assert call("evaluate_sequence", body=body).gaps == 3
