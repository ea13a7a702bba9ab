"""A saving that the search alone could explain."""

import json

import pytest

from app.store.records import Plan, TradeOffJob
from app.wording.trade_offs import trade_offs_of
from solver import Instance, evaluate
from tests.support.lines import worked_example


@pytest.mark.parametrize(
    ("first", "costs", "noise"),
    [(100, [98, 103, 90], [2]), (104, [97, 90], [3]), (100, [90, *[99] * 7], [1] * 7), (100, [90, 99, 99], [])],
)
def test_a_saving_within_what_the_search_has_shown_is_called_noise(first, costs, noise):
    """The control costs 100."""
    line = worked_example(rules=[{"type": "level", "feature": "model", "cost": 0}] * len(costs))
    result = evaluate(Instance.model_validate(line), "AABA")

    def costing(cost):
        return result.model_copy(update={"cost": cost}).model_dump_json()

    note = {"time_limit": 1, "jobs": len(costs) + 1}
    jobs = [
        TradeOffJob(str(cause), "batch", "succeeded", json.dumps(note | {"without": cause}), costing(cost))
        for cause, cost in [(None, 100), *enumerate(costs)]
    ]
    items = trade_offs_of(Plan(json.dumps({"instance": line}), costing(first)), jobs, 2).items
    assert items[0].saving == 10 and [item.saving for item in items if item.within_noise] == noise
    assert all(("within the search's own noise" in item.message) == item.within_noise for item in items)
