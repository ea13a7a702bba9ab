"""The verdict, and the workbooks that carry it."""

import csv
import io
import json
import re

import openpyxl
import pytest

from app.cli.summary import summarise
from app.formats.writing.launch_list import launch_list, launch_workbook
from app.formats.writing.schedule import write_schedule
from app.wording.verdict import judge
from solver import Instance, Options, solve
from tests.support.lines import ROOT, load, order_line, worked_example

NO_TWO = {"type": "spacing", "feature": "model", "value": "A", "at_most": 1, "in_any": 2}
# A is heavy at planning times, and light on a real day.
MISLEADING = worked_example(
    horizon="open",
    models=[
        {"name": "A", "demand": 2, "mean": [4], "std_dev": [2]},
        {"name": "B", "demand": 2, "mean": [14], "std_dev": [0]},
    ],
    current_sequence=list("BABA"),
    time_unit="s",
)


def solved(line, **options):
    request = {"name": "Line 3", "instance": line, "solver": options}
    return request, solve(Instance.model_validate(line), Options(time_limit=5, max_iterations=50_000, **options))


def workbook(request, result):
    write_schedule(request, result, "xlsx", file := io.BytesIO())
    return openpyxl.load_workbook(file)


def test_fixed_times_are_compared_with_the_baseline():
    verdict = judge(*solved(worked_example(current_sequence=list("BAAA"))))
    assert verdict.headline == "5 time units of utility work"
    assert "costs 8 (61.5 %) less than the current sequence" in verdict.explanation
    assert verdict.standing == "Proved optimal"


def test_a_spread_leads_with_the_real_day_and_a_worse_plan_is_warned_of():
    request, result = solved(MISLEADING)
    verdict = judge(request, result)
    assert result.cost < result.baseline_cost and "Ask for the expected cost" in result.warnings[-1]
    assert verdict.headline.startswith("On a real day") and "more than the current sequence" in verdict.explanation
    assert verdict.tone == "plain" and verdict.figures[0].text.endswith(" s")
    assert verdict.headline in summarise(request, result).splitlines()[0]
    assert verdict.headline in dict(workbook(request, result)["Summary"].values)["verdict"]
    _, better = solved(MISLEADING, objective="expected")
    assert better.objective == "expected" and better.expected_cost < result.expected_cost
    assert not any("real day" in warning for warning in better.warnings)


def test_no_saving_is_quoted_against_a_baseline_that_breaks_a_hard_rule():
    models = [{"name": name, "demand": 2, "mean": [mean]} for name, mean in (("A", 13), ("B", 6))]
    request, result = solved(worked_example(models=models, rules=[NO_TWO], current_sequence=list("AABB")))
    verdict = judge(request, result)
    assert "than" not in verdict.explanation and verdict.baseline == "The current sequence, which breaks 1 hard rule"
    assert "Broken rules: 0 (1 with 1 violation)" in summarise(request, result)
    assert dict(workbook(request, result)["Summary"].values)["saving"] is None


def test_a_wholly_frozen_order_is_not_called_optimal():
    request, result = solved(worked_example(frozen=list("BAAA")))
    assert "optimal" not in summarise(request, result) and judge(request, result).standing == "Wholly frozen"
    assert dict(workbook(request, result)["Summary"].values)["optimal"] is False


def test_a_given_sequence_is_kept_with_its_broken_rules_and_late_orders_on_top():
    line = order_line(rules=[NO_TWO | {"penalty": 1}, NO_TWO | {"at_most": 3, "in_any": 4}])
    line["orders"][0]["earliest"] = 2
    given = ["a1", "a2", "a3", "a4", "b1", "b2"]
    request, result = solved(line, name="none", initial_sequence=given)
    assert result.orders == given and not result.optimal
    problems = judge(request, result).problems
    assert [problem.split(":")[0] for problem in problems] == [
        "1 unit before the earliest position.",
        "Hard rule 2",
        "Rule 1",
        "1 late unit",
    ]
    listing = launch_list(request, result)
    assert problems[1] in listing.banner and listing.subtitle.startswith("Tue 2031-05-06 to Wed 2031-05-07")
    assert listing.rows[0][:5] == [1, "Tue 23:40", "a1", "A", "x"]


