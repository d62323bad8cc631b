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
    hear,
    note_id,
    panel,
    see_notes,
    tab,
    text_of_pdf,
    visiting,
)
from support.process import ABCPLAY, PATIENCE, soundless, wait_for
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
# Each value that a script gives the list of keys, where the user has chosen another.
WATCH_KEYS = """() => {
    const [list, putBack] = [document.getElementById("tonic"), []];
    const {get, set} = Object.getOwnPropertyDescriptor(HTMLSelectElement.prototype, "value");
    Object.defineProperty(list, "value", {get, set(value) {
        if (value !== get.call(list)) putBack.push(value);
        set.call(list, value);
    }});
    return putBack;
}"""
MARK_EVERY_NOTE = """async () => {
    const {Staff} = await import("./export/html/shared/staff.js");
    const {barArea} = await import("./export/html/shared/geometry.js");
    const {showMarks} = await import("./page/live/staff/marks.js");
    const all = (selector) => [...document.querySelectorAll(`#staff ${selector}`)];
    const [staff, before] = [new Staff(all(".staff")[0]), all("g.measure").map(barArea)];
    staff.read();
    const notes = all("g.note").map((note) => parseInt(note.id.slice(1)));
    showMarks(staff, [...notes.map((n) => [n, "wrong"]), ...notes.map((n) => [n, "extra"])]);
    const signs = all("path.mark");
    const touch = (...pair) => {
        const [a, b] = pair.map((each) => each.getBoundingClientRect());
        return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    };
    const others = all(":is(path.mark, g.beam, g.note, g.harm, g.tupletNum)");
    return {
        signs: signs.length,
        collisions: signs.filter((a) => others.some((b) => a !== b && touch(a, b))).length,
        movedShades: all("g.measure").filter((bar, at) => barArea(bar).x !== before[at].x).length,
    };
}"""


@pytest.fixture
def start(browser, recorder, tmp_path):
    with ExitStack() as stack:

        def start(text, *options, **view):
            (tmp_path / "tune.abc").write_text(text, "utf-8")
            words = ["-p", "recorder", tmp_path / "tune.abc", *options]
            return stack.enter_context(visiting(browser, words, recorder.env, **view))

        yield start


def test_the_page_follows_and_steers_every_voice(start, recorder):
    page = start(SLOW)
    see_notes(page, "playing", SLOW, "c d", "C2")
    expect(page.locator("g.verse.sung")).to_have_text("one")
    page.keyboard.press("ArrowRight")
    see_notes(page, "playing", SLOW, "e f", "E2")
    page.keyboard.press("ArrowRight")
    see_notes(page, "playing", SLOW, "c d", "C2")
    expect(page.locator("g.verse.sung")).to_have_text("un")
    expect(page.locator("#place")).to_have_text("Bar 1, pass 2")

    # A click plays from that very note.
    page.keyboard.press("Space")
    recorder.wait(lambda: not recorder.sounding())
    head(page, SLOW, "f :|").click(force=True)
    recorder.wait(lambda: sorted(recorder.sounding()) == [(0, 77), (1, 64)])
    see_notes(page, "playing", SLOW, "f :|", "E2")

    def volume():
        return [m.value for m in recorder.messages if m.is_cc(7) and m.channel == 1][-1]

    usual, practice = volume(), panel(page, "Practice")
    practice.get_by_label("Level of Low").fill("25")
    recorder.wait(lambda: volume() < 0.6 * usual)
    recorder.wait(lambda: sorted(recorder.sounding()) == [(0, 77), (1, 64)])
    see_notes(page, "playing", SLOW, "f :|", "E2")

    button(page, "Mute Low").press("Enter")
    recorder.wait(lambda: recorder.sounding() == [(0, 77)])
    expect(button(page, "Mute Low")).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("2")
    recorder.wait(lambda: len(recorder.sounding()) == 2)

    expect(page.locator("g.keyAccid")).to_have_count(0)
    page.keyboard.press("Shift+ArrowUp")
    button(page, "Transpose up").click()
    recorder.wait(lambda: sorted(pitch for _, pitch in recorder.sounding()) == [66, 79])
    expect(page.locator("g.keyAccid")).to_have_count(4)  # D major on two staves
    expect(page.locator("#tonic")).to_have_value("D")
    expect(practice.get_by_label("Suggest chords")).to_have_accessible_description(
        re.compile("own")
    )

    # Quick steps through the keys pass the tune's own, and no answer puts the list back.
    watched = page.evaluate_handle(WATCH_KEYS)
    for key in ["ArrowUp"] * 3 + ["ArrowDown"] * 6:
        page.locator("#tonic").press(key)
    expect(page.locator("#transpose")).to_have_text("+5")
    assert watched.json_value() == []

    practice.get_by_label("Echo").select_option("2")
    button(page, "Restart").click()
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


