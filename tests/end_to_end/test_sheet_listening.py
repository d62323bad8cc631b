"""The page's three buttons for listening, with a take played into a real MIDI port."""

import pytest
from playwright.sync_api import expect
from support import takes
from support.browser import (
    button,
    check_access,
    note_id,
    panel,
    see_notes,
    visiting,
)
from support.process import SAMPLES

TUNE = "X:1\nT:Steps\nM:2/4\nL:1/4\nQ:1/4=120\nK:C\nCD|EF|GA|Bc|]\n"


@pytest.fixture
def keyboard(jack):
    with takes.keyboard(jack) as keyboard:
        yield keyboard


def words_for(*more):
    return ["-p", "recorder", "--input", takes.SOURCE, *more]


def listen(page, name):
    panel(page, "Listen").get_by_role("button", name=name).click()
    expect(page.locator("#hearing")).to_contain_text(takes.SOURCE)


def test_the_awaited_note_is_ringed_and_fingered_until_it_comes(
    browser, recorder, keyboard, tmp_path
):
    (tmp_path / "tune.abc").write_text(TUNE)
    words = words_for(tmp_path / "tune.abc", "--wait", "--tab", "fiddle")
    with visiting(browser, words, recorder.env) as page:
        see_notes(page, "awaited", TUNE, "CD|")
        expect(page.locator("#asked")).to_contain_text("G string")
        keyboard.play(takes.in_a_row([60, 63]))
        expect(page.locator("#asked")).to_contain_text("heard Eb4")
        expect(page.locator(f"#{note_id(TUNE, 'D|E')} circle.awaited")).to_be_visible()
        check_access(page)
        button(page, "Stop listening").click()
        expect(page.locator("#hearing")).to_be_hidden()
        expect(page.locator("#place")).to_contain_text("The end")
        listen(page, "Wait for me")
        button(page, "Restart").click()
        see_notes(page, "awaited", TUNE, "CD|")


def test_notes_are_marked_and_one_click_loops_the_worst_bars(browser, recorder, keyboard, tmp_path):
    (tmp_path / "tune.abc").write_text(TUNE)
    with visiting(browser, words_for(tmp_path / "tune.abc", "--metronome"), recorder.env) as page:
        expect(page.locator("#place")).to_contain_text("The end")
        button(page, "Restart").click()
        button(page, "Pause").click()
        listen(page, "Listen to me")
        button(page, "Restart").click()
        clicks = takes.clicks_at(recorder, len(recorder.messages))
        button(page, "Play").click()
        takes.play_along(
            keyboard, [62] * 4, clicks
        )  # however late they come, none is the last note
        expect(page.locator("#summary")).to_contain_text("Pass")
        last = page.locator(f"#{note_id(TUNE, 'c|]')}:is(.missed, .wrong)")
        expect(last).to_be_visible()
        expect(page.locator("path.mark:not(.extra)")).to_have_count(8)
        expect(page.locator("#review-at-foot")).to_contain_text("Your marks suggest again")
        check_access(page)
        page.locator("#summary").get_by_role("button", name="Loop bar").click()
        expect(button(page, "Loop")).to_have_attribute("aria-pressed", "true")
        expect(page.locator("g.measure.looped").first).to_be_visible()


def test_a_tune_that_is_played_is_opened(browser, recorder, keyboard):
    waltz = "X:3" + (SAMPLES / "tunebook.abc").read_text().split("X:3")[1]
    with visiting(browser, words_for(SAMPLES, "-t", "hundredth"), recorder.env) as page:
        listen(page, "Identify a tune")
        keyboard.play(takes.take_of(waltz, speed=250, transpose=3)[:30])
        expect(page).to_have_title("Lamplighter's Waltz")
        expect(page.locator("#hearing")).to_be_hidden()
