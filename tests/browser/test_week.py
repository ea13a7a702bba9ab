"""A planner's week on a saved line, with nothing but the page."""

import csv
import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    add_rule,
    card,
    check_access,
    column,
    download,
    expect_error,
    expect_notice,
    holding,
    line_address,
    press,
    tab,
    upload,
    view,
)
from tests.support.saved import SavedLine, orders_of, small_plant

NAME = "<b>L3</b> / 50%"
TIMES = "model,Roof,Drive\nlength,36,36\nSedan,24,27\nVan,31,26\n"
COLOURS = ("white", "red", "teal")


def order_list(numbers, quantities=()):
    """A sunroof in every fourth. The header of the ids is one that Taktline cannot know."""
    rows = ["Zettel;Model;Qty;colour;sunroof"]
    for one in numbers:
        model, sunroof = "Van" if one % 3 else "Sedan", "" if one % 4 else "x"
        rows.append(f"K{one};{model};{dict(quantities).get(one, 1)};{COLOURS[one // 4 % 3]};{sunroof}")
    return "\n".join(rows)


def release(page, note, number):
    page.get_by_label("Note").fill(note)
    press(page, "Release")
    expect_notice(page, f"Release {number} now holds")
    expect(page.locator(".standing")).to_contain_text(re.compile(f"Release {number} holds.*{note}"))


def set_the_line_up(page):
    page.get_by_role("link", name="Set up a line").click()
    upload(page, "times.csv", TIMES)
    page.fill("#ask-launch_interval", "30")
    press(page, "Read again")
    page.get_by_label("All times are in").select_option("min")
    page.get_by_label("Time zone").fill("Europe/Berlin")
    press(page, "Add a shift")
    press(page, "Add a shift")
    early = page.get_by_role("group", name="shift 1")
    press(early, "Add a break")
    early.get_by_label("Break from").fill("09:00")
    early.get_by_label("Break until").fill("15:00")
    press(page, "Add an option time")
    page.get_by_label("Option", exact=True).fill("sunroof")
    page.get_by_label("Added time").fill("14")
    add_rule(page, "spacing", name="Sunroofs", feature="sunroof", at_most=1, in_any=2)
    add_rule(page, "changeover", feature="colour", cost=2)
    page.fill("[name=seconds]", "0.5")
    page.fill("#line-name", NAME)
    with holding(page, "**/page/plant?*"):
        page.get_by_label("Column Drive").select_option("time")  # Reading again keeps what was typed.
        expect(page.locator("#sources")).to_contain_text("Column Drive: Times")
        press(page, "Save the line")  # It waits for the reading.
    expect_error(page, "Shift 1, break 1: The break from 09:00 to 15:00 is not within the shift")
    early.get_by_label("Break until").fill("09:30")
    check_access(page)
    press(page, "Save the line")
    expect_notice(page, "Next, drop in an order list")


def plan_the_week(page):
    upload(page, "monday.csv", order_list(range(1, 101)))
    page.get_by_label("Column Zettel").select_option("order")
    expect(page.get_by_role("region", name="What would change")).to_contain_text("NewK11 × Van, colour white")
    expect(page.locator("#order-counts")).to_have_text("100 new, 0 changed, 0 gone, 0 unchanged")
    check_access(page)
    press(page, "Only take the list")
    expect_notice(page, "100 open orders")
    view(page, "Plans")
    page.fill("[name=start_time]", "2031-05-05T06:00")
    press(page, "Plan with these options")
    expect(page.locator("#differences-panel")).to_contain_text(
        "It has 100 units, and begins on Mon 5 May 2031 at 06:00"
    )
    release(page, "Week 19", 1)
    assert column(page.locator(".shifts"), 4) == ["15", "16", "15", "16", "15", "16", "7"]
    assert column(page.locator(".shifts"), 1)[::2] == [
        "Mon 5 May 2031",
        "Tue 6 May 2031",
        "Wed 7 May 2031",
        "Thu 8 May 2031",
    ]
    assert sum(map(int, column(page.locator(".shifts"), 6))) == 25
    check_access(page)


