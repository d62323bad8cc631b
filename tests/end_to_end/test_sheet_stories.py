"""Three evenings on the page, each to its end: the MIDI that arrives, and the files that come."""

import re

import mido
import soundfile
from playwright.sync_api import expect
from support.browser import (
    PHONE,
    button,
    check_access,
    download,
    fold_panels,
    head,
    hear,
    note_id,
    panel,
    record_text,
    see_notes,
    text_of_pdf,
    visiting,
)
from support.process import run, wait_for

HEADER = "L:1/8\nQ:1/4=400\n"
REELS = f"""X:1
T:Soldier's Boots
R:reel
M:4/4
{HEADER}K:D
DEFG ABcd|]

X:2
T:St. Brigid's Well
T:The Old Pump
R:reel
M:4/4
{HEADER}K:G
gfed cBAG|]
"""
JIGS = f"""X:7
T:Soldiers Boots on the Stairs
R:jig
M:6/8
{HEADER}K:Am
A,B,C DEF|]

X:8
T:Nameless
R:jig
M:6/8
{HEADER}K:C
CEG cGE|DFA dAF|]
"""
BOOTS, BOOTS_JIG = [62, 64, 66, 67, 69, 71, 73, 74], [57, 59, 60, 62, 64, 65]
WELL = [79, 78, 76, 74, 72, 71, 69, 67]
NAMELESS = [60, 64, 67, 72, 67, 64, 62, 65, 69, 74, 69, 65]

HYMN = """X:1
T:Evening
M:2/4
L:1/4
Q:1/4=240
K:C
V:1
cd|ef|ga|gc'|]
w: Now the day is o-ver at last
w: Night is draw-ing near to us all
V:2
EF|GA|B^F|^G_B|]
V:3 clef=bass
G,2|A,2|B,2|G,2|]
V:4 clef=bass
C,2|F,2|D,2|C,2|]
"""
SUNG = """() => {
    const words = [];
    const note = () => words.push(document.querySelector("g.verse.sung")?.textContent.trim());
    new MutationObserver(note).observe(document.body, {attributeFilter: ["class"], subtree: true});
    return words;
}"""
ALTO = [64, 65, 67, 69, 71, 66, 68, 70]


def notes_in(path):
    return [m.note for m in mido.MidiFile(path) if m.type == "note_on" and m.velocity]


def titles_in(pdf):
    return re.findall("Boots|Well|Nameless", text_of_pdf(pdf))


