"""What launches count towards, and which units a feature picks."""

import random
from datetime import datetime, timedelta

import pytest
from sqlalchemy import event

from tests.support.saved import MONDAY, SPACING, SavedLine, at, orders_of, small_plant

QUOTA = {"type": "quota", "feature": "sunroof"}


def counted(line, rule=0, **body):
    """What the next plan's quota has as launched, and as picked."""
    job = line.post("/plans", body | {"solver": {"max_iterations": 1}}, 202)
    line.service.http.post(f"/v1/jobs/{job['id']}/cancel")
    quota = line.request(job)["instance"]["rules"][rule]
    return quota.get("units_before", 0), quota.get("picked_before", 0)


@pytest.mark.parametrize("per", ["day", "shift"])
def test_a_launch_just_before_its_shift_counts_for_its_day(inline, per):
    line = SavedLine(inline, small_plant(QUOTA | {"at_most": 1, "per": per}), orders_of("SS" + "s" * 12, due=MONDAY))
    line.post("/launches", {"units": [{"order": "K1", "at": f"{MONDAY}T05:59:58"}]})
    line.release()
    assert line.get("/launches")["items"][0]["day"] == MONDAY and line.sequence("day", feature="sunroof") == [
        "2031-05-06"
    ]


@pytest.mark.parametrize("change", [{"at_most": 6}, {"last": "2031-05-20"}, {"penalty": 5}, {"name": "Glass"}])
def test_launches_still_count_when_a_quota_is_changed(inline, change):
    quota = QUOTA | {"at_most": 5, "last": "2031-05-09"}
    line = SavedLine(inline, small_plant(quota), orders_of("SSsSs"))
    line.launch(("K1", "06:00"), ("K2", "07:00"), ("K3", "08:00"))
    line.save(instance=small_plant(SPACING, quota | change))
    assert counted(line, 1) == (3, 2)


def test_a_second_quota_counts_from_when_it_is_saved(inline):
    quota = QUOTA | {"at_most": 5, "last": 50}
    line = SavedLine(inline, small_plant(quota), orders_of("SSs"))
    line.launch(("K1", "06:00"))
    line.save(instance=small_plant(quota | {"last": 9}, quota | {"at_most": 6}))
    assert (counted(line, 0), counted(line, 1)) == ((0, 0), (1, 1))


@pytest.mark.parametrize("seed", range(12))
def test_a_tally_is_what_a_plain_count_gives(inline, seed):
    draw, start = random.Random(seed), datetime.fromisoformat(at("06:00"))
    first = [1, 3, at("09:00"), "2031-05-06"][seed % 4]
    letters = draw.choices("sS", k=30)
    quota = QUOTA | {"at_most": 99, "first": first, "penalty": 1}
    line, launches = SavedLine(inline, small_plant(quota, shifts=[]), orders_of(letters)), {}
    for step in range(14):
        if launches and draw.random() < 0.25:
            del launches[(gone := draw.choice(line.get("/launches")["items"]))["order"]]
            line.call("DELETE", f"/launches/{gone['id']}")
        elif draw.random() < 0.15:
            models = [model | {"features": {"step": step}} for model in small_plant()["models"]]
            line.save(instance=line.body["instance"] | {"models": models})
        else:
            launches[f"K{step + 1}"] = when = start + timedelta(hours=2 * step)
            line.post("/launches", {"units": [{"order": f"K{step + 1}", "at": when.isoformat()}]})
    since = start if isinstance(first, int) else datetime.fromisoformat(first if "T" in first else at("00:00", 6))
    roofs = [letters[int(name[1:]) - 1] == "S" for name, when in launches.items() if when >= since]
    assert counted(line) == (len(roofs), sum(roofs[first - 1 if isinstance(first, int) else 0 :]))