def print_the_lists(page, tmp_path):
    view(page, "Print")
    page.get_by_label("Shift", exact=True).select_option("early")
    sheet = page.locator("#sheet")
    page.emulate_media(media="print")
    expect(sheet.locator("thead")).to_contain_text(f"{NAME} · Release 1Launch list · Mon 5 May 2031, early")
    expect(sheet.locator("tbody tr").nth(7)).to_have_text("Break, 09:00 to 09:30")
    expect(page.locator("#line-head")).to_be_hidden()
    page.emulate_media(media="screen")
    planned = column(sheet, 3)
    sunroofs = [order for order in planned if int(order[1:]) % 4 == 0]
    page.get_by_label("List", exact=True).select_option("call-off")
    page.get_by_label("Units with", exact=True).select_option("sunroof")
    expect(sheet).to_contain_text("Call-off for sunroof")
    assert len(planned) == 15 and column(sheet, 3) == sunroofs != []
    with download(page, "Download as CSV", tmp_path / "call-off.csv").open(encoding="utf-8-sig") as file:
        assert [row[2] for row in list(csv.reader(file))[3:] if len(row) > 1] == sunroofs
    page.get_by_label("List", exact=True).select_option("helper")
    page.reload()
    expect(sheet).to_contain_text("Helper at Roof")
    assert set(sunroofs) <= set(column(sheet, 3)) < set(planned)  # A sunroof alone overloads the roof.
    check_access(page)
    return planned


def say_what_happened(page, planned):
    view(page, "Sequence")
    press(page, planned[3])
    check_access(page)
    press(page, "Launched up to here")
    expect_notice(page, "4 launches reported")
    colour = column(page.locator("#view"), 5)[0]
    view(page, "What happened")
    card(page, "out of order").get_by_label("Its order").fill(planned[7])
    press(page, "Report the unit")
    expect_notice(page, "1 launch reported")
    page.get_by_label("For minutes").fill("25")
    press(page, "Plan again")
    expect_error(page, '"The line stood still" has been filled in, but not sent')
    press(page, "Note the stop")
    expect_notice(page, "The stop until Mon 5 May 2031 08:55 is noted")
    missing = card(page, "A part is missing")
    missing.get_by_label("Units with").select_option("colour")
    missing.get_by_label("Value").fill(colour.upper())
    missing.get_by_label("Until").fill("2031-05-05T11:00")
    press(page, "Hold these units")
    expect(page.locator("#holds")).to_contain_text(f"colour = {colour}, until Mon 5 May 2031 11:00")
    page.get_by_label("Due", exact=True).fill("2031-05-05T09:00")
    missing.get_by_label("Units with").select_option("sunroof")
    missing.get_by_label("Until").fill("2020-01-01T11:00")
    press(page, "Hold these units")
    expect_error(page, "has passed")
    for order, outcome in (("K99", "#error"), ("RUSH", "#notice")):
        page.get_by_role("textbox", name="Order id").fill(order)
        press(page, "Add the rush order")
        expect(page.locator(outcome)).to_contain_text(f"order {order} {'is added' if order == 'RUSH' else 'already'}")
    check_access(page)
    page.get_by_role("link", name="Lines").click()
    expect(page.locator(".line-entry")).to_contain_text(
        re.compile("Needs attention.*Release 1 holds.*1 waiting order.*'RUSH'")
    )
    check_access(page)
    page.get_by_role("link", name=NAME, exact=True).click()
    expect(card(page, "Waiting orders: 1")).to_contain_text("RUSH")
    return colour


def plan_again(page, held_colour):
    press(page, "Plan again")
    expect(page.locator("#differences-panel")).to_contain_text("begins on Mon 5 May 2031 at 08:55")
    expect(page.get_by_role("region", name="Units that differ")).to_contain_text("RUSHNew–Mon 5 May 2031 08:55")
    check_access(page)
    release(page, "After the stop", 2)
    view(page, "Sequence")
    units = zip(column(page.locator("#view"), 2), column(page.locator("#view"), 5), strict=True)
    early = {colour for time, colour in units if time < "11:00"}
    assert len(early) > 1 and held_colour not in early


def move_a_unit(page):
    page.get_by_label("Find an order").fill("K100")
    press(page, "Find")
    expect(page.locator("tr:has(+ .actions)")).to_contain_text("K100")
    press(page, "Where else could it go?")
    expect(page.locator("#chosen")).to_contain_text("K100")
    expect(page.locator("#places-text")).to_contain_text(re.compile(r"of 95 other positions. In the way: rule 1 \(Sun"))
    check_access(page)
    page.locator("#cheapest button").first.click()
    expect(page.locator("#effect")).to_contain_text("After 1 move")
    press(page, "Release")
    expect_error(page, "You have moved units by hand")
    press(page, "Keep as a plan")
    expect(page.locator("#differences-panel:visible")).to_contain_text("New units: 0. Left out: 0.")
    release(page, "K100 moved", 3)


