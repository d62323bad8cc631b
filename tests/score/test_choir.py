"""Soprano, alto, tenor and bass."""

import pytest
from support.music import hear, pitches, score_of, sequence_of

from abcplay.errors import AbcplayError
from abcplay.score.choir import parts_of, shown_names

HYMN = """V:S1
[Ec]2 [Fd]G|[Ec]-[Dc] [cE2]d|[Ec]4|
w:a b c d e f g h
V:S2 clef=bass
%%MIDI program 1 19
[C,G,]2 [D,A,][B,,G,]|[G,C,]2 [C,G,]2|C,4|
"""
PARTS = {
    "soprano": [72, 74, 67, 72, 72, 74, 72],
    "alto": [64, 65, 67, 64, 62, 64, 64],
    "tenor": [55, 57, 55, 55, 55, 48],
    "bass": [48, 50, 47, 48, 48, 48],
}


def voices(fields):
    return "".join(f"V:{field}\nC4|\n" for field in fields.split(","))


@pytest.mark.parametrize(
    ("fields", "shown"),
    [
        ("S1V1,S1V2,S2V1,S2V2", "Soprano Alto Tenor Bass"),
        ("1,2,3,4", "Soprano Alto Tenor Bass"),
        ("T,S,A,B", "Tenor Soprano Alto Bass"),
        ("S,A,B", "Soprano Alto Bass"),
        ("1,2,3", "1 2 3"),
        ("T1,T2,B1,B2", "T1 T2 B1 B2"),
        ("Violin1,Violin2,Viola,Cello", "Violin1 Violin2 Viola Cello"),
        ("1 name=Flute,2,3,4", "Flute 2 3 4"),
        ("1,2,3,4 clef=perc", "1 2 3 4"),
        ("S,A,T,B,RH,LH", "Soprano Alto Tenor Bass RH LH"),
        ("1 name=S.,2 name=A.,3 name=Piano", "Soprano Alto Piano"),
        ("1 name=Sopran,2 name=Alt,3 name=Ténor,4 name=Baß,5", "Soprano Alto Tenor Bass 5"),
        ("A,B", "A B"),
        ("1 name=Fiddle,2 name=Basso", "Fiddle Basso"),
    ],
)
def test_shown_names(fields, shown):
    assert shown_names(score_of(voices(fields))) == shown.split()


SUNG = "V:1{}\nc4|\nw:la\nV:2\nG4|\nV:3{}\nE,4|\nV:4\nC,4|\n"
PIANO = "V:5{}\n[ceg]4|\nV:6\nC,,4|\n"
NAMED = SUNG.format(' name="Soprano Alto"', " name=T/B").replace("w:la\n", "")


@pytest.mark.parametrize(
    ("grouping", "body", "names"),
    [
        ("[(1 2) (3 4)] {5 6}", SUNG.format("", "") + PIANO.format(""), "5,6"),
        ("1 2 3 4 {5 6}", SUNG.format("", "") + PIANO.format(""), "5,6"),
        (
            "(1 2) (3 4) 5 6",
            SUNG.format(" name=Choir", "") + PIANO.format(" name=Organ"),
            "Organ,6",
        ),
        ("(1 2) (3 4) {5 6}", NAMED + PIANO.format(""), "5,6"),
        ("(1 2) (3 4 5)", SUNG.format("", "") + "V:5\nC,,4|", "Bass 2"),
    ],
)
def test_a_choir_is_found_among_other_voices(grouping, body, names):
    text = f"%%score {grouping}\n{body}"
    assert shown_names(score_of(text)) == ["Soprano", "Alto", "Tenor", "Bass", *names.split(",")]
    assert pitches(text, solo=("alto",)) == pitches(text, solo=("2",)) == [67]


def test_the_voices_under_an_instrument_s_brace_take_its_name():
    text = "%%score 1 {(2 3) 4} 5\n" + voices("1,2 name=Piano,3,4,5")
    assert shown_names(score_of(text)) == ["1", "Piano", "Piano 2", "Piano 3", "5"]


def test_the_voices_of_a_song_s_piano_are_no_choir():
    text = "%%score 0 {(1 2) (3 4)}\nV:0\nc4|\nw:la\n" + voices("1,2,3,4")
    assert shown_names(score_of(text)) == [*"01234"]


