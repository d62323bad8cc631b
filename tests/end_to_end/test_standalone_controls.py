"""The controls of the page in a file, as a choir uses them."""

import pytest
from support.browser import check_access
from support.standalone import RATE, head, opened, pitches, strength

import abcplay

pytest.importorskip("verovio")

HEADER = "M:2/4\nL:1/4\nQ:1/4=120\nK:C\n"  # a second a bar
HYMN = f"""X:1
T:In voices
{HEADER}V:1
|:c'2:|
w:one
w:two
c'2|]
w:all
V:2
|:g2:|g2|]
V:3
|:e2:|e2|]
V:4
|:A2:|A2|]
"""
IN_CHORDS = f"X:2\nT:In chords\n%%abcplay:times 2\n{HEADER}V:1\n[gc']2|]\nV:2\n[Ae]2|]\n"
PLAIN = f"X:3\nT:Plain\n{HEADER}|:d f:|\n"
DUET = f"X:4\nT:Duet\n{HEADER}V:Flute\nb2|]\nV:Harp\nB2|]\n"
LONG = f"X:5\nT:Long\n{HEADER}" + "c c|c c|\n" * 12 + "e e|Z3|g g|\n" + "c c|c c|\n" * 6 + "Z2|]\n"
BOOK = f"{HYMN}\n{LONG}\n%%abcplay:set Sunday <b>\n\n{HYMN}\n{IN_CHORDS}\n{PLAIN}\n{DUET}"
ON_ITS_SIDE = {"viewport": {"width": 640, "height": 320}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "book.html"
    abcplay.write(abcplay.parse(BOOK), path, synth="builtin", instrument="ocarina")
    return path


def choose(page, name, words):
    page.get_by_role("combobox", name=name).select_option(label=words)


def chosen(page, name):
    return page.get_by_role("combobox", name=name).locator("option:checked").inner_text()


def see(page, selector):
    """Wait until it is in the window, and clear of the bar."""
    page.wait_for_function(
        """selector => {
            const box = document.querySelector(selector).getBoundingClientRect();
            return box.top >= bar.getBoundingClientRect().bottom && box.bottom <= innerHeight;
        }""",
        arg=selector,
    )


def test_my_part_is_in_front_through_a_set_that_has_its_name_and_its_times(browser, book):
    with opened(browser, book) as tab:
        page = tab.page
        choose(page, "Tune", "Sunday <b>")
        assert page.locator("section:visible > :is(h2, p)").all_inner_texts() == [
            "Sunday <b>",
            "Twice",
        ]
        choose(page, "My part", "Alto")
        mine = [BOOK[int(id[1:])] for id in tab.ids("section:not([hidden]) g.note.mine")]
        assert mine == [*"gggdf"]
        tab.play()
        tab.advance(8.1)
        bars = tab.recording()[: 8 * RATE].reshape(8, -1)[:, RATE // 8 : RATE // 2]
    for bar in bars[:5]:
        assert all(strength(bar, 79) > strength(bar, key) + 8 for key in (84, 76, 69))
    # Everybody sings the plain tune, and a tune that has no altos is not turned down.
    assert strength(bars[5], 74) == pytest.approx(strength(bars[4], 79), abs=4)
    assert strength(bars[7], 83) > strength(bars[4], 84) + 6


@pytest.mark.parametrize("is_looping", [False, True])
def test_a_tap_on_another_tune_of_a_set_joins_its_first_pass(browser, book, is_looping):
    with opened(browser, book) as tab:
        choose(tab.page, "Tune", "Sunday <b>")
        tab.page.keyboard.type("l" * is_looping)
        tab.play()
        tab.advance(1.2)
        assert tab.page.inner_text("#place") == "Bar 1, pass 2"
        tab.page.click(head(BOOK, "d f:"), force=True)
        tab.advance(0.2)
        assert tab.page.inner_text("#place") == "Bar 1"
        tab.page.click(head(BOOK, "gc']"), force=True)
        tab.advance(0.2)
        assert tab.page.inner_text("#place") == "Bar 1"


def test_the_keys_still_steer_after_a_list_or_a_slider_is_used(browser, book):
    with opened(browser, book) as tab:
        page = tab.page
        choose(page, "My part", "Tenor")
        for key in "ArrowRight", "Space":
            page.get_by_label("My part").focus()
            page.keyboard.press(key)
        assert (chosen(page, "My part"), page.inner_text("#play")) == ("Tenor", "Pause")
        page.get_by_label("Speed").click()
        speed = page.inner_text("#percent")
        page.keyboard.press("ArrowRight")
        assert (page.inner_text("#percent"), page.inner_text("#place")) == (speed, "Bar 2")
        page.get_by_label("My part").press("ArrowDown")
        assert chosen(page, "My part") == "Bass"


def test_a_verse_is_lit_on_every_pass_with_its_refrain(browser, book):
    with opened(browser, book) as tab:
        page = tab.page
        choose(page, "Verse", "2")
        assert [word.strip() for word in page.locator("g.other").all_text_contents()] == ["one"]
        tab.play()
        for word in "two", "two":
            tab.advance(0.5)
            assert page.text_content("g.verse.sung").strip() == word
            tab.advance(0.5)
        tab.advance(0.5)
        assert page.text_content("g.verse.sung").strip() == "all"
        page.keyboard.type("n")
        assert not page.get_by_label("Verse").is_visible()
        page.keyboard.type("n")
        assert chosen(page, "Verse") == "All"


def test_a_reload_keeps_what_was_chosen(browser, book):
    with opened(browser, book) as tab:
        page, choices = tab.page, {"Tune": "Sunday <b>", "My part": "Alto", "Verse": "2"}
        for name, words in choices.items():
            choose(page, name, words)
        page.get_by_label("Level of Bass").fill("10")
        page.keyboard.type("--")
        page.reload()
        assert {name: chosen(page, name) for name in choices} == choices
        assert page.get_by_label("Level of Bass").input_value() == "10"
        assert (page.inner_text("#percent"), page.locator("g.other").count()) == ("90%", 1)


def test_a_browser_that_keeps_nothing_still_plays(browser, book):
    refusal = "Object.defineProperty(window, 'localStorage', {get() { throw new DOMException(); }})"
    with opened(browser, book, clock=refusal) as tab:
        tab.page.keyboard.press("Space")
        assert tab.page.inner_text("#play") == "Pause"


@pytest.mark.parametrize("ending", ["timeOut()", "document.getElementById('restart').click()"])
def test_a_long_press_says_that_it_waits_and_then_gives_up(browser, book, ending):
    with opened(browser, book, **ON_ITS_SIDE) as tab:
        page, first = tab.page, head(BOOK, "c'2:")
        page.dispatch_event(first, "pointerdown", {"pointerType": "touch"})
        page.evaluate("timeOut()")
        page.dispatch_event(first, "pointerup", {"pointerType": "touch"})
        assert ("tap the last" in page.inner_text("#notice"), len(tab.ids("rect.loop"))) == (
            True,
            1,
        )
        page.evaluate(ending)
        assert (page.is_visible("#notice"), tab.ids("rect.loop")) == (False, [])
        page.tap(head(BOOK, "c'2|]"), force=True)
        assert (page.inner_text("#place"), tab.ids("rect.loop")) == ("Bar 2", [])


def test_on_its_side_a_phone_keeps_the_bar_and_comes_back_to_the_music(browser, book):
    with opened(browser, book, clock="", reduced_motion="reduce", **ON_ITS_SIDE) as tab:
        page = tab.page
        check_access(page)
        assert page.locator("#bar").bounding_box()["height"] < 50
        choose(page, "Tune", "Long")
        for button in "Restart", "Play", "Restart":
            page.dispatch_event("main", "touchmove")
            page.evaluate("scrollTo(0, document.body.scrollHeight)")
            assert page.evaluate("scrollY") > 500 and page.locator("#bar").bounding_box()["y"] == 0
            page.get_by_role("button", name=button).tap()
            see(page, head(BOOK, "c c|"))


def test_a_rest_of_many_bars_is_followed_and_looped_whole(browser, book):
    with opened(browser, book, reduced_motion="reduce", **ON_ITS_SIDE) as tab:
        page, rest = tab.page, f"#n{BOOK.index('Z3')}"
        choose(page, "Tune", "Long")
        page.click(rest, force=True)
        tab.settle()
        tab.advance(1.2)
        assert page.inner_text("#place") == "Bar 27"
        page.evaluate("scrollTo(0, 0)")
        page.keyboard.press("ArrowRight")
        see(page, rest)
        page.drag_and_drop(head(BOOK, "e e|"), rest, force=True)
        tab.advance(3.5)
        assert (page.inner_text("#place"), len(tab.ids("rect.loop"))) == ("Bar 28", 2)
        tab.advance(1)
        assert page.inner_text("#place") == "Bar 25"
        page.click(f"#n{BOOK.index('Z2')}", force=True)
        tab.advance(0.2)
        assert page.inner_text("#place") == "Bar 42"


def test_a_phone_call_pauses_the_music_and_play_goes_on(browser, tmp_path):
    path = tmp_path / "page.html"
    abcplay.write(abcplay.parse(PLAIN), path, synth="builtin", instrument="ocarina")
    with opened(browser, path) as tab:
        tab.play()
        tab.advance(0.5)
        tab.page.evaluate("interrupt()")
        assert "interrupted" in tab.page.inner_text("#notice")
        tab.advance(0.44)
        tab.play()
        tab.advance(1)
        assert not tab.page.is_visible("#notice")
        assert pitches(tab.recording()[RATE:], 0.5, 2) == [77, 74]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_a_whistles_covered_hole_is_dark_and_an_open_one_light(browser, tmp_path, scheme):
    path = tmp_path / "page.html"
    abcplay.write(abcplay.parse(f"X:1\n{HEADER}G2|"), path, synth="builtin", tab="whistle")
    with opened(browser, path, color_scheme=scheme, device_scale_factor=2) as tab:
        shades = []
        for kind in "yes", "no":
            box = tab.page.locator(f'use[*|href="#hole-{kind}"]').first.bounding_box()
            x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            shades.append(tab.shade_at(x, y))
    assert shades[0] < 60 and shades[1] > 200