def next_morning(page):
    view(page, "Sequence")
    page.get_by_label("Shift", exact=True).select_option(index=1)
    expect(page.locator("tr.shift")).to_contain_text("late")
    last = column(page.locator("#view"), 3)[-1]
    view(page, "What happened")
    page.get_by_label("Up to and with the order").fill(last)
    press(page, "Report the launches")
    expect_notice(page, "26 launches reported")
    view(page, "Adherence")
    expect(page.locator("#adherence")).to_contain_text(re.compile("Mon 5 May 2031: .* of the 31 units in release 1"))
    launched = column(page.locator("#view"), 4)
    assert len(launched) == len(set(launched)) == 31
    check_access(page)
    gone, changed = [one for one in range(1, 101) if f"K{one}" not in launched][:2]
    view(page, "Orders")
    upload(page, "tuesday.csv", order_list([one for one in range(1, 111) if one != gone], {changed: 2}))
    expect(page.locator("#order-counts")).to_have_text("10 new, 1 changed, 1 gone, 98 unchanged")
    rows = page.get_by_role("region", name="What would change")
    expect(rows).to_contain_text(re.compile(f"GoneK{gone}1 × .*ChangedK{changed}quantity from 1 to 2NewK101"))
    press(page, "Take the list and plan")
    expect(page.locator("#differences-panel")).to_contain_text("It has 80 units, and begins on Tue 6 May 2031 at 06:25")
    tab(page, "Why")
    press(page, "Work it out")
    expect(page.get_by_role("button", name="Work it out again")).to_be_visible()
    expect(page.locator("#trade-offs")).to_contain_text("rule 1 (Sunroofs)")
    check_access(page)
    release(page, "Tuesday", 4)


def test_a_week_on_the_page_alone(start, visit, tmp_path):
    service = start("embedded", api_keys="planner", read_keys="screen")
    page = visit(service, "/", key="planner")
    expect(page.get_by_role("button", name="Show a car line")).to_be_visible()
    check_access(page)
    set_the_line_up(page)
    plan_the_week(page)
    planned = print_the_lists(page, tmp_path)
    screen = visit(service, line_address(NAME, "screen"), key="screen")
    expect(screen.locator("#next-units tbody tr").first).to_have_text(re.compile(f"06:00{planned[0]}[SV]"))
    plan_again(page, say_what_happened(page, planned))
    expect(screen.locator("#view")).to_contain_text(re.compile("Release 2.*08:55RUSH"))
    move_a_unit(page)
    next_morning(page)
    assert page.locator("main b").count() == screen.locator("main b").count() == 0
    expect(screen.get_by_role("heading")).to_have_text(f"{NAME} · Release 4 · Tue 6 May 2031")
    service.front.stop()
    expect(screen.locator("#away")).to_contain_text("No contact with the service. What you see is from")
    check_access(screen)
    service.start()
    expect(screen.locator("#away")).to_be_empty()


@pytest.mark.parametrize(
    ("button", "column_of_its_own"), [("a car line", "Colour changes"), ("an appliance line", "Gaps")]
)
def test_a_demonstration_is_released_on_time_through_a_reload(laptop, visit, button, column_of_its_own):
    page = visit(laptop, "/")
    press(page, f"Show {button}")
    expect(page.locator("#line-head")).to_be_visible()
    week = page.url
    page.get_by_role("link", name="Jobs").click()
    page.reload()
    expect(page.locator("#notice")).to_contain_text("is planned and released", timeout=180_000)
    assert page.url.endswith("#/jobs")
    page.goto(week)
    expect(page.locator("#line-head")).to_contain_text("Release 1 holds")
    expect(page.locator(".shifts thead")).to_contain_text(column_of_its_own)
    expect(card(page, "Late orders")).to_contain_text("No order is planned after its due date")
    expect(card(page, "Waiting orders")).to_contain_text("Every open order is in the plan")


def test_a_remedy_is_taken_with_one_click_and_released(laptop, visit):
    """Two vans wait, since vans must go last and apart."""
    apart = {"type": "spacing", "name": "Vans apart", "feature": "tall", "at_most": 1, "in_any": 2}
    last = {"type": "precedence", "feature": "model", "value": "Sedan", "before": {"feature": "tall"}}
    line = SavedLine(laptop, small_plant(apart, last), orders_of("s" * 50 + "vvv"), solver={"time_limit": 0.5})
    page = visit(laptop, line_address(line.name, "week"))
    press(page, "Plan")
    page.get_by_role("link", name="Find a remedy").click()
    page.get_by_role("button", name="Take this remedy: Without rule 1 (Vans apart)").click()
    expect(page.locator("#differences-panel:visible")).to_contain_text("It has 53 units")
    page.get_by_label("It may break hard rules").check()
    release(page, "Vans together", 1)
    assert line.sequence("model")[-3:] == ["Van"] * 3 and len(line.get()["instance"]["rules"]) == 2
