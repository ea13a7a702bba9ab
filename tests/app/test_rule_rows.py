"""Rules in a spreadsheet."""

import pytest

from app.errors import InvalidInputError
from app.formats.writing.line import export_line
from solver import Instance
from tests.support.gap_lines import with_gaps, with_parts
from tests.support.lines import order_line, valid_lines_with_rules, with_any_rules, with_orders
from tests.support.reading import instance, read

TABLE = """
model,demand,feature: colour,feature: roof,feature: doors,feature: kg
A,4,red,x,4,2.5
B,4,blue,,5,
C,4,grey,,5,40
"""


def typed(instance):
    """Equal as JSON, where 1 is not true."""
    return instance.model_dump_json().replace(".0,", ",").replace(".0}", "}").replace(".0]", "]")


@pytest.mark.parametrize(
    ("rows", "rule"),
    [
        ("Spacing,Roof,At least,1,in any,4", {"feature": "roof", "at_least": 1, "in_any": 4}),
        (
            "horizon,open\nspacing,roof,at most,1,in any,2,overhang,yes",
            {"feature": "roof", "at_most": 1, "in_any": 2, "overhang": True},
        ),
        (
            "quota,colour,value,red,value,blue,at most,3,first,2,last,9,in each,4,penalty,2.5",
            {
                "feature": "colour",
                "value": ["red", "blue"],
                "at_most": 3,
                "first": 2,
                "last": 9,
                "in_each": 4,
                "penalty": 2.5,
            },
        ),
        ("quota,doors,any of,4,at most,9", {"feature": "doors", "value": ["4"], "at_most": 9}),
        (
            "changeover,colour,shortest run,2\npair,red,blue,7\npairs,blue,red,Forbidden,grey,red,0",
            {
                "feature": "colour",
                "min_run": 2,
                "pairs": [
                    {"after": "red", "next": "blue", "cost": 7},
                    {"after": "blue", "next": "red"},
                    {"after": "grey", "next": "red", "cost": 0},
                ],
            },
        ),
        (
            "precedence,Model,value,C,before value,yes,before,roof",
            {"feature": "model", "value": "C", "before": {"feature": "roof", "value": True}},
        ),
        ("level,kg,cost,0.5", {"feature": "kg", "cost": 0.5}),
    ],
)
def test_each_kind_is_read(rows, rule):
    found = read(rows + TABLE)
    (read_rule,) = found.request["instance"]["rules"]
    assert {name: value for name, value in read_rule.items() if name != "type"} == rule and found.warnings == []


@pytest.mark.parametrize(
    ("rule", "header", "kilograms"),
    [
        ("level,kg", "feature: kg", [2.5, None, 40]),
        ("level,doors", "numeric feature: kg", [2.5, None, 40]),
        ("level,kg,value,40", "feature: kg", ["2.5", None, "40"]),
        ("changeover,kg", "feature: kg", ["2.5", None, "40"]),
    ],
)
def test_digits_are_a_code_unless_they_are_levelled_or_marked_as_numbers(rule, header, kilograms):
    models = read(rule + TABLE.replace("feature: kg", header)).request["instance"]["models"]
    assert [model["features"].get("kg") for model in models] == kilograms


