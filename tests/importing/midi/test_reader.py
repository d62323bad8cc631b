"""The ABC that a MIDI file comes out as."""

import random
import shutil
import subprocess

import pytest
from support.midi_files import abc_of, key, meta, meter, midi_file, music_of, note, played, tempo
from support.music import hear, sequence_of, tune, written

import abcplay
from abcplay.export.midi.packing import midi_bytes
from abcplay.importing.midi.reader import read

JIG = tune("D|G2B d2B|c2A F2D|GAB c2e|d3 d2B|c2e B2d|A2c F2D|GBd cAF|G3 G2|]", "M:6/8\nL:1/8", "G")
REEL = tune(
    "FA|d2fd AF D2|G2BG E2AG|FAde (3fgf ed|c2A2 A2ce|d3f a2fd|B3d g2fe|dAFA B>ce>c|d6|]",
    "M:4/4\nL:1/8",
    "D",
)
WALTZ = tune("A|d2 e|f>e d|c2 A|A2 G|F>G A|B2 G|E2 ^C|D2|]", "M:3/4\nL:1/4", "Dm")
TUNES = pytest.mark.parametrize("text", [JIG, REEL, WALTZ], ids=["jig", "reel", "waltz"])


def notes_of(text):
    return [(float(n.start), n.pitch, float(n.length)) for n in hear(text, plain=True).notes]


def signatures(text):
    (first,) = (line for line in text.split("\n") if line.startswith("M:"))
    return [meter(*map(int, first[2:].split("/")))]


def assert_same(data, text):
    back = abc_of(data)
    assert written(back) == written(text), back
    assert hear(back, plain=True).bar_lines() == hear(text, plain=True).bar_lines(), back
    assert {line for line in text.split("\n") if line[:2] in ("M:", "K:")} <= {*back.split("\n")}


def remarks(data):
    return " / ".join(remark.message for remark in read(data).remarks)


def in_c(*events):
    return midi_file([meter(4, 4), key(0), *events])


@TUNES
@pytest.mark.parametrize("plain", [True, False])
def test_abcplays_own_file_comes_back(text, plain):
    assert_same(midi_bytes(sequence_of(text, plain=plain)), text)


@pytest.mark.skipif(not shutil.which("abc2midi"), reason="needs abc2midi")
@pytest.mark.parametrize(
    "text",
    [
        *(JIG, WALTZ, tune("cd|efga|gfed|cdef|ec|]"), tune("G|c2e2|d2|]c2|[ceg]4|d4-|d2e2|c4|]")),
        tune("G|cdef|gfe|d|cdef|gfed|c3|]"),
    ],
    ids=["jig", "waltz", "even notes", "odd bars", "split bar"],
)
def test_abc2midis_accents_give_the_bar_lines(text, tmp_path):
    (tmp_path / "a.abc").write_text("%%MIDI ratio 3 1\n" + text)
    subprocess.run(
        ["abc2midi", "a.abc", "-o", "a.mid"], cwd=tmp_path, capture_output=True, check=True
    )
    assert_same((tmp_path / "a.mid").read_bytes(), text.replace("|]c2", "c2").replace("|d|", "d|"))


@TUNES
def test_the_meter_the_pickup_and_the_key_are_found_and_said_to_be_guesses(text):
    assert_same(data := midi_file(played(notes_of(text))), text)
    assert "gives no meter" in remarks(data) and "gives no key" in remarks(data)


@TUNES
@pytest.mark.parametrize("share", [0.998, 0.95, 0.85, 0.75])
def test_notes_played_short_get_their_full_lengths(text, share):
    notes = played((start, pitch, length * share) for start, pitch, length in notes_of(text))
    assert_same(data := midi_file(signatures(text) + notes), text)
    assert "by hand" not in remarks(data)


@pytest.mark.parametrize("share", [1, 0.9])
def test_true_rests_stay(share):
    text = tune("C2 z2 E3 z|G z c z e2 z2|(3c2z2d2 c3 z|C4 z4|]", "M:4/4\nL:1/8")
    notes = [(start, pitch, length * share) for start, pitch, length in notes_of(text)]
    run = [(16 + n / 2, 60 + n, share / 2) for n in range(8)]
    assert written(abc_of(in_c(*played(notes + run)))).startswith(written(text))