def test_find_three_tunes_make_a_set_and_print_it(browser, recorder, tmp_path):
    books = tmp_path / "books"
    books.mkdir()
    (books / "reels.abc").write_text(REELS)
    (books / "jigs.abc").write_text(JIGS)
    words = ["-p", "recorder", books, "-t", "nameless", "--paper", "letter"]
    with visiting(browser, words, recorder.env) as page:
        since = hear(recorder, NAMELESS, 0)
        box, rows = panel(page, "Tunes").get_by_role("searchbox"), page.locator("#tunes li")
        expect(rows).to_have_count(4)
        box.fill("soldier's boots")
        expect(rows).to_have_text(
            [
                re.compile(r"D · reel · reels, no.\s1.*DEFG"),
                re.compile(r"Am · jig · jigs, no.\s7.*A,B,C"),
            ]
        )
        check_access(page)
        box.press("Enter")
        since = hear(recorder, BOOTS, since)
        button(page, "Next tune").click()
        since = hear(recorder, BOOTS_JIG, since)

        panel(page, "Tunes").get_by_label("Filter by rhythm").select_option("reel")
        expect(rows).to_have_count(1)
        button(page, "Add Soldier's Boots to the set").click()
        panel(page, "Tunes").get_by_label("Filter by rhythm").select_option("")
        box.fill("old pump")
        expect(rows).to_contain_text(["also The Old Pump"])
        box.fill("saint brigid")
        button(page, "Add St. Brigid's Well to the set").click()
        box.fill("D F# A d A F# E G B")  # a tone higher than it is written
        expect(page.locator("#found")).to_contain_text("by melody")
        expect(rows.first).to_contain_text("Nameless")
        button(page, "Add Nameless to the set").click()

        in_set = panel(page, "Set").get_by_role("listitem")
        expect(in_set).to_have_count(3)
        button(page, "Move St. Brigid's Well up").click()
        expect(in_set).to_contain_text(["Well", "Boots", "Nameless"])
        page.get_by_label("Times through Soldier's Boots").select_option("2")
        assert titles_in(page.pdf()) == ["Boots"]  # the tune that is open
        page.evaluate(
            "window.asked = false; window.print = () => (asked = true); 0"
        )  # there is no dialog to answer
        button(page, "Print the set").click()
        wait_for(lambda: page.evaluate("asked"))
        assert titles_in(page.pdf()) == ["Well", "Boots", "Nameless"]
        button(page, "Play the set").click()
        whole = WELL + BOOTS * 2 + NAMELESS
        since = hear(recorder, whole, since)
        expect(page.locator("#staff g.note")).to_have_count(28)
        expect(page.locator("#place")).to_contain_text("The end")

        assert titles_in(page.pdf()) == ["Well", "Boots", "Nameless"]
        book = download(page, "PDF")
        assert re.search(rb"/MediaBox ?\[0 0 612", book.path().read_bytes())
        assert book.suggested_filename == "St Brigid's Well set.pdf"
        assert titles_in(book.path().read_bytes()) == ["Well", "Boots", "Nameless"]

        panel(page, "Practice").get_by_role("button", name="Transpose up").click()
        expect(page.locator("#aids")).to_contain_text("Transposed +1")
        assert notes_in(download(page, "MIDI").path()) == [pitch + 1 for pitch in whole]
        text = download(page, "ABC").path()
        assert run(text, "-o", tmp_path / "set.mid").status == 0
        assert notes_in(tmp_path / "set.mid") == [pitch + 1 for pitch in whole]

        fold_panels(page)
        page.get_by_role("img", name="Soldier's Boots").locator("g.notehead").nth(4).click(
            force=True
        )
        hear(recorder, [pitch + 1 for pitch in BOOTS[4:]], since)
    assert {path.read_text() for path in books.iterdir()} == {REELS, JIGS}


def test_learn_an_alto_line_on_a_phone(browser, recorder, tmp_path):
    (tmp_path / "hymn.abc").write_text(HYMN)
    words = ["-p", "recorder", tmp_path / "hymn.abc"]
    alto = ["EF|", "F|G", "GA|", "A|B", "B^F", "^F|", "^G_", "_B|"]
    with visiting(browser, words, recorder.env, **PHONE, color_scheme="dark") as page:
        expect(page.locator("#place")).to_contain_text("The end")
        practice = panel(page, "Practice")
        practice.get_by_label("My part").select_option(label="Alto")
        see_notes(page, "mine", HYMN, *alto)
        button(page, "Solo Alto").click()
        expect(button(page, "Solo Alto")).to_have_attribute("aria-pressed", "true")
        practice.get_by_label("Instrument of Alto").select_option(label="Clarinet")
        practice.get_by_label("Verse").select_option("2")
        practice.get_by_label("Key").select_option(label="F")
        expect(page.locator("g.keyAccid")).to_have_count(4)
        check_access(page)
        since, moved = len(recorder.messages), [pitch + 5 for pitch in ALTO]
        words_sung = page.evaluate_handle(SUNG).json_value
        button(page, "Play").click()
        recorder.wait(lambda: recorder.struck(since=since) == moved)
        expect(page.locator("#place")).to_contain_text("The end")
        assert "Night" in words_sung() and "Now" not in words_sung()
        channel = next(m.channel for m in recorder.messages[since:] if m.type == "note_on")
        programs = [m for m in recorder.messages if m.type == "program_change"]
        assert [m.program for m in programs if m.channel == channel][-1] == 71

        button(page, "Slower").click()  # a ramp's speeds are the true ones, whatever came before
        practice.get_by_label("Ramp up the speed").check()
        practice.get_by_label("Count-in").check()
        practice.get_by_label("To %").fill("200")
        practice.get_by_label("Step").fill("70")
        practice.get_by_label("Step").blur()
        practice.get_by_label("Key").select_option("")
        expect(page.locator("#aids")).to_have_text("Ramp to 200% · From verse 2 · Alto solo")
        expect(page.locator("#place")).to_contain_text("The end")
        since, paces = len(recorder.messages), record_text(page, "#pace")
        button(page, "Play").click()
        recorder.wait(lambda: recorder.struck(channel, since) == ALTO * 3)
        expect(page.locator("#place")).to_contain_text("The end")
        assert paces()[-3:] == ["60% 144 bpm", "130% 312 bpm", "200% 480 bpm"]
        assert len(recorder.struck(9, since)) == 2

        track = download(page, "MIDI").path()
        assert notes_in(track)[2:] == ALTO * 3
        sound = soundfile.info(download(page, "MP3").path())
        assert 0 < sound.duration - mido.MidiFile(track).length < 4
        assert "Evening" in download(page, "Page").path().read_text("utf-8")

        panel(page, "Practice").get_by_label("Ramp up the speed").uncheck()
        practice.get_by_label("Count-in").uncheck()
        practice.get_by_label("Echo").select_option("2")
        expect(page.locator("#aids")).to_have_text("From verse 2 · Echo · Alto solo")
        fold_panels(page)
        turns = record_text(page, "#turn")
        head(page, HYMN, "EF|").tap(force=True)
        wait_for(lambda: turns() == ["listen", "your turn"] * 2 + [""], lambda: str(turns()))

        panel(page, "Practice").get_by_label("Echo").select_option("0")
        button(page, "Solo Alto").click()
        button(page, "Mute Alto").click()
        expect(page.locator("#aids")).to_have_text("From verse 2 · Alto muted")
        since = len(recorder.messages)
        fold_panels(page)
        head(page, HYMN, "cd|").tap(force=True)
        recorder.wait(lambda: len(recorder.struck(since=since)) == 16)
        assert channel not in {m.channel for m in recorder.messages[since:] if m.type == "note_on"}
        see_notes(page, "mine", HYMN, *alto)


