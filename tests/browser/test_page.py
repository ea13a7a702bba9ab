import csv
import json
import re

import openpyxl
from playwright.sync_api import expect

from tests.browser.steps import check_access, download, expect_charts, job_on, set_solver, tab, upload
from tests.support.lines import DATA, ROOT, order_line, worked_example

INPUTS = DATA / "inputs"


def test_from_a_workbook_to_a_launch_list(laptop, visit, tmp_path):
    page = visit(laptop)
    page.set_input_files("#file", INPUTS / "line.xlsx")
    expect(page.locator("#preview-facts")).to_contain_text("10 units of 3 models on 3 stations")
    expect(page.locator("#preview-table")).to_contain_text("52.5 ± 2")
    expect(page.locator("#objective")).to_have_value("expected")
    set_solver(page, 0.5)
    page.click("#solve")
    expect(page.locator("#headline")).to_contain_text("On a real day")
    tab(page, "Stations")
    expect_charts(page, "range")
    expect(page.locator("#stations-panel")).not_to_contain_text("planning times")
    tab(page, "Operators")
    expect_charts(page, "movement", "heat")
    sequence = laptop.job(job_on(page))["result"]["sequence"]
    book = openpyxl.load_workbook(download(page, "Full workbook", tmp_path / "plan.xlsx"))
    assert [row[1] for row in book["Launch list"].values][1:] == sequence
    with download(page, "Schedule (CSV)", tmp_path / "plan.csv").open(encoding="utf-8-sig") as file:
        assert [row["model"] for row in csv.DictReader(file)][::3] == sequence

    page.reload()
    expect_charts(page, "movement")
    page.get_by_role("link", name="Jobs").click()
    expect(page.locator("#jobs tbody tr").first).to_contain_text(re.compile("line.xlsx.*real day"))
    check_access(page)
    page.get_by_role("link", name="line.xlsx").first.click()
    expect(page.locator("#desk-title")).to_have_text("line.xlsx")


def test_a_fault_in_the_file_is_shown_with_its_cell(laptop, visit):
    page = visit(laptop)
    upload(page, "line.csv", (INPUTS / "line.csv").read_text().replace("Sedan,5", 'Sedan,"1,250"'))
    expect(page.get_by_role("alert")).to_contain_text("Row 6, column B")
    expect(page.locator("#solve")).to_be_hidden()
    page.get_by_text("Time study and reading options").click()
    page.select_option("#decimal", "point")
    expect(page.locator("#preview-facts")).to_contain_text("1,255 units")


def test_a_date_that_reads_two_ways_is_asked_about(laptop, visit):
    page = visit(laptop)
    line = (INPUTS / "orders" / "line.csv").read_text()
    upload(page, "day.csv", f"{line}\norder,model,qty,due\nA1,Heron,7,07/05/2031")
    expect(page.get_by_role("alert")).to_contain_text("“day first” or “month first”")
    page.select_option("#ask-dates", "day_first")
    page.get_by_role("button", name="Read again").click()
    expect(page.locator("#preview-facts")).to_contain_text("7 units")


def test_a_large_line_shows_progress_and_stops_early(laptop, visit):
    page = visit(laptop)
    page.set_input_files("#file", ROOT / "benchmarks" / "instances" / "day-1000.json")
    set_solver(page, 600, objective="chance")
    page.click("#solve")
    expect(page.locator("#progress-text")).to_contain_text("No sequence costs less than")
    expect_charts(page, "progress-chart")
    page.reload()
    page.click("#stop")
    expect(page.locator("#verdict-text")).to_contain_text("Stopped early")
    tab(page, "Stations")
    expect_charts(page, "range")
    expect(page.locator("#stations-panel")).not_to_contain_text("planning times")
    tab(page, "Operators")
    expect_charts(page, "movement", "heat")


def test_orders_are_shown_with_their_own_features_and_times(laptop, visit):
    page = visit(laptop)
    upload(page, "night.json", json.dumps(order_line(current_sequence=list("AAAABB"))))
    expect(page.locator("#preview-facts")).to_contain_text("6 units of 2 models")
    expect(page.locator("#preview-extras")).to_contain_text("Extra time for roof: 4 min at S")
    page.click("#solve")
    expect(page.locator("#verdict-text")).to_contain_text("less than the current sequence")
    expect(page.locator("#problems")).to_have_text("1 late unit: 'b2'.")
    expect(page.locator("#violations")).to_contain_text("order 'b2', launched at 2031-05-06 23:40")
    page.click("#launch-details summary")
    expect(page.locator("#launch-list tr", has_text="a1")).to_contain_text(re.compile(r"(Tue|Wed) \d\d:\d0a1Ax"))


