"""A client as openapi-python-client makes it from the OpenAPI document."""

import io
import json
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import openpyxl

from tests.support.lines import DATA, quick_job, worked_example
from tests.support.processes import need
from tests.support.saved import orders_of, small_plant


def test_every_route_works_with_it(laptop, tmp_path, monkeypatch):
    generator = need(shutil.which("openapi-python-client", path=Path(sys.executable).parent), "openapi-python-client")
    document = laptop.http.get("/openapi.json").json()
    (tmp_path / "openapi.json").write_text(json.dumps(document))
    (tmp_path / "config.json").write_text('{"post_hooks": []}')
    command = [generator, "generate", "--path", "openapi.json", "--config", "config.json", "--meta", "none"]
    made = subprocess.run(
        [*command, "--output-path", "made", "--fail-on-warning"], cwd=tmp_path, capture_output=True, text=True
    )
    assert made.returncode == 0, made.stdout + made.stderr
    monkeypatch.syspath_prepend(tmp_path)
    client = import_module("made").Client(laptop.url, raise_on_unexpected_status=True)
    models = import_module("made.models")
    tags = {one["operationId"]: one["tags"][0] for path in document["paths"].values() for one in path.values()}
    unused = set(tags)

    def call(name, *path, **more):
        unused.discard(name)
        reply = import_module(f"made.api.{tags[name]}.{name}").sync_detailed(*path, client=client, **more)
        assert reply.status_code < 300, reply.content
        return reply.content if reply.parsed is None else reply.parsed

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
    hold = call("place_hold", saved, body=models.HoldRequest(feature="tall"))
    assert call("list_holds", saved).items == [hold] and call("lift_hold", saved, hold.id) == b""
    assert call("get_line", saved).open_orders == len(call("list_orders", saved).items) == 3
    assert call("list_lines").items and call("delete_line", saved) == b""
    assert call("live").status == call("ready").status == "ok" and "taktline_workers" in call("metrics")
    assert not unused
    foreign = client.with_headers({"Origin": "http://other.test"})
    assert import_module("made.api.operations.metrics").sync(client=foreign).detail
