"""What the page asks while a line is set up: new files over a saved line, other units, and two planners' changes."""

import copy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.views.merging import merged
from app.views.time_units import in_unit
from solver import Instance, evaluate
from tests.support.saved import SPACING, SavedLine, small_plant

IN_SECONDS = {
    "launch_interval": 60,
    "time_unit": "s",
    "stations": [{"name": "Roof", "length": 80, "operators": 2}, {"name": "Seats", "length": 90}],
    "models": [{"name": "Sedan", "mean": [50, 58], "features": {"doors": 4}}, {"name": "Van", "mean": [48, 40]}],
    "extra_times": [{"feature": "sunroof", "mean": [30, 0]}],
    "rules": [SPACING, {"type": "changeover", "feature": "model", "time": 120, "cost": 5}],
}


def with_files(line, text, **query):
    reply = line.service.http.post("/page/plant", params={"line": line.name, **query}, content=text)
    assert reply.status_code == 200, reply.text
    assert reply.headers["ETag"] == line.send("GET").headers["ETag"]
    return reply.json()


def test_times_in_minutes_are_converted_to_the_lines_seconds(inline):
    text = "takt (min),1\nmodel,Seats,Roof\nlength,1.4,1.5\nSedan,0.9,1.2\nVan,0.8,0.7\n"
    found = with_files(SavedLine(inline, IN_SECONDS), text)["instance"]
    assert found["models"][0] == {"name": "Sedan", "mean": [54, 72], "features": {"doors": 4}}
    assert found["stations"] == [{"name": "Seats", "length": 84}, {"name": "Roof", "length": 90, "operators": 2}]
    assert (found["launch_interval"], found["time_unit"], found["extra_times"][0]["mean"]) == (60, "s", [0, 30])


@pytest.mark.parametrize("speed", [{}, {"conveyor_speed": 0.5}])
def test_a_routing_takes_the_lines_takt_and_lengths(inline, speed):
    text = "model,station,time (min)\nSedan,Roof,1\nSedan,Seats,0.5\nVan,Roof,0.75\nVan,Seats,1\n"
    found = with_files(SavedLine(inline, IN_SECONDS | speed), text)["instance"]
    assert found["stations"] == IN_SECONDS["stations"] and found.get("conveyor_speed") == speed.get("conveyor_speed")
    assert (found["launch_interval"], found["models"][0]["mean"]) == (60, [60, 30])


def test_what_new_files_replace_or_lack_is_named(inline):
    text = "takt (s),60\nspacing,sunroof,at most,2,in any,3\nmodel,Seats\nlength,80\nSedan,52\n"
    found = with_files(SavedLine(inline, IN_SECONDS), text)
    assert [rule.get("in_any") for rule in found["instance"]["rules"]] == [3, None]
    said = " ".join(found["warnings"])
    for lost in (
        "At most 1 in any 2 with 'sunroof'",
        "no station 'Roof'",
        "no model 'Van'",
        "'sunroof' at 'Roof' is dropped",
    ):
        assert lost in said


@pytest.mark.parametrize("more", [{}, {"conveyor_speed": 0.5, "utility_cost": 3, "variance_ratio": 0.5}])
def test_another_unit_leaves_every_cost_as_it_was(more):
    work = {
        "horizon": "open",
        "orders": [{"id": "K", "model": "Van", "features": {"sunroof": True}}, {"id": "L", "model": "Sedan"}],
    }
    lines = [IN_SECONDS | more, in_unit(IN_SECONDS | more, "min")]
    before, after = (evaluate(Instance.model_validate(line | work), ["K", "L"]) for line in lines)
    assert lines[1]["launch_interval"] == 1 and lines[1]["extra_times"][0]["mean"] == [0.5, 0]
    assert after.cost == pytest.approx(before.cost) and after.gaps == before.gaps == 2


def adding(group, entry):
    return lambda line: line["instance"].setdefault(group, []).append(entry)


EDITS = [
    adding("closed", "2031-05-08"),
    adding("closed", {"from": "2031-06-01", "until": "2031-06-03"}),
    adding("rules", {"type": "level", "feature": "model"}),
    adding("rules", SPACING | {"feature": "tall"}),
    adding("shifts", {"name": "late", "start": "14:00", "end": "22:00"}),
    adding("shifts", {"name": "night", "start": "22:00", "end": "06:00"}),
    adding("extra_times", {"feature": "towbar", "mean": [4, 0]}),
    lambda line: line["instance"]["shifts"][0].update(breaks=[{"start": "09:00", "end": "09:30"}]),
    lambda line: line["instance"]["shifts"][0]["days"].remove("fri"),
    lambda line: line["instance"]["shifts"][0]["days"].append("sat"),
    lambda line: line["instance"]["extra_times"][0]["mean"].__setitem__(0, 7),
    lambda line: line["instance"]["extra_times"][0]["mean"].__setitem__(1, 9),
    lambda line: line["instance"]["rules"].remove(SPACING),
    lambda line: line["instance"].update(idle_cost=3),
    lambda line: line.update(keep={"days": 2}),
]


