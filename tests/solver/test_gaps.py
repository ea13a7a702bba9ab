"""Lines with gaps, parts and early costs, held to the plain model and to brute force."""

import pytest

from solver import Options, evaluate, solve
from tests.support import plain, plain_orders
from tests.support.gap_lines import any_order, any_sequence, with_gaps, with_parts
from tests.support.lines import valid_lines_with_rules

SPARE = 3  # gaps that the brute force tries


def assert_as_plain(line, result):
    plain_line, sequence = plain_orders.written_out(line), plain_orders.names(result)
    breaches = plain.rule_figures(plain_line, sequence)[0]
    assert sequence == plain.with_needed_gaps(plain_line, sequence), line
    assert result.cost == pytest.approx(plain.cost(plain_line, sequence), rel=1e-9, abs=1e-9), (line, sequence)
    assert sum(one.count for one in result.violations if one.hard) == breaches, (line, sequence)
    assert result.feasible == (not breaches) and result.gaps == sequence.count(None)


def test_a_given_sequence_gets_its_needed_gaps_and_costs_what_the_plain_model_says():
    lines = list(valid_lines_with_rules(range(1_500), with_gaps, units=(1, 9)))
    for seed, (line, instance) in enumerate(lines):
        given = any_sequence(line, seed)
        result = evaluate(instance, given, simulation_runs=0)
        assert plain_orders.names(result) == plain.with_needed_gaps(plain_orders.written_out(line), given), line
        assert_as_plain(line, result)
    assert len(lines) > 600


def test_parts_and_early_costs_without_gaps_cost_what_the_plain_model_says():
    for seed, (line, instance) in enumerate(valid_lines_with_rules(range(600), with_parts, units=(1, 9))):
        assert_as_plain(line, evaluate(instance, any_order(line, seed), simulation_runs=0))


@pytest.mark.parametrize("add_rules", [with_parts, with_gaps])
def test_the_search_equals_a_brute_force_and_no_bound_lies_above_it(add_rules):
    proved = solved = 0
    for line, instance in valid_lines_with_rules(range(500), add_rules, units=(2, 5)):
        result = solve(instance, Options(max_iterations=20_000, threads=1, simulation_runs=0, time_limit=2))
        assert_as_plain(line, result)
        allowed = line.get("gaps", {"at_most": 0}).get("at_most", SPARE)
        best = plain.optimum(plain_orders.written_out(line), allowed)
        if best is not None:
            assert result.feasible and result.cost <= best * (1 + 1e-9) + 1e-9, line
            assert (result.lower_bound or 0) <= best * (1 + 1e-9) + 1e-9, line
        solved, proved = solved + 1, proved + (result.optimal or result.proved_infeasible)
    assert solved > 200 and proved > 0.9 * solved
