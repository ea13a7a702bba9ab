"""A planner's daily tasks."""

import re
from importlib.resources import files

import pytest
from playwright.sync_api import expect

from tests.browser.steps import expect_charts, next_job, open_job, tab
from tests.support import plain
from tests.support.lines import order_line, worked_example
from tests.support.plant import PLANT

NO_TWO = {"type": "spacing", "feature": "model", "value": "B", "at_most": 1, "in_any": 2}


def units(page):
    return page.locator(".unit").all_text_contents()


def test_changing_quantities_orders_and_what_is_kept(laptop, visit):
    line = order_line(current_sequence=list("AAAABB"))
    page, old = open_job(visit, laptop, line)
    plan = old["result"]["orders"]
    tab(page, "Orders and rules")
    page.get_by_label("Demand of B").fill("2")
    page.fill("#keep-time", "2031-05-07T00:10")
    expect(page.locator("#keep-count")).to_have_value("3")
    page.get_by_label(f"Remove order {plan[0]}").click()
    expect(page.get_by_role("alert")).to_contain_text(plan[0])
    page.fill("#keep-count", "2")
    page.fill("#order-filter", plan[-1])
    page.get_by_label(f"Remove order {plan[-1]}").click()
    expect(page.locator("#changes")).to_contain_text("is removed")
    page.get_by_text("Add an order").click()
    page.fill("#order-id", "rush")
    page.fill("#order-due", "2031-05-07 00:00")
    page.fill("#order-late-cost", "100")
    page.locator("#order-features").get_by_label("roof").fill("yes")
    page.get_by_role("button", name="Add the order").click()
    expect(page.locator("#changes")).to_contain_text("Order rush is added")
    request, new = next_job(page, laptop, "Solve with these changes")
    assert new["result"]["orders"][:3] == [*plan[:2], "rush"] and request["instance"]["orders"][-1]["features"] == {
        "roof": True
    }
    assert sorted(new["result"]["orders"], key=str) == sorted([*plan[:-1], "rush", None, None], key=str)


def test_adding_editing_and_removing_a_rule(laptop, visit):
    page, _ = open_job(visit, laptop, worked_example())
    tab(page, "Orders and rules")
    page.click("#add-rule")
    page.select_option("[name=value]", "A")
    page.fill("[name=at_most]", "1")
    page.fill("[name=in_any]", "2")
    page.get_by_role("button", name="Save the rule").click()
    expect(page.get_by_role("alert")).to_contain_text("only 2 fit")
    page.fill("[name=penalty]", "5")
    page.get_by_role("button", name="Save the rule").click()
    page.get_by_label("Edit rule 1").click()
    page.fill("[name=penalty]", "7")
    page.get_by_role("button", name="Save the rule").click()
    expect(page.locator("#preview-rules")).to_contain_text("penalty 7")
    for kind, fill in (("level", {}), ("changeover", {"pairs": "A > B = 3"})):
        page.click("#add-rule")
        page.select_option("#rule-type", kind)
        for name, text in fill.items():
            page.fill(f"[name={name}]", text)
        page.get_by_role("button", name="Save the rule").click()
        expect(page.locator("#rule-form")).to_be_hidden()
    page.get_by_label("Remove rule 2").click()
    page.select_option("#priority", "high")
    request, job = next_job(page, laptop, "Solve with these changes")
    assert job["priority"] == "high"
    assert request["instance"]["rules"] == [
        NO_TWO | {"value": "A", "penalty": 7},
        {"type": "changeover", "feature": "model", "pairs": [{"after": "A", "next": "B", "cost": 3}]},
    ]
    expect(page.locator("#problems")).to_contain_text("2 violations, cost 14")
    expect(page.locator("#close-up .violation")).to_have_count(2)


def test_moving_undoing_finding_keeping_and_printing(laptop, visit):
    line = order_line(rules=[NO_TWO], frozen=["a1"])
    page, _ = open_job(visit, laptop, line, name="Night")
    start = units(page)
    page.locator(".unit").first.drag_to(page.locator(".unit").last)
    expect(page.get_by_role("alert")).to_contain_text("is frozen")
    page.locator(".unit").nth(1).drag_to(page.locator(".unit").last)
    moved = [start[0], *start[2:], start[1]]
    cost = laptop.http.post("/v1/evaluations", json={"instance": line, "sequence": moved}).json()["cost"]
    expect(page.locator("#effect")).to_contain_text(f"After 1 move: cost {cost:g} (")
    assert units(page) == moved
    page.click("#undo")
    expect(page.locator("#effect")).to_be_empty()
    assert units(page) == start

    page.fill("#find", "B1")
    page.keyboard.press("Enter")
    expect(page.locator("#chosen")).to_contain_text(f"Position {start.index('b1') + 1} · b1")
    page.keyboard.press("Shift+End")
    page.fill("#find", "b2")
    page.keyboard.press("Enter")
    page.keyboard.press("Shift+End")
    expect(page.locator("#effect-problems")).to_contain_text("Rule 1: At most 1 in any 2")
    expect(page.locator("#print")).to_be_disabled()
    by_hand = units(page)
    request, job = next_job(page, laptop, "Keep as a job")
    assert job["result"]["orders"] == by_hand and by_hand[-2:] == ["b1", "b2"] and request["instance"] == line
    expect(page.locator("#headline")).to_have_text("This sequence breaks hard rules")

    page.evaluate("window.print = () => dispatchEvent(new Event('beforeprint'))")
    page.click("#print")
    page.emulate_media(media="print")
    expect(page.locator("#paper thead")).to_contain_text(
        re.compile("Night, by hand · Tue 2031-05-06.*breaks hard rules.*Order")
    )
    expect(page.locator("#paper tbody tr:visible")).to_have_count(6)
    expect(page.locator("main")).to_be_hidden()


