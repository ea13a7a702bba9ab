"""Clients that wait for a line's events."""

import asyncio

import httpx

from tests.support.processes import eventually
from tests.support.saved import SavedLine, orders_of

WAITING = 200  # far more than the service has threads or database connections


def test_hundreds_wait_while_other_calls_are_answered_and_one_change_wakes_all(service):
    line, other = SavedLine(service), SavedLine(service)

    async def wait_for(change, after):
        limits = httpx.Limits(max_connections=None)
        async with httpx.AsyncClient(base_url=service.url + line.path, timeout=90, limits=limits) as http:
            query = {"after": after, "wait": 60}
            waiting = [asyncio.create_task(http.get("/events", params=query)) for _ in range(WAITING)]
            for number in range(20):
                await asyncio.to_thread(other.post, "/orders", {"orders": orders_of("s", quantity=number + 1)})
            assert not any(task.done() for task in waiting)
            await asyncio.to_thread(change)
            return await asyncio.gather(*waiting)

    replies = asyncio.run(wait_for(lambda: line.post("/holds", {"feature": "tall"}), 1))
    assert [[event["type"] for event in reply.json()["items"]] for reply in replies] == [["hold.placed"]] * WAITING
    assert {reply.status_code for reply in asyncio.run(wait_for(lambda: line.call("DELETE"), 2))} == {404}


def test_old_events_go_if_a_setting_says_so_and_the_ids_go_on(start, setup):
    line = SavedLine(start(setup, event_retention_days=2 / 86_400), orders=orders_of("s"))
    eventually(lambda: line.get("/events") == {"items": [], "last_event": 2})
    line.post("/holds", {"feature": "tall"})
    assert line.get()["last_event"] == 3
