"""Two planners at one line. The second works through the API, or on a page of their own."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import add_rule, expect_error, expect_notice, line_address, press, upload
from tests.support.saved import SPACING, SavedLine, at, orders_of


@pytest.fixture
def line(laptop):
    line = SavedLine(laptop, orders=orders_of("sVsvSs", quantity=2))
    line.release(start_time=at("06:00"))
    return line


def test_changes_to_the_set_up_are_merged_or_named(laptop, visit, line):
    first, second = (visit(laptop, line_address(line.name, "setup")) for _ in range(2))
    second.fill("[name=takt]", "50")
    add_rule(second, "spacing", feature="sunroof", at_most=1, in_any=2)
    first.fill("[name=takt]", "55")
    first.get_by_label("Cost of idle time").fill("3")
    press(first, "Save the line")
    expect_notice(first, "revision 2")
    press(second, "Save the line")
    expect_error(second, "You and someone else have both changed: takt.")
    assert line.get()["instance"]["launch_interval"] == 55
    press(second, "Save the line")
    expect_notice(second, "revision 3")
    saved = line.get()["instance"]
    assert (saved["launch_interval"], saved["idle_cost"], saved["rules"]) == (50, 3, [SPACING])


def test_a_list_does_not_remove_an_order_that_came_after_it_was_compared(laptop, visit, line):
    page = visit(laptop, line_address(line.name, "orders"))
    upload(page, "list.json", {"orders": orders_of("sVsvSsv", quantity=2)})
    expect(page.locator("#order-counts")).to_contain_text("1 new, 0 changed, 0 gone")
    line.post("/orders", {"orders": [{"id": "RUSH", "model": "Van"}]})
    press(page, "Only take the list")
    expect_error(page, "have changed since this list was compared")
    expect(page.get_by_role("region", name="What would change")).to_contain_text("GoneRUSH")
    assert "RUSH" in line.book() and "K7" not in line.book()


def test_the_same_launches_are_not_reported_twice(laptop, visit, line):
    page = visit(laptop, line_address(line.name, "sequence"))
    page.click("#unit-1")
    page.route("**/page/board?*", lambda route: route.fulfill(status=204))  # The news is still on its way.
    line.post("/launches", {"next": 1})
    press(page, "Launched up to here")
    expect_error(page, "That unit has just been reported")
    assert line.get()["launched_units"] == 1


def test_a_plan_that_another_release_has_overtaken_is_not_released(laptop, visit, line):
    page = visit(laptop, f"/#/jobs/{line.plan()['id']}")
    expect(page.locator(".release")).to_contain_text("not released yet")
    line.release()
    expect(page.locator(".release")).to_contain_text("there has been another release since it was planned, number 2")
    expect(page.get_by_role("button", name="Release")).to_be_hidden()
    press(page, "Plan again")
    press(page, "Release")
    expect_notice(page, "Release 3 now holds")
