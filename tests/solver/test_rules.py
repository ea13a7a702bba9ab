"""What each kind of rule means, how it is worded, and what is refused."""

import pytest
from pydantic import ValidationError

from solver import Instance, evaluate, solve
from tests.support import plain_rules

A, B = ({"feature": "model", "value": name} for name in "AB")


def line_of(*rules, demand=(3, 3), features=({}, {}), **changes):
    models = [
        {"name": name, "demand": units, "features": one}
        for name, units, one in zip("ABC", demand, features, strict=False)
    ]
    return {"horizon": "open", "models": models, "rules": list(rules), **changes}


def figures(line, sequence="AABABB"):
    return evaluate(Instance.model_validate(line), list(sequence))


PAIR = {"after": "B", "next": "A", "cost": 7}


@pytest.mark.parametrize(
    ("rule", "violations", "cost"),
    [
        ({"type": "spacing", **B, "at_most": 1, "in_any": 3}, 2, 0),
        ({"type": "spacing", **B, "at_most": 1, "in_any": 3, "overhang": True}, 3, 0),
        ({"type": "spacing", **B, "at_least": 1, "in_any": 2}, 1, 0),
        ({"type": "quota", **A, "at_least": 1, "in_each": 2}, 1, 0),
        ({"type": "quota", **B, "at_most": 0, "last": 3}, 1, 0),
        ({"type": "changeover", "feature": "model", "cost": 2, "pairs": [PAIR], "min_run": 2}, 2, 11),
        ({"type": "precedence", **A, "before": B}, 1, 0),
        ({"type": "level", **A}, 0, 2.75),
        ({"type": "level", "feature": "model"}, 0, 5.5),
    ],
)
def test_worked_examples(rule, violations, cost):
    rule = rule if rule["type"] == "level" else rule | {"penalty": 100}
    result = figures(line_of(rule))
    expected = (violations, pytest.approx(cost + 100 * violations))
    assert (result.rules[0].violations, result.rules[0].cost) == expected
    assert plain_rules.figures(line_of(rule), rule, "AABABB") == expected
    assert result.cost == result.rule_cost == expected[1]


@pytest.mark.parametrize(
    ("rule", "position", "message"),
    [
        ({"type": "spacing", **B, "at_most": 1, "in_any": 3, "overhang": True}, 6, "2 of the 2 units up to position 6"),
        ({"type": "spacing", **B, "at_least": 1, "in_any": 2}, 2, "0 of the 2 units up to position 2"),
        ({"type": "quota", **A, "at_least": 1, "in_each": 2}, 6, "0 of the units at positions 5 to 6"),
        ({"type": "changeover", "feature": "model", "min_run": 2}, 5, "ends a run of 1"),
        ({"type": "changeover", "feature": "model", "pairs": [{"after": "B", "next": "A"}]}, 4, "forbidden change"),
        ({"type": "precedence", **A, "before": B}, 3, "has 'model' = 'B', ahead of a unit with 'model' = 'A'"),
    ],
)
def test_a_violation_says_where_and_what(rule, position, message):
    last = figures(line_of(rule | {"penalty": 1})).violations[-1]
    assert (last.type, last.position) == (rule["type"], position) and message in last.message


@pytest.mark.parametrize(("value", "violations"), [(1, 3), (1.0, 3), (True, 2), ("1", 1), ([1, "1"], 4)])
def test_one_is_neither_true_nor_text(value, violations):
    rule = {"type": "quota", "feature": "x", "value": value, "at_most": 0, "penalty": 1}
    line = line_of(rule, demand=(3, 2, 1), features=({"x": 1}, {"x": True}, {"x": "1"}))
    assert figures(line, "AAABBC").rules[0].violations == violations


def test_a_feature_called_model_hides_the_names():
    line = line_of({"type": "changeover", "feature": "model", "cost": 1}, features=({"model": "X"}, {"model": "X"}))
    assert figures(line).cost == 0


def test_a_level_keeps_its_digits_on_a_long_line():
    line = line_of({"type": "level", "feature": "kg"}, demand=(10_000, 10_000), features=({"kg": 1001}, {"kg": 1000}))
    assert figures(line, "AB" * 10_000).cost == pytest.approx(2500, rel=1e-9)


@pytest.mark.parametrize(
    ("rule", "warning"),
    [
        ({"type": "spacing", "feature": "model", "value": ["A", "b"], "at_most": 2, "in_any": 2}, "'model' = 'b'"),
        ({"type": "changeover", "feature": "model", "pairs": [{"after": "Z", "next": "A"}]}, "'model' = 'Z'"),
        ({"type": "quota", **A, "at_most": 0, "first": 7}, "no effect"),
    ],
)
def test_what_may_be_a_slip_gets_a_warning(rule, warning):
    (found,) = figures(line_of(rule)).warnings
    assert found.startswith("Rule 1") and warning in found


def changeover(**fields):
    return {"type": "changeover", "feature": "model", **fields}


def quota(**fields):
    return {"type": "quota", **A, **fields}


