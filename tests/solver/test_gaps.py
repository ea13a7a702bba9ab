"""Lines with gaps, parts and early costs, held to the plain model and to brute force."""

import pytest
from pydantic import ValidationError

from solver import Instance, Options, evaluate, solve
from solver.schema.limits import Limits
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
@pytest.mark.slow
def test_the_search_equals_a_brute_force_and_no_bound_lies_above_it(add_rules):
    proved = solved = 0
    for line, instance in valid_lines_with_rules(range(500), add_rules, units=(2, 5)):
        result = solve(instance, Options(max_iterations=20_000, threads=1, simulation_runs=0, time_limit=60))
        assert_as_plain(line, result)
        allowed = line.get("gaps", {"at_most": 0}).get("at_most", SPARE)
        best = plain.optimum(plain_orders.written_out(line), allowed)
        if best is not None:
            assert result.feasible and result.cost <= best * (1 + 1e-9) + 1e-9, line
            assert (result.lower_bound or 0) <= best * (1 + 1e-9) + 1e-9, line
        solved, proved = solved + 1, proved + (result.optimal or result.proved_infeasible)
    assert solved > 200 and proved > 0.9 * solved


def line_of(families, *rules, **fields):
    """An order for each letter, which is its family. A capital has a sunroof."""
    orders = [
        {"id": f"K{at}", "model": "M", "features": {"family": one.lower(), "sunroof": one.isupper()}}
        for at, one in enumerate(families, 1)
    ]
    for order, more in zip(orders, fields.pop("orders", ()), strict=False):
        order |= more
    return {"horizon": "open", "models": [{"name": "M"}], "orders": orders, "rules": list(rules)} | fields


CHANGE = {"type": "changeover", "feature": "family", "gaps": 2}
ONE_IN_TWO = {"type": "spacing", "feature": "sunroof", "at_most": 1, "in_any": 2}
PARTS = {"type": "supply", "feature": "sunroof", "stock": 1, "deliveries": [{"at": 6, "quantity": 5}]}
CLOCK = {"launch_interval": 60, "time_unit": "min", "start_time": "2031-05-05T06:00"}


def test_a_changeover_delays_all_that_follows():
    instance = Instance.model_validate(line_of("aab", CHANGE, orders=[{"due": 2}, {}, {"due": 1}], late_weight=10))
    result = solve(instance)
    assert (result.orders, result.cost, result.optimal) == (["K3", None, None, "K1", "K2"], 22, True)
    assert [evaluate(instance, one).cost for one in (["K1", "K2", "K3"], ["K1", "K3", "K2"])] == [42, 34]


def test_a_spare_gap_meets_a_rule_that_the_units_alone_cannot():
    with pytest.raises(ValidationError, match="only 2 fit"):
        Instance.model_validate(line_of("AAAa", ONE_IN_TWO))
    result = solve(Instance.model_validate(line_of("AAAa", ONE_IN_TWO, gaps={})))
    assert (result.cost, result.gaps, result.optimal) == (1, 1, True)


def test_parts_are_counted_before_each_delivery_and_at_the_end():
    rule = {"type": "supply", "feature": "packs", "stock": 4, "deliveries": [{"at": 3, "quantity": 6}], "penalty": 1}
    line = line_of("aaaa", rule, orders=[{"features": {"packs": packs}} for packs in (2, 3, 3, 3)])
    result = evaluate(Instance.model_validate(line), ["K1", "K2", "K3", "K4"])
    assert [(one.type, one.position, one.count) for one in result.violations] == [("supply", 2, 1), ("supply", 4, 1)]


@pytest.mark.parametrize(("time", "gaps"), [(0.3, 3), (0.30000001, 4), (0.25, 3), (0, 0)])
def test_a_time_is_rounded_up_to_whole_takts(time, gaps):
    line = line_of("ab", {"type": "changeover", "feature": "family", "time": time}, launch_interval=0.1)
    assert evaluate(Instance.model_validate(line), ["K1", "K2"]).gaps == gaps


