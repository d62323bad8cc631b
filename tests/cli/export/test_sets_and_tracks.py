"""Sets, rehearsal tracks, audio files and the demo, through the command."""

from fractions import Fraction
from pathlib import Path

import pytest
import soundfile
from support.music import Heard, tune
from support.process import SAMPLES, run
from support.sound import decibels

HYMN = SAMPLES / "hymn.abc"


def titled(title, body, header, key="C"):
    return tune(body, f"L:1/4\n{header}", key).replace("T:Test", f"T:{title}")


def heard_set(cli, tunes, *options):
    Path("set.abc").write_text("\n".join(tunes))
    assert cli("set.abc", "--set", "-o", "set.mid", "-q", *options) == (0, "", "")
    return Heard(Path("set.mid").read_bytes())


def test_each_tune_of_a_set_keeps_its_key_meter_tempo_and_instrument(cli):
    first = titled("One", "%%MIDI program 40\n%%MIDI control 10 0\nF4|", "M:4/4\nQ:1/4=60", "G")
    second = titled("Two", "(7:3:1F7|", "M:3/4\nQ:1/4=90", "F")
    heard = heard_set(cli, [first, second], "--times", 2, "--plain")
    assert [str(note) for note in heard.notes] == ["66@0+4", "66@4+4", "65@8+3", "65@11+3"]
    assert (heard.markers(), heard.tempos()) == ("One@0 Two@8", [(0, 60), (8, 90)])
    assert heard.values("key_signature", "key") == [(0, "G"), (8, "F")]
    assert heard.values("program_change", "program") == [(0, 40), (4, 40), (8, 0), (11, 0)]
    assert heard.bar_lines() == "0 4 8 11"
    assert heard.controls(10).split()[-1].startswith("64@")


@pytest.mark.parametrize(
    ("first", "second", "start"),
    [
        ("C4|D3|]", "E4|", 8),
        ("C4|D3|]", "G|E4|", 7),
        ("C4|D2|]", "G|E4|", 7),
        ("C4|D4|]", "G|E4|", 7),
        ("C4|DEFG|]", "G|E4|", 11),
    ],
)
def test_the_beat_goes_on_between_tunes(cli, first, second, start):
    tunes = [titled("One", first, "M:4/4"), titled("Two", second, "M:4/4")]
    heard = heard_set(cli, tunes, "--metronome")
    assert heard.markers() == f"One@0 Two@{start}"
    clicks = heard.track("Metronome")
    assert [(c.start, c.pitch == 76) for c in clicks] == [
        (n, not n % 4) for n in range(len(clicks))
    ]


def test_a_set_has_one_pulse_and_one_count_in(cli):
    tunes = [
        titled("Jig", "C3|", "M:6/8\nQ:1/8=300"),
        titled("Reel", "D4|", "M:4/4\nQ:1/2=100"),
        titled("Another", "E4|", "M:4/4\nQ:1/4=180"),
    ]
    heard = heard_set(cli, tunes, "--tempo", 80, "--count-in")
    assert heard.tempos() == [(0, 120), (6, 160)]
    assert [click.start for click in heard.track("Count-in")] == [0, Fraction(3, 2)]
    assert heard.markers() == "Jig@3 Reel@6 Another@10"


def test_reels_in_either_meter_get_one_pulse(cli):
    tunes = [titled("One", "C4|", "R:reel\nM:C|"), titled("Two", "D4|", "R:reel\nM:4/4")]
    assert heard_set(cli, tunes, "--tempo", 100).tempos() == [(0, 200)]


def test_a_voice_or_verse_need_not_be_in_every_tune_of_a_set(cli):
    words = SAMPLES / "song.abc", SAMPLES / "reel.abc", HYMN, "--set", "-o", "a.mid"
    assert cli(*words, "--verse", 2, "--volume", "alto=50").status == 0
    heard = Heard(Path("a.mid").read_bytes())
    assert (heard.lyrics()[:5], heard.markers().count("@")) == ("'Twas", 3)
    assert "no tune of the set has a voice `descant`" in cli(*words, "--mute", "descant").err
    assert "no tune of the set has a verse 9" in cli(*words, "--verse", 9).err


