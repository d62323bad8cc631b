"""Words that spell a chord in some naming, and are none."""

import pytest
from support.music import hear, tune

import abcplay
from abcplay.export.abc import abc_of
from abcplay.notation.book import Book
from abcplay.notation.source.source_text import Source
from abcplay.setlist.settings import Settings


def up_a_tone(text):
    return abc_of(Book(Source(text)).tunes[0], Settings().changed(transpose=2))


@pytest.mark.parametrize("word", ["Solo", "SOLO", "Doh", "Lah", "sim", "Sim", "Go to coda"])
def test_a_word_brings_no_backing_and_is_not_transposed(word):
    text = tune(f'G4|"{word}"A4|B4|')
    assert {note.track for note in hear(text, plain=False).notes} == {"1"}
    assert f'"{word}"' in up_a_tone(text)


def test_a_word_among_do_re_mi_chords_stays():
    assert '"La7"A4|"Solo"B4|"Re"d4' in up_a_tone(tune('"Sol7"G4|"Solo"A4|"Do"c4|'))


@pytest.mark.parametrize(
    ("before", "after"),
    [("G,D", "A,E"), ("C-G7", "D-A7"), ("D/F#m", "E/G#m"), ("G-Dur", "A-Dur"), ("Cmu/G", "Dmu/A")],
)
def test_every_name_in_a_symbol_is_transposed(before, after):
    text = tune(f'%%MIDI chordname mu 0 2 4 7\n"C"C4|"{before}"G4|')
    assert f'"D"D4|"{after}"A4|' in up_a_tone(text)


def test_bars_after_a_closing_segno_are_not_dropped_in_silence():
    def messages(music):
        return [
            found.message for found in abcplay.perform(abcplay.parse(tune(music))[0]).diagnostics
        ]

    assert any("before the bars after it" in text for text in messages("SC4|D4!fine!|SE4|F4|]"))
    assert not any("segno" in text for text in messages("SC4|D4!fine!|E4|F4S|]"))
