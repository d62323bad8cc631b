"""`--auto-chords`, read from the ABC that it writes."""

import re

import pytest
from support.music import hear, tune
from support.process import ROOT

from abcplay.export.abc import abc_of
from abcplay.notation.book import Book
from abcplay.notation.source.source_text import Source
from abcplay.setlist.settings import Settings

MAJOR = "G2B2 d2B2|c2e2 g2e2|d2B2 G2B2|A2F2 D4|G2B2 d2B2|c2e2 g2e2|d2A2 F2A2|G8|]"


def with_symbols(text, **options):
    return abc_of(Book(Source(text)).tunes[0], Settings().changed(auto_chords=True, **options))


def music(body, key="G", meter="4/4"):
    return with_symbols(tune(body, f"M:{meter}\nL:1/8", key)).split("\n", 5)[5].strip()


def symbols(*arguments):
    return re.findall('"(.*?)"', music(*arguments))


@pytest.mark.parametrize(
    ("body", "key", "chords"),
    [
        (MAJOR, "G", "G C G D G C D G"),
        (MAJOR, "Gb", "Gb B Gb Db Gb B Db Gb".replace("B ", "Cb ")),
        (
            "EBBA B2EB|B2AB dBAG|FDAD BDAD|FDFA dAFD|EBBA B2EB|afec dBAF|E8|]",
            "Edor",
            "Em D Em D Em",
        ),
        ("A2ce a2ec|G2Bd g2dB|A2ce aece|dBGB A4|]", "Amix", "A G A G A"),
        ("A2ce a2ec|d2fa d2f2|e2^G2 B2e2|A8|]", "Am", "Am Dm E Am"),
        ("D2^F2 A2F2|E2G2 B2G2|C2E2 G2E2|^F2ED D4|]", "DPhr", "D Eb Cm D"),
    ],
)
def test_the_chords_suit_the_mode(body, key, chords):
    assert symbols(body, key) == chords.split()


@pytest.mark.parametrize(
    ("body", "key", "tonic"),
    [
        ("E2GA B2GE|D2FA d2AF|E2GA B2e2|BAGF E4|]", "G", "Em"),
        ("A2ce a2ec|G2Bd g2dB|A2ce agfe|dBGB A4|]", "G", "Am"),
        ("A2ce a2ec|G2Bd g2dB|A2ce agfe|dBGB A4|]", "D", "A"),
        ("D2^FA d2A^F|G2B2 A2^F2|E2A2 ^c2e2|d8|]", "none", "D"),
    ],
)
def test_the_tonic_is_heard_where_the_key_gives_only_a_signature(body, key, tonic):
    chords = symbols(body, key)
    assert chords[0] == chords[-1] == tonic


def test_a_section_may_close_in_the_key_of_the_dominant():
    assert symbols("G2B2 d2B2|c2e2 g2e2|d2B2 G2B2|A2^c2 d4:|" + MAJOR)[3:5] == ["A", "D"]


def test_each_key_has_its_own_chords():
    assert symbols(f"{MAJOR}[K:Gm]G2B2 d2B2|c2e2 g2e2|d2A2 ^F2A2|G8|]")[8:] == [
        "Gm",
        "Cm",
        "D",
        "Gm",
    ]


@pytest.mark.parametrize(
    ("meter", "body", "marked"),
    [
        ("3/4", "D2|G2B2A2|d2c2e2|d2F2A2|G4|]", 'D2|"G"G2B2A2|"C"d2c2e2|"D"d2F2A2|"G"G4|]'),
        ("none", "GBd ceg|dAF DFA|G6|]", '"G"GBd ceg|"D"dAF DFA|"G"G6|]'),
        ("1/9999", "G9999|]", '"G"G9999|]'),
        ("6/8", "GBd ceg|dAF G3|]", '"G"GBd "C"ceg|"D"dAF "G"G3|]'),
        ("4/4", "G2B2 {d}(.c2e2)|(3d2A2F2 G4|]", '"G"G2B2 "C"{d}(.c2e2)|"D"(3d2A2F2 "G"G4|]'),
    ],
)
def test_changes_fall_on_strong_beats_and_stand_before_a_notes_signs(meter, body, marked):
    assert music(body, "G", meter) == marked


def test_a_chord_is_written_again_on_a_new_line_and_after_a_jump():
    assert music("|:G8|\nG8|1G8:|2G8|]") == '|:"G"G8|\n"G"G8|1G8:|2"G"G8|]'


def test_a_phrase_that_comes_again_has_the_same_chords():
    phrase = "B2d2 e2d2|B2G2 E2G2|"
    text = tune(f"{phrase}A2c2 e2c2|{phrase}F2A2 d2c2|{phrase}A2F2 G4|]", "M:4/4\nL:1/8", "G")
    backing = [note for note in hear(text, auto_chords=True).notes if note.channel]
    first, *others = (
        [(note.start - at, note.pitch % 12) for note in backing if at <= note.start < at + 8]
        for at in (0, 12, 24)
    )
    assert first and [sorted(other) for other in others] == [sorted(first)] * 2


@pytest.mark.parametrize(
    "body",
    ['"G"G4|D4|', "V:1\nG4|A4|\nV:2\nB,4|D4|", "G4 & B,4|A4 & D4|", "K:clef=perc\nC4|", "z4|"],
)
def test_a_tune_with_harmony_or_no_melody_is_left_alone(body):
    assert with_symbols(tune(body)) == tune(body)


def test_drums_and_annotations_are_no_harmony():
    assert symbols(f'V:1\n"^sweetly"{MAJOR}\nV:2 clef=perc\nC64|')[:2] == ["^sweetly", "G"]


def test_the_written_chords_are_those_that_are_played_and_move_with_the_key():
    text = re.sub('"[^"]*"', "", (ROOT / "samples/reel.abc").read_text("utf-8"))
    assert hear(with_symbols(text)).notes == hear(text, auto_chords=True).notes != hear(text).notes
    assert re.findall('"(.*?)"', with_symbols(tune(MAJOR, "L:1/8", "G"), tonic="Bb"))[:4] == [
        *("Bb", "Eb", "Bb", "F")
    ]
