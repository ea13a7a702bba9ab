"""Frozen units that break a hard rule by themselves, and the weight of lateness."""

import random
from itertools import permutations

import pytest
from pydantic import ValidationError

from solver import Instance, Options, evaluate, solve
from tests.support import plain_rules
from tests.support.lines import valid_lines_with_rules, with_orders

ROOF = {"feature": "model", "value": "A"}
RUNS = {"type": "changeover", "feature": "model"}
RULES = [
    ROOF | {"type": "spacing", "at_most": 1, "in_any": 2},
    ROOF | {"type": "spacing", "at_most": 1, "in_any": 3},
    ROOF | {"type": "spacing", "at_least": 1, "in_any": 3},
    ROOF | {"type": "quota", "at_most": 1, "in_each": 3},
    ROOF | {"type": "quota", "at_least": 2, "last": 5},
    ROOF | {"type": "precedence", "before": {"feature": "model", "value": "B"}},
    RUNS | {"max_run": 2},
    RUNS | {"max_run": 1, "carry_over": False},
    RUNS | {"pairs": [{"after": "A", "next": "B"}]},
]


def line_of(frozen, free, rule, **more):
    models = [{"name": name, "demand": (frozen + free).count(name)} for name in "ABC"]
    line = {"horizon": "open", "models": models, "rules": [rule], "frozen": list(frozen), "frozen_excused": True}
    return line | more


@pytest.mark.parametrize("seed", range(120))
def test_the_free_units_are_blamed_only_for_what_they_add(seed):
    """What they do not add is what remains when the rule has no objection to any of them."""
    draw = random.Random(seed)
    rule, frozen = draw.choice(RULES), "".join(draw.choices("AABC", k=draw.randint(1, 4)))
    free, previous = "ABCC" + draw.choice("ABC"), draw.choices("ABC", k=draw.randint(0, 2))
    line = line_of(frozen, free, rule, previous=previous)
    try:
        instance = Instance.model_validate(line)
    except ValidationError as error:
        assert "frozen" not in str(error.errors()[0]["msg"])
        return
    harmless = "A" if "at_least" in rule else "CB" if rule["type"] == "changeover" else "C"
    filler = (harmless * 6)[frozen.endswith("C") :][:5]
    alone = plain_rules.figures(line, rule, frozen + (filler if rule["type"] != "precedence" else "A"))[0]
    for rest in set(permutations(free)):
        sequence = [*frozen, *rest]
        result = evaluate(instance, sequence)
        assert result.rules[0].violations == plain_rules.figures(line, rule, sequence)[0] - alone, sequence
        if result.feasible:
            assert bool(alone) == any("is excused" in warning for warning in result.warnings)


@pytest.mark.parametrize("solver", ["auto", "cpsat", "ihs"])
@pytest.mark.parametrize(("horizon", "free", "best"), [("open", "AB", "AABA"), ("cyclic", "ABB", "AABAB")])
def test_every_solver_carries_on_from_them(solver, horizon, free, best):
    line = line_of("AA", free, RULES[0], horizon=horizon)
    with pytest.raises(ValidationError):
        Instance.model_validate(line | {"frozen_excused": False})
    result = solve(Instance.model_validate(line), Options(name=solver, threads=1, time_limit=300))
    assert "".join(result.sequence) == best and result.feasible and not result.violations
    assert "2 of the 2 units up to position 2 have 'model' = 'A'" in "".join(result.warnings)


def test_a_short_run_and_a_missed_window_are_excused_and_named():
    orders = [{"id": "K1", "model": "A", "quantity": 3}, {"id": "K2", "model": "B", "latest": 1}]
    line = line_of("", "", RUNS | {"min_run": 2}, orders=orders) | {"frozen": ["K1", "K2"]}
    result = solve(Instance.model_validate(line), Options(threads=1))
    assert result.orders == ["K1", "K2", "K1", "K1"] and result.feasible
    window, *runs = [warning for warning in result.warnings if "is excused" in warning]
    assert "after its latest" in window and ["'K1'" in runs[0], "'K2'" in runs[1]] == [True, True]


def test_a_penalty_is_still_paid():
    instance = Instance.model_validate(line_of("AA", "B", RULES[0] | {"penalty": 7}))
    assert evaluate(instance, "AAB").cost == 7


def test_frozen_units_that_break_nothing_leave_the_optimum_as_it_is():
    lines = [one for one in valid_lines_with_rules(range(250), with_orders) if one[0]["frozen"]]
    assert len(lines) > 20
    for line, instance in lines:
        if (plain := solve(instance, Options(threads=1, simulation_runs=0))).feasible:
            excused = solve(Instance.model_validate(line | {"frozen_excused": True}), Options(threads=1))
            assert excused.cost == pytest.approx(plain.cost) and excused.optimal, line


@pytest.mark.parametrize(("weight", "first", "cost"), [(1, "A", 2 + 5), (10, "B", 10)])
def test_the_late_weight_multiplies_every_late_cost(weight, first, cost):
    orders = [{"id": "A", "model": "Red", "quantity": 1}, {"id": "B", "model": "Blue", "due": 1, "late_cost": 2}]
    line = {"horizon": "open", "models": [{"name": "Red"}, {"name": "Blue"}], "orders": orders, "previous": ["Red"]}
    result = solve(Instance.model_validate(line | {"rules": [RUNS | {"cost": 5}], "late_weight": weight}))
    assert (result.orders[0], result.cost) == (first, cost)
