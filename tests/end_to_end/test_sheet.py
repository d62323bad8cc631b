"""The page of `--sheet` in real Chromium, with the MIDI that arrives at a real port."""

import http.client
import json
import re
import socket
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from support.browser import chromium, serving, tab
from support.process import ABCPLAY, PATIENCE, SAMPLES, run, soundless, wait_for
from support.pseudo_terminal import in_terminal

expect.set_options(timeout=PATIENCE * 1000)

# A bar lasts a minute, so nothing moves on until it is told to.
SLOW = """X:1
T:Slow <script>document.title=1</script>
M:4/4
L:1/2
Q:1/4=4
K:C
V:1 name="<b>High"
|: c d | e f :| g a |]
w: one two three four five six
w: un deux trois quatre
V:2 name=Low
|: C2 | E2 :| G2 |]

X:2
T:Second
L:1/1
Q:1/4=4
K:G
b|]
"""
QUICK = "X:1\nT:Quick\nM:2/4\nL:1/4\nQ:1/4=300\nK:C\nCD|EF|GA|Bc|]\n"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def start(browser, recorder, tmp_path):
    with ExitStack() as stack:

        def start(text, *options, **view):
            (tmp_path / "tune.abc").write_text(text, "utf-8")
            words = ["-p", "recorder", tmp_path / "tune.abc", *options]
            process, address = stack.enter_context(serving(words, recorder.env))
            page = stack.enter_context(tab(browser, address, **view))
            page.process = process
            return page

        yield start


def name(text, piece):
    """The id of the note that a piece of the text starts with."""
    return f"n{text.index(piece)}"


def head(page, text, piece):
    return page.locator(f"#{name(text, piece)} g.notehead")


def see_lit(page, text, *pieces):
    script = "() => [...document.querySelectorAll('g.note.playing')].map(note => note.id)"
    wanted = {name(text, piece) for piece in pieces}
    wait_for(lambda: set(page.evaluate(script)) == wanted, lambda: str(page.evaluate(script)))


def test_the_page_follows_every_voice_and_verse_through_a_repeat(start):
    page = start(SLOW)
    see_lit(page, SLOW, "c d", "C2")
    expect(page.locator("g.verse.sung")).to_have_text("one")
    page.keyboard.press("ArrowRight")
    see_lit(page, SLOW, "e f", "E2")
    page.keyboard.press("ArrowRight")
    see_lit(page, SLOW, "c d", "C2")
    expect(page.locator("g.verse.sung")).to_have_text("un")
    expect(page.locator("#place")).to_have_text("Bar 1, pass 2")


def test_a_click_plays_from_that_very_note(start, recorder):
    page = start(SLOW)
    recorder.wait(lambda: len(recorder.sounding()) == 2)
    page.keyboard.press("Space")
    recorder.wait(lambda: not recorder.sounding())
    since = len(recorder.messages)
    head(page, SLOW, "f :|").click(force=True)
    recorder.wait(lambda: sorted(recorder.struck(since=since)) == [64, 77])
    see_lit(page, SLOW, "f :|", "E2")


def test_the_page_stays_at_the_end_until_the_user_quits(start, recorder):
    page = start(QUICK)
    expect(page.locator("#place")).to_contain_text("The end")
    assert recorder.struck() == [60, 62, 64, 65, 67, 69, 71, 72]
    head(page, QUICK, "A|B").click(force=True)
    recorder.wait(lambda: recorder.struck()[8:] == [69, 71, 72])
    page.get_by_role("button", name="Quit").click()
    assert page.process.wait(PATIENCE) == 0
    expect(page.locator("#place")).to_contain_text("abcplay has stopped")