@pytest.mark.parametrize(("due", "cost"), [("2031-05-05T09:30", 3), ("2031-05-05", 0), ("2031-05-07", 42), (50, 49)])
def test_a_unit_is_early_until_its_time_or_the_start_of_its_day(due, cost):
    line = line_of("a", orders=[{"due": due}], early_cost=1, **CLOCK)
    assert evaluate(Instance.model_validate(line), ["K1"]).cost == cost


def test_a_gap_takes_a_takt_on_the_clock_and_a_break_does_not_shorten_a_changeover():
    pause = {"start": "2031-05-05T07:30", "end": "2031-05-05T12:30"}
    result = evaluate(Instance.model_validate(line_of("ab", CHANGE, breaks=[pause], **CLOCK)), ["K1", "K2"])
    assert [time.hour for time in result.launch_at] == [6, 7, 13, 14]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (line_of("ab", CHANGE, horizon="cyclic"), "needs horizon 'open'"),
        (line_of("ab", gaps={}, horizon="paper"), "needs horizon 'open'"),
        (line_of("ab", frozen=[None], horizon="cyclic"), "gaps need horizon 'open'"),
        (line_of("ab", CHANGE | {"time": 5}), "not as both"),
        (line_of("ab", {"type": "changeover", "feature": "family", "time": 5}), "needs a launch_interval"),
        (line_of("abc", CHANGE | {"gaps": 10**9}), "needs 2,000,000,003 positions, gaps included; the limit is 20,000"),
        (line_of("a", orders=[{"earliest": 30_000}], gaps={}), "the limit is 20,000"),
        (line_of("A", ONE_IN_TWO, orders=[{"quantity": 15_000}], gaps={}), "over 20,000 positions"),
        (line_of("AAA", ONE_IN_TWO, gaps={"at_most": 1}), "Allow more spare gaps"),
        (line_of("AA", PARTS, orders=[{"latest": 3}] * 2, gaps={}), "use 2 parts, and only 1 have come by then"),
        (line_of("A", PARTS, orders=[{"quantity": 7}], gaps={}), "use 7 parts, and only 6 come"),
        (line_of("AAa", PARTS), "use 2 parts, and only 1 come"),
        (line_of("a", ONE_IN_TWO | {"feature": "n"}, orders=[{"features": {"n": 2}}]), "as in `value`: \\[2\\]"),
    ],
)
def test_what_cannot_be_is_refused_with_its_cause(line, cause):
    with pytest.raises(ValidationError, match=cause):
        Instance.model_validate(line, context=Limits())


@pytest.mark.parametrize("name", ["ihs", "cpsat"])
def test_the_papers_solvers_name_auto(name):
    with pytest.raises(ValidationError, match="Use auto"):
        solve(Instance.model_validate(line_of("ab", CHANGE)), Options(name=name))


def test_a_baseline_with_more_gaps_than_there_is_room_for_keeps_families_together():
    models = [{"name": name, "demand": 2_000} for name in "AB"]
    line = {"horizon": "open", "models": models, "rules": [CHANGE | {"feature": "model", "gaps": 20}]}
    result = solve(Instance.model_validate(line, context=Limits()), Options(max_iterations=100, threads=1))
    assert (result.cost, result.baseline_cost, result.optimal) == (20, 20, True) and "room" in result.warnings[0]


def test_the_expected_cost_may_be_worth_a_gap():
    line = {"launch_interval": 10, "horizon": "open", "idle_cost": 0, "stations": [{"name": "S", "length": 15}]}
    line |= {"models": [{"name": "A", "demand": 6, "mean": [14], "std_dev": [0.3]}], "gaps": {"cost": 0.5}}
    result = solve(Instance.model_validate(line), Options(objective="expected", max_iterations=50_000, threads=1))
    assert result.sequence == ["A", None] * 5 + ["A"]
    assert result.expected_lower_bound <= result.expected_cost == pytest.approx(2.5, abs=0.01)
