"""Where a beginner could be stopped."""

from pathlib import Path

import pytest
from support.music import Heard, tune
from support.process import SAMPLES

import abcplay

IN_E_FLAT = tune("EFGA|Bcde|BGE2|", key="Eb")


@pytest.mark.parametrize(
    ("text", "tab", "key"),
    [
        (IN_E_FLAT, "whistle", "D"),
        (IN_E_FLAT, "whistle:Eb", "Eb"),
        (IN_E_FLAT, "fiddle", "D"),
        (tune("GABc|defg|", key="G"), "whistle", "G"),
        (tune("CDEF|GABc|", key="C"), "whistle", "D"),
        (tune("CDEF|GABc|", key="C"), "mandolin", "C"),
    ],
)
def test_fit_picks_the_key_for_sound_paper_and_abc(cli, text, tab, key):
    Path("a.abc").write_text(text)
    for suffix in "mid", "musicxml", "abc":
        assert cli("a.abc", "--tab", tab, "--transpose", "fit", "-o", f"fit.{suffix}")[::2] == (
            0,
            "",
        )
    cli("a.abc", "--transpose", key, "-o", "key.mid")
    assert abcplay.read("fit.abc")[0].key == key
    assert Heard(Path("fit.mid").read_bytes()).notes == Heard(Path("key.mid").read_bytes()).notes


def test_fit_needs_an_instrument(cli):
    for more in [], ["--tab", "names"]:
        status, _, err = cli(SAMPLES / "reel.abc", "--transpose", "fit", *more)
        assert status == 2 and "--transpose fit needs an instrument, as in --tab whistle" in err


def test_half_holes_get_advice_that_names_the_tune_as_it_can_be_typed(cli):
    Path("a.abc").write_text(tune("GABc|", key="G") + "\n" + IN_E_FLAT.replace("X:1", "X:7"))
    err = cli("a.abc", "--tab", "whistle", "-o", "out/", "--format", "musicxml").err
    assert err.startswith("abcplay: a.abc:7 (Test): 7 of the 11 notes need a half hole on a D")
    assert "a Bb whistle (--tab whistle:Bb) or the key of D (--transpose D)\n" in err


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("kesh", ["The Kesh", "Keshet"]),
        ("ke sh", ["The Kesh", "Keshet"]),
        ("kes horn", []),
        ("black bird", ["The Black Bird"]),
        ("horn duke", ["Marmaduke's Hornpipe"]),
        ("keshorn", []),
        ("blackbird", ["The Black Bird"]),
        ("dukes", ["Marmaduke's Hornpipe"]),
        ("marmadukes hornpipe", ["Marmaduke's Hornpipe"]),
    ],
)
def test_a_match_does_not_run_from_the_middle_of_one_word_into_the_next(tmp_path, typed, found):
    titles = "Marmaduke's Hornpipe", "The Kesh", "Keshet", "The Black Bird", "Like Sheep"
    (tmp_path / "a.abc").write_text("".join(f"X:1\nT:{title}\nK:C\nC\n\n" for title in titles))
    (tmp_path / "b.abc").write_text(f"X:1\nT:{titles[0]}\nK:C\nC\n")
    assert {piece.title for piece in abcplay.find(tmp_path / "a.abc", title=typed)} == {*found}
    assert abcplay.find(tmp_path / "b.abc", title="kesh") == []


def test_a_recording_among_the_files_is_what_is_identified(cli):
    cli(SAMPLES / "reel.abc", "--bars", "1-4", "--no-chords", "-o", "memo.wav")
    status, out, _ = cli(SAMPLES, "--identify", "memo.wav", "--list")
    assert status == 0 and "reel.abc" in out.splitlines()[1]
    status, _, err = cli("memo.wav")
    assert status == 1 and "--identify memo.wav" in err


def test_with_no_tunes_the_free_collections_are_pointed_to(cli):
    err = cli().err
    assert "the manual lists free collections in docs/start.md" in err and err.count("\n") == 1


def test_advice_names_a_key_with_its_mode(cli):
    Path("a.abc").write_text(tune("FGAB|cdef|", key="Fm"))
    err = cli("a.abc", "--tab", "whistle", "-o", "a.musicxml").err
    assert "the key of E minor (--transpose E)" in err
