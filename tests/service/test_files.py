"""Evaluations, schedules, imports and exports over HTTP."""

import csv
import io
import json

import openpyxl
import pytest

from solver import Instance
from tests.support import plain, plant
from tests.support.lines import DATA, ROOT, generated, load, quick_job, shuffled, worked_example

LINE = load(DATA / "inputs" / "line.json")


def test_an_evaluation_gives_a_results_figures(service):
    result = service.http.post("/v1/evaluations", json={"instance": worked_example(), "sequence": list("BAAA")}).json()
    assert (result["cost"], result["utility_time"], result["idle_time"]) == (13, 9, 4)
    assert (result["optimal"], result["lower_bound"], result["simulation"]) == (False, None, None)


@pytest.mark.parametrize(("sequence", "cause"), [("AAB", "2 units of 'A'"), ("AABZ", "no model named 'Z'")])
def test_an_evaluation_needs_the_demanded_units(laptop, sequence, cause):
    reply = laptop.http.post("/v1/evaluations", json={"instance": worked_example(), "sequence": list(sequence)})
    assert reply.status_code == 422 and cause in reply.text


def test_a_large_line_is_evaluated_and_scheduled_in_a_helper(service):
    line = generated("orders-500")
    sequence = shuffled(line, 0)
    result = service.http.post(
        "/v1/evaluations", json={"instance": line, "sequence": sequence, "simulation_runs": 9}
    ).json()
    assert result["cost"] == pytest.approx(plain.cost(line, sequence)) and result["simulation"]["runs"] == 9
    job = service.solve({"instance": line, "solver": {"time_limit": 0.2}})
    units = service.http.get(f"/v1/jobs/{job['id']}/schedule").json()["units"]
    assert [unit["model"] for unit in units] == job["result"]["sequence"]
    assert sum(sum(unit["utility_time"]) for unit in units) == pytest.approx(job["result"]["utility_time"])


def test_schedules_keep_names_as_text_and_show_orders_and_violations(laptop):
    line = worked_example(stations=[{"name": "@S", "length": 14}], frozen=["=1+1", "=1+1", "B"], horizon="open")
    line["models"][0] |= {"name": "=1+1", "orders": ["007", "+2", "x"], "features": {"roof": True}}
    line["rules"] = [{"type": "spacing", "feature": "roof", "at_most": 1, "in_any": 2, "penalty": 30}]
    path = f"/v1/jobs/{laptop.solve({'instance': line})['id']}/schedule"
    assert [unit["order"] for unit in laptop.http.get(path).json()["units"]] == ["007", "+2", None, "x"]

    rows = list(
        csv.DictReader(io.StringIO(laptop.http.get(path, params={"format": "csv"}).content.decode("utf-8-sig")))
    )
    assert [rows[1][column] for column in ("model", "order", "station", "utility_time")] == [
        "'=1+1",
        "'+2",
        "'@S",
        "2.0",
    ]

    book = openpyxl.load_workbook(io.BytesIO(laptop.http.get(path, params={"format": "xlsx"}).content))
    assert book.sheetnames == ["Launch list", "Stations", "Summary", "Violations", "Detail", "Rules"]
    assert list(book["Rules"].values)[1] == (0, 30, 1, "At most 1 in any 2 with 'roof': 1 violation, cost 30.")
    assert [cell.value for cell in book["Launch list"][2]] == [1, "=1+1", "007", 0, 0, 0, True]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    summary = dict(book["Summary"].values)
    assert (summary["cost"], summary["rule_cost"], book["Violations"]["A2"].value) == (32, 30, 2)


def test_a_line_without_stations_is_solved_and_scheduled(service):
    line = load(ROOT / "app" / "page" / "examples" / "rules-only.json")
    job = service.solve({"instance": line, "solver": {"time_limit": 30, "max_iterations": 200_000}})
    result, path = job["result"], f"/v1/jobs/{job['id']}/schedule"
    assert job["status"] == "succeeded" and result["stations"] == []
    assert plain.rule_figures(line, result["sequence"]) == (0, pytest.approx(result["cost"]))
    assert sum(rule["cost"] for rule in result["rules"]) == pytest.approx(result["rule_cost"])
    assert {unit["launch_time"] for unit in service.http.get(path).json()["units"]} == {None}
    rows = csv.DictReader(io.StringIO(service.http.get(path, params={"format": "csv"}).content.decode("utf-8-sig")))
    assert [row["model"] for row in rows] == result["sequence"]
    book = openpyxl.load_workbook(io.BytesIO(service.http.get(path, params={"format": "xlsx"}).content))
    assert book["Launch list"].max_row == len(result["sequence"]) + 1 and "Stations" not in book


@pytest.mark.parametrize("file", sorted((DATA / "inputs").glob("line*")), ids=lambda file: file.name)
def test_each_sample_imports_raw_and_as_a_form(laptop, file):
    for sent in ({"content": file.read_bytes()}, {"files": {"file": ("any name", file.read_bytes())}}):
        assert laptop.http.post("/v1/imports", **sent).json()["instance"] == LINE


