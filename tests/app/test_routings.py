"""Routings and logs: those in tests/data/inputs/orders, and others of each kind."""

import pytest

from tests.support.reading import hint_in, instance, means, read, refusal, said, sample, stations

SET = {"launch_interval": 60, "length": 80, "time_unit": "s"}
DEMAND = sample("demand")


def mirrored(name):
    """With its columns the other way round."""
    return b"\n".join(b",".join(row.split(b",")[::-1]) for row in sample(name).splitlines())


either_way = pytest.mark.parametrize("file", [sample, mirrored])


@either_way
def test_steps_become_stations_by_the_names_that_models_share(file):
    line = instance([file("step-ids"), DEMAND], **SET)
    assert stations(line) == ["Frame", "Trim"] and means(line) == {"Heron": [50, 58], "Stork": [66, 44]}


@either_way
@pytest.mark.parametrize("key", [b"itemid", b"Kennung"])
def test_a_column_that_groups_a_routings_rows_is_asked_about(file, key):
    files = [file(name).replace(b"itemid", key) for name in ("routing-itemid", "demand-product")]
    hint = hint_in(refusal(files, **SET))
    assert hint == [f"{key.decode()}:model"]
    assert means(instance(files, column=hint, **SET)) == {"H1": [40, 55], "S1": [62, 20]}


@either_way
def test_a_log_with_time_stamps_is_averaged(file):
    assert means(instance([file("log-stamped"), DEMAND], **SET)) == {"Heron": [10], "Stork": [12]}


def test_time_stamps_may_be_excels_numbers():
    log = "ts,station,product,time\n" + "".join(f"47974.{25 + at},Frame,Heron,{5 + 10 * (at % 2)}\n" for at in range(6))
    assert means(instance([log, "model,demand\nHeron,1"], **SET)) == {"Heron": [10]}


def test_many_rows_that_are_added_up_are_named():
    log = b"\n".join(row.partition(b",")[2] for row in sample("log-stamped").splitlines())
    assert said(read([log, DEMAND], **SET), "added", "`repeated_rows=measurements`")


def test_a_unit_that_stood_through_a_break_is_left_out():
    found = read([sample("log-line"), "model,demand\nW6,1\nW7,1"], sample("log-with-a-break"))
    for model in found.request["instance"]["models"]:
        assert model["mean"] == [pytest.approx(52, abs=1)] and model["std_dev"] == [pytest.approx(3, abs=0.5)]
    assert said(found, "row 182", "standstill") and said(found, "row 303", "standstill")


def test_a_slow_unit_is_no_standstill():
    study = "model,station,time\n" + "Heron,Frame,50\n" * 19 + "Heron,Frame,150"
    assert means(instance([study, "model,demand\nHeron,1"], repeated_rows="measurements", **SET)) == {"Heron": [55]}


@either_way
def test_signatures_under_a_table(file):
    found = read([file("signed"), DEMAND], **SET)
    assert means(found.request["instance"]) == {"Heron": [50, 58], "Stork": [50, 58]} and said(found, "row 8", "a note")


@either_way
def test_tasks_down_and_stations_across(file):
    line = instance([file("task-matrix"), DEMAND], **SET)
    assert dict(zip(stations(line), means(line)["Stork"], strict=True)) == {"Frame": 50, "Trim": 58}


def test_tasks_down_and_models_across():
    line = instance(["Task,Heron,Stork\nBolt,30,40\nClip,50,45", DEMAND], **SET)
    assert stations(line) == ["Bolt", "Clip"] and means(line) == {"Heron": [30, 50], "Stork": [40, 45]}


@pytest.mark.parametrize("headers", [b"Bottleneck factor,Daily capacity", b"Engpass,Leistung"])
def test_an_order_lists_figures_are_no_times(headers):
    assert "there are no times" in refusal(
        sample("figures").replace(b"Bottleneck factor,Daily capacity", headers), **SET
    )