def test_a_bad_tune_is_left_out_of_a_set(cli):
    Path("set.abc").write_text("\n".join([tune("C4|"), tune(""), tune("D4|")]))
    status, _, err = cli("set.abc", "--set", "-o", "out/")
    assert (status, "no-music" in err) == (1, True)
    (path,) = Path("out").iterdir()
    assert [note.pitch for note in Heard(path.read_bytes()).notes] == [60, 62]


def test_a_set_as_an_mp3(cli):
    book = SAMPLES / "tunebook.abc"
    assert cli(book, "-t", 3, "-t", 1, "--set", "--bars", "1-2", "-o", "set.mp3").status == 0
    with soundfile.SoundFile("set.mp3") as file:
        assert file.title == "Lamplighter's Waltz / Kettle on the Hob"
        assert 4.7 < file.frames / file.samplerate < 9


def volumes(path):
    events = Heard(Path(path).read_bytes()).events
    return {name: message.value for _, name, message in events if message.is_cc(7)}


def test_volume(cli):
    assert cli(HYMN, "--volume", "alto=150", "--volume", "B=50%", "-o", "a.mid").status == 0
    assert volumes("a.mid") == {"Soprano": 100, "Alto": 87, "Tenor": 58, "Bass": 29}
    assert cli(HYMN, "--volume", "1=200", "--volume", "tenor=0", "-o", "a.mid").status == 0
    assert volumes("a.mid") == {"Soprano": 127, "Alto": 37, "Tenor": 0, "Bass": 37}
    assert "there is no voice `descant`" in cli(HYMN, "--volume", "descant=5", "-o", "a.mid").err


def test_the_volume_of_drums_is_their_velocity(cli):
    Path("d.abc").write_text(tune("%%MIDI drum d 36 80\n%%MIDI drumon\nC4|"))
    cli("d.abc", "--volume", "drums=50", "-o", "d.mid")
    assert [note.velocity for note in Heard(Path("d.mid").read_bytes()).track("Drums")] == [40]


def test_verse(cli):
    assert cli(SAMPLES / "song.abc", "--verse", 2, "-o", "a.mid").status == 0
    assert Heard(Path("a.mid").read_bytes()).lyrics().startswith("'Twas@0 grace@1")
    refused = cli(SAMPLES / "song.abc", "--verse", 3, "-o", "b.mid")
    assert (refused.status, "this tune has 2 verses" in refused.err) == (1, True)


def test_echo(cli):
    Path("a.abc").write_text(tune("C4|D4|"))
    assert cli("a.abc", "--echo", 1, "-o", "a.mid").status == 0
    assert [note.start for note in Heard(Path("a.mid").read_bytes()).notes] == [0, 8]


def test_a_file_for_each_voice(cli):
    assert cli(HYMN, "--each-voice", "-o", "choir/") == (0, "Wrote 4 files to choir/\n", "")
    for voice in "Soprano", "Alto", "Tenor", "Bass":
        levels = volumes(f"choir/hymn-0001-old-hundredth-{voice.lower()}.mid")
        assert (levels.pop(voice), set(levels.values())) == (115, {52})


def test_parts_that_are_written_as_chords_get_files_of_their_own(cli):
    Path("a.abc").write_text(tune("V:Upper\n[Ec][Fd][Ge]2|\nV:Bass\n[C,G,][D,A,][E,B,]2|"))
    assert cli("a.abc", "--each-voice", "-o", "out/").status == 0
    files = {path.stem.removeprefix("a-0001-test-"): path for path in Path("out").iterdir()}
    assert set(files) == {"upper", "bass", "soprano", "alto", "tenor", "bass-part"}
    for name, pitches in ("alto", [64, 65, 67]), ("bass-part", [48, 50, 52]):
        levels = volumes(files[name])
        assert sorted(levels.values()) == [52, 52, 52, 115]
        notes = Heard(files[name].read_bytes()).notes
        assert [note.pitch for note in notes if levels[note.track] == 115] == pitches


def choir(title, *voices):
    return titled(title, "".join(f"V:{voice}\n" for voice in voices), "M:4/4")