def test_a_book_is_gone_through_and_its_text_stays_text(start, recorder):
    page = start(SLOW)
    expect(page).to_have_title("Slow <script>document.title=1</script>")
    expect(page.locator("#tunes li").first).to_contain_text("Slow <script>")
    expect(panel(page, "Practice").locator(".name").first).to_have_text("<i>High")
    assert download(page, "MIDI").suggested_filename == "Slow script document title 1 script.mid"
    panel(page, "Set").get_by_role("button", name="Add this tune").click()
    expect(page.locator("#set-tunes")).to_contain_text("Slow <script>")
    assert page.locator("body script, body i").count() == 0

    panel(page, "Tunes").get_by_label("Filter by key").select_option("G")
    expect(page.locator("#tunes li")).to_have_count(1)
    expect(page.locator("#aids")).to_be_empty()  # the tune that plays is not in the list
    button(page, "Next tune").click()
    recorder.wait(lambda: recorder.sounding() == [(0, 83)])
    expect(button(page, "Next tune")).to_be_disabled()
    for _ in range(2):
        button(page, "Add Second to the set").click()

    # Words after Enter start another search, and space still pauses.
    page.get_by_role("searchbox").fill("second")
    page.keyboard.press("Enter")
    expect(page.get_by_role("searchbox")).to_have_attribute("data-is-entered", "")
    page.keyboard.press("Space")
    recorder.wait(lambda: not recorder.sounding())
    page.keyboard.type("queen bee")
    expect(page.get_by_role("searchbox")).to_have_value("queen bee")
    page.get_by_role("searchbox").blur()
    page.keyboard.press("q")

    rows = panel(page, "Set").locator("#set-tunes li")
    expect(rows).to_have_count(3)
    rows.nth(1).get_by_role("button", name="Remove").hover()
    for count in 1, 2:  # a double click, with the next row moving under it
        page.mouse.down(click_count=count)
        page.mouse.up(click_count=count)
        expect(rows).to_have_count(2)
    button(page, "Play the set").click()
    expect(page.locator("#staff g.note")).to_have_count(10)
    head(page, SLOW, "b|]").click(force=True)
    recorder.wait(lambda: recorder.sounding() == [(0, 83)])
    see_notes(page, "playing", SLOW, "b|]")
    page.keyboard.press("n")  # there is none, and the page stays
    button(page, "Previous tune").click()
    see_notes(page, "playing", SLOW, "c d", "C2")
    expect(rows).to_have_count(2)


def test_bars_are_looped_in_each_way_and_the_page_stays_until_the_user_quits(start, recorder):
    page = start(QUICK, has_touch=True)
    expect(page.locator("#place")).to_contain_text("The end")
    assert recorder.struck() == [60, 62, 64, 65, 67, 69, 71, 72]
    head(page, QUICK, "A|B").click(force=True)
    recorder.wait(lambda: recorder.struck()[8:] == [69, 71, 72])
    first, last = head(page, QUICK, "F|G"), head(page, QUICK, "GA|")

    def hear_the_loop_and_end_it():
        expect(button(page, "Loop")).to_have_attribute("aria-pressed", "true")
        hear(recorder, [64, 65, 67, 69] * 2, len(recorder.messages))
        expect(page.locator("g.measure.looped g.note")).to_have_count(4)
        button(page, "Loop").click()
        expect(page.locator("#place")).to_contain_text("The end")
        expect(page.locator("g.measure.looped")).to_have_count(0)

    last.drag_to(first, force=True)
    hear_the_loop_and_end_it()
    first.click(force=True)
    last.click(force=True, modifiers=["Shift"])
    hear_the_loop_and_end_it()
    box, finger = first.bounding_box(), page.context.new_cdp_session(page)
    points = [{"x": box["x"] + 3, "y": box["y"] + 3}]
    finger.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": points})
    expect(page.locator("g.measure.looped")).to_have_count(1)
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    last.tap(force=True)
    hear_the_loop_and_end_it()

    button(page, "Quit").click()
    assert page.process.wait(PATIENCE) == 0
    expect(page.locator("#place")).to_contain_text("abcplay has stopped: it was told to quit")


