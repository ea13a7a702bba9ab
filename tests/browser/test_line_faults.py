"""A saved line on the page, on its bad days: other units, two planners, lost replies, and half-finished work."""

import contextlib
import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    add_rule,
    card,
    check_access,
    column,
    expect_error,
    expect_notice,
    is_asked_before_leaving,
    line_address,
    press,
    upload,
    view,
)
from tests.support.saved import SPACING, SavedLine, at, orders_of, small_plant

IN_MINUTES = "takt (min),1\nmodel,Doors,Roof\nlength,1.4,1.4\nSedan,0.9,1.2\nVan,0.8,0.7\n"


@pytest.fixture
def line(laptop):
    line = SavedLine(laptop, orders=[*orders_of("sVsvSs"), {"id": "Big", "model": "Van", "quantity": 6}])
    line.release_as_listed()
    return line


def open_view(visit, line, part):
    page = visit(line.service, line_address(line.name, part))
    expect(page.locator("#line-view")).not_to_be_empty()
    return page


def test_new_times_keep_their_length_and_the_lines_rules(laptop, visit):
    level = {"type": "level", "feature": "model"}
    line = SavedLine(laptop, small_plant(SPACING, level, time_unit="s"))
    page = open_view(visit, line, "setup")
    upload(page, "minutes.csv", f"spacing,sunroof,at most,2,in any,3\n{IN_MINUTES}")
    expect(page.get_by_role("region", name="Models and times")).to_contain_text(re.compile("Sedan5472"))
    expect(page.locator("#setup-warnings")).to_contain_text("replace this rule with their own: At most 1 in any 2")
    page.get_by_label("All times are in").select_option("min")
    expect(page.locator("[name=takt]")).to_have_value("1")
    press(page, "Save the line")
    expect_notice(page, "revision 2")
    saved = line.get()["instance"]
    assert saved["models"][0]["mean"] == [0.9, 1.2] and saved["extra_times"][0]["mean"] == [0, pytest.approx(25 / 60)]
    assert saved["rules"] == [SPACING | {"at_most": 2, "in_any": 3}, level]
    upload(page, "routing.csv", "model,station,time\nSedan,Doors,1\nSedan,Roof,0.5\nVan,Doors,0.7\nVan,Roof,1.1\n")
    expect(page.get_by_role("region", name="Models and times")).to_contain_text(re.compile(r"1\.41\.4Sedan10\.5"))


def test_two_planners_each_add_a_closed_day_and_a_rule(visit, line):
    pages = [open_view(visit, line, "setup") for _ in range(2)]
    for page, day, feature in zip(pages, ("2031-05-08", "2031-05-09"), ("sunroof", "tall"), strict=True):
        press(page, "Add a closed day")
        page.get_by_label("Closed on").fill(day)
        add_rule(page, "spacing", feature=feature, at_most=2, in_any=3)
    for page, revision in zip(pages, (2, 3), strict=True):
        press(page, "Save the line")
        expect_notice(page, f"revision {revision}")
    saved = line.get()["instance"]
    assert saved["closed"] == ["2031-05-08", "2031-05-09"] and len(saved["rules"]) == 2
    expect(pages[0].get_by_label("Closed on")).to_have_count(2)  # An untouched form follows the line.


def test_an_option_time_applies_whatever_its_spelling(laptop, visit):
    line = SavedLine(
        laptop, small_plant(extra_times=[]), [{"id": "K1", "model": "Sedan", "features": {"Sunroof": True}}]
    )
    page = open_view(visit, line, "setup")
    press(page, "Add an option time")
    page.get_by_label("Option", exact=True).fill("sunroof")
    page.get_by_label("Its value").fill("x")
    page.get_by_label("Added time").fill("50")
    press(page, "Save the line")
    expect_notice(page, "revision 2")
    assert line.plan(start_time=at("06:00"))["result"]["utility_time"] == 10


