"""A planner's daily tasks."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    add_rule,
    check_access,
    expect_charts,
    expect_error,
    holding,
    is_asked_before_leaving,
    next_job,
    open_job,
    press,
    set_solver,
    tab,
    upload,
)
from tests.support import plain
from tests.support.gap_lines import family_line
from tests.support.lines import ROOT, order_line, worked_example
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
    page.fill("[name=id]", "rush")
    page.fill("[name=due]", "2031-05-07 00:00")
    page.fill("[name=late_cost]", "100")
    page.locator("#order-form").get_by_label("roof").fill("x")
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
    add_rule(page, "spacing", feature="model", value="A", at_most=1, in_any=2)
    expect(page.get_by_role("alert")).to_contain_text("only 2 fit")
    page.fill("[name=penalty]", "5")
    press(page, "Take this rule")
    page.get_by_label("Edit rule 1").click()
    page.fill("[name=penalty]", "7")
    press(page, "Take this rule")
    expect(page.locator("#rules")).to_contain_text("penalty 7")
    add_rule(page, "level", feature="model")
    page.click("#add-rule")
    page.select_option("#rule-type", "changeover")
    page.fill("#rule-form [name=feature]", "model")
    page.get_by_label("Table of").select_option("cost")
    page.get_by_label("From A to B").fill("3")
    press(page, "Take this rule")
    expect(page.locator("#rules li")).to_have_count(3)
    page.get_by_label("Remove rule 2").click()
    set_solver(page, 10, priority="high")
    page.get_by_label("Stay near this plan").uncheck()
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
    page.locator(".unit").nth(1).click()
    expect(page.locator("#places-text")).to_contain_text("the frozen units at 1 position")
    page.locator(".unit").nth(1).drag_to(page.locator(".unit").last)
    moved = [start[0], *start[2:], start[1]]
    cost = laptop.http.post("/v1/evaluations", json={"instance": line, "sequence": moved}).json()["cost"]
    expect(page.locator("#effect")).to_contain_text(f"After 1 move: cost {cost:g} (")
    assert units(page) == moved
    page.keyboard.press("Shift+ArrowLeft")
    expect(page.locator("#effect")).to_contain_text("After 2 moves")
    page.click("#undo")
    page.keyboard.press("Control+z")
    expect(page.locator("#effect")).to_be_empty()
    assert units(page) == start

    page.fill("#find", "B1")
    page.keyboard.press("Enter")
    expect(page.locator("#chosen")).to_contain_text(f"Position {start.index('b1') + 1} · b1")
    page.keyboard.press("Shift+End")
    expect(page.locator(".unit").last).to_have_text("b1")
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
    expect(page.locator("#paper")).to_have_class(re.compile("ready"))
    page.click("#print")
    page.emulate_media(media="print")
    expect(page.locator("#paper thead")).to_contain_text(
        re.compile("Night, by hand · Tue 2031-05-06.*breaks hard rules.*Order")
    )
    expect(page.locator("#paper tbody tr:visible")).to_have_count(6)
    expect(page.locator("#result")).to_be_hidden()


def test_comparing_with_todays_sequence_and_with_another_job(laptop, visit):
    other = laptop.solve({"name": "Open", "instance": worked_example(horizon="open")})
    page, _ = open_job(visit, laptop, worked_example())
    tab(page, "Compare")
    page.fill("#today", "No.\tModel\n1\tB\n2\tA\n3\tA\n4\tA\n")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#comparison-table tr").last.locator("td")).to_have_text(["Cost", "5", "13", "8 less"])
    press(page, "Use today's sequence as the baseline")
    page.select_option("#other-job", other["id"])
    expect(page.locator("#comparison-note")).to_contain_text("The lines differ in: horizon")
    page.get_by_label("Stay near this plan").uncheck()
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
    page.get_by_role("link", name="Find a remedy").click()
    expect(page.locator("#why-text")).to_contain_text("it is enough to do without any one of these")
    page.get_by_role("button", name="Take this remedy: Without rule 2 (<b>Runs</b>)").click()
    expect(page.locator("#headline")).to_have_text("No broken rule")
    page.get_by_role("link", name="Jobs").click()
    expect(page.locator("#jobs tbody tr").first).to_contain_text("Line, with a remedy")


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
    page, _ = open_job(visit, laptop, order_line(rules=[NO_TWO | {"penalty": 0.1}], variance_ratio=0.1))
    page.click("#launch-details summary")
    check_access(page)
    tab(page, "Orders and rules")
    page.click("#add-rule")
    page.get_by_text("Add an order").click()
    page.click("#options summary")
    check_access(page)
    tab(page, "Stations and advice")
    expect_charts(page, "range")
    check_access(page)
    tab(page, "Operators")
    expect_charts(page, "movement", "heat")
    check_access(page)
    tab(page, "Compare")
    page.fill("#today", "A A A A B B")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#comparison")).to_be_visible()
    check_access(page)
    tab(page, "Orders and rules")
    page.set_input_files("#file", PLANT / "no-lengths.csv")
    expect(page.locator("#asking")).to_be_visible()
    check_access(page)


def test_solving_again_stays_near_the_plan_and_has_it_as_its_parent(laptop, visit):
    orders = [{"id": f"K{at}", "model": "AB"[at % 3 == 0]} for at in range(60)]
    line = worked_example(horizon="open", orders=orders)
    line["models"] = [model | {"demand": 0} for model in line["models"]]
    shuffled = [f"K{7 * at % 60}" for at in range(60)]
    page, old = open_job(visit, laptop, line, name="Day", initial_sequence=shuffled, max_iterations=20_000)
    for _ in range(2):  # The second time, the first one's rule is replaced.
        plan = old["result"]["orders"]
        tab(page, "Orders and rules")
        expect(page.locator("#rules li")).to_have_count(0)
        page.fill("#order-filter", plan[-1])
        press(page, f"Remove order {plan[-1]}")
        request, new = next_job(page, laptop, "Solve with these changes")
        assert new["parent"] == old["id"] and [rule["type"] for rule in request["instance"]["rules"]] == ["stability"]
        assert sum(abs(at - plan.index(order)) <= 3 for at, order in enumerate(new["result"]["orders"])) >= 54
        old = new


def test_what_was_refused_or_not_sent_stops_solve_once(laptop, visit):
    page, job = open_job(visit, laptop, order_line())
    tab(page, "Orders and rules")
    page.fill("#keep-count", "110")
    page.click("#solve")
    expect_error(page, "The plan has 6 units")
    expect(page.locator("#keep-count")).to_have_value("0")
    page.get_by_text("Add an order").click()
    page.fill("[name=id]", "half typed")
    page.click("#solve")
    expect_error(page, "The order in the form has not been added")
    assert job["id"] in page.url
    assert "frozen" not in next_job(page, laptop, "Solve again")[0]["instance"]


def test_edits_outlast_every_new_reading_or_are_named(laptop, visit):
    times = "takt,10\nmodel,demand,Weld,Paint\nlength,,14,14\nA,3,13,9\nB,3,6,9\n"
    page = visit(laptop)
    upload(page, "line.csv", times)
    add_rule(page, "spacing", feature="model", value="B", at_most=1, in_any=2)
    page.get_by_text("Add an order").click()
    page.fill("[name=id]", "rush")
    press(page, "Add the order")
    next_job(page, laptop, "Solve with these changes")
    tab(page, "Orders and rules")
    page.get_by_label("Column Paint").select_option("ignore")
    expect(page.locator("#preview-facts")).to_contain_text("7 units of 2 models on 1 station")
    page.get_by_text("Paste cells").click()
    page.fill("#pasted", "Order\tModel\nK1\tA\nK2\tA\nK3\tA\nK4\tA")
    press(page, "Add these cells")
    expect(page.locator("#preview-facts")).to_contain_text("8 units")
    instance = next_job(page, laptop, "Solve with these changes")[0]["instance"]
    assert instance["rules"][0] == NO_TWO and instance["orders"][-1]["id"] == "rush"
    tab(page, "Orders and rules")
    upload(page, "other.csv", times.replace("B,", "C,"))
    expect(page.locator("#left-out")).to_contain_text("A rule is added: At most 1 in any 2 with 'model' = 'B'")
    expect(page.locator("#changes")).to_contain_text("Order rush is added")


def test_solve_waits_for_an_order_that_is_on_its_way(laptop, visit):
    page, _ = open_job(visit, laptop, worked_example())
    tab(page, "Orders and rules")
    page.get_by_text("Add an order").click()
    page.fill("[name=id]", "rush")
    with holding(page, "**/page/changes"):
        press(page, "Add the order")
        press(page, "Solve again")
    expect(page.locator(".unit", has_text="rush")).to_be_visible()


def test_a_rule_that_is_taken_late_leaves_the_keyboard_where_it_is(laptop, visit):
    page, _ = open_job(visit, laptop, worked_example())
    tab(page, "Orders and rules")
    with holding(page, "**/page/changes"):
        add_rule(page, "spacing", feature="model", value="B", at_most=1, in_any=2)
        page.get_by_text("Add an order").click()
        page.focus("[name=id]")
    expect(page.locator("#add-rule")).to_be_visible()
    expect(page.locator("[name=id]")).to_be_focused()


def test_files_are_added_to_a_job_that_was_opened_by_its_link(laptop, visit):
    page, job = open_job(visit, laptop, worked_example(horizon="open", rules=[NO_TWO]))
    tab(page, "Orders and rules")
    upload(page, "more.csv", "Order,Model\nK1,B\nK2,B\n", "#more-files")
    expect(page.locator("#preview-orders")).to_contain_text("K2")
    request, new = next_job(page, laptop, "Solve with these changes")
    assert request["instance"]["rules"][0] == NO_TWO and new["parent"] == job["id"]


def test_a_job_is_saved_as_a_line_with_its_orders(laptop, visit):
    orders = [{"id": "K1", "model": "A", "due": "2031-05-06", "features": {"roof": True}}, {"id": "K2", "model": "B"}]
    line = order_line(orders=orders, rules=[NO_TWO, {"type": "stability", "plan": ["K2"]}], frozen=["K1"])
    page, job = open_job(visit, laptop, line)
    page.get_by_role("link", name="Save as a line").click()
    page.fill("#line-name", job["id"])
    press(page, "Save the line")
    press(page, "Take the list and plan")
    expect(page.locator("#differences-panel")).to_contain_text("It has 2 units")
    assert laptop.http.get(f"/v1/lines/{job['id']}").json()["instance"]["rules"] == [NO_TWO]


def test_a_job_with_gaps_is_shown_moved_edited_and_solved_again(laptop, visit):
    line = family_line()
    line["rules"][0] = line["rules"][0] | {"pairs": [{"after": "a", "next": "b", "gaps": 3}]}
    page, job = open_job(visit, laptop, line, max_iterations=5_000, threads=1)
    planned = ["B", "(gap)", "(gap)", "A1", "(gap)", "A2"]
    assert units(page) == planned
    expect(page.locator("#result-name")).to_contain_text("3 units and 3 gaps")
    page.locator(".unit").nth(1).click()
    expect(page.locator("#chosen")).to_contain_text("Position 2 · (gap)")
    page.locator(".unit").first.click()
    page.fill("#move-to", "6")
    expect(page.locator("#move-note")).to_contain_text("In the way at position 7")
    check_access(page)
    page.press("#move-to", "Enter")
    expect(page.locator(".unit")).to_have_text(["A1", "(gap)", "A2", "(gap)", "(gap)", "(gap)", "B"])
    expect(page.locator("#effect")).to_contain_text("After 1 move: cost 30 (+12)")
    press(page, "Undo")
    expect(page.locator(".unit")).to_have_text(planned)
    page.locator(".unit").first.press("Shift+ArrowRight")
    expect(page.locator(".unit")).to_have_text(["A1", *["(gap)"] * 3, "B", *["(gap)"] * 3, "A2"])
    press(page, "Undo")
    tab(page, "Operators")
    expect(page.locator("#movement .annotation")).to_have_count(3)
    tab(page, "Orders and rules")
    page.get_by_label("Edit rule 1").click()
    for figure, text in (("cost", "1"), ("time", "10")):
        page.get_by_label("Table of").select_option(figure)
        page.get_by_label("From b to a").fill(text)
    press(page, "Take this rule")
    expect(page.locator("#changes li")).to_have_count(1)
    page.get_by_label("Edit rule 2").click()
    press(page, "Add a delivery")
    page.get_by_label("Arrives").last.fill("2031-05-06T08:30")
    page.get_by_label("Parts", exact=True).last.fill("2")
    press(page, "Take this rule")
    expect(page.locator("#changes li")).to_have_count(2)
    page.fill("#keep-count", "3")
    page.keyboard.press("Tab")
    expect(page.locator("#changes")).to_contain_text("Keep the first 3 positions")
    request, new = next_job(page, laptop, "Solve with these changes")
    line["rules"][0]["pairs"].append({"after": "b", "next": "a", "cost": 1, "time": 10})
    line["rules"][1]["deliveries"].append({"at": "2031-05-06T08:30", "quantity": 2})
    assert request["instance"]["rules"][:2] == line["rules"] and request["instance"]["frozen"] == ["B", None, None]
    assert new["result"]["sequence"] == job["result"]["sequence"]


def test_moves_by_hand_outlast_other_views_and_discarded_changes(laptop, visit):
    page, _ = open_job(visit, laptop, order_line(), name="Moved")
    page.locator(".unit").first.press("Shift+ArrowRight")
    expect(page.locator("#effect")).to_contain_text("After 1 move")
    moved = units(page)
    tab(page, "Orders and rules")
    page.fill("#keep-count", "3")
    page.keyboard.press("Tab")
    expect(page.locator("#changes")).to_contain_text("Keep the first 3 units")
    tab(page, "Plan")
    press(page, "Undo")
    expect_error(page, "units that you have frozen")
    assert page.locator(".unit.frozen").all_text_contents() == moved[:3]
    press(page, "Discard them")
    expect(page.locator(".unit.frozen")).to_have_count(0)
    page.get_by_role("link", name="Jobs").click()
    page.get_by_role("link", name="Moved").first.click()
    expect(page.locator(".unit")).to_have_text(moved)
    assert is_asked_before_leaving(page)


def test_the_shipped_example_brings_its_settings_without_a_warning(laptop, visit):
    page = visit(laptop)
    page.set_input_files("#file", ROOT / "examples" / "job.json")
    expect(page.locator("#preview")).to_be_visible()
    expect(page.locator("#preview")).not_to_contain_text("solver settings")
    expect(page.locator("#objective")).to_have_value("expected")
