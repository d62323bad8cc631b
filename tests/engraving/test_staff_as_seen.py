"""Each file in `tunes` has a `% see:` line that says what must be drawn."""

from itertools import pairwise
from pathlib import Path

import pytest
from lxml import etree
from musescore import PROGRAM, opened
from read_back import played_in_order, schema_errors
from staff import texts, written
from support.drawings import bars_on_each_line, places

import abcplay

FILES = {path.stem: path for path in (Path(__file__).parent / "tunes").glob("*.abc")}
WRITTEN = {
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
    return FILES[name].read_text("utf-8").partition("\n\n")[2]


def test_every_tune_is_looked_at():
    assert {*WRITTEN, *LINES, *FROM_THE_TOP, *FOR_MUSESCORE} == FILES.keys()


@pytest.mark.parametrize("name", WRITTEN)
def test_what_is_written(name):
    musicxml, (path, found) = written(piece(name)), WRITTEN[name]
    assert schema_errors(musicxml) == []
    assert texts(etree.fromstring(musicxml), path) == found


@pytest.mark.parametrize("name", LINES)
def test_the_bars_on_each_staff(draw, name):
    assert bars_on_each_line(draw(tune_in(name))) == LINES[name]


@pytest.mark.parametrize("name", FROM_THE_TOP)
def test_texts_stand_clear_one_below_another(draw, name):
    drawn = places(draw(tune_in(name)))
    found = [next(p for p in drawn if p.text.strip().startswith(w)) for w in FROM_THE_TOP[name]]
    assert all(below.y - above.y >= 0.95 * below.size for above, below in pairwise(found))


@pytest.mark.skipif(not PROGRAM, reason="MuseScore 3 is not installed")
def test_what_musescore_plays():
    pieces = [piece(name) for name in FOR_MUSESCORE]
    assert opened([*map(written, pieces)]) == [([], played_in_order(each)) for each in pieces]