@contextlib.contextmanager
def losing_replies(page, address):
    """Such requests reach the service, and their replies are lost until the block ends."""

    def lose_the_reply(route):
        if route.request.method == "GET":
            return route.fallback()
        route.fetch()
        return route.abort()

    page.route(address, lose_the_reply)
    yield
    expect(page.locator("#unanswered")).to_contain_text("has not answered yet")
    assert is_asked_before_leaving(page)
    page.unroute(address)
    expect(page.locator("#unanswered")).to_be_empty()


def test_a_launch_whose_reply_was_lost_counts_once(visit, line):
    page = open_view(visit, line, "events")
    page.get_by_label("Its order").fill("big")
    with losing_replies(page, "**/launches"):
        press(page, "Report the unit")
        expect(page.locator(".standing")).to_contain_text("1 launched")  # So the form now has a later time.
        view(page, "Week")
        view(page, "What happened")
        press(page, "Report the unit")
    expect_notice(page, "1 launch reported")
    assert line.get()["launched_units"] == 1


def test_an_action_of_several_steps_goes_on_after_a_lost_reply(visit, line):
    page = open_view(visit, line, "events")
    page.get_by_role("textbox", name="Order id").fill("Rush")
    with losing_replies(page, "**/orders"):
        press(page, "Add the rush order")
    expect_notice(page, "The order Rush is added")
    expect(page.get_by_role("textbox", name="Order id")).to_be_empty()
    page.goto(f"{line.service.url}/#/new")
    expect(page.get_by_role("heading", name="Set up a line")).to_be_visible()
    upload(page, "line.csv", IN_MINUTES)
    page.fill("#line-name", f"{line.name} 2")
    with losing_replies(page, "**/v1/lines/*"):
        page.keyboard.press("Enter")
    expect_notice(page, "The line is saved")


def test_the_row_that_went_out_of_turn_leaves_and_one_launch_is_taken_back(visit, line):
    page, asked = open_view(visit, line, "sequence"), []
    page.on("dialog", lambda dialog: (asked.append(dialog.message), dialog.accept()))
    page.click("#unit-8")
    press(page, "It went next, out of turn")
    expect_notice(page, "1 launch reported")
    assert column(page.locator("#view"), 1) == list("1234567")
    line.post("/launches", {"next": 4})
    view(page, "Adherence")
    press(page, "Take back launch 2")
    expect_notice(page, "1 launch taken back")
    assert [one["order"] for one in line.get("/launches")["items"]] == ["Big", "K2", "K3", "K4"]
    press(page, "Take back from launch 2")
    expect_notice(page, "3 launches taken back")
    assert asked[1].startswith("Take back 3 launches")


@pytest.mark.parametrize(("start", "end"), [("2031-03-30T01:45", "04:45"), ("2031-10-26T01:30", "02:30")])
def test_a_stop_lasts_its_minutes_when_the_clocks_change(visit, line, start, end):
    page = open_view(visit, line, "events")
    card(page, "stood still").get_by_label("From").fill(start)
    page.get_by_label("For minutes").fill("120")
    press(page, "Note the stop")
    expect_notice(page, f"2031 {end} is noted")
    assert line.get("/stops")["items"][0]["minutes"] == 120


def test_a_dropped_list_and_a_half_filled_form_outlast_another_view(visit, line):
    page = open_view(visit, line, "orders")
    assert not is_asked_before_leaving(page)
    upload(page, "list.csv", "Order,Model\nK1,Sedan\nN1,Van\n")
    expect(page.locator("#order-counts")).to_contain_text("1 new")
    view(page, "What happened")
    page.get_by_label("For minutes").fill("25")
    view(page, "Set-up")
    page.click("#add-rule")
    page.fill("#rule-form [name=at_most]", "4")
    view(page, "Orders")
    expect(page.locator("#order-counts")).to_contain_text("1 new")
    view(page, "What happened")
    expect(page.get_by_label("For minutes")).to_have_value("25")
    view(page, "Set-up")
    expect(page.locator("#rule-form [name=at_most]")).to_have_value("4")
    assert is_asked_before_leaving(page)


