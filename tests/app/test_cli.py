import csv
import json
import os
import pty
import shutil
import signal
import subprocess
import sys

import openpyxl
import pytest
from typer.testing import CliRunner

from app.cli.commands import cli
from solver import Instance
from tests.support import plant
from tests.support.lines import DATA, ROOT, load, long_job, quick_job, worked_example
from tests.support.processes import TAKTLINE, environment, eventually, free_port, run_taktline

pytestmark = pytest.mark.slow

LINE = DATA / "inputs" / "line.xlsx"


def test_help_loads_no_solver():
    script = "import sys; from app.cli import main\ntry: main()\nfinally: print(*sys.modules, file=sys.stderr)"
    run = subprocess.run([sys.executable, "-c", script, "--help"], capture_output=True, text=True, check=True)
    assert all(
        command in run.stdout for command in ("serve", "api", "worker", "migrate", "solve", "submit", "generate")
    )
    assert not {"numba", "numpy", "ortools", "fastapi", "celery", "sqlalchemy", "pydantic"} & set(run.stderr.split())


def test_solve_prints_a_summary_and_writes_the_schedule(tmp_path):
    run = run_taktline("solve", LINE, "--schedule", tmp_path / "plan.xlsx")
    assert run.returncode == 0 and "proved optimal" in run.stdout and "even spreading" in run.stdout
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Launch list"].max_row == 11


def test_flags_override_a_job_requests_settings(tmp_path):
    (file := tmp_path / "job.json").write_text(json.dumps(quick_job(solver={"name": "cpsat"})), "utf-16")
    result = json.loads(run_taktline("solve", file, "--solver", "ihs", "--set", "horizon=open", "--json").stdout)
    assert (result["cost"], result["lower_bound"]) == (2, None)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.csv"], "Cannot read missing.csv"),
        ([LINE, "--time-limit", "-1"], "solver.time_limit"),
        ([LINE, "--set", "takt=1"], "--set.takt"),
        ([LINE, "--schedule", "plan.pdf"], "must end in"),
    ],
)
def test_bad_input_is_explained(tmp_path, arguments, cause):
    run = run_taktline("solve", *arguments, cwd=tmp_path)
    assert run.returncode == 2 and cause in run.stderr and "Traceback" not in run.stderr


@pytest.mark.parametrize("solver", ["auto", "cpsat"])
def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best_so_far(tmp_path, solver):
    (file := tmp_path / "job.json").write_text(json.dumps(long_job(600, solver)))
    ours, theirs = pty.openpty()
    more = {"stdout": subprocess.PIPE, "stderr": theirs, "env": environment() | {"TERM": "xterm"}}
    with subprocess.Popen([TAKTLINE, "solve", file, "--json"], **more) as process:
        os.close(theirs)
        eventually(lambda: b"Searching: cost" in os.read(ours, 4096))
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=30)[0])
    os.close(ours)
    assert process.returncode == 0 and len(result["sequence"]) == 60


def test_generate_is_seeded_and_valid():
    first, again, other = (run_taktline("generate", "--units", 30, "--seed", seed).stdout for seed in (1, 1, 2))
    assert first == again != other
    assert Instance.model_validate_json(first).units == 30


def test_convert_goes_both_ways(tmp_path):
    source = ROOT / "app" / "page" / "examples" / "paint-and-options.json"
    assert run_taktline("convert", source, tmp_path / "line.xlsx").returncode == 0
    back = run_taktline("convert", tmp_path / "line.xlsx").stdout
    assert Instance.model_validate_json(back) == Instance.model_validate(load(source))


def summary(out):
    with (out / "summary.csv").open(encoding="utf-8-sig") as file:
        return {os.path.basename(row["file"]): row for row in csv.DictReader(file)}


def test_submit_saves_each_result_and_fails_if_any_file_does(laptop, tmp_path):
    folder, out = shutil.copytree(DATA / "inputs", tmp_path / "lines"), tmp_path / "out"
    assert run_taktline("submit", folder, "--url", laptop.url, "--out", out).returncode == 0
    first = summary(out)
    assert len(first) == len({row["result_file"] for row in first.values()}) == 6
    assert {load(out / row["result_file"])["result"]["cost"] for row in first.values()} == {
        float(first["line.csv"]["cost"])
    }

    (folder / "bad.json").write_text(json.dumps(worked_example(confidence=97.5)))
    assert run_taktline("submit", folder, "--url", laptop.url, "--out", out).returncode == 1
    second = summary(out)
    assert "write 0.975" in second.pop("bad.json")["error"] and second == first


def test_submit_goes_on_after_an_interruption_a_full_queue_and_a_restart(start, tmp_path):
    service = start("embedded", api_keys="secret", max_queued_jobs=1)
    files = [tmp_path / f"{index}.json" for index in range(5)]
    for file in files:
        file.write_text(json.dumps(long_job(1.5)))
    command = [TAKTLINE, "submit", *files, "--url", service.url, "--out", tmp_path / "out"]
    assert "Set TAKTLINE_API_KEY" in run_taktline(*command[1:]).stderr

    with subprocess.Popen(command, env=environment(api_key="secret")) as interrupted:
        eventually(lambda: len(service.http.get("/v1/jobs").json()["items"]) >= 2)
        interrupted.send_signal(signal.SIGINT)
    assert interrupted.returncode == 130
    service.front.stop()
    with subprocess.Popen(command, env=environment(api_key="secret")) as resumed:
        service.start()
    assert resumed.returncode == 0
    stored = {job["id"] for job in service.http.get("/v1/jobs").json()["items"]}
    assert stored == {row["job_id"] for row in summary(tmp_path / "out").values()} and len(stored) == 5


def test_submit_says_when_the_service_is_away(tmp_path):
    run = run_taktline("submit", LINE, "--url", f"http://127.0.0.1:{free_port()}", "--patience", 0, cwd=tmp_path)
    assert run.returncode == 1 and "is away" in run.stderr
    assert summary(tmp_path / "taktline-results")["line.xlsx"]["status"] == "unsent"


@plant.each_case
def test_each_plant_file_gives_its_right_result(name):
    (_, first), *others = plant.files_of(name)
    flags = [part for field, path in others for part in ("--with" if field == "file" else "--observations", str(path))]
    flags += [part for setting in plant.CASES[name].options.items() for part in ("--set", "=".join(setting))]
    converted = CliRunner().invoke(cli, ["convert", str(first), *flags])
    solved = CliRunner().invoke(cli, ["solve", str(first), *flags, "--json"])
    warnings = "\n".join(line for line in converted.stderr.splitlines() if line.startswith(f"{first}: "))
    plant.check(name, json.loads(converted.stdout), warnings, json.loads(solved.stdout))


def test_a_folder_is_one_line_and_its_columns_can_be_named(tmp_path):
    shutil.copy(plant.PLANT / "empty-line.csv", tmp_path)
    (tmp_path / "work.csv").write_text((plant.PLANT / "routing.csv").read_text().replace("station", "Gniazdo"))
    line = json.loads(run_taktline("convert", tmp_path, "--column", "Gniazdo:station").stdout)
    assert [model["mean"] for model in line["models"]] == plant.TIMES
    refused = run_taktline("convert", plant.PLANT / "uncalculated.xlsx")
    assert refused.returncode == 2 and plant.UNCALCULATED in refused.stderr