def test_a_short_eighth_is_staccato():
    data = in_c(*played([(0, 60, 1), (1, 62, 0.25), (1.5, 64, 0.25), (2, 60, 2)]))
    assert music_of(data) == "C2.D.EC4|]"


@TUNES
@pytest.mark.parametrize(("pace", "said"), [(1, "rounded to a grid"), (1.17, "with no click")])
def test_a_tune_played_by_hand_is_rounded(text, pace, said):
    rng = random.Random(1)
    notes = [
        (
            (start + 0.03 + rng.uniform(-0.04, 0.04)) * pace,
            pitch,
            length * rng.uniform(0.8, 1) * pace,
        )
        for start, pitch, length in notes_of(text)
    ]
    data = midi_file(signatures(text) + played(notes))
    assert [note[:2] for note in notes_of(abc_of(data))] == [note[:2] for note in notes_of(text)]
    assert "z" not in music_of(data)[:-5]
    assert said in remarks(data)
    assert hear(abc_of(data), plain=True).tempos()[0][1] == pytest.approx(120 / pace, abs=2)


def test_a_time_signature_for_a_pickup_or_half_a_bar_is_no_change_of_meter():
    meters = [meter(1, 4), meter(3, 4, 1), meter(2, 4, 7), meter(1, 4, 9), meter(3, 4, 10)]
    meters += [meter(4, 4, 13), meter(3, 4, 17)]
    data = midi_file([*meters, *played((n, 60, 1) for n in range(19))])
    assert music_of(data) == "C|CCC|CCC|CCC|CCC|[M:4/4]CCCC|[M:3/4]CC|]"


@pytest.mark.parametrize(
    ("stated", "pitches", "expected"),
    [
        (key(-3), [63, 68, 69, 70, 73, 72, 67, 63], "K:Eb\nE A =A B | _d c G E |]"),
        (key(-1, 1), [62, 61, 62, 65, 69, 70, 69, 62], "K:Dm\nD ^C D F | A B A D |]"),
        (key(6), [66, 65, 66, 70, 73, 71, 70, 66], "K:F#\nF E F A | c B A F |]"),
        (key(1), [69, 72, 76, 78, 76, 72, 67, 69], "K:ADor\nA c e f | e c G A |]"),
        (key(0), [69, 73, 76, 78, 80, 74, 73, 69], "K:A\nA c e f | g d c A |]"),
    ],
)
def test_notes_are_spelled_by_the_key(stated, pitches, expected):
    notes = played((n, pitch, 1) for n, pitch in enumerate(pitches))
    assert abc_of(midi_file([meter(4, 4), meter(4, 4, 4), stated, *notes])).endswith(
        f"{expected}\n"
    )


def test_changes_of_key_and_tempo_are_kept():
    changes = [tempo(100), key(2, time=4), tempo(60, 4)]
    data = in_c(*changes, *played([(0, 60, 4), (4, 66, 4)]))
    assert hear(abc_of(data), plain=True).tempos() == [(0, 100), (4, 60)]
    assert "[K:D]" in music_of(data) and "^" not in music_of(data)


def test_a_slowing_down_is_evened_out_and_bends_are_named():
    slowing = [tempo(110 - 10 * n, 4 + n / 2) for n in range(8)]
    data = in_c(*slowing, (1, b"\xe0\0\x50"), *played([(0, 60, 4), (4, 60, 4)]))
    assert hear(abc_of(data), plain=True).tempos() == [(0, 120), (4, 67)]
    assert "changes of tempo" in remarks(data) and "pitch bends" in remarks(data)


def test_each_track_and_channel_is_a_voice_with_its_sound():
    flute = [meta(0, 3, "Flute"), (0, b"\xc0\x49"), (0, b"\xb0\7\x50"), *note(0, 79, 4)]
    band = [(0, b"\xc1\x20"), *note(0, 36, 4, channel=1, velocity=40)]
    band += played([(0, 36, 0), (1, 38, 0.1), (1, 42, 0.1)], channel=9)
    text = abc_of(midi_file([meta(0, 3, "Dance"), meta(0, 2, "(c) Us"), meter(4, 4)], flute, band))
    heard = hear(text, plain=True)
    assert text.startswith("X:1\nT:Dance\n%%abc-copyright (c) Us\n")
    assert [m.program for _, _, m in heard.events if m.type == "program_change"][:2] == [73, 32]
    assert [note.pitch for note in heard.track("Flute")] == [79]
    assert [note.pitch for note in heard.track("Acoustic bass")] == [36]
    assert heard.drums() == "36@0 38@1 42@1"
    assert "clef=bass" in text and "!pp!" in text and "%%MIDI control 7 80" in text


