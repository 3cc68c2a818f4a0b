import pytest
from playwright.sync_api import expect

from tests.browser.chromium import chromium

expect.set_options(timeout=60_000)  # only to keep a failure from hanging
KEEP_SOCKET = "WebSocket = class extends WebSocket { constructor(url) { super(url); window.lastSocket = this; } }"


@pytest.fixture(scope="session")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def visit(browser, stack):
    """Opens the page. A script error, or a breach of the content security policy, fails the test."""
    errors = []

    def opened(port, device, token=""):
        page = stack.enter_context(browser.new_context(**device)).new_page()
        page.set_default_timeout(60_000)
        page.add_init_script(KEEP_SOCKET)
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
        page.goto(f"http://edgecw.local:{port}/" + f"#token={token}" * bool(token))
        return page

    yield opened
    assert not errors