def test_query_parameters_override_the_file(laptop):
    content = (DATA / "inputs" / "line.csv").read_bytes()
    imported = laptop.http.post("/v1/imports?launch_interval=55&horizon=open", content=content).json()
    assert imported["instance"] == LINE | {"launch_interval": 55, "horizon": "open"}
    for query, cause in (("confidence=97.5", "write 0.975"), ("takt=1", "unknown"), ("idle_cost=nan", "finite")):
        reply = laptop.http.post(f"/v1/imports?{query}", content=content)
        assert reply.status_code == 422 and cause in reply.text


def test_a_time_study_comes_in_its_own_form_field(laptop):
    files = {
        "file": (ROOT / "examples" / "line.csv").read_bytes(),
        "observations": b"model,station,time\nSedan,Doors,50\nSedan,Doors,54\n",
    }
    imported = laptop.http.post("/v1/imports", files=files).json()
    assert imported["instance"]["models"][0]["mean"] == [52, 61, 55] and "Few samples" in imported["warnings"][0]
    del files["file"]
    assert laptop.http.post("/v1/imports", files=files).json()["detail"][0]["loc"] == ["body", "file"]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_the_template_and_an_export_import_back(laptop, form):
    template = laptop.http.get("/v1/imports/template", params={"format": form})
    export = laptop.http.post("/v1/exports", params={"format": form}, json={"instance": LINE})
    for file in (template, export):
        imported = laptop.http.post("/v1/imports", content=file.content).json()
        assert (
            Instance.model_validate(imported["instance"]) == Instance.model_validate(LINE)
            and imported["warnings"] == []
        )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_json_as_windows_tools_write_it(laptop, encoding):
    body = json.dumps(quick_job(name="Coupé"), ensure_ascii=False).encode(encoding)
    assert laptop.http.post("/v1/jobs", content=body).json()["name"] == "Coupé"
    assert laptop.http.post("/v1/imports", content=body).json()["instance"] == worked_example()


@plant.each_case
def test_each_plant_file_gives_its_right_result(laptop, name):
    files = [(field, (path.name, path.read_bytes())) for field, path in plant.files_of(name)]
    imported = laptop.http.post("/v1/imports", files=files, params=plant.CASES[name].options).json()
    result = laptop.solve({"instance": imported["instance"]})["result"]
    plant.check(name, imported["instance"], " ".join(imported["warnings"]), result)


def test_a_refusal_says_what_was_found_and_what_would_settle_it(laptop):
    refusal = laptop.http.post("/v1/imports", content=(plant.PLANT / "no-lengths.csv").read_bytes()).json()
    assert [problem["needs"] for problem in refusal["detail"]] == [["launch_interval", "length"]]
    assert [column["meaning"] for column in refusal["tables"][0]["columns"]] == ["model", "demand", "time", "time"]
    refusal = laptop.http.post("/v1/imports", content=(plant.PLANT / "uncalculated.xlsx").read_bytes()).json()
    assert refusal["detail"][0]["msg"].startswith(plant.UNCALCULATED) and refusal["tables"][0]["sheet"] == "Sheet1"


def test_a_jobs_advice_verdict_and_launch_list(laptop):
    solver = {"name": "none", "initial_sequence": list("BAAA")}
    job_id = laptop.solve({"name": "By hand", "instance": worked_example(), "solver": solver})["id"]
    advice, verdict, listing = (
        laptop.http.get(f"/v1/jobs/{job_id}/{part}").json() for part in ("advice", "verdict", "launch-list")
    )
    assert [advice["stations"][0][field] for field in ("utility_time", "unavoidable_utility_time")] == [9, 5]
    assert verdict["standing"] == "Kept as given" and [row[2] for row in listing["rows"]] == list("BAAA")
    assert laptop.ended(laptop.http.post(f"/v1/jobs/{job_id}/replan").json()["id"])["result"]["cost"] == 5
    refused = laptop.http.post(
        "/v1/jobs", json={"instance": worked_example(), "solver": solver | {"initial_sequence": ["A"]}}
    )
    assert refused.status_code == 422


def test_where_chooses_rows_and_the_reply_counts_them(laptop):
    files = [("file", (DATA / "inputs" / "erp" / name).read_bytes()) for name in ("delivered.csv", "times.csv")]
    imported = laptop.http.post("/v1/imports", files=files, params={"where": "Production Line:L1"}).json()
    table = imported["tables"][0]
    assert [(order["id"], order["quantity"]) for order in imported["instance"]["orders"]] == [("7002", 2)]
    assert (table["rows_read"], table["rows_left_out"]) == (1, 2) and all(one["reason"] for one in table["columns"])
    assert "HEADER:VALUE" in laptop.http.post("/v1/imports", files=files, params={"where": "L1"}).text
