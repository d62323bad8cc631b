"""The page in a file, opened from the disk in a real Chromium."""

import re
import shutil
from itertools import groupby

import numpy as np
import pytest
from support.browser import check_access
from support.fonts import LOOPED, between, write_font
from support.process import SAMPLES, run, running, wait_for
from support.sound import OCARINA, decibels, pitch, read_wav
from support.standalone import RATE, head, opened, pitches, strength

from abcplay.playback.synth.soundfont.generators import G

pytest.importorskip("verovio")

HEADER = "M:2/4\nL:1/4\nQ:1/4=120\nK:C\n%%MIDI program 79\n"  # half a second a note
SONG = f"""X:1
T:Song
{HEADER}|:c d|e f|1 g a:|2 b c'|]
w:one two three four five six
w:a b c d * * e f
"""
SONG_PITCHES = [72, 74, 76, 77, 79, 81, 72, 74, 76, 77, 83, 84]
SECOND = f"X:2\nT:Second\n{HEADER}a g|f e|]\n"
PHONE = {"viewport": {"width": 360, "height": 640}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    def write(text, *options, suffix="html"):
        path = tmp_path_factory.mktemp("page") / f"a page.{suffix}"
        outcome = run("-", "-q", "--synth", "builtin", *options, "-o", path, input=text)
        assert outcome == (0, "", "")
        return path

    return write


@pytest.fixture(scope="module")
def song(write):
    return write(SONG)


def test_its_pitches_reach_a_real_sound_server(browser, write, pulse, tmp_path):
    path, raw = write(OCARINA), tmp_path / "heard.raw"
    audible = {"env": pulse.env, "ignore_default_args": ["--mute-audio"]}
    record = ["parec", "-d", "n.monitor", "--latency-msec=20", "--format=s16le", "--channels=1"]
    with (
        browser.browser_type.launch(executable_path=shutil.which("chromium"), **audible) as own,
        raw.open("wb") as file,
        running([*record, f"--rate={RATE}"], pulse.env, stdout=file),
        opened(own, path, clock="") as tab,
    ):
        wait_for(lambda: raw.stat().st_size)
        tab.page.get_by_role("button", name="Loop").click()  # a busy machine may spoil one pass
        tab.page.get_by_role("button", name="Play").click()

        def heard():
            samples = np.fromfile(raw, np.int16) / 32768
            windows = samples[: len(samples) // 4096 * 4096].reshape(-1, 4096)
            keys = [round(pitch(each, RATE)) for each in windows if decibels(each) > -35]
            held = (key for key, run in groupby(keys) if len([*run]) > 1)
            return " ".join(str(key) for key, _ in groupby(held))

        wait_for(lambda: tab.page.wait_for_timeout(1000) or "74 78 81 79 75" in heard(), heard)


def test_notes_and_words_are_lit_through_the_repeat_and_then_it_stops(browser, song):
    with opened(browser, song) as tab:
        assert tab.ids("g.note.playing") == []
        tab.play()
        tab.advance(0.25)
        lit, words = "", []
        for _ in SONG_PITCHES:
            [playing] = tab.ids("g.note.playing")
            lit += SONG[int(playing[1:])]
            words.append(tab.page.text_content("g.verse.sung").strip())
            tab.advance(0.5)
        assert lit == "cdefgacdefbc"
        assert " ".join(words) == "one two three four five six a b c d e f"
        assert (tab.ids("g.note.playing"), tab.page.inner_text("#play")) == ([], "Play")
        assert pitches(tab.recording(), 0.5, 12) == SONG_PITCHES


@pytest.mark.parametrize("percent", [50, 150])
def test_the_speed_changes_in_mid_tune_at_the_same_pitch(browser, song, percent):
    with opened(browser, song) as tab:
        tab.play()
        tab.advance(0.94)
        tab.page.get_by_label("Speed").fill(str(percent))
        tab.advance(0.1 + 500 / percent)
        assert pitches(tab.recording()[RATE:], 50 / percent, 10) == SONG_PITCHES[2:]


def test_a_pause_is_silent_and_goes_on_from_its_place(browser, song):
    with opened(browser, song) as tab:
        tab.play()
        tab.advance(1.01)
        tab.page.keyboard.press("Space")
        tab.advance(0.93)
        tab.play()
        tab.advance(1)
        samples = tab.recording()
    assert np.abs(samples[int(1.1 * RATE) : int(1.95 * RATE)]).max() == 0
    assert pitches(samples[2 * RATE :], 0.5, 2) == [76, 77]


def test_on_a_phone_a_tap_plays_from_a_note_and_a_long_press_starts_a_loop(browser, song):
    with opened(browser, song, **PHONE) as tab:
        page = tab.page
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        assert page.locator("div.staff > svg").get_attribute("class") == "narrow"
        page.tap(head(SONG, "b c'"), force=True)
        tab.settle()
        tab.advance(0.94)
        page.dispatch_event(head(SONG, "f|"), "pointerdown", {"pointerType": "touch"})
        page.evaluate("timeOut()")
        assert page.locator("rect.loop").count() == 1
        page.dispatch_event(head(SONG, "f|"), "pointerup", {"pointerType": "touch"})
        page.tap(head(SONG, "c d"), force=True)
        tab.advance(4.1)
        assert page.locator("rect.loop").count() == 2
        assert pitches(tab.recording(), 0.5, 10) == [83, 84, *SONG_PITCHES[:4] * 2]


def test_a_drag_into_a_second_ending_loops_the_second_pass(browser, song):
    with opened(browser, song) as tab:
        tab.page.drag_and_drop(head(SONG, "e f"), head(SONG, "b c'"), force=True)
        tab.settle()
        tab.advance(3.44)
        assert tab.page.locator("rect.loop").count() == 2
        tab.page.get_by_role("button", name="Loop").click()
        tab.advance(1.5)
        assert (tab.page.locator("rect.loop").count(), tab.page.inner_text("#play")) == (0, "Play")
        assert pitches(tab.recording(), 0.5, 8) == [76, 77, 83, 84] * 2


@pytest.mark.parametrize("lines", [["c'", "g", "e", "A"], ["[gc']", "[Ae]"]])
def test_my_part_is_marked_and_in_front_and_each_voice_has_a_level(browser, write, lines):
    voices = "".join(f"V:{n}\n{line}8|\n" for n, line in enumerate(lines, 1))
    voices = voices.replace(f"V:{len(lines)}", f"V:{len(lines)} clef=bass")
    text = f"X:1\nT:Choir\nM:8/4\nL:1/4\nQ:1/4=120\nK:C\n{voices}"
    with opened(browser, write(text, "--instrument", "ocarina")) as tab:
        parts = tab.page.get_by_label("My part")
        names = parts.locator("option").all_inner_texts()
        assert names == ["None", "Soprano", "Alto", "Tenor", "Bass"]
        tab.play()
        tab.advance(1)
        parts.select_option(label="Alto")
        assert tab.ids("g.note.mine") == [f"n{re.search('g[8c]', text).start()}"]
        tab.advance(1)
        tab.page.get_by_label("Level of Alto").fill("0")
        tab.advance(1)
        even, front, without = tab.recording()[: 3 * RATE - 3000].reshape(3, -1)[:, RATE // 4 :]
    assert strength(even, 79) < strength(even, 84) + 3
    assert all(strength(front, 79) > strength(front, key) + 8 for key in (84, 76, 69))
    assert strength(without, 79) < strength(front, 79) - 35
    assert strength(without, 84) == pytest.approx(strength(front, 84), abs=3)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ((SAMPLES / "reel.abc").read_text(), ["--bars", "1-4", "--metronome"]),
        ("X:1\nL:1/1\nQ:1/4=40\nK:C\nA|", ["--instrument", "organ"]),
        ("X:1\nL:1/1\nQ:1/4=40\nK:C\nA,|", ["--instrument", "piano"]),
    ],
    ids=["a band", "a long note that holds", "one that dies away"],
)
def test_its_level_follows_that_of_the_wav_file(browser, write, text, options):
    wav = read_wav(write(text, *options, suffix="wav"))[0][: 4 * RATE]
    with opened(browser, write(text, *options)) as tab:
        tab.play()
        tab.advance(4.1)
        page = tab.recording()[: 4 * RATE]
    levels = [[*map(decibels, samples.reshape(8, -1))] for samples in (page, wav)]
    assert levels[0] == pytest.approx(levels[1], abs=4)


def test_tunes_are_chosen_one_at_a_time_with_the_options_that_shape_them(browser, write):
    path = write(f"{SONG}\n{SECOND}", "--transpose", "D", "--speed", 50, "--tab", "names")
    with opened(browser, path) as tab:
        page = tab.page
        assert page.get_by_label("Speed").input_value() == "50"
        page.get_by_role("button", name="Next tune").click()
        assert page.locator("section:visible").get_attribute("aria-label") == "Second"
        tab.play()
        tab.advance(2.5)
        assert page.text_content("g.note.playing g.tab").strip() == "G"
        assert pitches(tab.recording(), 1, 2) == [83, 81]


def test_a_set_goes_from_staff_to_staff_though_their_notes_have_like_ids(browser, tmp_path):
    files = [tmp_path / "a.abc", tmp_path / "b.abc"]
    for file, text in zip(files, [SECOND, SECOND.replace("a g|f e", "c d|e f")], strict=True):
        file.write_text(text)
    assert run(*files, "--set", "-o", tmp_path / "set.html").status == 0
    with opened(browser, tmp_path / "set.html") as tab:
        staves = tab.page.locator("div.staff").all()
        staves[1].locator(head(SECOND, "f e")).click(force=True)
        tab.settle()
        tab.advance(0.44)
        assert [staff.locator("g.note.playing").count() for staff in staves] == [0, 1]
        tab.page.keyboard.press("r")
        tab.advance(0.3)
        assert [staff.locator("g.note.playing").count() for staff in staves] == [1, 0]
        tab.advance(4)
        assert pitches(tab.recording(), 0.5, 9) == [76, 81, 79, 77, 76, 72, 74, 76, 77]


def test_a_note_that_the_font_cannot_sound_spoils_no_other(browser, write, tmp_path):
    font = write_font(tmp_path, [[LOOPED | {G.KEY_RANGE: between(70, 127)}]])
    with opened(browser, write(f"X:1\n{HEADER}c C|e g|", "--soundfont", font)) as tab:
        tab.play()
        tab.advance(2.1)
        samples = tab.recording()
    assert pitches(samples, 0.5, 4)[::2] == [72, 76] and decibels(samples[33000:40000]) < -60


def test_automatic_chords_are_drawn_and_have_a_level(browser, write):
    text = "X:1\nM:4/4\nL:1/4\nK:G\nGBdB|cege|dfaf|g4|]\n"
    with opened(browser, write(text, "--auto-chords")) as tab:
        assert "G" in tab.page.locator("g.harm").first.text_content()
        assert tab.page.get_by_label("Level of Backing").input_value() == "100"


@pytest.mark.parametrize(("device", "drawing"), [({}, "wide"), (PHONE, "narrow")])
def test_with_scripts_off_the_staff_still_shows(browser, song, device, drawing):
    with opened(browser, song, java_script_enabled=False, **device) as tab:
        assert tab.page.locator("div.staff > svg:visible").get_attribute("class") == drawing
        assert tab.page.locator("g.notehead:visible").count() == 8
        assert tab.page.locator("button:visible").count() == 0


def test_every_control_has_a_name_and_fits_a_phone(browser, write):
    duet = f"X:1\nT:{'A long title ' * 9}\nK:C\nV:1\nc|\nV:2\nE|\n"
    with opened(browser, write(f"{duet}\n{SECOND}"), clock="", **PHONE) as tab:
        tab.page.get_by_role("button", name="Levels").tap()
        assert tab.page.get_by_label("Level of Voice 2").is_visible()
        check_access(tab.page)


def test_text_from_a_tune_stays_text(browser, write):
    words = "</script></title><img src=x onerror=alert(1)> $script <!-- &amp"
    text = f'X:1\nT:{words}\nC:{words}\nK:C\nV:1 name="{words}"\n"^{words}"C|\nw:<b>\nV:2\nE|\n'
    with opened(browser, write(f"{text}\n{SECOND}", "--title", f'"{words}')) as tab:
        assert tab.page.title() == f'"{words}'
        for label in "Tune", "My part":
            options = tab.page.get_by_role("combobox", name=label).locator("option")
            assert words in options.all_inner_texts()
        assert tab.page.locator("img, b").count() == 0
