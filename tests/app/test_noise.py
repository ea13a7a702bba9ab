"""A saving that the search alone could explain."""

import json

from app.store.records import Plan, TradeOffJob
from app.wording.trade_offs import trade_offs_of
from solver import Instance, evaluate
from tests.support.lines import worked_example


def test_a_saving_within_what_the_search_has_shown_is_called_noise():
    line = worked_example(rules=[{"type": "level", "feature": "model", "cost": 0}] * 3)
    result = evaluate(Instance.model_validate(line), "AABA")

    def costing(cost):
        return result.model_copy(update={"cost": cost}).model_dump_json()

    costs = {None: 100, 0: 98, 1: 103, 2: 90}
    jobs = [
        TradeOffJob(
            str(cause), "batch", "succeeded", json.dumps({"without": cause, "time_limit": 1, "jobs": 4}), costing(cost)
        )
        for cause, cost in costs.items()
    ]
    items = trade_offs_of(Plan(json.dumps({"instance": line}), costing(100)), jobs, 2).items
    assert [(item.rule, item.saving, item.within_noise) for item in items] == [
        (2, 10, False),
        (0, 2, True),
        (1, 0, False),
    ]
    assert "within the search's own noise" in items[1].message