def test_a_refused_list_can_be_corrected_and_a_filter_forgotten(visit, line):
    page = open_view(visit, line, "orders")
    upload(page, "erp.csv", "Order,Material,Material description,Line\nN1,10004711,Sedan,L1\nN2,10004712,Van,L2\n")
    expect_error(page, "10004711")
    page.get_by_label("Column Material description").select_option("model")
    expect(page.locator("#order-counts")).to_contain_text("2 new")
    page.get_by_text("Reading options").click()
    page.fill("#where", "Line:L1")
    page.keyboard.press("Tab")
    expect(page.locator("#order-counts")).to_contain_text("1 new")
    press(page, "Only take the list")
    expect_notice(page, "The list is taken")
    view(page, "Set-up")
    expect(page.locator("#view")).not_to_contain_text("omeone else")
    view(page, "Orders")
    upload(page, "other.csv", "Order,Material description\nN3,Van\n")
    expect_error(page, "Line")
    press(page, "Forget Only rows with: Line:L1")
    expect(page.locator("#order-counts")).to_contain_text("1 new")
    check_access(page)


def test_a_list_is_asked_how_its_dates_are_written(visit, line):
    page = visit(line.service, line_address(line.name, "orders"))
    upload(page, "list.csv", "Order,Model,Due\nN1,Van,05/07/2031\n")
    expect_error(page, "day or the month first")
    page.select_option("#ask-dates", "month_first")
    press(page, "Read again")
    expect(page.get_by_role("region", name="What would change")).to_contain_text("2031-05-07")
    press(page, "Only take the list")
    expect_notice(page, "The list is taken")
    assert line.get()["columns"]["dates"] == "month_first"


def test_refusals_come_in_a_planners_words(visit, line):
    page = open_view(visit, line, "setup")
    add_rule(page, "spacing", name="at_most", feature="sunroof", at_most=3, in_any=2)
    expect_error(page, "“at most” (3) exceeds “in any” (2)")
    press(page, "Cancel")
    for day in ("Mon", "Tue", "Wed", "Thu", "Fri"):
        page.get_by_label(day, exact=True).uncheck()
    press(page, "Save the line")
    expect_error(page, "Shift 1, days: Choose at least one.")
    page.get_by_role("link", name="Try a file").click()
    expect(page.get_by_role("heading", name="Try a file")).to_be_visible()
    upload(page, "bare.csv", "model,demand,Weld_time\nlength,,15\nA,2,13\n")
    expect_error(page, "or set “takt”")
    assert not re.search("`|launch_interval", page.locator("#error").inner_text())


def test_a_rush_order_that_is_past_due_is_named(visit, line):
    page = open_view(visit, line, "events")
    page.get_by_role("textbox", name="Order id").fill("Rush")
    page.get_by_label("Due", exact=True).fill("2020-05-05T09:00")
    page.get_by_label("sunroof", exact=True).fill("Y")
    press(page, "Add the rush order")
    expect_notice(page, "It is due on Tue 5 May 2020 09:00, before the next launch")
    assert line.book()["Rush"]["features"] == {"sunroof": True}


def test_a_redraw_that_throws_says_so_for_as_long_as_it_does(visit, faults, line):
    page = open_view(visit, line, "week")
    page.route("**/page/week?*", lambda route: route.fulfill(json={}))
    line.post("/launches", {"next": 1})
    expect(page.locator("#away")).to_contain_text("This view could not be drawn again. What you see is from")
    expect_error(page, "a fault of its own")
    page.unroute("**/page/week?*")
    expect(page.locator("#away")).to_be_empty()
    assert column(page.locator(".shifts"), 4)[0] == "7" and faults
    faults.clear()


def test_the_screen_gives_the_true_cause_when_it_shows_nothing(start, visit):
    page = visit(start("embedded", api_keys="secret"), line_address("L1", "screen"))
    expect(page.locator("#away")).to_have_text("This page is waiting for an API key.")
    page.add_init_script("delete AbortSignal.any")
    page.reload()
    expect(page.get_by_role("alert")).to_contain_text("This browser is too old")


def test_a_released_plans_units_stay_where_they_are(visit, line):
    page = visit(line.service, f"/#/jobs/{line.get()['released']['job']}/plan")
    page.locator(".unit").first.press("Shift+ArrowRight")
    expect_error(page, "its units stay where they are")
    expect(page.locator("#move-to")).to_be_hidden()
