"""Tunes as the voices of one piece."""

import pytest
from support import musicxml
from support.music import hear, problems

from abcplay.notation.book import Book
from abcplay.notation.diagnostics import excerpt
from abcplay.notation.parser import parse_tune
from abcplay.notation.source.source_text import Source
from abcplay.score.rewriting.abc import tune_as_abc
from abcplay.score.rewriting.together import are_parts_of_a_band, together
from abcplay.score.score import make_score

MELODY = "X:1\nT:Ash Lane\nC:Trad.\nM:3/4\nL:1/4\nQ:1/4=90\nK:G\nG A F|G3|]\nw:one two three four\n"
BAND = """%abc-2.1
%%song-title Harvest Home
%%abc-creator Maestro v4.7.3

X: 1
T: Harvest Home [Lute of Ages] (0:02)
%%part-name Lead
%%made-for Basic Flute
M: 4/4
Q: 100
K: C maj

+mf+ ^C2 c2 C4 |]

X: 11
T: Harvest Home for Flute - Theorbo
M: 4/4
Q: 100
K: C maj

C8 |]

X: 21
T: Harvest Home
%%part-name Basic Drum
M: 4/4
Q: 100
K: C maj

^A2 A2 =A2 [^C,2E2] |]
"""


def tunes_of(text, name="book.abc"):
    return Book(Source(text, name)).tunes


def joined(*texts):
    return tune_as_abc(together([tune for text in texts for tune in tunes_of(text)]))


def notes(text):
    return sorted(map(str, hear(text, plain=True).notes))


def names(text):
    return [voice.name for voice in parse_tune(tunes_of(text)[0]).voices]