@pytest.mark.parametrize("way", ["drag", "shift-click"])
def test_marked_bars_loop_and_are_shown(start, recorder, way):
    page = start(QUICK)
    expect(page.locator("#place")).to_contain_text("The end")
    first, last = head(page, QUICK, "F|G"), head(page, QUICK, "GA|")
    if way == "drag":
        last.drag_to(first, force=True)
    else:
        first.click(force=True)
        last.click(force=True, modifiers=["Shift"])
    recorder.wait(lambda: " ".join(["64 65 67 69"] * 3) in " ".join(map(str, recorder.struck())))
    expect(page.locator("g.measure.looped g.note")).to_have_count(4)
    since = len(recorder.messages)
    page.get_by_role("button", name="Loop").click()
    recorder.wait(lambda: recorder.struck(since=since)[-2:] == [71, 72])
    expect(page.locator("g.measure.looped")).to_have_count(0)


def test_transposing_moves_the_sound_and_redraws_the_staff(start, recorder):
    page = start(SLOW)
    expect(page.locator("g.keyAccid")).to_have_count(0)
    for _ in range(2):
        page.get_by_role("button", name="Transpose up").click()
    recorder.wait(lambda: sorted(pitch for _, pitch in recorder.sounding()) == [62, 74])
    expect(page.locator("g.keyAccid")).to_have_count(4)  # D major on two staves
    see_lit(page, SLOW, "c d", "C2")


def test_a_voice_is_muted_by_its_button_and_by_its_key(start, recorder):
    page = start(SLOW)
    button = page.get_by_role("button", name="Mute Low")
    button.focus()
    page.keyboard.press("Enter")
    recorder.wait(lambda: recorder.sounding() == [(0, 72)])
    expect(button).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("2")
    recorder.wait(lambda: len(recorder.sounding()) == 2)


@pytest.mark.parametrize("options", [[], ["--set"]])
def test_a_book_lists_its_tunes(start, recorder, options):
    page = start(SLOW, *options)
    page.get_by_role("button", name="2. Second").click()
    recorder.wait(lambda: recorder.sounding() == [(0, 83)])
    see_lit(page, SLOW, "b|]")
    page.keyboard.press("n")  # there is none, and the page stays
    page.get_by_role("button", name="Previous tune").click()
    see_lit(page, SLOW, "c d", "C2")


def test_text_from_a_tune_stays_text(start):
    page = start(SLOW)
    expect(page).to_have_title("Slow <script>document.title=1</script>")
    expect(page.get_by_role("button", name="Mute <b>High")).to_have_text("<b>High")
    assert page.locator("main script, body b").count() == 0


def test_a_save_redraws_the_staff_and_shows_problems_at_their_place(start, tmp_path):
    page = start(QUICK, "--watch")
    slip = QUICK.replace("EF|", "EFG|")
    (tmp_path / "tune.abc").write_text(slip)
    expect(page.locator("#problems")).to_contain_text("bar 2 is too long")
    expect(page.locator("g.note.problem")).to_have_id(name(slip, "EFG"))
    (tmp_path / "tune.abc").write_text("X:1\nT:Quick\nK:C\n")
    expect(page.locator("#problems")).to_contain_text("there is no music")
    (tmp_path / "tune.abc").write_text("")
    expect(page.locator("#failure")).to_contain_text("There is no tune")
    (tmp_path / "tune.abc").write_text(QUICK)
    expect(page.locator("#staff g.note")).to_have_count(8)
    expect(page.locator("#problems li")).to_have_count(0)


def test_a_narrow_dark_page_scrolls_to_the_music_and_prints_without_its_controls(start):
    text = SLOW.split("V:1")[0] + "c d|" * 40 + "e f|]\n"
    page = start(text, viewport={"width": 360, "height": 640}, color_scheme="dark")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    colour = page.locator("#staff g.note:not(.playing)").first.evaluate(
        "n => getComputedStyle(n).fill"
    )
    assert min(map(int, re.findall("[0-9]+", colour))) > 200
    expect(head(page, text, "e f")).not_to_be_in_viewport()
    for _ in range(40):
        page.keyboard.press("ArrowRight")
    expect(head(page, text, "e f")).to_be_in_viewport()
    page.wait_for_selector("body.has-paper")
    page.emulate_media(media="print")
    expect(page.locator("header")).to_be_hidden()
    expect(page.locator("#paper img").first).to_be_visible()


