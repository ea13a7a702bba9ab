"""The arithmetic by which a change to the search is judged."""

import contextlib
import json
import math

import pytest

from benchmarks import __main__ as sections
from benchmarks import mechanisms
from benchmarks.commits import Refused, solver_at
from benchmarks.common import Library, NeedsOutside
from benchmarks.compare import Ratio, compare, decided_cost, main, verdict
from benchmarks.suite import Case, cases
from solver import Instance, evaluate
from tests.support.lines import worked_example


def test_ratios_are_geometric_and_noise_shrinks_with_more_lines():
    noisy = Ratio.of_runs([math.exp(-0.1), math.exp(0.1)], [2, 2])
    assert str(noisy) == "0.500 ± 0.100"
    assert str(Ratio.of_parts([noisy, Ratio.of_runs([6, 6], [3, 3])])) == "1.000 ± 0.100"


def test_the_verdict_holds_each_kind_and_the_total_to_their_own_limits():
    same, worse, far_worse = (Ratio(math.log(ratio), 0) for ratio in (1.005, 1.02, 1.021))
    assert verdict({"a": worse}, same) == "No kind is over 1.02. The total is within its limit of 1.005."
    assert (
        verdict({"a": same, "b": far_worse}, worse)
        == "Over the limit of 1.02: b. The total is over its limit of 1.005."
    )
    assert verdict({"a": worse}, None) == "No kind is over 1.02. The total is judged only in a run without --kind."


def test_the_decided_cost_differs_between_sequences_as_the_cost_does():
    line = worked_example(utility_cost=3, idle_cost=0.5, rules=[{"type": "changeover", "feature": "model", "cost": 2}])
    one, other = (evaluate(Instance.model_validate(line), list(names)).model_dump() for names in ("AABA", "BAAA"))
    assert decided_cost(line, other) - decided_cost(line, one) == pytest.approx(other["cost"] - one["cost"])
    assert one["cost"] != other["cost"]


@pytest.mark.slow
def test_the_suites_own_lines_are_valid():
    assert all(Instance.model_validate(line).units >= 60 for case in cases(None) for line in case.lines())


def test_a_line_that_the_commit_refuses_is_left_out_and_named(monkeypatch):
    def solve(line, **_):
        if "gaps" in line:
            raise Refused("it has no gaps.")
        return {"simulation": None, "utility_time": 1, "rule_cost": 2, "feasible": True}

    monkeypatch.setattr("benchmarks.compare.solver_at", lambda _: contextlib.nullcontext(solve))
    chosen = [Case("old", "one", lambda: [{}], 1), Case("new", "two", lambda: [{"gaps": {}}], 1)]
    report = compare("HEAD", chosen, 2, has_all_kinds=True)
    assert "Left out: new, two, since it has no gaps." in report and "| All kinds | 1.000 ± 0.000 |" in report


def test_a_line_that_the_working_tree_refuses_ends_the_comparison():
    with solver_at(None) as solve, pytest.raises(SystemExit, match="The working tree refuses a line"):
        solve({"models": []})


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["no-such-commit"], "there is no commit no-such-commit"),
        (["HEAD", "--kind", "car plant"], "Others need --outside"),
        (["HEAD", "--seeds", "1"], "at least 2, not 1"),
        (["HEAD", "--outside", "docs"], "with brammer-large/541.json in that folder"),
        (["HEAD", "--outside", "nowhere"], "there is no folder nowhere"),
    ],
)
def test_a_wrong_argument_is_named(monkeypatch, capsys, arguments, cause):
    monkeypatch.setattr("sys.argv", ["compare", *arguments])
    with pytest.raises(SystemExit):
        main()
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    ("word", "cause"), [("magic", "no mechanism has 'magic' in its name"), ("whole runs", "needs --outside")]
)
def test_a_mechanism_that_cannot_be_measured_is_refused(monkeypatch, capsys, word, cause):
    monkeypatch.setattr("sys.argv", ["mechanisms", word])
    with pytest.raises(SystemExit):
        mechanisms.main()
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize(
    ("section", "cause"), [("page", "Chromium"), ("workers", "is not installed"), ("car-plant", "needs --outside")]
)
def test_a_section_that_cannot_run_says_why_and_keeps_its_table(monkeypatch, capsys, tmp_path, section, cause):
    written = (sections.DOCS / "benchmarks.md").read_text()
    (tmp_path / "benchmarks.md").write_text(written)
    monkeypatch.setattr(sections, "DOCS", tmp_path)
    monkeypatch.setattr("shutil.which", lambda *_, **__: None)
    monkeypatch.setattr("glob.glob", lambda *_, **__: [])
    monkeypatch.delenv("TAKTLINE_TEST_EVERYTHING", raising=False)
    monkeypatch.setattr("sys.argv", ["benchmarks", section, "--write"])
    with contextlib.suppress(pytest.skip.Exception):  # One that gets out must fail this test, and not skip it.
        sections.main()
    assert cause in capsys.readouterr().out.partition("Left out: ")[2]
    assert (tmp_path / "benchmarks.md").read_text() == written


def test_the_outside_folder_needs_only_the_instances_that_are_asked_for(tmp_path):
    (tmp_path / "roadef").mkdir()
    (tmp_path / "roadef" / "day.json").write_text(json.dumps(worked_example()))
    library = Library(tmp_path)
    assert [library.load(name).units for name in library.names("roadef/*") + library.names("exact-*")] == [4, 40]
    with pytest.raises(NeedsOutside, match="car-plant/"):
        library.names("car-plant/*")


def test_a_mechanism_whose_row_switches_nothing_off_is_refused():
    misspelt = mechanisms.Mechanism("Far moves", mechanisms.FULL_RUNS, mechanisms._but("moves", "afar"))
    with pytest.raises(SystemExit, match="'Far moves' switches nothing off"):
        mechanisms.gains(Library(None), [misspelt])