@pytest.mark.parametrize(
    "other",
    [
        "M:3/4\nL:1/8\nK:F\nB,2 C2 F2|B,6|]",
        "M:6/8\nK:C clef=bass octave=-1\nF6|F6|]",
        "L:1/4\nM:3/4\nV:1 octave=1\nV:2\nK:D\nV:1\nCDE|\nV:2\nC3|\n[V:1]F3|[V:2]D3|",
        "L:1/4\nM:3/4\nK:D\nCDE|F3|\nV:Low one\nC3|D3|\nV:Low two\nA,3|B,3|",
        "L:1/4\nM:3/4\nm:~n3=nnn\nK:D\n~C3|D3|\n\nA remark on the tune.",
        "L:1/4\nM:3/4\n%%MIDI transpose -12\nK:D\n|:CDE:|",
        "L:1/4\nM:3/4\nK:D\nP:A\nV:1\nCDE|\nV:2\nC3|\nP:B\n[V:1]F3|\n[V:2]D3|",
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_each_tune_plays_as_it_does_alone(other, order):
    texts = [MELODY, f"X:2\nT:Other\n{other}\n"][::order]
    text = joined(*texts)
    assert notes(text) == sorted(notes(texts[0]) + notes(texts[1]))
    heard = hear(text, plain=True)
    assert heard.tempos() == [(0, 90)]
    assert heard.lyrics() == "one@0 two@1 three@2 four@3"
    assert problems(text) == []


def test_a_files_header_holds_only_for_its_own_tunes():
    other = "L:1/2\n%%MIDI program 40\n%%MIDI channel 1\n\nX:1\nT:Second\nM:3/4\nK:C\nC3/|C3/|\n"
    heard = hear(joined(other, MELODY.replace("K:G", "K:G\n%%MIDI program 1 73")), plain=True)
    assert (heard.programs("Second"), heard.programs("Ash Lane")) == ([40], [73])
    assert len({note.channel for note in heard.notes}) == 2


@pytest.mark.parametrize(
    ("titles", "title", "voices"),
    [
        (["Ash Lane", "Ash Lane (harmony)"], "Ash Lane", ["Melody", "Harmony"]),
        (["Air - Lute [JB]", "Air - Lute [JB]", "Air - Harp [JB]"], "Air", "Lute 1,Lute 2,Harp"),
        (["Song (melody)", "Song (harmony)"], "Song", ["Melody", "Harmony"]),
        (["Air - Lute [3:20]", "Air - Flute [3:20]"], "Air", ["Lute", "Flute"]),
        (["The Fox", "The Hare"], "The Fox", ["The Fox", "The Hare"]),
        (["Round 1", "Round 2"], "Round", ["Part 1", "Part 2"]),
        (["Air", "Air"], "Air", ["Melody", "Part 2"]),
    ],
)
def test_the_titles_name_the_piece_and_its_parts(titles, title, voices):
    text = joined(*(MELODY.replace("Ash Lane", each) for each in titles))
    assert tunes_of(text)[0].title == title
    assert names(text) == (voices.split(",") if isinstance(voices, str) else voices)


def test_staves_keep_their_groups():
    piano = "X:2\nT:Piano\nM:3/4\nL:1/4\n%%score {R|L}\nK:G\nV:R\nB3|B3|\nV:L\nG,3|G,3|\n"
    assert "%%score 1 {2|3}\n" in joined(MELODY, piano)


def test_a_message_points_into_the_users_file():
    other = "% seconds\n\nX:1\nT:Second\nM:3/4\nL:1/4\nK:G\nV:a\nB3|\n[V:a]B2 ?B|\n"
    tune = together([*tunes_of(MELODY), *tunes_of(other, "other.abc")])
    (found,) = make_score(parse_tune(tune)).diagnostics
    assert (found.file, found.line, found.column) == ("other.abc", 10, 9)
    assert str(found).startswith("other.abc:10:9: warning[stray-character]")
    assert excerpt(found) == ("[V:a]B2 ", "?", "B|")


def test_a_tune_with_no_music_is_no_voice():
    assert together(tunes_of("X:1\nT:Cover\nK:C\n\n" + MELODY)).title == "Ash Lane"


def test_maestros_parts_get_their_names_instruments_and_octaves():
    text = joined(BAND)
    heard = hear(text, plain=True)
    assert tunes_of(text)[0].title == "Harvest Home"
    assert names(text) == ["Lead", "For Flute - Theorbo", "Basic Drum"]
    assert [note.pitch for note in heard.track("Lead")] == [73, 84, 73]
    assert [note.pitch for note in heard.track("For Flute - Theorbo")] == [36]
    assert [heard.programs(name) for name in names(text)[:2]] == [[73], [32]]
    assert heard.drums() == "36@0 36@1 49@2 38@3 42@3"
    assert heard.tempos() == [(0, 100)]


def test_one_of_maestros_parts_gets_its_instrument_too():
    assert notes(tune_as_abc(together(tunes_of(BAND)[1:2]))) == ["36@0+4"]


def test_only_several_parts_of_one_song_are_a_band():
    assert are_parts_of_a_band(tunes_of(BAND))
    assert not are_parts_of_a_band(tunes_of(BAND)[:1])
    assert not are_parts_of_a_band(tunes_of(BAND + "\n" + BAND))
    assert not are_parts_of_a_band(tunes_of(MELODY + "\n" + MELODY))


def test_what_joining_leaves_behind_is_still_reported():
    other = "X:1\nT:Second\nM:3/4\nL:1/4\nQ:1/4=60\nB3|B3|\n\nB3|B3|\n"
    tune = together([*tunes_of(MELODY), *tunes_of(other, "other.abc")])
    found = {(d.name, d.file, d.line) for d in make_score(parse_tune(tune)).diagnostics}
    assert found == {
        ("unplayed-field", "other.abc", 5),
        ("missing-key", "other.abc", 6),
        ("music-after-blank-line", "other.abc", 8),
    }


def test_a_tunes_symbols_and_macros_do_not_reach_the_next():
    first = 'X:1\nT:One\nL:1/4\nU:T="^la"\nm:~G2=GA\nK:C\n~G2 TB2|\nm:Lc2=cd\nLc2 z2|\n'
    second = "X:2\nT:Two\nL:1/4\nK:C\n~G2 TB2|Lc2 z2|\n"
    one, two = make_score(parse_tune(tunes_of(joined(first, second))[0])).voices
    assert [note.pitch for bar in one.bars for note in bar.notes] == [67, 69, 71, 72, 74]
    marks = [note.embellishment.marks for bar in two.bars for note in bar.notes]
    assert marks == [{"roll"}, {"trill"}, {"accent"}]


def test_a_channel_that_is_not_kept_is_named_and_its_program_is_kept():
    other = "X:1\nT:Second\nM:3/4\n%%MIDI channel 5\n%%MIDI program 5 40\nK:C\nC6|C6|\n"
    assert hear(joined(other, MELODY), plain=True).programs("Second") == [40]
    score = make_score(parse_tune(together([*tunes_of(other), *tunes_of(MELODY)])))
    assert [(found.name, found.line) for found in score.diagnostics] == [("unplayed-midi", 4)]


def test_a_message_about_an_imported_part_names_its_bar():
    imported = musicxml.tune_of(musicxml.score(musicxml.note("C", 48)))
    score = make_score(parse_tune(together([*tunes_of(MELODY), imported])))
    assert [(found.name, found.bar) for found in score.diagnostics] == [("voice-length", "bar 1")]
