"""What several browser tests do."""

import json

from playwright.sync_api import expect


def upload(page, name, content):
    text = content if isinstance(content, str) else json.dumps(content)
    page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def download(page, button, path):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).press("Enter")
    started.value.save_as(path)
    return path


def expect_charts(page, *names):
    for name in names:
        expect(page.locator(f"#{name} .main-svg").first).to_be_visible()


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def open_job(visit, service, instance, name="Line", **solver):
    job = service.solve({"name": name, "instance": instance, "solver": solver})
    page = visit(service, f"/#{job['id']}")
    expect(page.locator(".unit").first).to_be_visible()
    return page, job


def next_job(page, service, button):
    """Presses a button that makes a job. Returns its request and the job, once the page shows it."""
    with page.expect_response(lambda reply: reply.url.endswith("/verdict")) as verdict:
        page.get_by_role("button", name=button, exact=True).click()
    job_id = verdict.value.url.split("/")[-2]
    expect(page.locator("#headline")).to_be_visible()
    return service.http.get(f"/v1/jobs/{job_id}/request").json(), service.job(job_id)
