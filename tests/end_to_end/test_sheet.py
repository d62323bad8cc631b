"""The page of `--sheet` in real Chromium, with the MIDI that arrives at a real port."""

import re
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect
from support.browser import (
    PHONE,
    button,
    check_access,
    download,
    head,
    note_id,
    panel,
    see_notes,
    serving,
    tab,
    text_of_pdf,
    visiting,
)
from support.process import ABCPLAY, PATIENCE, SAMPLES, soundless, wait_for
from support.pseudo_terminal import in_terminal

# A bar lasts a minute, so nothing moves on until it is told to.
SLOW = """X:1
T:Slow <script>document.title=1</script>
M:4/4
L:1/2
Q:1/4=4
K:C
V:1 name="<i>High"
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


@pytest.fixture
def start(browser, recorder, tmp_path):
    with ExitStack() as stack:

        def start(text, *options, **view):
            (tmp_path / "tune.abc").write_text(text, "utf-8")
            words = ["-p", "recorder", tmp_path / "tune.abc", *options]
            return stack.enter_context(visiting(browser, words, recorder.env, **view))

        yield start


def test_the_page_follows_every_voice_and_verse_through_a_repeat(start):
    page = start(SLOW)
    see_notes(page, "playing", SLOW, "c d", "C2")
    expect(page.locator("g.verse.sung")).to_have_text("one")
    page.keyboard.press("ArrowRight")
    see_notes(page, "playing", SLOW, "e f", "E2")
    page.keyboard.press("ArrowRight")
    see_notes(page, "playing", SLOW, "c d", "C2")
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
    see_notes(page, "playing", SLOW, "f :|", "E2")


def test_a_grace_note_stands_for_its_note_even_at_the_start_of_a_bar(start, recorder):
    text = SLOW.split("V:1")[0] + "C D|{a}E F|]\n"
    head(start(text), text, "a}").click(force=True)
    recorder.wait(lambda: 81 in recorder.struck())


def test_the_page_stays_at_the_end_until_the_user_quits(start, recorder):
    page = start(QUICK)
    expect(page.locator("#place")).to_contain_text("The end")
    assert recorder.struck() == [60, 62, 64, 65, 67, 69, 71, 72]
    head(page, QUICK, "A|B").click(force=True)
    recorder.wait(lambda: recorder.struck()[8:] == [69, 71, 72])
    page.get_by_role("button", name="Quit").click()
    assert page.process.wait(PATIENCE) == 0
    expect(page.locator("#place")).to_contain_text("abcplay has stopped")


@pytest.mark.parametrize("way", ["drag", "shift-click", "hold and tap"])
def test_marked_bars_loop_and_are_shown(start, recorder, way):
    page = start(QUICK, has_touch=True)
    expect(page.locator("#place")).to_contain_text("The end")
    first, last = head(page, QUICK, "F|G"), head(page, QUICK, "GA|")
    if way == "drag":
        last.drag_to(first, force=True)
    elif way == "hold and tap":
        box, finger = first.bounding_box(), page.context.new_cdp_session(page)
        points = [{"x": box["x"] + 3, "y": box["y"] + 3}]
        finger.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": points})
        expect(page.locator("g.measure.looped")).to_have_count(1)
        finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        last.tap(force=True)
    else:
        first.click(force=True)
        last.click(force=True, modifiers=["Shift"])
    recorder.wait(lambda: " ".join(["64 65 67 69"] * 3) in " ".join(map(str, recorder.struck())))
    expect(page.locator("g.measure.looped g.note")).to_have_count(4)
    since = len(recorder.messages)
    button(page, "Loop").click()
    recorder.wait(lambda: recorder.struck(since=since)[-2:] == [71, 72])
    expect(page.locator("g.measure.looped")).to_have_count(0)


def test_transposing_moves_the_sound_and_redraws_the_staff(start, recorder):
    page = start(SLOW)
    expect(page.locator("g.keyAccid")).to_have_count(0)
    page.keyboard.press("Shift+ArrowUp")
    panel(page, "Practice").get_by_role("button", name="Transpose up").click()
    recorder.wait(lambda: sorted(pitch for _, pitch in recorder.sounding()) == [62, 74])
    expect(page.locator("g.keyAccid")).to_have_count(4)  # D major on two staves
    expect(page.locator("#tonic")).to_have_value("D")
    see_notes(page, "playing", SLOW, "c d", "C2")


def test_a_level_takes_hold_in_the_middle_of_a_note(start, recorder):
    page = start(SLOW)
    head(page, SLOW, "f :|").click(force=True)
    see_notes(page, "playing", SLOW, "f :|", "E2")

    def volume():
        changes = [m for m in recorder.messages if m.is_cc(7) and m.channel == 1]
        return changes[-1].value

    usual = volume()
    panel(page, "Practice").get_by_label("Level of Low").fill("25")
    recorder.wait(lambda: volume() < 0.6 * usual)
    recorder.wait(lambda: sorted(recorder.sounding()) == [(0, 77), (1, 64)])
    see_notes(page, "playing", SLOW, "f :|", "E2")


def test_a_voice_is_muted_by_its_button_and_by_its_key(start, recorder):
    page = start(SLOW)
    mute = panel(page, "Practice").get_by_role("button", name="Mute Low")
    mute.focus()
    page.keyboard.press("Enter")
    recorder.wait(lambda: recorder.sounding() == [(0, 72)])
    expect(mute).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("2")
    recorder.wait(lambda: len(recorder.sounding()) == 2)


@pytest.mark.parametrize("options", [[], ["--set"]])
def test_another_tune_of_a_book_or_a_set_is_chosen(start, recorder, options):
    page = start(SLOW, *options)
    second = head(page, SLOW, "b|]") if options else page.locator("#tunes .tune").nth(1)
    second.click(force=bool(options))  # a row must show first, while a note is partly covered
    recorder.wait(lambda: recorder.sounding() == [(0, 83)])
    see_notes(page, "playing", SLOW, "b|]")
    page.keyboard.press("n")  # there is none, and the page stays
    page.get_by_role("button", name="Previous tune").click()
    see_notes(page, "playing", SLOW, "c d", "C2")


def test_text_from_a_tune_stays_text(start):
    page = start(SLOW)
    expect(page).to_have_title("Slow <script>document.title=1</script>")
    expect(page.locator("#tunes li").first).to_contain_text("Slow <script>")
    expect(panel(page, "Practice").locator(".name").first).to_have_text("<i>High")
    panel(page, "Set").get_by_role("button", name="Add this tune").click()
    expect(page.locator("#set-tunes")).to_contain_text("Slow <script>")
    assert download(page, "MIDI").suggested_filename == "Slow script document title 1 script.mid"
    assert page.locator("body script, body i").count() == 0


def test_a_save_redraws_the_staff_and_shows_problems_at_their_place(start, tmp_path):
    page = start(QUICK, "--watch")
    slip = QUICK.replace("EF|", "EFG|")
    (tmp_path / "tune.abc").write_text(slip)
    expect(page.locator("#problems")).to_contain_text("bar 2 is too long")
    expect(page.locator("g.note.problem")).to_have_id(note_id(slip, "EFG"))
    (tmp_path / "tune.abc").write_text("X:1\nT:Quick\nK:C\n")
    expect(page.locator("#problems")).to_contain_text("there is no music")
    (tmp_path / "tune.abc").write_text("")
    expect(page.locator("#failure")).to_contain_text("There is no tune")
    (tmp_path / "tune.abc").write_text(QUICK)
    expect(page.locator("#staff g.note")).to_have_count(8)
    expect(page.locator("#problems li")).to_have_count(0)


def test_a_narrow_dark_page_scrolls_to_the_music_and_prints_without_its_controls(start):
    text = SLOW.split("V:1")[0] + "c d|" * 60 + "e f|]\n"
    page = start(text, **PHONE, color_scheme="dark")
    check_access(page)
    colour = page.locator("#staff g.note:not(.playing)").first.evaluate(
        "n => getComputedStyle(n).fill"
    )
    assert min(map(int, re.findall("[0-9]+", colour))) > 200
    expect(head(page, text, "e f")).not_to_be_in_viewport()
    for _ in range(60):
        page.keyboard.press("ArrowRight")
    expect(head(page, text, "e f")).to_be_in_viewport()
    printed = text_of_pdf(page.pdf())
    assert "Slow <script>" in printed and "Pause" not in printed
    page.process.terminate()
    expect(page.locator("#place")).to_contain_text("can still be read and printed")
    assert "Slow <script>" in text_of_pdf(page.pdf())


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


def test_the_arrow_keys_scroll_and_a_panel_works_by_keyboard(start):
    page = start(SLOW.split("V:1")[0] + "c d|" * 60, viewport={"width": 600, "height": 400})
    page.keyboard.press("ArrowDown")
    wait_for(lambda: page.evaluate("scrollY") > 0)
    button(page, "Practice").press("Enter")
    expect(page.locator("#tonic")).to_be_focused()
    expect(page.locator("#transpose")).to_have_text("0")
    page.keyboard.press("Escape")
    expect(button(page, "Practice")).to_be_focused()
    page.keyboard.press("/")
    page.keyboard.type("quiet")  # none of these letters is a command here
    expect(page.get_by_role("searchbox")).to_have_value("quiet")
    expect(page.locator("#found")).to_contain_text("No title")
    assert page.process.poll() is None


def test_a_cursor_goes_through_the_phrase_in_the_learners_turn(start):
    page = start(SLOW, "--echo", "2")
    expect(page.locator("rect.phrase")).to_have_count(2)
    expect(page.locator("rect.cursor")).to_have_count(0)
    page.keyboard.press("ArrowRight")
    for note in "c d", "e f":
        page.keyboard.press("ArrowRight")
        expect(page.locator(f"g.measure:has(#{note_id(SLOW, note)}) rect.cursor")).to_be_visible()
        cursor = page.locator("rect.cursor").bounding_box()
        assert 0 < head(page, SLOW, note).bounding_box()["x"] - cursor["x"] < 10
        expect(page.locator("#turn")).to_have_text("your turn")
        see_notes(page, "playing", SLOW)


def test_tablature_and_chords_are_drawn_and_a_refusal_is_explained(start):
    text = "X:1\nT:Air\nM:2/4\nL:1/4\nQ:1/4=4\nK:D\nDF|Ad|ce|D,d'|]\n"
    page = start(text)
    practice = panel(page, "Practice")
    practice.get_by_label("Tablature").select_option(label="Note names")
    expect(page.locator("g.note.playing g.tab")).to_have_text("D")
    practice.get_by_label("Tablature").select_option(label="Whistle")
    practice.get_by_label("Whistle in").select_option("G")
    expect(page.locator("#staff .hint")).to_contain_text("whistle")
    practice.get_by_label("Suggest chords").check()
    expect(page.locator("g.harm").first).to_contain_text("D")
    expect(button(page, "Mute Backing")).to_be_visible()
    practice.get_by_label("Tablature").select_option(label="Another tuning")
    practice.get_by_label("Strings").fill("D3,H9")
    page.keyboard.press("Enter")
    expect(page.locator("#notice")).to_contain_text("H9")
    check_access(page)