def test_type_a_tune_slip_and_mend_it(browser, recorder, tmp_path):
    file = tmp_path / "new.abc"
    # A bar lasts half a minute, so nothing moves on until it is told to.
    typed = "X:1\nT:New\nM:2/4\nL:1/4\nQ:1/4=4\nK:C\nCD|EF|\nGA|Bc|]\n"
    slipped, mended = typed.replace("Bc|]", "Bcd|e2|]"), typed.replace("Bc|]", "Bd|e2|]")
    with visiting(browser, ["-p", "recorder", "--watch", file], recorder.env) as page:
        expect(page.locator("#failure")).to_contain_text("when the file is saved")
        check_access(page)
        file.write_text(typed)
        recorder.wait(lambda: recorder.struck() == [60])
        expect(page.locator("#failure")).to_be_hidden()
        button(page, "Faster").click()
        expect(page.locator("#speed")).to_have_text("105%")

        file.write_text(slipped)
        expect(page.locator("#problems")).to_contain_text("bar 4 is too long")
        expect(page.locator("g.note.problem")).to_have_id(note_id(slipped, "Bcd"))
        see_notes(page, "playing", slipped, "GA|")  # the bar before the one that changed
        recorder.wait(lambda: recorder.sounding() == [(0, 67)])
        head(page, slipped, "d|e").click(force=True)
        expect(page.locator("#source")).to_have_text("new.abc, line 8 GA|Bcd|e2|]")
        expect(page.locator("#source mark")).to_have_text("d")

        head(page, slipped, "GA|").drag_to(head(page, slipped, "Bcd"), force=True)
        expect(page.locator("g.measure.looped")).to_have_count(2)
        page.keyboard.press("Space")
        recorder.wait(lambda: not recorder.sounding())
        since = len(recorder.messages)
        file.write_text(mended)
        expect(page.locator("#problems li")).to_have_count(0)
        expect(page.locator("g.measure.looped g.note")).to_have_count(4)
        expect(button(page, "Play")).to_be_visible()
        expect(page.locator("#speed")).to_have_text("105%")
        assert recorder.struck(since=since) == []
        head(page, mended, "d|e").click(force=True)
        recorder.wait(lambda: recorder.struck(since=since) == [74])
        assert download(page, "ABC").path().read_text().strip() == mended.strip()
    assert file.read_text() == mended