# Whatever the order and the layout, the sopranos have a c, the altos G, the tenors E and so on.
IN_VOICES = choir("Voices", "1\nc4|", "2\nG4|", "3\nE4|", "4\nC4|")
IN_CHORDS = choir("Chords", "1\n[Gc]4|", "2\n[CE]4|")
WITH_PIANO = choir("Piano", "p name=Piano\nC,4|", "B\nC4|", "x name=Alt\nG4|", "T\nE4|", "S\nc4|")
DIVIDED = choir("Divided", "S\nc4|", "A\nG4|", "T\nE4|", "B1\nC4|", "B2\nG,4|")
PLAIN = titled("Plain", "d4|", "M:4/4")
MIXED = [PLAIN, IN_CHORDS, WITH_PIANO, IN_VOICES, DIVIDED]


def by_track(heard):
    names = dict.fromkeys(track.name for track in heard.file.tracks[1:])
    return {name: [note.pitch for note in heard.track(name)] for name in names}


def test_the_voices_of_a_set_are_joined_by_part(cli):
    assert [*by_track(heard_set(cli, MIXED)).items()] == [
        ("Soprano", [74, 72, 72, 72, 72]),
        ("Alto", [67] * 4),
        ("Tenor", [64] * 4),
        ("Bass", [60] * 4),
        ("Bass 2", [55]),
        ("Piano", [48]),
    ]


@pytest.mark.parametrize(
    ("tunes", "tracks"),
    [
        (["Flute Cello", "Cello Flute"], {"Flute": [72, 67], "Cello": [67, 72]}),
        (["Flute Cello", "Flute Harp"], {"Flute": [72, 72], "Cello": [67], "Harp": [67]}),
        (["1 2", "Tune Harmony", "X"], {"Tune": [72, 72, 72], "Harmony": [67, 67]}),
        (["A B", "2 1"], {"Voice 1": [72, 72], "Voice 2": [67, 67]}),
        (["1 2", "Soprano Tenor"], {"Soprano": [72, 72], "Tenor": [67], "Voice 2": [67]}),
        (["Flute Cello", "Cello"], {"Flute": [72], "Cello": [67, 72]}),
        (["Fiddle", "Box"], {"Fiddle": [72, 72]}),
    ],
)
def test_other_voices_are_joined_by_name_or_else_by_position(cli, tunes, tracks):
    voices = [map("{}\n{}4|".format, ids.split(), "cG") for ids in tunes]
    assert by_track(heard_set(cli, [choir("Duet", *own) for own in voices])) == tracks


@pytest.mark.parametrize(
    ("options", "pitches"),
    [
        ("--solo alto", [74, 67, 67, 67, 67]),
        ("--solo soprano", [74, 72, 72, 72, 72]),
        ("--solo Bass2", [74, 60, 60, 60, 55]),
        ("--mute soprano --mute alto --mute tenor --mute bass", [48]),
    ],
)
def test_an_option_names_a_part_of_the_whole_set(cli, options, pitches):
    assert [note.pitch for note in heard_set(cli, MIXED, *options.split()).notes] == pitches


def test_a_file_for_each_part_of_a_set_that_is_made_with_the_flag(cli):
    assert cli(HYMN, HYMN, "--set", "--each-voice", "-o", "d/") == (0, "Wrote 4 files to d/\n", "")
    levels = volumes("d/hymn-0001-old-hundredth-alto.set.mid")
    assert (levels.pop("Alto"), set(levels.values())) == (115, {52})


def test_a_file_for_each_part_of_a_set(cli):
    Path("a.abc").write_text("%%abcplay:set Carols\n\n" + "\n".join(MIXED))
    assert cli("a.abc", "--each-voice", "-o", "out/") == (0, "Wrote 6 files to out/\n", "")
    in_front = {}
    for path in Path("out").iterdir():
        heard = Heard(path.read_bytes())
        loud = {(at, m.channel) for at, _, m in heard.events if m.is_cc(7) and m.value == 115}
        in_front[path.name] = [n.pitch for n in heard.notes if (n.start, n.channel) in loud]
    assert in_front == {
        "a-0001-plain-soprano.set.mid": [74, 72, 72, 72, 72],
        "a-0001-plain-alto.set.mid": [74, 67, 67, 67, 67],
        "a-0001-plain-tenor.set.mid": [74, 64, 64, 64, 64],
        "a-0001-plain-bass.set.mid": [74, 60, 60, 60, 60],
        "a-0001-plain-bass-2.set.mid": [74, 60, 60, 60, 55],
        "a-0001-plain-piano.set.mid": [74, 48],
    }


