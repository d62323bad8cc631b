import os
from pathlib import Path

import pytest
from support.music import Heard, tune
from support.process import SAMPLES, run

from abcplay.export.atomic import replacing

REEL = SAMPLES / "reel.abc"


def names(folder):
    return sorted(os.listdir(folder))


def test_a_folder_gets_a_file_for_each_tune(cli):
    assert cli(SAMPLES / "tunebook.abc", "-t", "2-3", "-o", "a/b/") == (
        0,
        "Wrote 2 files to a/b/\n",
        "",
    )
    assert names("a/b") == [
        "tunebook-0002-the-harbour-steps.mid",
        "tunebook-0003-lamplighters-waltz.mid",
    ]


def test_wav_files_in_a_folder(cli):
    assert cli(REEL, "--bars", 0, "--format", "wav", "-o", ".").status == 0
    assert Path("reel-0001-the-long-way-round.wav").read_bytes()[:4] == b"RIFF"


def test_two_tunes_never_get_one_name(cli):
    for folder, name in ("a", "Song.abc"), ("b", "song.abc"), ("c", "song.txt"):
        Path(folder).mkdir()
        Path(folder, name).write_text(tune("C"))
    cli("a/Song.abc", "b/song.abc", "c/song.txt", "-o", "out/")
    assert names("out") == ["Song-0001-test.mid", "song-0001-test-2.mid", "song-0001-test-3.mid"]


@pytest.mark.parametrize(
    ("title", "slug"),
    [
        ("../../etc/x", "etc-x"),
        ("Sí\x1b Mór", "si-mor"),
        ("?!", "untitled"),
        ("語" * 99, "語" * 26),
    ],
)
def test_a_title_cannot_steer_its_file(cli, title, slug):
    Path("t.abc").write_text(f"X:1\nT:{title}\nK:C\nC", "utf-8")
    cli("t.abc", "-o", "out/")
    assert names("out") == [f"t-0001-{slug}.mid"]


@pytest.mark.parametrize("target", ["tune.mid", "hard.mid", "soft.mid"])
def test_an_input_is_never_overwritten(cli, target):
    Path("tune.mid").write_text(tune("C"))
    os.link("tune.mid", "hard.mid")
    os.symlink("tune.mid", "soft.mid")
    assert cli("tune.mid", "-o", target) == (
        1,
        "",
        f"abcplay: cannot write {target}: it is an input file\n",
    )
    assert Path(target).read_text() == tune("C")


def test_a_failed_write_spoils_nothing(tmp_path):
    (tmp_path / "old.mid").write_text("precious")
    with pytest.raises(KeyboardInterrupt), replacing(str(tmp_path / "old.mid")) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_a_file_that_is_replaced_keeps_its_link_and_its_mode(cli):
    Path("real.mid").touch(0o600)
    os.symlink("real.mid", "link.mid")
    cli(REEL, "-o", "link.mid")
    assert Path("link.mid").is_symlink() and Path("real.mid").stat().st_mode & 0o777 == 0o600
    assert Heard(Path("real.mid").read_bytes()).notes


@pytest.mark.parametrize(
    ("target", "cause"), [("absent/a.mid", "No such file"), ("file/", "cannot make the folder")]
)
def test_a_place_that_cannot_be_written_is_one_line(cli, target, cause):
    Path("file").touch()
    outcome = cli(REEL, "-o", target)
    assert (outcome.status, outcome.err.count("\n")) == (1, 1) and cause in outcome.err


def test_a_wav_file_has_a_longest_length(cli):
    outcome = cli(REEL, "--times", 900, "-o", "a.wav")
    assert (outcome.status, names(".")) == (1, []) and "at most 6 hours" in outcome.err


def test_a_large_book_comes_out_whole_and_in_order(tmp_path):
    bodies = ["" if n == 150 else f"C{n} ?" for n in range(1, 301)]
    book = "\n".join(f"X:{n}\nT:t\nL:1/4\nK:C\n{body}\n" for n, body in enumerate(bodies, 1))
    outcome = run("-", "--plain", "-o", f"{tmp_path}/", input=book)
    lines = [int(line.split(":")[1]) for line in outcome.err.splitlines() if line[0] == "<"]
    assert outcome.status == 1 and len(lines) == 300 and lines == sorted(lines)
    lengths = [Heard(path.read_bytes()).notes[0].length for path in sorted(tmp_path.iterdir())]
    assert lengths == [n for n in range(1, 301) if n != 150]


def test_the_options_reach_the_file(cli):
    options = "--bars 1 --ramp 50:100:30 --tempo 100 --transpose -2 --instrument flute --no-chords"
    assert cli(REEL, *options.split(), "--count-in", "--plain", "-o", "a.mid").status == 0
    heard = Heard(Path("a.mid").read_bytes())
    assert heard.tempos() == [(0, 50), (8, 80), (12, 100)]
    assert (heard.programs("1")[-1], heard.track("1")[0][:2]) == (73, (4, 64))


def test_a_recording_or_a_soundfont_that_the_run_reads_is_not_written_over(cli, tmp_path):
    cli(SAMPLES / "reel.abc", "--bars", "1-4", "--no-chords", "-o", "take.wav")
    before = (tmp_path / "take.wav").read_bytes()
    for reading in ["--identify", "--input", "take.wav"], ["--soundfont", "take.wav"]:
        status, _, err = cli(SAMPLES / "reel.abc", *reading, "-o", "take.wav")
        assert (status, err) == (1, "abcplay: cannot write take.wav: it is an input file\n")
    assert (tmp_path / "take.wav").read_bytes() == before
