"""Each file in `tunes` has a `% see:` line that says what must be drawn."""

import re
from itertools import pairwise
from pathlib import Path

import pytest
from lxml import etree
from musescore import PROGRAM, opened
from read_back import played_in_order, schema_errors
from staff import texts, written
from support.drawings import bars_on_each_line, groups, musicxml, places, text_of

import abcplay

FILES = {path.stem: path for path in (Path(__file__).parent / "tunes").glob("*.abc")}
WRITTEN = {
    "bass-clef-written-high": ("//clef/* | //octave | //transpose", "F 4 3 3 3 2"),
    "composer-in-the-file-header": ("//credit-words", "The Shared Credit A. Tunesmith Wales"),
    "four-voices-under-a-brace": ("//staves | //note/staff", "2 " + "1 " * 6 + "2 2 2 2 2 2"),
    "last-ending-longer-than-the-first": ("//measure[.//ending/@number='2']/@number", "3 4"),
    "middle-changed-later": ("//clef/*", "F 4 F 4 2"),
    "unknown-word-of-a-voice": ("//part-name[not(@print-object)]", ""),
    "chord-on-a-spacer": ("//measure[1]/harmony[offset < 0]/root/*", "G"),
    "dotted-tie": (
        "//measure[1]//tied/@line-type | //measure[2]//slur/@line-type",
        "dashed dashed",
    ),
    "left-hand-around-middle-c": ("//clef/sign", "G F"),
    "slides-and-a-roll": ("//note[.//scoop]//step | //other-ornament", "F E roll"),
    "slur-inside-graces": ("//note[grace]//slur/@type", "start stop"),
    "tuplet-of-unequal-notes": ("//normal-type", " ".join(["eighth"] * 8)),
    "words-before-a-last-bar-line": ("//measure[.//words='Da Capo']/@number", "8"),
}
TRANSPOSED = {
    "labels-are-not-chords": ["A1", "A2", "B1", "B2"],
    "placed-text-transposed-alike": ["(D7)", "A", "A", "Em"],
}
ON_THEIR_OWN = [
    "escaped-underscore-in-words",
    "names-in-one-weight",
    "right-to-left-verse",
    "staves-of-a-short-score",
    "tab-follows-written-fingers",
]
LINES = {
    "eight-bars-and-a-pickup": [9, 9],
    "lines-that-end-in-mid-bar": [5, 5, 5, 5],
    "one-short-line": [4, 4, 3, 4],
}
FROM_THE_TOP = {
    "long-credits": ["A Rather Long Title", "Words: Somebody", "copyright"],
    "origin-and-text": ["(Nowhere)", "Hands across"],
    "signs-in-text": ["= 80", "B\u266d"],
    "two-chords-on-one-note": ["E7", "G"],
}
FOR_MUSESCORE = ["dal-segno-al-coda", "left-hand-slurs", "third-ending"]


def piece(name):
    return abcplay.read(FILES[name])[0]


def tune_in(name):
    return "".join(FILES[name].read_text("utf-8").partition("X:")[1:])


def test_every_tune_is_looked_at():
    named = {*WRITTEN, *TRANSPOSED, *ON_THEIR_OWN, *LINES, *FROM_THE_TOP, *FOR_MUSESCORE}
    assert named == FILES.keys()


@pytest.mark.parametrize("name", WRITTEN)
def test_what_is_written(name):
    document, (path, found) = written(piece(name)), WRITTEN[name]
    assert schema_errors(document) == []
    assert texts(etree.fromstring(document), path) == found


@pytest.mark.parametrize("name", LINES)
def test_the_bars_on_each_staff(draw, name):
    assert bars_on_each_line(draw(tune_in(name))) == LINES[name]


@pytest.mark.parametrize("name", FROM_THE_TOP)
def test_texts_stand_clear_one_below_another(draw, name):
    drawn = places(draw(tune_in(name)))
    found = [next(p for p in drawn if p.text.strip().startswith(w)) for w in FROM_THE_TOP[name]]
    assert all(below.y - above.y >= 0.95 * below.size for above, below in pairwise(found))


@pytest.mark.parametrize("name", TRANSPOSED)
def test_placed_text_is_not_transposed(draw, name):
    (system,) = groups(draw(tune_in(name), transpose=2), "system")
    assert sorted(each.text for each in places(system)) == TRANSPOSED[name]


def test_an_escaped_underscore_is_sung(draw):
    notes = groups(draw(tune_in("escaped-underscore-in-words")), "note")
    assert [text_of(note) for note in notes] == ["_ L3", "L3", "_ L4", "L4", "L5"]


def test_note_names_are_in_the_weight_that_has_flats_and_sharps(draw):
    names = groups(draw(tune_in("names-in-one-weight"), tab="names"), "tab")
    assert [(n[0].text[0], n[0].get("font-weight")) for n in names] == [(n, None) for n in "DFAB"]


def test_a_hebrew_line_runs_from_the_right(draw):
    (line,) = groups(draw(tune_in("right-to-left-verse")), "div")[0]
    assert (line.text[0], line.text[-2:], line.get("text-anchor")) == ("\u202b", "!\u202c", "end")


def test_the_stems_of_two_staves_keep_apart(draw):
    upper, lower = (
        [
            int(y)
            for stem in groups(staff, "stem")
            for y in re.findall(r"\d \b(\d+)", stem[0].get("d"))
        ]
        for staff in groups(draw(tune_in("staves-of-a-short-score")), "staff")[:2]
    )
    assert min(lower) - max(upper) > 180


def test_a_fiddler_gets_the_fingers_that_are_written():
    root = etree.fromstring(musicxml(tune_in("tab-follows-written-fingers"), tab="fiddle"))
    marks = root.xpath("//technical[@id]")
    assert [texts(mark, "string | fingering") for mark in marks[2::4]] == ["3 4", "2 4"]


@pytest.mark.skipif(not PROGRAM, reason="MuseScore 3 is not installed")
def test_what_musescore_plays():
    pieces = [piece(name) for name in FOR_MUSESCORE]
    assert opened([*map(written, pieces)]) == [([], played_in_order(each)) for each in pieces]
