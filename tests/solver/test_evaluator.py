import pytest

from solver import Instance, evaluate
from solver.line.problem import Problem
from solver.line.timetable import timetable
from tests.support import plain, plain_rules
from tests.support.lines import random_line, shuffled, valid_lines_with_rules, with_any_rules, worked_example


def figures(line, sequence):
    return evaluate(Instance.model_validate(line), list(sequence), simulation_runs=0)


@pytest.mark.parametrize(
    ("horizon", "sequence", "cost", "utility", "idle"),
    [("cyclic", "AABA", 5, 5, 0), ("open", "AABA", 2, 2, 0), ("cyclic", "BAAA", 13, 9, 4)],
)
def test_worked_example(horizon, sequence, cost, utility, idle):
    result = figures(worked_example(horizon=horizon), sequence)
    assert (result.cost, result.utility_time, result.idle_time) == (cost, utility, idle)


def test_every_station_agrees_with_the_plain_model():
    for seed in range(300):
        line = random_line(seed, units=(1, 30), stations=(1, 20))
        sequence = shuffled(line, seed)
        found = [(one.utility_time, one.idle_time, one.cost) for one in figures(line, sequence).stations]
        for station, expected in zip(found, plain.station_figures(line, sequence), strict=True):
            assert station == pytest.approx(expected, abs=1e-9), seed


def test_rule_costs_and_violations_agree_with_the_plain_model():
    broken = 0
    for seed, (line, _) in enumerate(valid_lines_with_rules(range(800), units=(1, 14))):
        sequence = shuffled(line, seed + 1)
        result, (breaches, rule_cost) = figures(line, sequence), plain.rule_figures(line, sequence)
        assert result.rule_cost == pytest.approx(rule_cost)
        assert result.cost == pytest.approx(plain.cost(line, sequence))
        assert result.feasible == (breaches == 0)
        assert sum(violation.count for violation in result.violations if violation.hard) == breaches
        spacing = {**line, "rules": [rule for rule in line["rules"] if rule["type"] == "spacing"]}
        assert sum(one.cost for one in result.violations) == pytest.approx(plain.rule_figures(spacing, sequence)[1])
        broken += breaches > 0
    assert broken > 50


def test_every_kind_of_rule_agrees_with_the_plain_model():
    broken = set()
    for seed, (line, _) in enumerate(valid_lines_with_rules(range(1200), with_any_rules, units=(1, 14))):
        sequence = shuffled(line, seed + 1)
        result = figures(line, sequence)
        assert result.cost == pytest.approx(plain.cost(line, sequence)), line
        assert result.feasible == (plain.rule_figures(line, sequence)[0] == 0), line
        for index, (rule, found) in enumerate(zip(line["rules"], result.rules, strict=True)):
            assert (found.violations, found.cost) == pytest.approx(plain_rules.figures(line, rule, sequence)), line
            listed = [one for one in result.violations if one.rule == index]
            assert sum(one.count for one in listed) == found.violations
            assert all(1 <= one.position <= len(sequence) for one in listed)
            broken |= {one.type for one in listed}
    assert broken == {"spacing", "quota", "changeover", "precedence"}


def test_a_violation_names_its_rule_and_position():
    line = worked_example(
        horizon="open", rules=[{"type": "spacing", "feature": "roof", "at_most": 1, "in_any": 2, "penalty": 7}]
    )
    line["models"][0]["features"] = {"roof": True}
    (violation,) = figures(line, "ABAA").violations
    assert (violation.rule, violation.position, violation.cost, violation.hard) == (0, 4, 7, False)


def test_reduced_demand_repeats_the_minimum_part_set():
    line = worked_example(reduce_demand=True)
    line["models"][0]["demand"], line["models"][1]["demand"] = 300, 100
    result = figures(line, "AABA")
    assert (result.repeats, result.cost) == (100, 5)


def test_order_ids_follow_the_sequence_over_all_repeats():
    line = worked_example(reduce_demand=True)
    line["models"][0] |= {"demand": 4, "orders": ["a1", "a2", "a3", "a4"]}
    line["models"][1]["demand"] = 2
    assert figures(line, "ABA").orders == ["a1", None, "a2", "a3", None, "a4"]


def test_the_baseline_spreads_each_model_evenly():
    line = worked_example()
    line["models"][0]["demand"], line["models"][1]["demand"] = 4, 2
    assert figures(line, "AAAABB").baseline_cost == plain.cost(line, "ABAABA")


@pytest.mark.parametrize(
    ("station", "model", "warning"),
    [
        ({}, {}, "overloaded whatever the sequence"),
        ({"length": 9}, {}, "shorter than the launch interval"),
        ({"length": 12}, {}, "needs utility work on every 'A'"),
        ({}, {"std_dev": [4.5]}, "above a third of its mean"),
    ],
)
def test_warnings(station, model, warning):
    line = worked_example()
    line["stations"][0] |= station
    line["models"][0] |= model
    assert any(warning in one for one in figures(line, "AABA").warnings)


def test_a_sound_line_has_no_warning():
    line = worked_example()
    line["models"][0]["mean"] = [11]
    assert figures(line, "AABA").warnings == []


def test_the_schedule_gives_positions_along_the_conveyor():
    line = worked_example(conveyor_speed=2, stations=[{"name": "S", "length": 28}])
    units = list(timetable(Problem.from_instance(Instance.model_validate(line)), figures(line, "AABA")))
    assert [unit.launch_time for unit in units] == [0, 10, 20, 30]
    assert [unit.start_position + unit.end_position for unit in units] == [[0, 26], [6, 28], [8, 20], [0, 20]]
    assert [unit.utility_time[0] for unit in units] == [0, 2, 0, 3]


def test_two_operators_share_the_work_and_count_together():
    models = [{"name": "A", "demand": 3, "mean": [26]}, {"name": "B", "demand": 1, "mean": [12]}]
    line = worked_example(horizon="open", models=models, stations=[{"name": "S", "length": 14, "operators": 2}])
    result = evaluate(Instance.model_validate(line), list("AABA"))
    assert (result.utility_time, result.cost) == (4, 4)