def test_comparing_with_todays_sequence_and_with_another_job(laptop, visit):
    other = laptop.solve({"name": "Open", "instance": worked_example(horizon="open")})
    page, _ = open_job(visit, laptop, worked_example())
    tab(page, "Compare")
    page.fill("#today", "No.\tModel\n1\tB\n2\tA\n3\tA\n4\tA\n")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#comparison-table tr").last.locator("td")).to_have_text(["Cost", "5", "13", "8 less"])
    page.click("#use-baseline")
    page.select_option("#other-job", other["id"])
    expect(page.locator("#comparison-note")).to_contain_text("The lines differ in: horizon")
    next_job(page, laptop, "Solve with these changes")
    expect(page.locator("#verdict-text")).to_contain_text("8 (61.5 %) less than the current sequence")


def test_advice_in_sentences_and_a_suggestion_solved(laptop, visit):
    page, _ = open_job(visit, laptop, worked_example(horizon="open", time_unit="s"))
    tab(page, "Stations and advice")
    expect(page.locator("#dear-stations")).to_contain_text("S has 2 s of utility work")
    expect(page.locator("#staffing")).to_contain_text("Staff 1 utility worker")
    request, job = next_job(page, laptop, "Try longer: S 10 % longer")
    assert request["instance"]["stations"][0]["length"] == pytest.approx(15.4)
    assert job["result"]["cost"] == pytest.approx(plain.optimum(request["instance"]))
    expect(page.locator("#comparison-table")).to_contain_text("1.4 s less")


def test_a_failed_job_leads_to_its_remedies(laptop, visit):
    models = [{"name": name, "demand": 3} for name in "AB"]
    runs = {"type": "changeover", "feature": "model", "min_run": 3, "name": "<b>Runs</b>"}
    rules = [{"type": "spacing", "feature": "model", "value": "A", "at_most": 1, "in_any": 2}, runs]
    page, _ = open_job(visit, laptop, {"horizon": "open", "models": models, "rules": rules})
    tab(page, "Why")
    page.click("#ask-why")
    expect(page.locator("#why-text")).to_contain_text("it is enough to do without any one of these")
    page.get_by_role("button", name="Show: Without rule 2 (<b>Runs</b>)").click()
    expect(page.locator("#headline")).to_have_text("No broken rule")


def test_more_than_eight_paints_are_told_apart(laptop, visit):
    models = [{"name": f"M{at}", "demand": 1, "features": {"paint": f"P{at}"}} for at in range(14)]
    page, _ = open_job(
        visit,
        laptop,
        {"models": models, "rules": [{"type": "changeover", "feature": "paint", "cost": 1}]},
        time_limit=0.1,
    )
    cells = page.locator("#close-up tr").last.locator("td")
    assert len(set(cells.evaluate_all("cells => cells.map((cell) => cell.style.background)"))) == 14


def test_axe_finds_nothing_serious_in_any_view(laptop, visit):
    def check():
        found = page.evaluate("axe.run()")["violations"]
        assert [(one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")] == []

    page, _ = open_job(visit, laptop, order_line(rules=[NO_TWO | {"penalty": 0.1}], variance_ratio=0.1))
    page.evaluate((files("axe_playwright_python") / "axe.min.js").read_text())
    page.click("#launch-details summary")
    check()
    tab(page, "Orders and rules")
    page.click("#add-rule")
    page.get_by_text("Add an order").click()
    page.click("#options summary")
    check()
    tab(page, "Stations and advice")
    expect_charts(page, "range")
    check()
    tab(page, "Operators")
    expect_charts(page, "movement", "heat")
    check()
    tab(page, "Compare")
    page.fill("#today", "A A A A B B")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#comparison")).to_be_visible()
    check()
    page.set_input_files("#file", PLANT / "no-lengths.csv")
    expect(page.locator("#asking")).to_be_visible()
    check()
