import re

import pytest
from support.music import diagnostics, letters, problems, tune
from support.process import ROOT

import abcplay
from abcplay.notation import limits
from abcplay.notation.diagnostics import AUDIBLE, ERRORS, NOTES, QUIET, excerpt

NOT_FROM_ABC_TEXT = {"undeclared-encoding", "left-out", "guessed", "not-imported", "advice"}
# The name, a tune with that one mistake, the text that is underlined, and what is played.
MISTAKES = [
    ("missing-x", "T:t\nK:C\nCD", "T:t", None),
    ("x-not-first", "T:t\nX:1\nK:C\nCD", "X:1", None),
    ("title-not-second", "X:1\nM:C\nT:t\nK:C\nCD", "T:t", "CD"),
    ("missing-key", "X:1\nT:t\nCF", "C", "CF"),
    ("key-not-last", "X:1\nT:t\nK:C\nC:Anon\nCD", "C:Anon", "CD"),
    ("key-not-last", "X:1\nT:t\nK:C\nM:4/4\nCD", "M:4/4", "CD"),
    ("no-music", "X:1\nT:t\nK:C\n", "", None),
    ("limit", "C99999", "", None),
    ("unknown-key", tune("CF", key="J"), "K:J", "CF"),
    ("bad-meter", tune("CD", "M:4/0"), "M:4/0", "CD"),
    ("bad-unit-length", tune("CD", "L:1/0"), "L:1/0", "CD"),
    ("bad-tempo", tune("CD", "Q:1/4=0"), "Q:1/4=0", "CD"),
    ("tempo-range", tune("CD", "Q:1/16=1"), "Q:1/16=1", "CD"),
    ("bare-tempo", tune("CD", "Q:120"), "Q:120", "CD"),
    ("bad-definition", "U:T\nCD", "U:T", "CD"),
    ("missing-include", "I:abc-include a.abh\nCD", "I:abc-include a.abh", "CD"),
    ("bad-midi", "%%MIDI program 200\nCD", "%%MIDI program 200", "CD"),
    ("unplayed-midi", "%%MIDI portamento 9\nCD", "%%MIDI portamento 9", "CD"),
    ("music-after-blank-line", "CDEF|\n\nGABc|", "GABc|", "CDEF"),
    ("music-after-blank-line", "C4|\n%%begintext\n\n%%endtext\nT:u\nK:C\nD4|", "D4|", "C"),
    ("unclosed-text", "C4|\n%%begintext\nT:u\nK:D\nD4|", "%%begintext", "C"),
    ("tunes-run-together", "C4|\nT:u\nC:Anon\nK:C\nD|E4|", "T:u", "CDE"),
    ("tunes-run-together", "C4!fine!|D4!D.C.!|\nZ:me\nB:book\nK:C\nE4|", "Z:me", "CDE"),
    ("bad-set", tune("CD", "%%abcplay:times often"), "%%abcplay:times often", "CD"),
    ("bad-set", tune("CD", "I:abcplay:times 0"), "I:abcplay:times 0", "CD"),
    ("bad-set", tune("CD", "%%abcplay:set Reels"), "%%abcplay:set Reels", "CD"),
    ("bad-set", tune("CD", "%%abcplay:tiems 2"), "%%abcplay:tiems 2", "CD"),
    ("lone-h", '"B"C"H7"D', '"H7"', "CD"),
    ("stray-text", "CD\nthis is not music\nEF", "this is not music", "CDEF"),
    ("stray-text", "CD\\ EF", "\\", "CDEF"),
    ("stray-character", "C?D", "?", "CD"),
    ("unclosed-quote", 'C4"Am|D4', '"Am', "CD"),
    ("malformed-note", "^^^CE", "^^^C", "DE"),
    ("malformed-note", "A1//3", "A1//3", "A"),
    ("malformed-note", "F_", "_", "F"),
    ("zero-length", "C/0 D", "C/0", "CD"),
    ("pitch-range", "C,,,,,, D", "C,,,,,,", "D"),
    ("unclosed-chord", "[CE G", "[", "CEG"),
    ("chord-content", "[CzE]", "z", "CE"),
    ("old-chord", "+CE+", "+", "CE"),
    ("short-tuplet", "(3CD", "(3", "CD"),
    ("bad-tuplet", "(0CD", "(0", "CD"),
    ("broken-rhythm", "CD>", ">", "CD"),
    ("undeclared-voice", tune("V:1\nC\nV:2\nE", "V:1"), "V:2", "CE"),
    ("no-voice", tune("C\nV:2\nE", "V:1\nV:2"), "C", "CE"),
    ("voice-length", "V:1\nC4|C4|\nV:2\nE4|", "E4|", "CEC"),
    ("tie-pitch", "E-G", "-", "EG"),
    ("tie-pitch", "C-[DF]", "-", "CDF"),
    ("dangling-tie", "E-z", "-", "E"),
    ("long-bar", "C4|D5|E4|", "D5|", "CDE"),
    ("short-bar", "C4|D3|E4|", "D3|", "CDE"),
    ("short-bar", "C4|D2|D2|D2|D2|D2|E4|", "D2|", "CDDDDDE"),
    ("extra-syllables", "CD\nw:a b c", "w:a b c", "CD"),
    ("unclosed-repeat", "|:C4|D4|]", "|:", "CD"),
    ("bad-ending", "C4|[2D4|]", "[2", "CD"),
    ("missing-part", tune("P:A\nC", "P:AB"), "P:AB", "C"),
    ("unplayed-part", tune("P:A\nC8|\nP:B\nD8|", "P:AA"), "P:B", "CC"),
    ("short-overlay", "C4 & E2|", "E2", "CE"),
    ("bad-ending", '|:C2["2nd time"D2:|', '["2nd time"', "CDCD"),
    ("malformed-note", "C-3C", "-3", "C"),
    ("silent-drum", "K:clef=perc\nC,,,D", "C,,,", None),
    ("unplayed-directive", "%%microscale 53\nCD", "%%microscale 53", "CD"),
    ("unplayed-field", "V:1 tuning=just\nCD", "V:1 tuning=just", "CD"),
    ("unplayed-decoration", "!snap!CD", "!snap!", "CD"),
    ("unplayed-chord", '"Cxyz7"CD', '"Cxyz7"', "CD"),
    ("unplayed-text", '"^Each strain twice"CD', '"^Each strain twice"', "CD"),
    ("octave-accidental", "^Cc", "c", None),
    ("unclosed-slur", "(CD (EF)", "(", "CDEF"),
    ("missing-target", "C4|D4!D.S.!|", "!D.S.!", "CD"),
]


