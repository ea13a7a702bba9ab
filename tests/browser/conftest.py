import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.processes import HEADLESS_SHELL, QUIET_BROWSER, chromium


@pytest.fixture(scope="module")
def browser():
    program = chromium(HEADLESS_SHELL)
    expect.set_options(timeout=int(os.environ.get("TAKTLINE_TEST_PATIENCE", 60)) * 1000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET_BROWSER)


@pytest.fixture
def faults():
    return []


@pytest.fixture
def visit(browser, faults):
    """Opens a service's page. The test fails if the page asks for anything elsewhere, or if a script fails."""
    context = browser.new_context(viewport={"width": 1360, "height": 900})

    def open_page(service, path="/#/try", key=None):
        def guard(route):
            if route.request.url.startswith(f"{service.url}/"):
                route.continue_()
            else:
                faults.append(route.request.url)
                route.abort()

        context.route("**", guard)
        page = context.new_page()
        page.set_default_timeout(int(os.environ.get("TAKTLINE_TEST_PATIENCE", 30)) * 1000)
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        page.goto(service.url + path)
        if key:
            page.fill("#key", key)
            page.keyboard.press("Enter")
        return page

    yield open_page
    context.close()
    assert faults == []
