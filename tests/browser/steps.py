"""What several browser tests do."""

import contextlib
import json
from importlib.resources import files
from urllib.parse import quote

from playwright.sync_api import expect

AXE = (files("axe_playwright_python") / "axe.min.js").read_text()


def upload(page, name, content, field="#file"):
    text = content if isinstance(content, str) else json.dumps(content)
    page.set_input_files(field, {"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def download(page, button, path):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).press("Enter")
    started.value.save_as(path)
    return path


def press(place, name):
    place.get_by_role("button", name=name, exact=True).click()


@contextlib.contextmanager
def holding(page, address):
    """The next request to such an address reaches the service only after the block."""
    held = []
    page.route(address, lambda route: route.fallback() if held else held.append(route))
    yield
    while not held:
        page.wait_for_timeout(20)
    held[0].fallback()


def expect_charts(page, *names):
    for name in names:
        expect(page.locator(f"#{name} .main-svg").first).to_be_visible()


def expect_error(page, text):
    expect(page.locator("#error:visible")).to_contain_text(text)


def expect_notice(page, text):
    expect(page.locator("#notice")).to_contain_text(text)


def check_access(page):
    """axe finds nothing serious in what is on the screen."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE)
    found = page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
    assert [(one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")] == []


def card(page, title):
    return page.locator("section.card", has=page.get_by_role("heading", name=title))


def column(place, number):
    return place.locator(f"tbody tr:not(:has([colspan])) td:nth-child({number})").all_text_contents()


def is_asked_before_leaving(page):
    return page.evaluate("!dispatchEvent(new Event('beforeunload', {cancelable: true}))")


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def view(page, name):
    """One of a saved line's."""
    link = page.get_by_role("navigation", name="Views of the line").get_by_role("link", name=name)
    link.click()
    expect(link).to_have_attribute("aria-current", "page")
    expect(page.locator("#line-view")).not_to_be_empty()


def line_address(name, part):
    return f"/#/lines/{quote(name, safe='')}/{part}"


def job_on(page):
    return page.url.partition("#/jobs/")[2][:36]


def set_solver(page, seconds, **choices):
    page.click("#settings-summary")
    page.fill("#seconds", str(seconds))
    for name, value in choices.items():
        page.select_option(f"#{name}", value)
    page.click("#settings-summary")


def add_rule(page, kind, **fields):
    page.click("#add-rule")
    page.select_option("#rule-type", kind)
    for name, value in fields.items():
        control = page.locator(f"#rule-form [name={name}]")
        (control.select_option if name == "per" else control.fill)(str(value))
    press(page, "Take this rule")
    expect(page.locator("#add-rule:visible, #error:visible, #rule-form[aria-busy]").first).to_be_visible()


def open_job(visit, service, instance, name="Line", **solver):
    job = service.solve({"name": name, "instance": instance, "solver": solver})
    page = visit(service, f"/#{job['id']}")
    expect(page.locator(".unit").first).to_be_visible()
    return page, job


def next_job(page, service, button):
    """Presses a button that makes a job. Returns its request and the job, once the page shows it."""
    with page.expect_response(lambda reply: reply.url.endswith("/verdict")) as verdict:
        press(page, button)
    job_id = verdict.value.url.split("/")[-2]
    expect(page.locator("#headline")).to_be_visible()
    return service.http.get(f"/v1/jobs/{job_id}/request").json(), service.job(job_id)
