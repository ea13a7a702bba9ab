"""Orders, their ids, extra times, due dates and stability."""

from collections import Counter

import pytest
from pydantic import ValidationError

from solver import Instance, Options, Result, evaluate, solve
from solver.line.problem import Problem
from tests.support import plain, plain_orders
from tests.support.lines import generated, order_line, shuffled, valid_lines_with_rules, with_orders, worked_example

MODELS = [{"name": "A", "mean": [13]}, {"name": "B", "mean": [6]}]


def line_of(*orders, **more):
    orders = [{"id": order} | {"model": order[0].upper()} if isinstance(order, str) else order for order in orders]
    return Instance.model_validate(worked_example(**{"models": MODELS, "orders": orders, "horizon": "open"} | more))


def refusal(*orders, **more):
    with pytest.raises(ValidationError) as raised:
        line_of(*orders, **more)
    (error,) = raised.value.errors()
    return ".".join(map(str, error["loc"])) + ": " + error["msg"]


def test_figures_agree_with_the_plain_model():
    late = 0
    for seed, (line, instance) in enumerate(valid_lines_with_rules(range(250), with_orders, units=(1, 14))):
        written = plain_orders.written_out(line)
        sequence = line["frozen"] + list((Counter(shuffled(written, seed)) - Counter(line["frozen"])).elements())
        result = evaluate(instance, sequence, simulation_runs=0)
        assert plain_orders.names(result) == sequence
        assert result.cost == pytest.approx(plain.cost(written, sequence)), line
        assert result.feasible == (plain.rule_figures(written, sequence)[0] == 0), line
        dues = [violation for violation in result.violations if violation.type == "due"]
        assert len(dues) == result.late_units
        assert sum(one.cost for one in (*dues, *result.rules)) == pytest.approx(result.rule_cost)
        late += result.late_units
    assert late > 100


@pytest.mark.slow
@pytest.mark.parametrize(
    "options", [{"time_limit": 0.2}, {"objective": "expected", "time_limit": 0.5}, {"name": "ihs"}], ids=str
)
def test_longer_lines_are_searched_and_reported_rightly(options):
    gained = 0
    for line, instance in valid_lines_with_rules(range(40), with_orders, units=(25, 40), models=(3, 6)):
        moves = 50 if "name" in options else 10_000
        result = solve(instance, Options(threads=1, max_iterations=moves, simulation_runs=0, **options))
        assert result.cost == pytest.approx(plain_orders.cost(line, result)), line
        assert evaluate(instance, plain_orders.names(result), simulation_runs=0).cost == pytest.approx(result.cost)
        gained += result.cost < result.baseline_cost
    assert gained > 10


def test_the_worked_example_of_stability():
    models = [{"name": name, "demand": 3} for name in "AB"]
    line = {"horizon": "open", "models": models, "rules": [{"type": "stability", "plan": list("ABABAB")}]}
    assert evaluate(Instance.model_validate(line), list("AABABB")).cost == 4


def test_an_option_adds_its_mean_and_its_variance():
    models = [{"name": "A", "mean": [8], "std_dev": [3]}]
    extra = [{"feature": "roof", "mean": [25], "std_dev": [4]}]
    problem = Problem.from_instance(
        line_of("a1", {"id": "a2", "model": "A", "features": {"roof": True}}, models=models, extra_times=extra)
    )
    rows = problem.rows(["a1", "a2"])
    assert (problem.mean[rows].tolist(), problem.std_dev[rows].tolist()) == ([[8], [33]], [[3], [5]])


def test_an_id_moves_its_own_order_and_a_models_name_takes_the_next_one():
    assert evaluate(line_of("a1", "a2", "a3", "b1"), ["a3", "A", "B", "a1"]).orders == ["a3", "a2", "b1", "a1"]
    listed = Instance.model_validate(worked_example(models=[MODELS[0] | {"demand": 3, "orders": ["x", "y", "z"]}]))
    assert evaluate(listed, ["z", "A", "x"]).orders == ["z", "y", "x"]
    assert evaluate(line_of({"id": "B", "model": "A"}, "b1"), ["B", "A"]).orders == ["b1", "B"]


@pytest.mark.parametrize("solver", ["auto", "ihs", "cpsat"])
def test_frozen_ids_stay_and_like_orders_keep_the_order_that_they_started_in(solver):
    instance = line_of("a1", "a2", "a3", "a4", "b1", frozen=["a3"])
    result = solve(instance, Options(name=solver, initial_sequence=["a4", "gone", "a2", "a3", "b1", "a1"]))
    assert [order for order in result.orders if order != "b1"] == ["a3", "a4", "a2", "a1"]
    (violation,) = evaluate(instance, ["a1", "a2", "a3", "a4", "b1"]).violations
    assert (violation.type, violation.order) == ("frozen", "a1")