def test_a_set_starts_at_a_verse_that_its_last_tune_lacks(cli):
    song = titled("Song", "C4|\nw:one\nw:two", "M:4/4")
    assert heard_set(cli, [song, PLAIN], "--verse", 2).lyrics() == "two@0"


def test_the_front_voice_stands_out_whatever_the_file_says(cli):
    Path("a.abc").write_text(
        tune("V:1\n%%MIDI control 7 127\nC\nV:2\n%%MIDI voice 2 mute\n%%MIDI control 7 40\nE")
    )
    assert cli("a.abc", "--each-voice", "-o", "out/").status == 0
    assert volumes("out/a-0001-test-2.mid") == {"1": 52, "2": 115}
    assert len(Heard(Path("out/a-0001-test-2.mid").read_bytes()).notes) == 2


def test_a_choir_is_known_by_its_initials_in_any_order(cli):
    Path("a.abc").write_text(tune("".join(f"V:{id}\nC\n" for id in "ASBT")))
    cli("a.abc", "--plain", "--volume", "soprano=50", "-o", "a.mid")
    assert volumes("a.mid") == {"A": 100, "S": 50, "B": 100, "T": 100}


def test_voices_with_one_name_get_files_of_their_own(cli):
    Path("a.abc").write_text(tune('V:1 name="../Flute"\nC\nV:2 name=flute\nE'))
    assert cli("a.abc", "--each-voice", "-o", "out/").status == 0
    names = sorted(path.name for path in Path("out").iterdir())
    assert names == ["a-0001-test-flute-1.mid", "a-0001-test-flute-2.mid"]


def test_workers_write_rehearsal_tracks_with_the_voice_in_front(tmp_path):
    (tmp_path / "duet.abc").write_text(tune("V:high\nG2z4z2|\nV:low\nz4G2z2|", "L:1/4\nQ:1/4=120"))
    assert (
        run(
            tmp_path / "duet.abc", "--each-voice", "--format", "flac", "-o", f"{tmp_path}/out/"
        ).status
        == 0
    )
    for voice, sign in ("high", 1), ("low", -1):
        with soundfile.SoundFile(tmp_path / f"out/duet-0001-test-{voice}.flac") as file:
            samples, rate, title = file.read()[:, 0], file.samplerate, file.title
        difference = decibels(samples[:rate]) - decibels(samples[2 * rate : 3 * rate])
        assert (title, 10 < sign * difference < 18) == (f"Test ({voice})", True)


def test_the_demo_needs_no_file(cli):
    assert "--demo" in cli().err
    assert cli("--demo", "--check") == (0, "Checked 1 tune: no problems\n", "")
    assert cli("--demo", "-o", "demo.mid").status == 0
    assert {note.track for note in Heard(Path("demo.mid").read_bytes()).notes} == {
        "1",
        "Bass",
        "Chords",
    }


def test_a_staff_is_written_and_says_what_it_leaves_out(cli):
    status, _, err = cli(HYMN, "--bars", "1-2", "-o", "hymn.musicxml")
    assert (status, "without --bars" in err) == (0, True)
    assert "Old Hundredth" in Path("hymn.musicxml").read_text("utf-8")
    assert cli(HYMN, "-o", "-", "--format", "musicxml").out == Path("hymn.musicxml").read_text(
        "utf-8"
    )
    assert cli(SAMPLES / "tunebook.abc", "-o", "out/", "--format", "svg").status == 0
    assert [
        path.read_text("utf-8").count('class="note') > 20 for path in Path("out").glob("*.svg")
    ] == [True] * 3


@pytest.mark.parametrize(
    ("words", "why"),
    [
        ("--each-voice", "needs -o DIR/"),
        ("--each-voice -o a.mid", "needs -o DIR/"),
        ("--each-voice --solo alto -o a/", "the other voices are kept"),
        ("--each-voice --format svg -o a/", "has every voice"),
        ("--set --check", "about each tune by itself"),
        ("--set -o a.musicxml", "prints a set"),
        ("--sheet -o a.mid", "the page follows a tune as it plays"),
        ("--demo", "takes no file"),
        ("--volume 50", "write it like alto=60"),
        ("--echo 0", "from 1 to 64"),
        ("-o - --format mp3", "takes no audio"),
    ],
)
def test_options_that_cannot_go_together_say_why(cli, words, why):
    status, _, err = cli(HYMN, *words.split())
    assert (status, why in err, list(Path().iterdir())) == (2, True, [])