def test_a_name_of_two_parts_divides_a_voice_of_chords():
    text = 'V:1 name="Soprano Alto"\n[Ec]4|\nV:2 name="Tenor, Bass"\n[C,G,]4|\n' + PIANO.format("")
    assert [pitches(text, solo=(name,)) for name in PARTS] == [[72], [64], [55], [48]]


def test_a_voice_that_fills_in_for_one_part_of_some_chords_is_sung_with_it():
    upper = "V:1\n[Ec][Fd][Ge][Ec]|[Ec][Fd] e2|\nw:la\nV:2\nx4|x2 G2|\n"
    text = f"%%score (1 2) 3 {{5 6}}\n{upper}V:3\n[C,G,]4|[C,G,]4|\n{PIANO.format('')}"
    assert pitches(text, solo=("alto",)) == [64, 65, 67, 64, 64, 65, 67]


def test_a_part_s_name_means_all_its_divisions():
    text = "V:T1\nE4|\nV:T2\nC4|\nV:B1\nG,4|\nV:B2\nC,4|"
    assert sorted(pitches(text, solo=("tenor",))) == [60, 64]


def test_a_file_keeps_its_track_names():
    text = voices("S1V1,S1V2,S2V1,S2V2")
    assert sequence_of(text).tracks[1].shown_name == "Alto"
    assert [track.name for track in hear(text).file.tracks[1:]] == ["S1V1", "S1V2", "S2V1", "S2V2"]
    assert [track.name for track in hear(HYMN, solo=("S1",)).file.tracks[1:]] == ["S1", "S2"]


@pytest.mark.parametrize("name", PARTS)
def test_a_part_is_picked_out_of_chords(name):
    assert pitches(HYMN, solo=(name,)) == PARTS[name]
    others = [pitch for other in PARTS if other != name for pitch in PARTS[other]]
    assert sorted(pitches(HYMN, mute=(name,))) == sorted(others)


@pytest.mark.parametrize("name", ["S2", "2"])
def test_a_voice_still_means_both_its_parts(name):
    found = pitches(HYMN, solo=(name,), in_parts=True)
    assert sorted(found) == sorted(PARTS["tenor"] + PARTS["bass"])


def test_a_part_has_its_own_instrument_and_volume():
    heard = hear(HYMN, instruments=(("tenor", 57),), volumes=(("alto", 50),), plain=True)
    assert [heard.programs(name.title()) for name in PARTS] == [[19], [19], [57], [0]]
    volumes = {name: m.value for _, name, m in heard.events if m.type == "control_change"}
    assert volumes == {"Soprano": 100, "Alto": 50, "Tenor": 100, "Bass": 100}
    assert len({note.channel for note in heard.notes}) == 4
    assert heard.lyrics().count("a@") == 1


def test_a_passage_of_one_part():
    assert pitches(HYMN, solo=("alto",), bars=(2, 2), times=2) == [64, 62, 64] * 2


def test_one_staff_may_have_chords_and_the_other_two_voices():
    text = "V:1\n[Ec]4|\nV:2\nG,4|\nV:3\nC,4|"
    assert [pitches(text, solo=(name,)) for name in PARTS] == [[72], [64], [55], [48]]


def test_a_song_is_no_choir_for_the_thirds_of_its_piano():
    text = "V:1\nc4|\nw:la\nV:2 name=Pianoforte\n[EG]4|\nV:3\nC,4|"
    assert [part.name for part in parts_of(score_of(text))] == ["1", "Pianoforte", "3"]


def test_a_keyboard_has_no_parts():
    text = "V:1\n[CEG]2[CEG]2|\nV:2\n[C,G,]4|"
    assert [part.name for part in parts_of(score_of(text))] == ["1", "2"]
    with pytest.raises(AbcplayError, match="no voice `alto`; this tune has 1, 2"):
        hear(text, solo=("alto",))


def test_bass_is_the_backing_where_there_is_one():
    heard = hear('V:1\n"C"[Ec]4|\nV:2\n[C,G,]4|', solo=("bass",))
    assert {note.channel for note in heard.notes} == {2}