@pytest.mark.parametrize(("name", "text", "underlined", "played"), MISTAKES)
def test_each_mistake_has_its_name_and_place_and_the_tune_plays_on(name, text, underlined, played):
    is_headless = text.startswith("T:")
    (found,) = abcplay.parse(text)[0].diagnostics if is_headless else diagnostics(text)
    assert (found.name, excerpt(found)[1]) == (name, underlined)
    if played:
        assert letters(text) == played


def test_every_diagnostic_is_tested_and_documented():
    names = ERRORS | AUDIBLE | QUIET | NOTES
    page = (ROOT / "docs/diagnostics.md").read_text("utf-8")
    assert {mistake[0] for mistake in MISTAKES} == names - NOT_FROM_ABC_TEXT
    assert set(re.findall(r"(?m)^\| `([a-z-]+)` \|", page)) == names


@pytest.mark.parametrize(
    "body",
    [
        "C|D4|E3|]",
        "C|:D4|E3:|F|:G4|A3:|",
        "|:C|D4|E3::F|G4|A3:|",
        "|:C4|D2[1E2:|[2F2|]",
        "|:C|D4|1E3:|2F3||G|A4|B3|]",
        "C4|D3||E|F4|]",
        "C4|[M:3/4]D3|[M:none]E7|F|]",
        "C4|D4 & E4|F4|]",
        "[CE]2-[CG]2|",
        "|:C4-|1C4:|2D4|]",
    ],
)
def test_no_false_alarm(body):
    assert problems(body) == []


def test_a_field_in_a_line_of_music_is_named():
    assert "X: is in a line of music" in [found.message for found in diagnostics("C4|] X:103")]


@pytest.mark.parametrize(
    "text",
    [
        tune("P:A\nC", "P:((((A99)99)99)99)99"),
        tune("P:A\n" + "CDEF|" * 100, "P:(A99)99"),
        "Z999999999",
        "Z9999|" * 20,
        "|:C" + ":" * 200 + "|",
        "(3" * 50_000 + "CDE",
        "m:~G=~G~G\n~G",
        "C" + "/" * 100,
        "C|" * 300_000,
        "C|[2 " * 200,
        "TC999" * 60,
        "TC" * 200_000,
        "!trill(!" + "C" * 400_000,
        "{" + "g" * 200 + "}C",
        "".join(f"[P:{n}]C|" for n in range(300)),
        "\n".join(f"V:{n}\nC" for n in range(300)),
    ],
    ids=range(16),
)
def test_past_a_limit_is_one_refusal(text):
    assert problems(text) == ["limit"]


def test_a_tune_may_have_only_so_many_notes_and_signs(monkeypatch):
    monkeypatch.setattr(limits, "TOKENS", 50)
    assert problems("C4|\n" * 20) == [] and problems("C4|\n" * 30) == ["limit"]
