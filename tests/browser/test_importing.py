"""Plants' files on the page."""

from playwright.sync_api import expect

from tests.support import plant


def test_each_plant_file_gives_its_right_result(laptop, visit):
    page = visit(laptop)
    for name, case in plant.CASES.items():
        page.goto(laptop.url)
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
        page.click("#solve")
        expect(page.locator("#headline")).to_be_visible()
        job = page.url.split("#")[1]
        instance = laptop.http.get(f"/v1/jobs/{job}/request").json()["instance"]
        plant.check(name, instance, warnings, laptop.job(job)["result"])
    page.set_input_files("#file", plant.PLANT / "uncalculated.xlsx")
    expect(page.get_by_role("alert")).to_contain_text(plant.UNCALCULATED)


def test_pasted_cells_with_headers_that_must_be_explained(laptop, visit):
    page = visit(laptop)
    page.get_by_text("Paste cells from a spreadsheet").click()
    cells = (plant.PLANT / "reference.csv").read_text().replace("model,demand", "Wyrób,Ilość").replace(",", "\t")
    page.fill("#pasted", cells)
    page.click("#add-pasted")
    expect(page.locator("#tables")).to_contain_text("Pasted cells, row 3: not recognised")
    page.get_by_label("Wyrób").select_option("model")
    expect(page.get_by_role("alert")).to_contain_text("have no demand")
    page.get_by_label("Ilość").select_option("demand")
    expect(page.locator("#preview-facts")).to_contain_text("6 units of 2 models on 2 stations")
    page.get_by_label("Wiring").select_option("ignore")
    expect(page.locator("#preview-facts")).to_contain_text("on 1 station")