def edited(*edits):
    line = copy.deepcopy({"instance": small_plant(SPACING), "keep": 0})
    for edit in edits:
        edit(line)
    return line


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.permutations(EDITS), st.integers(0, 7), st.integers(0, 7))
def test_two_planners_changes_to_different_things_are_all_kept(edits, ours, theirs):
    ours, theirs = edits[:ours], edits[ours : ours + theirs]
    found = merged(edited(), edited(*ours), edited(*theirs))
    assert (found["line"], found["conflicts"]) == (edited(*theirs, *ours), [])


def test_a_figure_that_both_have_changed_is_named_and_ours_holds():
    ours, theirs = (edited(lambda line, most=most: line["instance"]["rules"][0].update(in_any=most)) for most in (3, 4))
    found = merged(edited(), ours, theirs)
    assert (found["line"], found["conflicts"]) == (ours, ["rules"])


def test_a_time_that_was_typed_in_one_unit_keeps_its_length_in_the_other():
    theirs = edited(lambda line: line.update(instance=in_unit(line["instance"], "s")))
    found = merged(edited(), edited(adding("extra_times", {"feature": "towbar", "mean": [4, 0]})), theirs)
    assert found["line"]["instance"]["extra_times"][1]["mean"] == [240, 0] and not found["conflicts"]


KNOWN = {"Sunroof": [True, False], "code": ["007", "X"], "seats": [2, 5]}


def typed(inline, entry, **more):
    return inline.http.post("/page/typed", json={"entries": [entry], "known": KNOWN, **more})


@pytest.mark.parametrize(
    ("feature", "text", "value"),
    [
        *(("sunroof", text, True) for text in ("x", "1", "Y", "ja", "TRUE")),
        *(("sunroof", text, False) for text in ("0", "No")),
        *(("code", text, value) for text, value in (("007", "007"), ("x", "X"), ("8", "8"))),
        *(("seats", text, value) for text, value in (("7", 7), ("5", 5), ("1", 1), ("2,5", 2.5))),
    ],
)
def test_a_typed_value_means_what_it_would_in_a_file(inline, feature, text, value):
    name = "Sunroof" if feature == "sunroof" else feature
    assert repr(typed(inline, {"features": {feature: text}}).json()) == repr([{"features": {name: value}}])
    assert repr(typed(inline, {"feature": feature, "value": [text]}).json()) == repr(
        [{"feature": name, "value": [value]}]
    )


def test_a_flag_takes_no_other_text_and_a_time_takes_the_starts_offset(inline):
    assert "yes or no" in typed(inline, {"features": {"sunroof": "maybe"}}).json()["detail"][0]["msg"]
    entry = {"due": "2031-05-06 07:00", "deliveries": [{"at": "12"}]}
    found = typed(inline, entry, start_time="2031-05-06T06:00:00+02:00").json()
    assert found == [{"due": "2031-05-06 07:00+02:00", "deliveries": [{"at": 12}]}]


def test_what_is_no_set_up_is_refused(inline):
    line = {"instance": {"stations": 3, "time_unit": "days"}}
    assert inline.http.post("/page/merged", json={"base": line, "ours": line, "theirs": line}).status_code == 422
    assert inline.http.post("/page/converted", json=line | {"unit": "s"}).status_code == 422


def test_a_changeovers_time_is_said_in_minutes(inline):
    rules = [{"type": "changeover", "feature": "model", "time": 900}]
    (words,) = inline.http.post("/page/rules", json={"rules": rules, "time_unit": "s"}).json()
    assert words["text"] == "A change of 'model' takes 15 min"


def test_a_save_with_a_condition_can_be_sent_again_under_its_key(inline):
    line = SavedLine(inline)
    first, headers = line.body | {"keep": 2}, {"If-Match": line.send("GET").headers["ETag"], "Idempotency-Key": "k"}
    line.call("PUT", "", first, 200, headers=headers)
    line.save(keep=3)
    assert line.call("PUT", "", first, 200, headers=headers)["keep"] == 3
    line.call("PUT", "", first, 412, headers=headers | {"Idempotency-Key": "another"})
    line.call("PUT", "", line.body | {"keep": 4}, 412, headers=headers)
