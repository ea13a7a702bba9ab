"""Bad input gets a clear error, on both databases."""

import json

import pytest

from tests.support.lines import generated, quick_job, worked_example


def changed(path, value):
    request = json.loads(json.dumps(quick_job(solver={})))
    parent = request
    for step in path[:-1]:
        parent = parent[step]
    parent[path[-1]] = value
    return request


MODEL = ["instance", "models", 0]


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (["instance", "launch_interval"], float("nan"), "finite"),
        (["instance", "launch_interval"], 0, "above 0"),
        (["instance", "launch_interval"], "10", "number"),
        ([*MODEL, "mean", 0], float("inf"), "finite"),
        ([*MODEL, "mean", 0], 10**400, "number"),
        ([*MODEL, "mean", 0], -1, "greater than or equal to 0"),
        ([*MODEL, "mean"], [1, 2], "2 values of mean, but the line has 1 stations"),
        ([*MODEL, "std_dev"], [], "0 values of std_dev"),
        ([*MODEL, "demand"], 10**12, "less than"),
        ([*MODEL, "demand"], 1.5, "integer"),
        ([*MODEL, "demand"], True, "integer"),
        ([*MODEL, "name"], "a\x00b", "U+0000"),
        ([*MODEL, "name"], "\ud800", "U+D800"),
        ([*MODEL, "name"], " ", "blank"),
        ([*MODEL, "orders"], ["one"], "demand of 3 but 1 order ids"),
        ([*MODEL, "colour"], "red", "unknown"),
        (["instance", "models", 1, "name"], "A", "appears twice"),
        (["instance", "models"], [{"name": "A", "demand": 0, "mean": [1]}], "Every demand is 0"),
        (["instance", "models"], [{"name": "A", "demand": 20_001, "mean": [1]}], "limit is 20,000"),
        (["instance", "stations"], [{}] * 501, "limit is 500"),
        (["instance", "models"], [{}] * 5001, "limit is 5,000"),
        (["instance", "confidence"], 97.5, "write 0.975"),
        (["instance", "confidence"], 1, "infinite"),
        (["instance", "previous"], ["A"], "needs horizon 'open'"),
        (["name"], "\udfff", "U+DFFF"),
        (["name"], "\x00", "U+0000"),
        (["solver", "time_limit"], 3601, "limit is 3600"),
        (["solver", "simulation_runs"], 1, "at least 2"),
        (["solver", "initial_sequence"], ["Z"], "None of these names"),
    ],
)
def test_an_invalid_field_is_named_with_its_cause(service, path, value, cause):
    reply = service.http.post("/v1/jobs", content=json.dumps(changed(path, value)))
    assert reply.status_code == 422
    (problem,) = reply.json()["detail"]
    assert problem["loc"] == ["body", *path] and cause in problem["msg"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "not valid JSON"),
        (b'{"instance": 1,}', "line 1, column"),
        (b"[" * 100_000, "nested"),
        (b"[" * 3_000_000, "more values"),
        (b"[" + b"0," * 10_000_000 + b"0]", "more values"),
        (b'{"name": ' + b"9" * 10_000 + b"}", "thousands of digits"),
        (b'{"name": "caf\xe9"}', "UTF-8"),
        (b'{"name": "a", "name": "b"}', "appears twice"),
        (b'{"\\ud800": 1}', ""),
        (json.dumps({"x" * 1_000_000: 1}).encode(), ""),
        (json.dumps({"name": "x" * 1_000_000}).encode(), "200 characters"),
        (json.dumps(dict.fromkeys(map(str, range(100_000)))).encode(), "most of them are unknown"),
    ],
    ids=lambda value: str(value[:16]),
)
def test_a_hostile_body_gets_a_short_422(laptop, body, cause):
    reply = laptop.http.post("/v1/jobs", content=body)
    assert reply.status_code == 422 and cause in reply.text and len(reply.content) < 1_000


@pytest.mark.parametrize(
    "query", ["name=%00", "batch=%00", "status=done", "cursor=abc", "limit=0", "cursor=" + "9" * 30]
)
def test_an_invalid_query_is_named(service, query):
    reply = service.http.get(f"/v1/jobs?{query}")
    assert (reply.status_code, reply.json()["detail"][0]["loc"]) == (422, ["query", query.split("=")[0]])


