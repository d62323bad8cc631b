"""`--doctor` where a library is absent, as on a system that it has no wheel for."""

import pytest
from support.process import SAMPLES, after, run, soundless


def without(*modules):
    return after(f"sys.modules.update(dict.fromkeys({modules}))")


def test_it_shows_the_configuration_file_and_tries_the_encoders(tmp_path):
    lines = run("--doctor", env=soundless(XDG_CONFIG_HOME=str(tmp_path))).out.splitlines()
    assert lines[1] == f"Configuration file: {tmp_path}/abcplay/config.toml (there is none yet)"
    assert "ok    MP3, FLAC, Ogg    all three are written" in lines
    assert "ok    sheet music       Verovio draws the scale" in lines


@pytest.mark.parametrize(
    ("modules", "line"),
    [
        (("rtmidi", "supriya_midi"), "neither python-rtmidi nor supriya-midi is installed"),
        (("miniaudio",), "no    audio library     miniaudio is not installed"),
        (("soundfile",), "no    MP3, FLAC, Ogg "),
        (("verovio",), "no    sheet music       drawing a staff needs Verovio"),
    ],
)
def test_it_names_what_is_absent_and_the_rest_works(tmp_path, modules, line):
    outcome = run("--doctor", command=without(*modules))
    assert line in outcome.out and outcome.err == ""
    assert "ok    built-in synth" in outcome.out
    outcome = run(
        *(SAMPLES / "reel.abc", "--bars", 1),
        command=without(*modules),
        env=soundless(TMPDIR=str(tmp_path)),
    )
    assert outcome.status == 0 and list(tmp_path.rglob("*.wav"))


def test_it_says_how_to_get_libsndfile(tmp_path):
    (tmp_path / "soundfile.py").write_text("raise OSError('sndfile library not found')")
    outcome = run("--doctor", env=soundless(PYTHONPATH=str(tmp_path)))
    assert "to mend: install libsndfile" in outcome.out and outcome.err == ""
