"""What a saved line can do, on the page: its firm horizon, history, gaps, parts, one order, and a buffer."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    card,
    check_access,
    column,
    expect_notice,
    line_address,
    press,
    view,
)
from tests.support.saved import SPACING, SavedLine, at, orders_of, small_plant

MARKUP = "<b>x</b>"
LONG_IDS = [f"WVWZZZ3CZWE{number:06}" for number in range(1, 13)]
A4_WIDE, A4_HIGH = 703, 1032  # pixels, within the margins


def test_the_firm_horizon_is_set_in_shifts_marked_and_restored(laptop, visit):
    line = SavedLine(laptop, orders=orders_of("sv" * 6))
    line.release_as_listed()
    page = visit(laptop, line_address(line.name, "setup"))
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_label("Your name").fill(f"Jürgen {MARKUP}")
    page.get_by_label("Firm horizon").fill("1")
    page.get_by_label("Counted in").select_option("shifts")
    press(page, "Save the line")
    expect_notice(page, "revision 2")
    view(page, "Week")
    expect(page.locator("#view")).to_contain_text("The firm horizon is 1 shift: a new plan keeps the next 8 units")
    expect(page.locator(".strip .firm")).to_have_count(1)
    view(page, "Sequence")
    expect(page.locator("tr.is-firm")).to_have_count(8)
    expect(page.locator("tr.firm")).to_have_text("The firm horizon ends here.")
    line.post("/stops", {"start": at("07:30"), "minutes": 20, "reason": MARKUP})
    expect(page.locator("tr.stop")).to_have_text(f"Stop, 07:30 to 07:50: {MARKUP}")
    view(page, "History")
    rows = page.get_by_role("region", name="History").locator("tbody tr")
    expect(rows.nth(0)).to_contain_text(f"Noted a stop from Mon 5 May 2031 07:30 until Mon 5 May 2031 07:50: {MARKUP}")
    expect(rows.nth(1)).to_contain_text(f"Jürgen {MARKUP}Saved the set-up: firm horizon")
    check_access(page)
    press(page, "Restore the set-up of event 1")
    expect_notice(page, "is restored, as revision 3")
    expect(rows.nth(0)).to_contain_text("Went back to the set-up of")
    assert line.get()["keep"] == 0 and page.locator("main b").count() == 0


def test_changeover_minutes_and_deliveries_are_typed_into_tables_and_shown(laptop, visit):
    line = SavedLine(laptop, small_plant(time_unit="min"), orders_of("SSsvV"))
    page = visit(laptop, line_address(line.name, "setup"))
    page.click("#add-rule")
    page.select_option("#rule-type", "changeover")
    page.fill("#rule-form [name=feature]", "model")
    page.get_by_label("From Sedan to Van").fill("100")
    page.get_by_label("From Van to Sedan").fill("Never")
    check_access(page)
    press(page, "Take this rule")
    page.click("#add-rule")
    page.select_option("#rule-type", "supply")
    for name, text in {"feature": "sunroof", "stock": "2", "since": "2031-05-05T05:00"}.items():
        page.fill(f"#rule-form [name={name}]", text)
    press(page, "Add a delivery")
    page.get_by_label("Arrives").fill("2031-05-05T09:00")
    page.get_by_label("Parts", exact=True).fill("5")
    press(page, "Take this rule")
    press(page, "Save the line")
    expect_notice(page, "revision 2")
    pairs = [{"after": "Sedan", "next": "Van", "time": 100}, {"after": "Van", "next": "Sedan"}]
    assert line.get()["instance"]["rules"][0]["pairs"] == pairs
    line.release_as_listed()
    view(page, "Week")
    expect(page.locator(".strip .changeover")).to_have_attribute("title", re.compile("Sedan to Van.*09:00 to 11:00"))
    check_access(page)
    view(page, "Print")
    expect(page.locator("#sheet tr.gap")).to_have_text("Changeover from Sedan to Van: 2 gaps, 120 minutes")
    view(page, "Parts")
    expect(card(page, "sunroof")).to_contain_text("lowest on Mon 5 May 2031 07:00, with 0. The plan ends with 4.")
    expect(page.locator(".chart .main-svg").first).to_be_visible()
    check_access(page)


def test_an_orders_own_view_says_why_it_is_late_or_waits(laptop, visit):
    line = SavedLine(laptop, orders=[*orders_of("ssss"), {"id": "R/1", "model": "Van", "due": at("07:00")}])
    line.post("/holds", {"orders": ["R/1"], "until": at("09:00"), "reason": "No doors"})
    hold = line.post("/holds", {"orders": ["K4"], "reason": "No seats"})
    job = line.release(start_time=at("06:00"))
    page = visit(laptop, f"/#/jobs/{job['id']}/why")
    expect(page.locator("#why-panel")).to_contain_text("It is held until 2031-05-05 09:00+02:00: No doors.")
    page.locator("#why-panel").get_by_role("link", name="R/1").click()
    expect(page.locator("#reason")).to_contain_text(re.compile("It is due by 2031-05-05 07:00.*No doors"))
    expect(card(page, "Still to launch")).to_contain_text("Mon 5 May 2031 09:00")
    check_access(page)
    view(page, "Week")
    card(page, "Waiting orders").get_by_role("link", name="K4").click()
    expect(page.locator("#reason")).to_contain_text("No seats")
    line.call("DELETE", f"/holds/{hold['id']}")
    expect(page.locator("#reason")).to_contain_text("The next plan may take it")


def test_a_buffer_is_filled_pulled_from_and_replayed(laptop, visit):
    line = SavedLine(laptop, small_plant(SPACING), orders_of("Ss" * 10))
    line.release_as_listed()
    line.post("/launches", {"next": 1})
    page = visit(laptop, line_address(line.name, "buffer"))
    page.get_by_text("Type what stands in the lanes").click()
    page.get_by_role("textbox", name="Lane 1").fill("k3; k2")
    page.get_by_role("textbox", name="Lane 2").fill("k4")
    press(page, "Take these lanes")
    expect(page.locator("#pull")).to_have_text("Pull K4 from lane 2")
    expect(page.locator("#pull-why")).to_contain_text("'K3' would break rule 1")
    press(page, "It has been launched")
    expect(page.locator("#pull")).to_have_text("Pull K3 from lane 1")
    page.get_by_label("A unit arrives").fill("K6")
    page.keyboard.press("Enter")
    expect_notice(page, "Put K6 into lane")
    page.reload()
    expect(page.locator(".buffer a")).to_have_count(3)
    line.launch(("K3", "08:00"))
    press(page, "Take out the units that are no longer open")
    expect(page.locator(".buffer a")).to_have_count(2)
    press(page, "Replay")
    expect(page.locator("#replay thead")).to_contain_text("No buffer3 lanes of 36 lanes of 6", timeout=180_000)
    check_access(page)
    assert [one["order"] for one in line.get("/launches")["items"]] == ["K1", "K4", "K3"]


@pytest.fixture
def long_ids(laptop):
    features = {
        name: f"{name} no. 12" for name in ("colour", "upholstery", "wheels", "engine", "market", "gearbox", "trim")
    }
    orders = [{"id": name, "model": "Sedan", "features": features, "due": at("12:00", 6)} for name in LONG_IDS]
    line = SavedLine(laptop, orders=orders)
    line.release_as_listed()
    line.post("/holds", {"orders": LONG_IDS[1:2]})
    return line


def overflows(page, selector):
    return page.locator(selector).evaluate("(node) => node.getBoundingClientRect().right > innerWidth + 1")


def test_nothing_is_cut_from_paper_and_the_planner_chooses_the_columns(laptop, visit, long_ids):
    page = visit(laptop, line_address(long_ids.name, "print"))
    expect(page.locator("#sheet table")).to_have_class("wide")
    page.emulate_media(media="print")
    for width in (A4_WIDE, A4_HIGH):
        page.set_viewport_size({"width": width, "height": 900})
        assert not overflows(page, "#sheet table")
    page.emulate_media(media="screen")
    page.get_by_label("List", exact=True).select_option("call-off")
    expect(page.locator("#sheet")).to_contain_text("Call-off for model Sedan")
    for name in ("Colour", "Upholstery", "Wheels", "Engine", "Market", "Gearbox", "Tall"):
        page.get_by_label(f"Column {name}").uncheck()
        expect(page.locator("#sheet th", has_text=name)).to_have_count(0)
    page.reload()
    expect(page.locator("#sheet th")).to_have_text(["No.", "Launch", "Order", "Model", "Trim", "Due", "Note"])
    assert column(page.locator("#sheet"), 3) == LONG_IDS[:8]


def test_any_other_view_is_printed_under_the_lines_name(laptop, visit, long_ids):
    page = visit(laptop, line_address(long_ids.name, "orders"))
    expect(page.locator("#line-view")).not_to_be_empty()
    page.emulate_media(media="print")
    expect(page.get_by_role("heading", name=long_ids.name)).to_be_visible()


def test_the_screen_keeps_long_ids_whole_and_follows_the_line(laptop, visit, long_ids):
    page = visit(laptop, line_address(long_ids.name, "screen"))
    page.set_viewport_size({"width": 1280, "height": 800})
    expect(page.locator("#next-units tbody tr").first).to_contain_text(LONG_IDS[0])
    heights = page.locator("#next-units tbody tr").evaluate_all("(rows) => rows.map((row) => row.offsetHeight)")
    assert not overflows(page, "#next-units table") and max(heights) < 1.5 * min(heights)
    with page.expect_response(lambda reply: "/events?" in reply.url and reply.json()["items"]):
        long_ids.post("/launches", {"next": 2})
    expect(page.locator("#next-units tbody tr").first).to_contain_text(LONG_IDS[2])


def test_no_view_is_wider_than_a_phone(laptop, visit, long_ids):
    page = visit(laptop, line_address(long_ids.name, "week"))
    page.set_viewport_size({"width": 380, "height": 800})
    for name in (
        "Sequence",
        "Orders",
        "What happened",
        "Plans",
        "Buffer",
        "Print",
        "Adherence",
        "History",
        "Set-up",
        "Week",
    ):
        view(page, name)
        assert page.evaluate("document.documentElement.scrollWidth") <= 380, name
        check_access(page)
