"""What is kept from one run to the next."""

import re
from datetime import timedelta
from pathlib import Path

from playwright.sync_api import expect
from support.browser import (
    PHONE,
    button,
    check_access,
    download,
    fold_panels,
    panel,
    text_of_pdf,
    visiting,
)
from support.process import ABCPLAY, soundless, wait_for
from support.pseudo_terminal import in_terminal

from abcplay.collection.books import read_file
from abcplay.repertoire.as_left import as_left, set_as_left
from abcplay.repertoire.files import own_folder
from abcplay.repertoire.reviews import Review, history, record
from abcplay.repertoire.store import Store, now, store_path

HEADER = "M:2/4\nL:1/4\nQ:1/4=4\n"  # a bar lasts half a minute
BOOK = f"X:1\nT:Flats\n{HEADER}K:Eb\nEG|Be|dc|]\n\nX:2\nT:Easy\n{HEADER}K:D\nDE|FG|AB|]\n"
PASTE = """text => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    document.body.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""


def test_a_tune_that_fits_and_a_set_outlast_a_crash_and_a_month_on_it_is_due(browser, tmp_path):
    (book := tmp_path / "book.abc").write_text(BOOK)
    store, tunes = Store(store_path(), print), read_file(str(book)).tunes
    with visiting(browser, [book], soundless(), viewport={"width": 1300, "height": 800}) as page:
        panel(page, "Practice").get_by_label("Tablature").select_option(label="Whistle")
        button(page, "Fit the key to a D whistle").click()
        expect(page.locator("#tonic")).to_have_value("D")
        page.get_by_label("Only those that fit a D whistle").check()
        expect(page.locator("#tunes li")).to_have_text([re.compile("Easy")])

        page.evaluate(PASTE, f"X:1\nT:Pasted\n{HEADER}K:G\nGA|Bd|]")
        expect(page).to_have_title("Pasted")
        button(page, "Keep").click()
        for title in "Pasted", "Easy":
            button(page, f"Add {title} to the set").click()
        for name, count in ("First", 1), ("Second", 2), ("First", 2):
            panel(page, "Set").get_by_label("Name of the set").fill(name)
            button(page, "Save the set").click()
            expect(page.locator("#saved-sets li")).to_have_count(count)
        expect(page.get_by_role("dialog")).to_contain_text("a set called First already")
        button(page, "Cancel").click()
        button(page, "Rename Second").click()
        page.get_by_label("New name").fill("Waltzes")
        page.keyboard.press("Enter")
        button(page, "Delete Waltzes").click()
        expect(page.locator("#saved-sets li")).to_have_count(1)
        button(page, "Undo").click()
        expect(page.locator("#saved-sets b")).to_have_text(["First", "Waltzes"])
        check_access(page)
        button(page, "All of them as a book").click()
        page.get_by_label("Zoom").select_option("150")
        printed = text_of_pdf(download(page, "PDF").path().read_bytes())
        assert all(words in printed for words in ("Band Book", "First", "Waltzes", "Pasted"))

        page.locator("#tunes .tune").first.click()
        expect(page).to_have_title("Easy")
        button(page, "Slower").click()
        wait_for(lambda: as_left(store, tunes[1]).speed == 95 and set_as_left(store)[0].entries)
        page.process.kill()
    assert {path.name for path in Path(own_folder("sets")).iterdir()} == {
        "First.abc",
        "Waltzes.abc",
    }

    for days, speed in (40, 60), (30, 80):
        record(store, tunes, Review(now() - timedelta(days), "hard", speed, speed / 100))
    with visiting(browser, [book], soundless(), **PHONE, color_scheme="dark") as page:
        expect(page.locator("#recalled")).to_contain_text("As you left it: at 95%, with tablature")
        expect(page).to_have_title("Easy")
        expect(page.locator("#set-count")).to_have_text("2")
        button(page, "Play it as written").click()
        expect(page.locator("#speed")).to_have_text("100%")

        panel(page, "Repertoire").get_by_label("Start each from memory").check()
        expect(page.locator("#due-tunes .marks circle")).to_have_count(4)
        check_access(page)
        button(page, "Go through what is due").click()
        expect(page.locator("#aids")).to_contain_text("Tune 1 of 2 that are due")
        expect(page.locator("#staff")).to_be_hidden()
        button(page, "Show the staff, and play it all").click()
        fold_panels(page)
        expect(page.locator("#staff g.note").first).to_be_visible()
        button(page, "Good").click()
        expect(page.locator("#aids")).to_contain_text("Tune 2 of 2")
        button(page, "Easy").click()
        expect(page.locator("#notice")).to_contain_text("That is all for today")


def test_quitting_at_the_terminals_question_starts_no_other_due_tune(recorder, tmp_path):
    texts = (f"X:1\nT:Tune {note}\nQ:1/4=600\nK:C\n{note}|]\n\n" for note in "CDE")
    (book := tmp_path / "book.abc").write_text("".join(texts))
    store, tunes = Store(store_path(), print), read_file(str(book)).tunes
    record(store, tunes, Review(now() - timedelta(30), "good"))
    with in_terminal([*ABCPLAY, "--due", "-p", "recorder"], recorder.env) as terminal:
        for title, key in ("Tune C", "g"), ("Tune D", "q"):
            terminal.see(f"How did {title} go?")
            terminal.press(key)
        assert terminal.finish() == 0
    assert [len(history(store, tune)[1]) for tune in tunes] == [2, 1, 1]
    assert recorder.struck() == [60, 62]


def drop(page, path):
    """As the desktop does it, and not by a script in the page."""
    session = page.context.new_cdp_session(page)
    data = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
    for kind in "dragEnter", "dragOver", "drop":
        session.send("Input.dispatchDragEvent", {"type": kind, "x": 600, "y": 400, "data": data})


def test_the_list_shows_the_flags_outlasts_a_reload_and_a_dropped_tune_prints(browser, tmp_path):
    (book := tmp_path / "book.abc").write_text(f"{BOOK}\nX:3\nT:Sharp\n{HEADER}K:G\nGA|Bd|]\n")
    (other := tmp_path / "other.abc").write_text(f'X:1\nT:Dropped\n{HEADER}K:G\n"G"GA|"D"Ad|]')
    with visiting(browser, [book, "--key", "d", "--key", "g"], soundless()) as page:
        expect(page.get_by_label("Filter by key")).to_have_value("D or G")
        expect(page.locator("#tunes b")).to_have_text(["Easy", "Sharp"])
        page.get_by_role("searchbox").fill("flats")
        expect(page.locator("#found")).to_contain_text("None of these tunes has the key")
        page.get_by_role("searchbox").fill("sharp")
        page.keyboard.press("Enter")
        expect(page).to_have_title("Sharp")
        page.reload()
        expect(page.locator("#tunes b")).to_have_text(["Sharp"])

        button(page, "Add Sharp to the set").click()
        drop(page, tmp_path)
        expect(page.locator("#notice")).to_contain_text("If it is a folder")
        drop(page, other)
        expect(page).to_have_title("Dropped")
        expect(page.get_by_label("Filter by rhythm")).to_be_disabled()  # no tune names one
        button(page, "Add this tune").click()
        panel(page, "Practice").get_by_label("Chord chart").check()
        page.evaluate("window.asked = false; window.print = () => (asked = true); 0")
        panel(page, "Set").get_by_role("button", name="Print the set").click()
        wait_for(lambda: page.evaluate("asked"))
        assert "Dropped" in text_of_pdf(page.pdf())
        expect(page.locator("#notice")).to_have_text("Sharp is left out: it has no chords")
