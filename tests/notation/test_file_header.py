"""What a file says outside its tunes: credits, sets, and the program that wrote it."""

import pytest
from support.music import diagnostics, hear

from abcplay.notation.book import Book
from abcplay.notation.parser import parse_tune
from abcplay.notation.source.source_text import Source


def tunes_in(text):
    return Book(Source(text)).tunes


def test_the_credits_of_the_file_header_are_those_of_each_tune_that_has_none():
    text = "C:Ann\n+:Smith\nO:Wales\n\nX:1\nT:a\nK:C\nC\n\nX:2\nT:b\nC:Bob\nK:C\nC\n"
    pieces = [*map(parse_tune, tunes_in(text))]
    assert [(p.header.composer, p.headings.composers, p.headings.origins) for p in pieces] == [
        ("Ann Smith", ("Ann Smith",), ("Wales",)),
        ("Bob", ("Bob",), ("Wales",)),
    ]
    assert [piece.diagnostics for piece in pieces] == [(), ()]


@pytest.mark.parametrize("above", ["T:No number\nC:Ann\nK:C\nC|", "%%begintext\nC:Ann\n%%endtext"])
def test_other_text_above_the_first_tune_gives_no_credit(above):
    assert parse_tune(tunes_in(f"{above}\n\nX:1\nT:a\nK:C\nC")[0]).header.composer == ""


def test_sets_and_times_are_read_without_a_word():
    tune = "X:1\nT:t\n{}K:C\nC\n\n".format
    tunes = tunes_in(
        f'%%abcplay:set Sl\\"angs 100\\% % ours\n{tune("%%abcplay:times 3" + chr(10))}{tune("")}'
        f"I:abcplay:set Reels\n\n{tune('I:abcplay:times 2 % twice' + chr(10))}"
        f"%%abcplay:set\n{tune('')}"
    )
    assert [(tune.set and tune.set.name, tune.times) for tune in tunes] == [
        ("Sl\u00e4ngs 100%", 3),
        ("Sl\u00e4ngs 100%", None),
        ("Reels", 2),
        (None, None),
    ]
    assert [parse_tune(tune).diagnostics for tune in tunes] == [()] * 4


@pytest.mark.parametrize(("meter", "seconds"), [("4/4", 0.25), ("6/8", 0.5)])
def test_maestro_counts_the_beats_of_the_meter_and_holds_accidentals_to_their_octave(
    meter, seconds
):
    text = f"%%song-title t\n%%abc-creator Maestro v4\n\nX:1\nT:t\nM:{meter}\nQ:120\nK:C\n^Gg"
    heard = hear(text)
    assert [(note.pitch, heard.seconds(note.start)) for note in heard.notes] == [
        (68, 0),
        (79, pytest.approx(seconds)),
    ]
    assert parse_tune(tunes_in(text)[0]).diagnostics == ()


def test_a_chord_of_maestros_ends_with_its_shortest_member_and_its_bars_are_not_checked():
    text = "%%abc-creator Maestro v2\n\nX:1\nT:t\nM:2/4\nL:1/4\nK:C\nC2|[C4E] [G4z2] c|C2|C2|"
    assert [note.start for note in hear(text).notes][:5] == [0, 2, 2, 3, 5]
    assert not diagnostics(text)