@pytest.mark.parametrize(
    ("line", "path", "cause"),
    [
        (line_of({"type": "spacing", **A, "in_any": 2}), ["at_most"], "Give at_most, at_least or both"),
        (line_of({"type": "spacing", **A, "at_least": 3, "in_any": 2}), ["at_least"], "swapped"),
        (line_of({"type": "spacing", **A, "at_least": 1, "in_any": 2, "overhang": True}), ["overhang"], "excludes"),
        (
            line_of({"type": "spacing", **A, "at_most": 1, "in_any": 2, "overhang": True}, horizon="cyclic"),
            ["overhang"],
            "needs horizon 'open'",
        ),
        (line_of({"type": "spacing", **A, "at_least": 2, "in_any": 3}), [], "4 are needed"),
        (line_of({"type": "spacing", **A, "at_least": 1, "in_any": 2}, frozen=["B", "B"]), [], "already break"),
        (line_of(quota(at_least=2, at_most=1)), ["at_least"], "exceeds at_most"),
        (line_of(quota(at_most=1, first=3, last=2)), ["last"], "comes before"),
        (line_of(quota(at_least=1, first=7)), ["first"], "there are 6 units"),
        (line_of(quota(at_least=3, last=2)), [], "only 2 positions"),
        (line_of(quota(at_least=2, in_each=3)), [], "needs 4 such units, and there are 3"),
        (line_of(quota(at_most=0, last=4)), [], "only 2 fit"),
        (line_of(quota(at_most=0, last=1), frozen=["A"]), [], "frozen units already break"),
        (line_of(quota(at_most=1, value=[])), ["value"], "1 to 5,000 entries"),
        (line_of(quota(at_most=1, value=["Y", "Z"])), ["value"], "Values: 'A', 'B'"),
        (line_of(changeover(min_run=3, max_run=2)), ["min_run"], "exceeds max_run"),
        (line_of(changeover(min_run=4)), ["min_run"], "cannot make runs of at least 4"),
        (line_of(changeover(min_run=2), frozen=["A", "B"]), ["min_run"], "ends a run of 1"),
        (line_of(changeover(pairs=[PAIR, PAIR])), ["pairs", 1], "listed twice"),
        (
            line_of(changeover(pairs=[{"after": "A", "next": "B"}]), horizon="cyclic"),
            ["pairs"],
            "no other value follow",
        ),
        (line_of(changeover(pairs=[{"after": "A", "next": "B"}]), frozen=["A", "B"]), ["pairs"], "forbidden change"),
        (line_of({"type": "precedence", **A, "before": B}, frozen=["B"]), [], "still to come"),
        (line_of({"type": "precedence", **A, "before": {"feature": "x"}}), ["before", "feature"], "No model has"),
        (line_of({"type": "level", "feature": "kg"}), ["feature"], "No model has the feature"),
    ],
)
def test_a_rule_that_cannot_hold_is_refused_with_its_cause(line, path, cause):
    with pytest.raises(ValidationError) as refusal:
        Instance.model_validate(line)
    (error,) = refusal.value.errors()
    assert [part for part in error["loc"] if part != line["rules"][0]["type"]] == ["rules", 0, *path]
    assert cause in error["msg"]


@pytest.mark.parametrize(
    "rules",
    [
        [quota(at_least=2, last=3), quota(at_least=2, first=4)],
        [quota(at_most=1, last=3), quota(at_most=1, first=4)],
        [quota(at_least=2, last=3), quota(at_most=1, last=4)],
        [quota(at_least=2, last=2), {"type": "spacing", **A, "at_most": 1, "in_any": 2}],
        [{"type": "precedence", **A, "before": B}, {"type": "precedence", **B, "before": A}],
    ],
)
def test_rules_that_contradict_each_other_are_named(rules):
    for rule in rules:
        Instance.model_validate(line_of(rule))
    with pytest.raises(ValidationError, match=r"cannot all be met.*rule 1 \(.*rule 2 \("):
        Instance.model_validate(line_of(*rules))


def test_spacing_rules_that_the_first_release_accepted_are_left_to_the_search():
    rules = [{"type": "spacing", **pick, "at_most": 1, "in_any": 3} for pick in (A, B)]
    assert solve(Instance.model_validate(line_of(*rules, demand=(2, 2)))).proved_infeasible


@pytest.mark.parametrize(
    ("changes", "path"),
    [({}, ("launch_interval",)), ({"launch_interval": 10}, ("models", 0, "mean"))],
)
def test_stations_need_an_interval_and_times(changes, path):
    with pytest.raises(ValidationError) as refusal:
        Instance.model_validate(line_of(stations=[{"name": "S", "length": 9}], **changes))
    assert [(error["loc"], error["type"]) for error in refusal.value.errors()] == [(path, "missing")]


@pytest.mark.parametrize(
    ("more", "violations"), [({}, 4), ({"carry_over": False}, 2), ({"value": "A"}, 3), ({"value": "B"}, 1)]
)
def test_run_limits_for_one_value_or_from_the_first_new_unit(more, violations):
    rule = {"type": "changeover", "feature": "model", "cost": 7, "max_run": 2, "penalty": 0} | more
    models = [{"name": name, "demand": 3} for name in "AB"]
    line = Instance.model_validate({"horizon": "open", "models": models, "previous": ["A", "A"], "rules": [rule]})
    assert evaluate(line, list("AAABBB")).rules[0].violations == violations
    assert evaluate(line, list("BBBAAA")).cost == 14


def test_a_changeover_on_the_order_keeps_its_units_together():
    orders = [{"id": name, "model": "A", "quantity": 2} for name in ("K1", "K2")]
    line = {"horizon": "open", "models": [{"name": "A"}], "orders": orders}
    line["rules"] = [{"type": "changeover", "feature": "order", "cost": 5}]
    assert [evaluate(Instance.model_validate(line), one.split()).cost for one in ("K1 K1 K2 K2", "K1 K2 K1 K2")] == [
        5,
        15,
    ]
    orders[0]["features"] = orders[1]["features"] = {"order": "the plant's own feature"}
    assert evaluate(Instance.model_validate(line), ["K1", "K2", "K1", "K2"]).cost == 0
