"""A real Chromium, and abcplay serving its page."""

import re
import shutil
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from support.process import ABCPLAY, PATIENCE, running
from support.servers import need


@contextmanager
def chromium():
    need("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def serving(words, env):
    """The process, with no terminal, and the address that it prints."""
    with running([*ABCPLAY, "--sheet", *words], {"BROWSER": "true"} | env) as process:
        found = next(
            filter(None, (re.search(r"http://\S+", line) for line in process.stdout)), None
        )
        assert found, process.stderr.read()
        yield process, found[0]


@contextmanager
def tab(browser, address, **options):
    """A tab with the staff drawn. A script error or a request to another place fails the test."""
    context = browser.new_context(**options)
    page = context.new_page()
    page.set_default_timeout(PATIENCE * 1000)
    faults = []
    page.on("pageerror", faults.append)
    page.on("request", lambda r: r.url.startswith((address, "data:")) or faults.append(r.url))
    try:
        page.goto(address)
        page.wait_for_selector(
            "#staff g.note, #failure:not([hidden]), #problems li", state="attached"
        )
        yield page
    finally:
        context.close()
    assert faults == []
