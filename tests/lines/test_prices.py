"""On time first, and near the release."""

import pytest

from benchmarks.order_days import as_export, erp_rows, two_shift_plant
from tests.support.saved import SavedLine, at, orders_of, small_plant

COLOUR = {"type": "changeover", "feature": "colour", "cost": 15}
# So many moves, on one thread, give the same plan however busy the machine is.
BY_MOVES = {"time_limit": 600, "max_iterations": 3_000_000, "threads": 1, "simulation_runs": 0}


def in_use(line):
    return [line[name] for name in ("late_weight", "late_weight_in_use", "stability_cost", "stability_cost_in_use")]


def test_a_price_that_is_left_out_stays_and_null_sets_its_default(inline):
    line = SavedLine(inline, small_plant(COLOUR | {"pairs": [{"after": "a", "next": "b", "cost": 90}]}))
    assert in_use(line.get()) == [None, 900, None, 30]
    assert in_use(line.call("PUT", "", line.body | {"late_weight": 2, "stability_cost": 0})) == [2, 2, 0, 0]
    assert line.save()["revision"] == 2
    line.post("/orders", {"orders": orders_of("s", due="2031-05-05")})
    assert in_use(line.call("PUT", "", line.body | {"stability_cost": None})) == [2, 2, None, 0.5]
    assert in_use(line.save(instance=line.body["instance"] | {"late_weight": 3}))[:2] == [3, 3]
    assert "greater than or equal to 0" in line.refusal("", line.body | {"late_weight": -1}, method="PUT")


def test_plans_have_the_lines_prices(inline):
    line = SavedLine(inline, orders=orders_of("sv"), late_weight=4, stability_cost=3)
    line.release(start_time=at("06:00"))
    instances = [line.request(line.plan(**body))["instance"] for body in ({}, {"stability_cost": 7})]
    assert [(one["late_weight"], one["rules"][-1]["cost"]) for one in instances] == [(4, 3), (4, 7)]


def plant_of_900_slots(*, has_stations):
    plant = two_shift_plant()
    plant["shifts"] = [shift | {"units": 450} for shift in plant["shifts"]]
    rules_alone = {"stations": [], "extra_times": [], "models": [{"name": one["name"]} for one in plant["models"]]}
    return plant if has_stations else plant | rules_alone


@pytest.mark.slow
@pytest.mark.parametrize("has_stations", [True, False])
def test_none_is_late_and_a_third_day_leaves_the_release_as_it_is(inline, has_stations):
    line = SavedLine(inline, plant_of_900_slots(has_stations=has_stations), solver=BY_MOVES | {"objective": "chance"})
    line.post("/orders", content=as_export(erp_rows(0, 880, "2031-05-05") + erp_rows(1_000, 880, "2031-05-06")))
    old = line.release(start_time=at("06:00"))["result"]
    line.post("/orders", content=as_export(erp_rows(2_000, 880, "2031-05-07")))
    new, places = line.plan()["result"], {order: place for place, order in enumerate(old["orders"])}
    near = sum(abs(place - places[order]) <= 3 for place, order in enumerate(new["orders"]) if order in places)
    assert old["late_units"] == new["late_units"] == 0 and near >= 0.9 * len(places)


@pytest.mark.slow
def test_a_rush_order_is_on_time_before_any_search(inline):
    line = SavedLine(inline, two_shift_plant(), solver=BY_MOVES | {"objective": "chance"}, keep=20)
    line.post("/orders", content=as_export(erp_rows(0, 900, "2031-05-05") + erp_rows(1_000, 900, "2031-05-06")))
    line.release(start_time=at("06:00"))
    for minute, colour in zip(range(25, 60, 5), ["red", "white", "black"] * 3, strict=False):
        features = {"colour": colour, "sunroof": True, "hybrid": True}
        line.post("/orders", {"orders": [{"id": "R", "model": "Van", "features": features, "due": at(f"06:{minute}")}]})
        result = line.plan(solver={"max_iterations": 1})["result"]
        assert result["launch_at"][result["orders"].index("R")] <= at(f"06:{minute}") and not result["late_units"]


@pytest.mark.parametrize("seed", range(3))
def test_a_rush_order_leaves_the_others_in_their_order(inline, seed):
    plant = small_plant(stations=[], extra_times=[], models=[{"name": "Sedan"}, {"name": "Van"}])
    line = SavedLine(inline, plant, orders_of("s" * 30), keep=3)
    line.release_as_listed()
    line.post("/holds", {"orders": ["K30"], "until": at("09:00", 8)})
    for name, late_cost in (("R", 1), ("S", 50)):
        line.post("/orders", {"orders": [{"id": name, "model": "Van", "due": at("06:00"), "late_cost": late_cost}]})
        job = line.release(solver={"seed": seed})
    assert line.sequence() == ["K1", "K2", "K3", "S", "R", *(f"K{number}" for number in range(4, 31))]
    assert not any("its plan has" in warning for warning in job["result"]["warnings"])