def test_each_save_is_drawn_with_its_problems_tablature_and_marks(start, recorder, tmp_path):
    page, file = start(QUICK, "--watch"), tmp_path / "tune.abc"
    file.write_text(slip := QUICK.replace("EF|", "EFG|"))
    expect(page.locator("#problems")).to_contain_text("bar 2 is too long")
    expect(page.locator("g.note.problem")).to_have_id(note_id(slip, "EFG"))
    file.write_text("X:1\nT:Quick\nK:C\n")
    expect(page.locator("#problems")).to_contain_text("there is no music")
    file.write_text("")
    expect(page.locator("#failure")).to_contain_text("There is no tune")

    file.write_text(
        dense := SLOW.split("V:1")[0] + '"C"[CE]/ (3B/4c/4B/4 a/8b/8c\'/8b/8 z/|{a}E F|]\n'
    )
    expect(page.locator("#staff g.note")).to_have_count(12)
    expect(page.locator("#problems li")).to_have_count(0)
    head(page, dense, "a}").click(force=True)  # a grace note stands for its note
    recorder.wait(lambda: 81 in recorder.struck())
    assert page.evaluate(MARK_EVERY_NOTE) == {"signs": 22, "collisions": 0, "movedShades": 0}

    file.write_text("X:1\nT:Air\nM:2/4\nL:1/4\nQ:1/4=4\nK:D\nDF|Ad|ce|D,d'|]\n")
    expect(page).to_have_title("Air")
    practice = panel(page, "Practice")
    practice.get_by_label("Tablature").select_option(label="Note names")
    expect(page.locator("g.note.playing g.tab")).to_have_text("D")
    practice.get_by_label("Tablature").select_option(label="Whistle")
    practice.get_by_label("Whistle in").select_option("G")
    expect(page.locator("#staff .hint")).to_contain_text("whistle")
    practice.get_by_label("Chord chart").check()
    expect(page.locator("#staff .hint")).to_contain_text("no chords")
    practice.get_by_label("Suggest chords").check()
    expect(button(page, "Mute Backing")).to_be_visible()
    bars = page.locator("g.measure[data-spans]")
    bars.nth(2).click()
    recorder.wait(lambda: (0, 73) in recorder.sounding())
    expect(bars).to_have_class([re.compile(end) for end in ("e$", "e$", "playing", "e$")])
    practice.get_by_label("Tablature").select_option(label="Another tuning")
    practice.get_by_label("Strings").fill("D3,H9")
    page.keyboard.press("Enter")
    expect(page.locator("#notice")).to_contain_text("H9")
    check_access(page)


def test_a_narrow_dark_page_scrolls_works_by_keyboard_and_prints_without_its_controls(start):
    text = SLOW.split("V:1")[0] + "c d|" * 60 + "e f|]\n"
    page = start(text, **PHONE, color_scheme="dark")
    note = page.locator("#staff g.note:not(.playing)").first
    assert min(map(int, re.findall("[0-9]+", note.evaluate("n => getComputedStyle(n).fill")))) > 200
    expect(head(page, text, "e f")).not_to_be_in_viewport()
    for _ in range(60):
        page.keyboard.press("ArrowRight")
    expect(head(page, text, "e f")).to_be_in_viewport()
    for _ in range(30):
        page.keyboard.press("ArrowUp")
    expect(head(page, text, "e f")).not_to_be_in_viewport()

    button(page, "Practice").press("Enter")
    expect(page.locator("#tonic")).to_be_focused()
    page.keyboard.press("Escape")
    expect(button(page, "Practice")).to_be_focused()
    page.keyboard.press("/")
    page.keyboard.type("nothing")  # none of these letters is a command here
    expect(page.get_by_role("searchbox")).to_have_value("nothing")
    expect(page.locator("#found")).to_contain_text("No title")

    printed = text_of_pdf(page.pdf())
    assert "Slow <script>" in printed and "Pause" not in printed
    page.process.terminate()
    expect(page.locator("#place")).to_contain_text("from its terminal, or by the system")
    assert "Slow <script>" in text_of_pdf(page.pdf())


def test_the_browser_is_opened_and_agrees_with_the_terminal_with_no_sound_device(browser, tmp_path):
    (tmp_path / "tune.abc").write_text(SLOW)
    opener, opened = tmp_path / "opener", tmp_path / "opened"
    opener.write_text(f'#!/bin/sh\necho "$1" > {opened}.part && mv {opened}.part {opened}\n')
    opener.chmod(0o755)
    command = [*ABCPLAY, "--sheet", tmp_path / "tune.abc"]
    with in_terminal(command, soundless(BROWSER=str(opener))) as terminal:
        wait_for(opened.exists)
        terminal.see("q quit", address := opened.read_text().strip())
        with tab(browser, address) as page:
            expect(page.locator("#output")).to_contain_text("no sound device")
            terminal.press("-")
            expect(page.locator("#speed")).to_have_text("95%")
            button(page, "Pause").click()
            terminal.see("paused")