def test_the_example_with_rules_shows_orders_and_rule_costs(laptop, visit):
    page = visit(laptop)
    page.select_option("#example", "paint-and-options")
    expect(page.locator("#rules")).to_contain_text("At most 1 in any 3 with 'sunroof' (hard)")
    expect(page.locator("#preview-facts")).to_contain_text("Already on the line: 3 units")
    set_solver(page, 3, objective="chance")
    page.click("#solve")
    expect(page.locator("#figures")).to_contain_text("Rule costs")
    expect(page.locator("#legend li").last).to_have_text("colour: bluegreywhite")
    page.locator("#launch-details summary").click()
    expect(page.locator("#launch-list")).to_contain_text("A4100")


def test_a_line_without_stations_shows_its_rules_and_no_station_chart(laptop, visit):
    page = visit(laptop)
    page.select_option("#example", "rules-only")
    expect(page.locator("#preview-facts")).to_contain_text("There are no stations")
    expect(page.locator("#rules")).to_contain_text(re.compile("'pilot'.*'towbar'.*hard"))
    set_solver(page, 1)
    page.click("#solve")
    expect(page.locator("#lanes .lane-name").nth(1)).to_have_text("1. At most 1 in any 3 with 'sunroof': met.")
    expect(page.locator("#stations-tab")).to_have_count(0)


def test_names_stay_text(laptop, visit):
    name = '<img src=x onerror="throw 1"><a href="/x">%{z}</a>'
    line = worked_example(stations=[{"name": name, "length": 14}], frozen=[name, name])
    line["models"][0] |= {"name": name, "features": {name: True}}
    line["rules"] = [{"type": "spacing", "feature": name, "at_most": 1, "in_any": 2, "penalty": 1}]
    page = visit(laptop)
    upload(page, "<b>.json", json.dumps(line))
    expect(page.locator("#preview-table")).to_contain_text(name)
    page.click("#solve")
    for place in ("#legend", "#violations", "#warnings", "#close-up", "#problems"):
        expect(page.locator(place)).to_contain_text(name)
    for view, place in (("Operators", "#heat g.ytick"), ("Stations", "#dear-stations")):
        tab(page, view)
        expect(page.locator(place)).to_contain_text(name)
    assert page.locator("main img, main a[href='/x'], main svg a, main b").count() == 0


def test_with_a_key_and_by_keyboard_alone(start, visit, tmp_path):
    page = visit(start("embedded", api_keys="secret"), "/#/jobs")
    for key, prompt in (("wrong", "needs an API key"), ("secret", "was refused")):
        expect(page.locator("label[for=key]")).to_contain_text(prompt)
        expect(page.locator("#key")).to_be_focused()
        page.keyboard.type(key + "\n")
    expect(page.locator("#jobs")).to_have_text("None yet.")

    def tab_to(control):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.id") == control:
                return
        raise AssertionError(f"Tab does not reach {control}")

    page.get_by_role("link", name="Try a file").press("Enter")
    tab_to("example")
    page.keyboard.press("ArrowDown")
    expect(page.locator("#solve")).to_be_visible()
    tab_to("settings-summary")
    page.keyboard.press("Enter")
    tab_to("seconds")
    page.keyboard.type("0.2")
    tab_to("solve")
    page.keyboard.press("Enter")
    expect(page.locator("#headline")).to_be_focused()
    tab_to("download-list")
    assert openpyxl.load_workbook(download(page, "Download launch list", tmp_path / "plan.xlsx")).active.max_row == 14


def test_swaggers_try_it_out_succeeds_after_authorize(start, visit):
    service = start("embedded", api_keys="secret")
    page = visit(service, "/docs")
    page.get_by_role("button", name="Authorize", exact=True).click()
    page.locator(".auth-container input").fill("secret")
    page.locator(".auth-btn-wrapper .authorize").click()
    page.locator(".auth-btn-wrapper .btn-done").click()
    operation = page.locator("#operations-jobs-submit_job")
    operation.locator(".opblock-summary-control").click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    reply = operation.locator(".live-responses-table tbody")
    expect(reply.locator(".response-col_status")).to_have_text("202")
    assert service.ended(re.search(r'"id": "([^"]+)"', reply.inner_text())[1])["result"]["optimal"]
