"""The docs' examples run, and their references are complete."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from app.setup.settings import Settings
from tests.support.lines import ROOT
from tests.support.processes import need, run_taktline
from tests.support.reading import read

DOCS = ROOT / "docs"


def blocks(page, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)
    assert found
    return found


def run(command, service, folder):
    shutil.copytree(ROOT / "examples", folder / "examples", dirs_exist_ok=True)
    variables = {"URL": service.url, "KEY": "any", "PATH": f"{os.path.dirname(sys.executable)}:{os.environ['PATH']}"}
    done = subprocess.run(command, cwd=folder, env=os.environ | variables, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_readmes_curl_example(laptop, tmp_path):
    need(shutil.which("curl"), "curl")
    (script,) = [block for block in blocks(ROOT / "README.md", "sh") if "curl" in block]
    script = script.replace("localhost:8000", laptop.url).replace(".venv/bin/", "")
    output = run(["sh", "-ec", f"export TAKTLINE_URL=$URL\n{script}"], laptop, tmp_path)
    sequence = json.loads(output.splitlines()[-1])
    assert sequence["release"] == 1 and len(sequence["units"]) == 3


def test_the_tutorial_prints_what_it_shows(laptop, tmp_path):
    page = DOCS / "tutorial.md"
    for name, content in zip(re.findall(r"as `(\w+\.csv)`", page.read_text()), blocks(page, "csv"), strict=True):
        (tmp_path / name).write_text(content)
    output = run(["sh", "-ec", "\n".join(["export TAKTLINE_URL=$URL", *blocks(page, "sh")])], laptop, tmp_path)
    printed = iter(output.splitlines())
    assert [line for line in "".join(blocks(page, "text")).splitlines() if line not in printed] == []
    blue = laptop.http.get("/v1/lines/L1/sequence", params={"feature": "colour", "value": "blue"}).json()["units"]
    assert blue and blue[0]["launch_at"] >= "2031-05-05T09:30"


def test_the_mes_pages_shell_examples(laptop, tmp_path):
    need(shutil.which("curl"), "curl")
    output = run(["sh", "-ec", "\n".join(blocks(DOCS / "mes.md", "sh"))], laptop, tmp_path)
    assert '"status":"succeeded"' in output and 'data: {"id"' in output and '"job_ids"' in output
    assert (tmp_path / "schedule.csv").read_text("utf-8-sig").startswith("position,model")


def test_the_mes_pages_python_examples(laptop, tmp_path):
    output = run([sys.executable, "-c", "\n".join(blocks(DOCS / "mes.md", "python"))], laptop, tmp_path)
    first, after_the_stop, adherence, buffer, events, plan, new_plan = map(json.loads, output.splitlines())
    assert [unit["launch_at"][11:16] for unit in first["units"]] == ["06:00", "06:20", "06:40"]
    assert after_the_stop["release"] == 2 and after_the_stop["units"][0]["launch_at"][11:16] == "08:25"
    assert "K900" in [unit["order"] for unit in after_the_stop["units"]] and adherence["planned"] == 46
    assert sorted(buffer["pulled"]) == sorted(buffer["released"]) != [] and events[-8:] == ["launches.added"] * 8
    assert events[-12:-8] == ["stop.added", "orders.changed", "hold.placed", "release.made"]
    assert list(new_plan.items())[:101] == list(plan.items())[:101]
    assert set(new_plan) == {*list(plan)[:-2], "K2001"} and new_plan["K2001"] <= "2031-05-06T08:00:00+02:00"


def test_the_mes_pages_day(laptop):
    (line,) = blocks(DOCS / "mes.md", "json")
    result = laptop.solve({"instance": json.loads(line)})["result"]
    assert result["optimal"] and not result["late_units"] and result["launch_at"][3] == "2031-05-06T06:18:00+02:00"


@pytest.mark.parametrize("name", ["line.csv", "job.json"])
def test_an_example_asks_for_the_real_day_and_beats_even_spreading(name):
    result = json.loads(run_taktline("solve", ROOT / "examples" / name, "--time-limit", "1", "--json").stdout)
    assert result["objective"] == "expected" and result["simulation"]["expected_saving"] > 0


def test_the_library_example(laptop, tmp_path):
    output = run([sys.executable, "-c", "\n".join(blocks(DOCS / "library.md", "python"))], laptop, tmp_path)
    assert "True" in output and output.endswith("K4 2 ['K3', 'K2']\n")


def test_the_spreadsheet_examples_import_without_a_warning():
    examples = blocks(DOCS / "spreadsheets.md", "csv")
    (study,) = [block for block in examples if block.startswith("serial")]
    assert read(examples[0], study).request["instance"]["models"][0]["mean"] == [48, 61]
    assert all(read(block).warnings == [] for block in examples if block is not study)


def test_every_setting_is_on_the_operations_page():
    documented = set(re.findall(r"^\| `TAKTLINE_(\w+)`", (DOCS / "operations.md").read_text(), re.MULTILINE))
    assert documented == {name.upper() for name in Settings.model_fields}


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
