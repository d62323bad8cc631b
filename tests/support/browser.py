"""A real Chromium, and abcplay serving its page."""

import re
import shutil
import subprocess
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from support.process import ABCPLAY, PATIENCE, running, wait_for
from support.servers import need

_IS_REDRAWN = """() => [...document.querySelectorAll("div.staff")].every(
    box => Math.abs(box.clientWidth - box.firstChild?.getAttribute("width")) < 20)"""
PHONE = {"viewport": {"width": 360, "height": 700}, "has_touch": True}

expect.set_options(timeout=PATIENCE * 1000)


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
    page.on(
        "request", lambda r: r.url.startswith((address, "data:", "blob:")) or faults.append(r.url)
    )
    try:
        page.goto(address)
        page.wait_for_selector(
            "#staff g.note, #failure:not([hidden]), #problems li", state="attached"
        )
        yield page
    finally:
        context.close()
    assert faults == []


@contextmanager
def visiting(browser, words, env, **options):
    """abcplay with its page open. A fault that its server reports fails the test."""
    with serving(words, env) as (process, address):
        with tab(browser, address, **options) as page:
            page.process = process
            yield page
        process.terminate()
        errors = process.stderr.read()
        assert "a fault in abcplay" not in errors and "Traceback" not in errors, errors


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def panel(page, name):
    """Unfolded, if it was not."""
    tab = page.get_by_role("navigation").get_by_role("button", name=name)
    if tab.get_attribute("aria-expanded") == "false":
        tab.click()
    return page.get_by_role("complementary", name=name)


def fold_panels(page):
    while page.get_by_role("complementary").count():
        page.keyboard.press("Escape")
    wait_for(lambda: page.evaluate(_IS_REDRAWN))  # or a note could move from under a click


def note_id(text, piece):
    """Of the note that a piece of the text starts with."""
    return f"n{text.index(piece)}"


def head(page, text, piece):
    return page.locator(f"#{note_id(text, piece)} g.notehead")


def see_notes(page, kind, text, *pieces):
    """Wait until just these notes have a class."""
    script = f"() => [...document.querySelectorAll('g.note.{kind}')].map(note => note.id)"
    wanted = {note_id(text, piece) for piece in pieces}
    wait_for(lambda: set(page.evaluate(script)) == wanted, lambda: str(page.evaluate(script)))


def hear(recorder, pitches, since):
    """Wait for this run of notes, with none between."""
    wanted = f" {' '.join(map(str, pitches))} "
    recorder.wait(lambda: wanted in f" {' '.join(map(str, recorder.struck(since=since)))} ")
    return len(recorder.messages)


def record_text(page, selector):
    """Gives a function for the texts that an element has had since, however briefly."""
    texts = page.locator(selector).evaluate_handle("""element => {
        const texts = [];
        const note = () => texts.at(-1) === element.textContent || texts.push(element.textContent);
        new MutationObserver(note).observe(element, {childList: true, subtree: true});
        return texts;
    }""")
    return texts.json_value


def download(page, kind):
    with page.expect_download() as coming:
        panel(page, "Download").get_by_role("button", name=re.compile(f"^{kind}")).click()
    return coming.value


def text_of_pdf(data):
    need("pdftotext")
    done = subprocess.run(["pdftotext", "-", "-"], input=data, capture_output=True, check=True)
    return done.stdout.decode()


def check_access(page):
    """Nothing that axe-core objects to, and nothing wider than the window."""
    results = Axe().run(page, {"exclude": [["div.staff > svg"]]})
    assert results.violations_count == 0, results.generate_report()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