def test_text_among_levelled_numbers_gets_a_warning():
    assert read("level,kg" + TABLE.replace("40", "4O")).warnings == ["'4O' is text among the numbers of 'kg'."]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("pair,red,blue,7", "Row 1, column A: A pair belongs below the changeover"),
        ("changeover,colour\npair,red,blue", "Row 2, column C: A pair takes three cells"),
        ("changeover,colour\npair,red,blue,never", "Row 2, column D: A pair's cost, unless it is `forbidden`"),
        ("quota,roof,in any,3", "Row 1, column C: Expected one each of"),
        ("quota,roof,at most,1,at most,2", "Row 1, column E: Expected one each of"),
        ("quota,roof,at least,5", "Row 1, column A: At least 5 with 'roof' cannot be met"),
        ("spacing,roof,at most,1,in any,2,overhang,maybe", "Row 1, column H: overhang must be yes or no"),
        ("precedence,roof", "Row 1, column A: before: This field is required"),
        ("takt,60", "The header names no station"),
    ],
)
def test_a_fault_is_named_with_its_cell(rows, cause):
    with pytest.raises(InvalidInputError) as refusal:
        read(rows + TABLE)
    assert cause in str(refusal.value)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("add_rules", "count"), [(with_any_rules, 130), (with_orders, 50), (with_parts, 80), (with_gaps, 200)]
)
def test_every_rule_is_exported_and_imports_back_equal(form, add_rules, count):
    for _, original in valid_lines_with_rules(range(count), add_rules):
        assert typed(Instance.model_validate(read(export_line(original, form)).request["instance"])) == typed(original)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize(
    "values", [["1", 1, True, "true", 0, -1.125, "1,250", "x"], ["4", "5"], [0, 1], ["forbidden", "cost"]]
)
def test_values_keep_their_types_through_an_export(form, values):
    models = [{"name": f"M{at}", "demand": 1, "features": {"f": value}} for at, value in enumerate(values)]
    rules = [
        {"type": "level", "feature": "f"},
        {"type": "quota", "feature": "f", "value": values, "at_most": 9},
        {
            "type": "changeover",
            "feature": "f",
            "pairs": [{"after": a, "next": b, "cost": 1} for a in values for b in values],
        },
    ]
    original = Instance.model_validate({"models": models, "rules": rules})
    assert typed(Instance.model_validate(read(export_line(original, form)).request["instance"])) == typed(original)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_the_clock_and_positions_given_as_times_survive_an_export(form):
    rule = {"type": "quota", "feature": "roof", "at_most": 0, "first": "2031-05-07", "last": "2031-05-07T00:45:30"}
    line = order_line(time_zone="Europe/Berlin", rules=[rule], current_sequence=["a2", "A", "A", "A", "B", "B"])
    line["models"][0]["earliest"], line["orders"][1]["due"] = "2031-05-06T21:50Z", "2031-05-06"
    original = Instance.model_validate(line)
    found = read(export_line(original, form))
    assert typed(Instance.model_validate(found.request["instance"])) == typed(original) and not found.warnings


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_shifts_survive_an_export(form):
    early = {"name": "=early", "days": ["mon", "2031-05-10"], "start": "06:00", "end": "14:00:30", "units": 3}
    night = {"name": "2", "start": "22:00", "end": "24:00", "breaks": [{"start": "23:00", "end": "23:10"}], "units": 1}
    night |= {"from": "2031-05-06", "until": "2031-12-24"}
    closed = ["2031-05-06", "2031-05-07", {"from": "2031-08-04", "until": "2031-08-22"}]
    line = {"start_time": "2031-05-05T06:00", "shifts": [early, night], "closed": closed}
    line = Instance.model_validate(line | {"models": [{"name": "shift", "demand": 5}, {"name": "closed", "demand": 1}]})
    assert Instance.model_validate(instance(export_line(line, form))) == line


SHIFT_LINE = "takt (s),60\nstart time,2031-05-05 06:00\n{}\n\nmodel,demand,Weld\nlength,,70\nA,2,50\n"


def test_a_shift_is_read_as_a_planner_types_it():
    rows = "Shift,Early,6:00,2:00 PM,Days,Saturday - Mon 10.05.2031,Break,9:00,9:30\nClosed,12.05.2031\nShift,2"
    line = instance(SHIFT_LINE.format(rows))
    hours = {"start": "06:00", "end": "14:00", "breaks": [{"start": "09:00", "end": "09:30"}]}
    assert line["shifts"] == [{"name": "Early", "days": ["sat", "sun", "mon", "2031-05-10"], **hours}]
    assert line["closed"] == ["2031-05-12"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("shift,early,06:00,two", "Expected a time of day"),
        ("shift,early,06:00,14:00,days,weekdays", "Expected days such as"),
        ("shift,early,06:00,14:00,break,09:00", "needs a start and an end"),
        ("shift,early,06:00,14:00\nshift,late,13:00,22:00", "Row 4.*Shifts may not overlap"),
    ],
)
def test_a_fault_in_a_shift_is_named(rows, cause):
    with pytest.raises(InvalidInputError, match=cause):
        instance(SHIFT_LINE.format(rows))


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("name", ["Paint", "=1+1", "cost", "7"])
def test_a_rules_name_survives_an_export(form, name):
    rules = [{"type": "level", "feature": "model", "name": name}, {"type": "stability", "plan": ["A"], "name": name}]
    line = Instance.model_validate({"models": [{"name": "A", "demand": 2}], "rules": rules})
    assert Instance.model_validate(instance(export_line(line, form))) == line


@pytest.mark.parametrize(("value", "solver"), [("Expected", {"objective": "expected"}), ("less overload", None)])
def test_a_sheet_may_ask_for_an_objective(value, solver):
    assert read(SHIFT_LINE.format(f"Objective,{value}")).request.get("solver") == solver


def test_a_title_that_looks_like_the_clock_is_left_out_with_a_warning():
    found = read("horizon,open\nBreak,30 min\nStart time,2031-05-06 06:00\nPlan,Monday" + TABLE)
    assert found.request["instance"].keys() == {"horizon", "models", "stations"} and len(found.warnings) == 3


@pytest.mark.parametrize(
    ("rows", "cause"),
    [("Shift,Early,06:00,14:00,Lead,Kim", "needs shifts and a `start time`"), ("shift,n,6,14", "it needs a name")],
)
def test_a_row_about_a_shift_that_is_no_setting_is_left_out_with_a_warning(rows, cause):
    found = read(SHIFT_LINE.format(rows).replace("start time,2031-05-05 06:00\n", ""))
    assert "shifts" not in found.request["instance"] and cause in found.warnings[0]