def test_a_frozen_model_takes_an_order_that_may_go_there():
    instance = line_of({"id": "a1", "model": "A", "earliest": 2}, "a2", frozen=["A"])
    assert solve(instance).orders == evaluate(instance, ["A", "A"]).orders == ["a2", "a1"]


def test_orders_that_nothing_tells_apart_are_one_kind():
    line = generated("exact-40")
    orders = [
        {"id": f"K{at}", "model": name, "features": {"vin": at}, "due": 40} for at, name in enumerate(shuffled(line, 0))
    ]
    instance = Instance.model_validate(
        line | {"models": [one | {"demand": 0} for one in line["models"]], "orders": orders}
    )
    assert Problem.from_instance(instance).demand.tolist() == [model["demand"] for model in line["models"]]
    result = solve(instance, Options(time_limit=60))
    assert result.optimal and result.cost == pytest.approx(466.8378, abs=1e-3)
    assert sorted(result.orders) == sorted(order["id"] for order in orders)


def test_a_repeated_pass_lists_each_order_as_often_as_its_quantity():
    orders = [{"id": "a", "model": "A", "quantity": 4}, {"id": "b", "model": "B", "quantity": 2}]
    result = solve(line_of(*orders, horizon="cyclic", reduce_demand=True))
    assert (result.repeats, sorted(result.orders)) == (2, list("aaaabb"))


def test_the_current_sequence_is_the_baseline():
    rule = {"type": "changeover", "feature": "model", "max_run": 2}
    instance = line_of("a1", "a2", "a3", "b1", current_sequence=["b1", "A", "A", "a1"], rules=[rule])
    result = solve(instance)
    assert (result.baseline, result.baseline_feasible) == ("current_sequence", False)
    assert result.baseline_cost == evaluate(instance, instance.current_sequence).cost == 9


def test_a_result_that_was_saved_before_the_newer_fields_still_loads():
    newer = {"rules", "baseline", "baseline_feasible", "late_units", "launch_at"}
    result = solve(Instance.model_validate(worked_example()))
    assert Result.model_validate_json(result.model_dump_json(exclude=newer)) == result


@pytest.mark.parametrize(
    ("orders", "more", "message"),
    [
        (["a1", "a1"], {}, "orders.1.id: The order id 'a1' appears twice"),
        (["c1"], {}, "orders.0.model: There is no model named 'C'"),
        (["a1", "b1"], {"frozen": ["a1", "a1"]}, "frozen.1: More units of 'a1' are frozen than its quantity"),
        (["a1"], {"previous": ["a9"]}, "previous.0: There is no model or order named 'a9'"),
        (["a1", "a2"], {"current_sequence": ["a1", "a1"]}, "2 units of the order 'a1', but its quantity is 1"),
        (["a1", "b1"], {"current_sequence": ["a1"]}, "current_sequence: The sequence has 0 units of 'B'"),
        ([{"id": x, "model": "A", "latest": 1} for x in "xy"], {}, "orders.0.latest: The units of 'x' cannot all"),
        (["a1"], {"extra_times": [{"feature": "model", "value": "A", "mean": [1, 2]}]}, "extra_times.0.mean: The"),
        (["a1"], {"extra_times": [{"feature": "roof", "mean": [1]}]}, "No model or order has the feature 'roof'"),
        ([{"id": "a", "model": "A", "features": {"kg": [1]}}], {}, "orders.0.features.kg: A feature's value is"),
        ([{"id": "a", "model": "A", "due": "7"}], {}, "orders.0.due: Input should be a valid integer"),
    ],
)
def test_a_fault_is_named_with_its_field(orders, more, message):
    assert message in refusal(*orders, **more)


def test_a_model_needs_its_demand_only_on_a_line_without_orders():
    with pytest.raises(ValidationError, match=r"models\.0\.demand\n  Field required"):
        Instance.model_validate(worked_example(models=MODELS))


@pytest.mark.parametrize(
    ("orders", "frozen", "first"),
    [
        ([{"id": "K", "latest": 1}], "A", ["K"]),
        ([{"id": "K", "latest": 2}], "AB", ["K", None]),
        ([{"id": "K", "latest": 2}], "A", [None, "K"]),
        ([{"id": "K"}, {"id": "L", "earliest": 2, "latest": 2}], "AAA", [None, "L", "K"]),
    ],
)
def test_a_frozen_models_name_takes_an_order_that_needs_the_place(orders, frozen, first):
    line = {"horizon": "open", "models": [{"name": name, "demand": 1} for name in "AB"], "frozen": list(frozen)}
    result = solve(Instance.model_validate(line | {"orders": [order | {"model": "A"} for order in orders]}))
    assert result.feasible and result.orders[: len(first)] == first


def test_a_sequence_that_lacks_orders_names_them():
    with pytest.raises(ValueError, match="It lacks 'a3', 'b1'"):
        evaluate(Instance.model_validate(order_line()), ["a1", "a2", "a4", "b2"])