@pytest.mark.parametrize("path", ["/v1/jobs", "/v1/imports"])
def test_a_body_past_the_limit_gets_413_even_in_chunks(laptop, path):
    assert laptop.http.post(path, content=b" " * (32 * 2**20 + 1)).status_code == 413
    assert laptop.http.post(path, content=(b" " * 2**20 for _ in range(33))).status_code == 413


@pytest.mark.parametrize("solver", ["ihs", "cpsat"])
def test_only_auto_takes_the_expected_objective(laptop, solver):
    (problem,) = laptop.http.post("/v1/jobs", json=quick_job(solver={"name": solver, "objective": "expected"})).json()[
        "detail"
    ]
    assert problem["loc"] == ["body", "solver", "objective"] and "Use auto" in problem["msg"]


def test_cpsat_points_to_auto_above_its_size(laptop):
    reply = laptop.http.post("/v1/jobs", json={"instance": generated("day-1000"), "solver": {"name": "cpsat"}})
    assert reply.status_code == 422 and "1,000,000. Use auto" in reply.text


def test_order_ids_do_not_expand_a_reduced_demand_without_limit(laptop):
    line = worked_example(reduce_demand=True)
    line["models"][0] |= {"demand": 1000, "orders": list(map(str, range(1000)))}
    line["models"][1]["demand"] = 10**7
    assert "whole demand may be 20,000" in laptop.http.post("/v1/jobs", json={"instance": line}).text


def test_a_batch_has_a_limit(laptop):
    assert "limit is 1,000" in laptop.http.post("/v1/batches", json={"jobs": [{}] * 1001}).text


def sunroofs(count, **changes):
    models = [
        {"name": "Roof", "demand": count, "mean": [9], "features": {"sunroof": True, "colour": "red"}},
        {"name": "Plain", "demand": 100 - count, "mean": [9], "features": {"colour": "blue"}},
    ]
    models[0] |= changes.pop("roof", {})
    return worked_example(models=models, **changes)


ONE_IN_THREE = {"type": "spacing", "feature": "sunroof", "at_most": 1, "in_any": 3}


@pytest.mark.parametrize(
    ("line", "path", "cause"),
    [
        (
            sunroofs(40, rules=[ONE_IN_THREE]),
            ["rules", 0],
            "40 units with 'sunroof' among 100 cannot be at most 1 in 3",
        ),
        (sunroofs(9, rules=[ONE_IN_THREE], frozen=["Roof", "Roof"]), ["rules", 0], "already break"),
        (
            sunroofs(9, rules=[ONE_IN_THREE | {"feature": "towbar"}]),
            ["rules", 0, "feature"],
            "No model has the feature",
        ),
        (sunroofs(9, rules=[ONE_IN_THREE | {"feature": "colour", "value": "Red"}]), ["rules", 0, "value"], "'red'"),
        (sunroofs(9, rules=[ONE_IN_THREE | {"in_any": 0}]), ["rules", 0, "in_any"], "greater than"),
        (
            sunroofs(9, rules=[{"type": "batch"}]),
            ["rules", 0],
            "'spacing', 'quota', 'changeover', 'precedence', 'level', 'stability', 'clearance' or 'supply'",
        ),
        (
            sunroofs(9, rules=[{"type": "changeover", "feature": "colour", "max_run": 5}]),
            ["rules", 0, "max_run"],
            "cannot be split",
        ),
        (sunroofs(9, roof={"earliest": 5}, frozen=["Roof"]), ["frozen", 0], "outside its window"),
        (sunroofs(1, frozen=["Roof", "Roof"]), ["frozen", 1], "than its demand"),
        (sunroofs(9, roof={"latest": 8}), ["models", 0, "latest"], "by position 8"),
        (sunroofs(9, roof={"earliest": 93}), ["models", 0, "earliest"], "No unit may take position 92"),
    ],
)
def test_a_visible_contradiction_is_explained(laptop, line, path, cause):
    (problem,) = laptop.http.post("/v1/jobs", json={"instance": line}).json()["detail"]
    assert problem["loc"] == ["body", "instance", *path] and cause in problem["msg"]