def test_the_launch_list_has_every_repeat_and_a_header_on_each_page():
    models = [{"name": "=A", "demand": 600, "mean": [13.04]}, {"name": "B", "demand": 200, "mean": [6]}]
    request, result = solved(worked_example(models=models, reduce_demand=True, launch_interval=10.01))
    sheet = openpyxl.load_workbook(io.BytesIO(launch_workbook(launch_list(request, result)))).active
    rows = list(sheet.values)
    assert rows[0][0] == "Line 3" and rows[2][0] is None and sheet.print_title_rows == "$1:$4"
    assert [row[2] for row in rows[4:]] == result.sequence * 200 and rows[-1][:2] == (800, 7998)
    assert not any(cell.data_type == "f" for row in sheet for cell in row)


@pytest.mark.parametrize("line", [order_line(), load(ROOT / "app" / "page" / "examples" / "small-line.json")])
def test_the_detail_sheet_is_the_csv(line):
    line["stations"][0]["name"] = ' <a> & "b" '
    request, result = solved(line)
    write_schedule(request, result, "csv", file := io.BytesIO())
    header, *rows = csv.reader(io.StringIO(file.getvalue().decode("utf-8-sig")))
    first, *cells = workbook(request, result)["Detail"].values
    assert list(first) == header and len(cells) == len(rows)
    for ours, theirs in zip(cells, rows, strict=True):
        assert [ours[1], ours[2] or "", ours[4]] == [theirs[1], theirs[2], theirs[4]]
        assert [ours[0], ours[3], *ours[5:9]] == pytest.approx([float(theirs[at]) for at in (0, 3, 5, 6, 7, 8)])
        assert [moment.isoformat() for moment in ours[9:]] == [text[:19] for text in theirs[9:]]


def launch_sheet(line, name=None):
    result = solve(Instance.model_validate(line), Options(max_iterations=1_000))
    write_schedule({"name": name, "instance": line}, result, "xlsx", file := io.BytesIO())
    return openpyxl.load_workbook(file).active


@pytest.mark.parametrize("clock", [{}, {"start_time": "2031-05-06T23:40", "time_zone": "Europe/Berlin"}])
def test_a_workbook_shows_a_due_time_on_the_clock_of_the_launches(clock):
    line = order_line(**clock)
    line["orders"][0]["due"], line["orders"][1]["due"] = "2031-05-07T04:30Z", "9999-12-31T23:59Z"
    due = {row[2]: str(row[-1]) for row in launch_sheet(line).values}
    assert (due["a1"], due["a2"]) == ("2031-05-07 06:30:00", "9999-12-31 23:59:00")


@pytest.mark.parametrize("name", ["P&G line", "&[Picture]", "&" * 200, "🚗" * 200], ids=range(4))
def test_any_name_is_printed_above_the_launch_list(name):
    assert launch_sheet(order_line(), name).oddHeader.center.text == name[:120].replace("&", "&&")


def test_an_id_that_looks_like_a_workbooks_own_markup_stays_text():
    line = order_line()
    line["orders"][1]["id"] = "<r>R&D</r>"
    assert "<r>R&D</r>" in [row[2] for row in launch_sheet(line).values]


def painted_line(*rules, **changes):
    orders = [
        {"id": f"K{at}", "model": model, "features": {"colour": colour}} | ({"due": 1} if at in (3, 4) else {})
        for at, (model, colour) in enumerate(zip("AABB", ["red", "red", "blue", "red"], strict=True), 1)
    ]
    models = [{"name": "A", "mean": [400]}, {"name": "B", "mean": [100]}]
    line = {"launch_interval": 200, "stations": [{"name": "S", "length": 300}], "models": models, "orders": orders}
    return line | {"time_unit": "s", "horizon": "open", "rules": list(rules)} | changes


def test_the_verdict_leads_with_what_the_sequence_decides_beside_the_baselines():
    rules = NO_TWO | {"name": "No two As", "penalty": 1}, {"type": "changeover", "feature": "colour", "cost": 1}
    request, result = solved(painted_line(*rules), name="none", initial_sequence=["K3", "K4", "K1", "K2"])
    verdict = judge(request, result)
    assert verdict.headline == "5 minutes of utility work, 1 colour change, 1 late order and 1 broken rule"
    assert [(one.label, one.text, one.baseline) for one in verdict.figures if one.is_main] == [
        ("Utility work", "5 minutes", "3.3 minutes"),
        ("Colour changes", "1", "2"),
        ("Late orders", "1", "2"),
        ("Broken rules", "1 with 1 violation", "0"),
    ]
    assert verdict.problems[0] == "Rule 1: No two As: 1 violation, cost 1." and "`" not in summarise(request, result)