def test_no_request_reads_more_of_a_longer_history(inline):
    """Rows are counted as SQLite steps through them."""

    def steps_with(history):
        bulk = {"id": "old", "model": "Van", "quantity": history}
        line = SavedLine(
            inline, small_plant(QUOTA | {"at_most": 10**6, "last": "2039-01-01"}, shifts=[]), orders_of("Ss")
        )
        line.release_as_listed()
        line.post("/orders", {"orders": [bulk]})
        line.post("/launches", {"units": [{"order": "old", "at": "2032-01-01T00:00", "quantity": history}]})
        steps = []

        def count_steps(connection, *_):
            connection.set_progress_handler(lambda: steps.append(1), 100)

        event.listen(inline.connections.engine, "checkout", count_steps)
        assert counted(line) == (history, 0) and "out_of_sequence" in line.get()["attention_codes"]
        line.post("/launches", {"next": 1})
        event.remove(inline.connections.engine, "checkout", count_steps)
        inline.connections.engine.dispose()
        return len(steps)

    assert steps_with(3_000) < 1.5 * steps_with(100)


def test_a_launch_keeps_the_features_that_it_had(inline):
    order = {"id": "K", "model": "Van", "quantity": 2, "features": {"sunroof": True}}
    line = SavedLine(inline, small_plant(SPACING), [order, *orders_of("S", due=at("07:00"))])
    line.launch(("K", "06:00"))
    line.post("/orders", {"orders": [order | {"features": {}}]})
    line.release()
    assert line.sequence() == ["K", "K1"]


def test_holds_call_offs_rules_and_option_times_pick_the_same_units(inline):
    rules = SPACING | {"feature": "Colour", "value": "Teal"}, {"type": "changeover", "feature": "COLOUR", "cost": 1}
    plant = small_plant(*rules, extra_times=[{"feature": "colour", "value": "TEAL", "mean": [0, 50]}])
    colours = [{"colour": "teal"}, {"Colour": "TEAL"}, {"colour": "Red"}, {"COLOUR": "red"}]
    line = SavedLine(
        inline, plant, [one | {"features": own} for one, own in zip(orders_of("ssss"), colours, strict=True)]
    )
    job = line.release(start_time=at("06:00"))
    assert (
        line.sequence("position", feature="Colour", value="Teal") == [1, 4] and job["result"]["rules"][1]["cost"] == 2
    )
    assert line.sequence("utility_time", station="Roof")[0] == 30
    assert line.post("/holds", {"feature": "Colour", "value": "Teal"})["units"] == 2 == sum(line.sequence("held"))
    assert line.book()["K2"]["features"] == {"Colour": "TEAL"}
    assert line.sequence("features", release=1) == line.sequence("features")
    twice = [{"id": "T", "model": "Van", "features": {"colour": "red", "Colour": "teal"}}]
    assert "count as one: 'colour'" in line.post("/orders", {"orders": twice})["warnings"][0]


def test_a_rule_picks_a_model_and_a_number_however_they_are_written(inline):
    rules = SPACING | {"feature": "Model", "value": "van"}, SPACING | {"feature": "seats", "value": "7"}
    orders = [one | {"features": {"seats": 7 if at in (0, 2) else 5}} for at, one in enumerate(orders_of("vvss"))]
    line = SavedLine(inline, small_plant(*rules), orders)
    job = line.plan(start_time=at("06:00"), solver={"name": "none", "initial_sequence": ["K1", "K4", "K2", "K3"]})
    request = line.request(job) | {"solver": {"name": "none", "initial_sequence": ["K2", "K1", "K3", "K4"]}}
    assert [rule["violations"] for rule in inline.solve(request)["result"]["rules"]] == [1, 1]


def test_a_list_with_thousands_of_unknown_models_gets_a_short_refusal(inline):
    orders = [{"id": f"K{number}", "model": f"M{number}"} for number in range(1_500)]
    assert "'M0', 'M1', 'M2', 'M3', 'M4' and 1495 more" in (
        cause := SavedLine(inline).refusal("/orders", {"orders": orders})
    )
    assert len(cause) < 300