def test_lines_that_cross_on_one_channel_keep_their_lengths():
    notes = [(0, 48, 6), (0, 64, 3), (0, 67, 2), (0, 72, 1), (1, 74, 1), (2, 76, 3), (3, 40, 5)]
    text = abc_of(in_c(meter(4, 4, 4), *played(notes)))
    assert notes_of(text) == notes
    assert "%%score {1 | 2}" in text


def sung(kind, syllables, *opening):
    words = [meta(n, kind, text) for n, text in enumerate(syllables)]
    melody = played((n, 60 + n, 1) for n in range(4))
    busy = played(((n / 2, 48, 0.5) for n in range(8)), channel=1)
    return abc_of(midi_file([meter(4, 4), *opening], words, busy, melody))


@pytest.mark.parametrize(
    "syllables",
    [("Hel", "lo ", "my ", "dear\r"), ("Hel-", "lo", "my", "dear"), ("Hel", "lo", " my", " dear")],
)
def test_words_go_under_the_voice_that_sings_them(syllables):
    assert sung(5, syllables).endswith("|]\nw:Hel-lo my dear\n")


def test_a_karaoke_file():
    tags = [meta(0, 1, text) for text in ("@KMIDI KARAOKE FILE", "@LFRA", "@TChanson", "@TAnon.")]
    text = sung(1, ["\\Frè".encode("latin-1"), "re", "/Jac", "ques"], *tags)
    assert text.startswith("X:1\nT:Chanson\nC:Anon.\n")
    assert text.endswith("w:Frè-re Jac-ques\n")


def test_words_that_go_with_no_notes_stand_below():
    words = [meta(8 + n, 5, text) for n, text in enumerate(["One ", "line\r", "and ", "more"])]
    assert abc_of(in_c(*words, *note(0, 60, 4))).endswith("W:One line\nW:and more\n")


def test_an_old_encoding_is_told_from_all_the_syllables():
    syllables = "春 天 来 了 山 上 的 花 都 开 好 吧".split()  # noqa: SIM905
    words = [meta(n, 5, text.encode("gbk")) for n, text in enumerate(syllables)]
    text = abc_of(in_c(*words, *played((n, 60, 1) for n in range(12))))
    assert text.endswith(f"w:{' '.join(syllables)}\n")


def test_a_loud_passage_gets_one_mark():
    notes = [note(n, 60, 1, velocity=127 if n >= 4 else 80) for n in range(16)]
    assert music_of(in_c(*(e for pair in notes for e in pair))) == "CCCC|!fff!CCCC|CCCC|CCCC|]"


def test_a_transposing_instrument_is_written_in_the_key_that_it_sounds_in():
    notes = played([(0, 62, 2), (2, 66, 1), (3, 62, 1)])
    text = abc_of(midi_file(*([meter(4, 4), key(fifths), *notes] for fifths in (4, 2, 2))))
    assert [line for line in text.split("\n") if "K:" in line] == ["K:D"]


def test_a_bass_note_that_a_hand_lets_go_early_lasts_to_its_beat():
    rng = random.Random(2)
    melody = [(n / 2 + rng.uniform(0, 0.06), 72 + n % 3 * 2, 0.45) for n in range(12)]
    bass = [(melody[n][0] + 0.02, 48, 2.45) for n in (0, 6)]
    text = abc_of(midi_file([meter(3, 4), key(0), *played(melody + bass)]))
    assert [note for note in notes_of(text) if note[1] == 48] == [(0, 48, 3), (3, 48, 3)]


def test_the_library_knows_a_midi_file_by_its_content(tmp_path):
    (tmp_path / "My Waltz.dat").write_bytes(
        b"RIFF\0\0\0\0RMID" + midi_file(played(notes_of(WALTZ)))
    )
    (piece,) = abcplay.read(tmp_path / "My Waltz.dat")
    assert piece.title == "My Waltz"
    assert [found.name for found in piece.diagnostics] == ["guessed", "guessed"]