def test_the_baselines_utility_work_on_a_real_day_is_its_own():
    request, result = solved(painted_line(variance_ratio=5), name="none", initial_sequence=["K3", "K4", "K1", "K2"])
    _, even = solved(request["instance"], name="none", initial_sequence=["K1", "K3", "K2", "K4"])
    shown = float(judge(request, result).figures[0].baseline.split()[0])
    assert shown == pytest.approx(even.simulation.expected_utility_time / 60, abs=0.1)


@pytest.mark.parametrize(
    ("rule", "named"),
    [
        ({"type": "quota", "feature": "model", "value": "A", "at_most": 1}, ["K1", "K2"]),
        ({"type": "quota", "feature": "model", "value": "A", "at_least": 3}, []),
        (NO_TWO | {"in_any": 4}, ["K1", "K2"]),
        ({"type": "changeover", "feature": "colour", "pairs": [{"after": "red", "next": "blue"}]}, ["K2", "K3"]),
        ({"type": "changeover", "feature": "colour", "value": "blue", "min_run": 2}, ["K3"]),
    ],
)
def test_a_violation_names_the_units_at_fault(rule, named):
    _, result = solved(painted_line(rule | {"penalty": 1}), name="none", initial_sequence=["K1", "K2", "K3", "K4"])
    (violation,) = [one for one in result.violations if one.rule == 0]
    assert re.findall(r"K\d", violation.message) == named


def test_like_warnings_are_one():
    line = worked_example(stations=[{"name": f"S{at}", "length": 9} for at in range(8)])
    line["models"] = [{"name": "A", "demand": 2, "mean": [8] * 8}]
    (warning,) = solved(line)[1].warnings
    assert "Station 'S0' is shorter" in warning and "'S5' and 2 more" in warning


def test_schedules_and_launch_lists_give_each_units_shift_and_day():
    night = {"name": "=night", "start": "22:00", "end": "06:00"}
    request, result = solved(order_line(shifts=[night], breaks=[]))
    write_schedule(request, result, "json", as_json := io.BytesIO())
    write_schedule(request, result, "csv", as_csv := io.BytesIO())
    last = json.loads(as_json.getvalue())["units"][-1]
    assert (last["launch_at"][:10], last["shift"], last["day"]) == ("2031-05-07", "=night", "2031-05-06")
    assert as_csv.getvalue().decode().splitlines()[-1].endswith(",'=night,2031-05-06")
    for sheet in ("Launch list", "Detail"):
        header, *_, row = workbook(request, result)[sheet].values
        assert (row[header.index("shift")], str(row[header.index("day")])[:10]) == ("=night", "2031-05-06")
    assert launch_list(request, result).rows[-1][2:4] == ["=night", "2031-05-06"]


def test_no_saving_is_quoted_where_the_baseline_would_pay_for_leaving_a_plan():
    line = worked_example(rules=[{"type": "stability", "plan": list("AABA"), "cost": 100}])
    assert "spreading" not in judge({"instance": line}, solve(Instance.model_validate(line))).explanation


def test_the_verdict_on_a_repeated_pass_is_for_the_whole_day():
    models = [{"name": "A", "demand": 30, "mean": [13]}, {"name": "B", "demand": 10, "mean": [6]}]
    request, result = solved(worked_example(models=models, reduce_demand=True, time_unit="s"))
    verdict = judge(request, result)
    assert (result.repeats, result.utility_time) == (10, 5) and verdict.headline == "50 s of utility work"
    assert {one.label: one.text for one in verdict.figures}["Total cost"] == f"{10 * result.cost:g}"


def test_a_launch_list_says_why_its_utility_work_is_not_the_verdicts():
    request, result = solved(worked_example(variance_ratio=0.2, time_unit="s"))
    (figure, *_) = judge(request, result).figures
    assert launch_list(request, result).subtitle.endswith(f"every unit is slow, and a real day has {figure.text}")
