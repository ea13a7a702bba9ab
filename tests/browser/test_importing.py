"""Plants' files on the page."""

import os

from playwright.sync_api import expect

from tests.browser.steps import job_on, next_job, open_job, press, set_solver, tab
from tests.support import plant
from tests.support.lines import worked_example


def test_each_plant_file_gives_its_right_result(laptop, visit):
    page = visit(laptop)
    for name, case in plant.CASES.items():
        page.evaluate("location.hash = '/try'")
        expect(page.locator("#welcome")).to_be_visible()
        files = plant.files_of(name)
        page.set_input_files("#file", [path for field, path in files if field == "file"])
        if case.field_name == "observations":
            page.set_input_files("#observations", files[1][1])
        if case.options:
            page.fill("#ask-launch_interval", case.options["launch_interval"])
            page.fill("#ask-length", case.options["length"])
            page.select_option("#ask-horizon", case.options["horizon"])
            page.get_by_role("button", name="Read again").click()
        expect(page.locator("#preview")).to_be_visible()
        warnings = page.locator("#preview-warnings").text_content()
        set_solver(page, 0.2 if case.cost is None else 10)
        page.click("#solve")
        expect(page.locator("#headline")).to_be_visible()
        job = job_on(page)
        instance = laptop.http.get(f"/v1/jobs/{job}/request").json()["instance"]
        plant.check(name, instance, warnings, laptop.job(job)["result"])
    tab(page, "Orders and rules")
    page.set_input_files("#file", plant.PLANT / "uncalculated.xlsx")
    expect(page.get_by_role("alert")).to_contain_text(plant.UNCALCULATED)


def test_pasted_cells_with_headers_that_must_be_explained(laptop, visit):
    page = visit(laptop)
    page.get_by_text("Paste cells from a spreadsheet").click()
    cells = (plant.PLANT / "reference.csv").read_text().replace("model,demand", "Wyrób,Ilość").replace(",", "\t")
    page.fill("#pasted", cells)
    press(page, "Add these cells")
    expect(page.locator("#tables")).to_contain_text("Pasted cells, row 3: not recognised")
    page.get_by_label("Wyrób").select_option("model")
    expect(page.get_by_role("alert")).to_contain_text("have no demand")
    page.get_by_label("Ilość").select_option("demand")
    expect(page.locator("#preview-facts")).to_contain_text("6 units of 2 models on 2 stations")
    page.get_by_label("Wiring").select_option("ignore")
    expect(page.locator("#preview-facts")).to_contain_text("on 1 station")


def test_solve_runs_the_job_on_the_screen_and_a_missing_job_leaves_nothing(laptop, visit):
    page, job = open_job(visit, laptop, worked_example(), "Earlier")
    page.get_by_role("link", name="Try a file").click()
    expect(page.locator("#welcome")).to_be_visible()
    page.set_input_files("#file", plant.PLANT / "reference.csv")
    expect(page.locator("#preview")).to_be_visible()
    page.get_by_role("link", name="Jobs").click()
    page.get_by_role("link", name="Earlier").first.click()
    page.get_by_label("Stay near this plan").uncheck()
    assert next_job(page, laptop, "Solve again")[0]["instance"] == worked_example()
    tab(page, "Orders and rules")
    expect(page.locator("#sources li")).to_have_text(["EarlierRemove"])
    for leave in (lambda: page.evaluate(f"location.hash = '{job['id'][:-12]}{'0' * 12}'"), page.reload):
        leave()
        expect(page.get_by_role("alert")).to_have_text("There is no such job.")
        expect(page.locator("#download-xlsx")).to_be_hidden()
        expect(page.locator("#solve")).to_be_hidden()


def test_a_changed_file_and_a_hidden_override_are_not_used_without_a_word(laptop, visit, tmp_path):
    (file := tmp_path / "line.csv").write_text((plant.PLANT / "reference.csv").read_text())
    os.utime(file, (1e9, 1e9))
    page = visit(laptop)
    page.set_input_files("#file", file)
    page.click("#options summary")
    page.fill("#launch_interval", "55")
    page.click("#options summary")
    expect(page.locator("#preview-facts")).to_contain_text("every 55")
    expect(page.locator("#sources")).to_contain_text("Launch interval (takt): 55")
    file.write_text(file.read_text().replace("Alder,3", "Alder,4"))
    page.click("#solve")
    expect(page.get_by_role("alert")).to_contain_text("line.csv has changed on disk")
    page.set_input_files("#file", plant.PLANT / "erp-header.csv")
    expect(page.locator("#preview-facts")).to_contain_text("every 60")


def test_on_a_tablet_what_was_read_is_in_view(laptop, visit):
    page = visit(laptop)
    page.set_viewport_size({"width": 768, "height": 1024})
    page.select_option("#example", "small-line")
    expect(page.locator("#preview-table")).to_be_in_viewport(ratio=1)
    expect(page.locator("#solve")).to_be_in_viewport()


def test_one_line_is_chosen_from_a_list_of_several(laptop, visit, tmp_path):
    (listed := tmp_path / "orders.csv").write_text("Order,Model,Line,Quantity\nK1,A,L1,2\nK2,B,L2,5\nK3,B,L1,1\n")
    (line := tmp_path / "line.csv").write_text("takt,10\nmodel,Weld\nlength,14\nA,13\nB,6\n")
    page = visit(laptop)
    page.set_input_files("#file", [line, listed])
    expect(page.locator("#preview")).to_contain_text("8 units")
    page.get_by_text("Time study and reading options").click()
    page.fill("#where", "Line:L1")
    page.locator("#where").blur()
    expect(page.locator("#preview")).to_contain_text("3 units")