def test_the_terminal_and_the_page_agree(browser, recorder, tmp_path):
    (tmp_path / "tune.abc").write_text(SLOW)
    command = [*ABCPLAY, "--sheet", "-p", "recorder", tmp_path / "tune.abc"]
    with in_terminal(command, recorder.env | {"BROWSER": "true"}) as terminal:
        terminal.see("q quit", "http://127.0.0.1:")
        with tab(browser, re.search(r"http://\S+", terminal.text())[0]) as page:
            terminal.press("-")
            expect(page.locator("#speed")).to_have_text("95%")
            page.get_by_role("button", name="Pause").click()
            terminal.see("paused")


def test_the_browser_is_opened_and_the_page_works_with_no_sound_device(browser, tmp_path):
    opener = tmp_path / "opener"
    opener.write_text(
        f'#!/bin/sh\necho "$1" > {tmp_path}/part && mv {tmp_path}/part {tmp_path}/opened\n'
    )
    opener.chmod(0o755)
    with serving([SAMPLES / "reel.abc"], soundless(BROWSER=str(opener))) as (_, address):
        wait_for((tmp_path / "opened").exists)
        assert (tmp_path / "opened").read_text() == address + "\n"
        with tab(browser, address) as page:
            expect(page.locator("#output")).to_contain_text("no sound device")


def ask(address, path, method="GET", body=None, **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=PATIENCE)
    try:
        connection.request(method, path, body, headers)
        return connection.getresponse().status
    finally:
        connection.close()


def test_only_the_page_itself_is_answered():
    with serving([SAMPLES / "reel.abc"], soundless()) as (process, address):
        secret, quit = urlsplit(address).path, json.dumps(["quit"])
        assert address.startswith("http://127.0.0.1:") and ask(address, secret) == 200
        assert {
            ask(address, path) for path in ("/", "/live/main.js", "/x/events", secret[:-2] + "/")
        } == {403}
        assert ask(address, secret, Host="tunes.example") == 403
        assert ask(address, secret + "command", "POST", quit, Origin="http://tunes.example") == 403
        assert ask(address, "/x/command", "POST", quit) == 403
        assert {
            ask(address, secret + path) for path in ("server.py", "../page.py", "%2e%2e/x")
        } == {404}
        for body in "", "[]", "{", '["play", -1]', '["speed", 99]', '["saved"]':
            assert ask(address, secret + "command", "POST", body) == 400
        assert process.poll() is None


def test_a_stalled_tab_does_not_hold_up_the_music(recorder, tmp_path):
    (tmp_path / "tune.abc").write_text(QUICK)
    with serving(["-p", "recorder", "--loop", tmp_path / "tune.abc"], recorder.env) as (_, address):
        place = urlsplit(address)
        with ExitStack() as stack:
            for request in (
                "GET ",
                f"GET {place.path}events HTTP/1.1\r\nHost: {place.netloc}\r\n\r\n",
            ):
                stalled = stack.enter_context(
                    socket.create_connection((place.hostname, place.port))
                )
                stalled.sendall(request.encode())
            recorder.wait(lambda: len(recorder.struck()) >= 16)
    assert recorder.struck()[:16] == [60, 62, 64, 65, 67, 69, 71, 72] * 2


def test_without_verovio_the_message_says_how_to_install_it(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['verovio'] = None")
    for words in ["--sheet"], ["-o", tmp_path / "a.svg"]:
        status, _, err = run(SAMPLES / "reel.abc", *words, env=soundless(PYTHONPATH=str(tmp_path)))
        assert (status, '".[sheet]"' in err, "Traceback" in err) == (1, True, False)
